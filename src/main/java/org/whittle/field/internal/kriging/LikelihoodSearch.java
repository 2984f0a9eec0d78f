package org.whittle.field.internal.kriging;

import static org.whittle.field.MaternEstimator.Parameter.MEAN;
import static org.whittle.field.MaternEstimator.Parameter.NOISE;
import static org.whittle.field.MaternEstimator.Parameter.NU;
import static org.whittle.field.MaternEstimator.Parameter.RANGE;
import static org.whittle.field.MaternEstimator.Parameter.SIGMA;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.exception.TooManyEvaluationsException;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.NelderMeadSimplex;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.SimplexOptimizer;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.FastMath;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.core.ComputationException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.field.MaternEstimator.Parameter;
import org.whittle.field.MaternFit;
import org.whittle.field.internal.matern.Resolution;

/**
 * Maximises a {@link Likelihood} by a scan over ranges and then Nelder and Mead's simplex. Its
 * coordinates are ln nu, ln range, and the inverse hyperbolic sine of noise / sigma, which is
 * smooth through zero noise. The mean and sigma are found in closed form.
 */
public final class LikelihoodSearch {
  public record Trial(
      double nu, double range, double sigma, double noise, double mean, double logLikelihood) {}

  public record Outcome(Trial best, MaternFit.Status status, int evaluations) {}

  /** The ratio of noise to sigma below which its coordinate is linear. */
  private static final double KNEE = 0.01;

  /** Added to the squared ratio, so that repeated points and smooth fields can be factored. */
  private static final double JITTER = 1e-10;

  /**
   * The gain in log-likelihood by which correlation beats none: chi-squared with 2 degrees, at 1%.
   */
  private static final double EVIDENCE = 4.6;

  private static final int MOST_EVALUATIONS = 500;

  private final Map<Parameter, Double> fixed;
  private final Likelihood likelihood;
  private final double[] centred;
  private final double centre;
  private final double extent;
  private final double[] lower;
  private final double[] upper;
  private final Map<List<Double>, Trial> trials = new HashMap<>();

  /** Whether sigma follows from a fixed noise and the ratio. */
  private final boolean scaledByNoise;

  /** With the likelihood as a function of the values less their average. */
  public LikelihoodSearch(
      List<double[]> points,
      double[] values,
      Map<Parameter, Double> fixed,
      Function<double[], Likelihood> likelihood) {
    this.fixed = fixed;
    centre = StatUtils.mean(values);
    centred = Arrays.stream(values).map(value -> value - centre).toArray();
    this.likelihood = likelihood.apply(centred);
    extent =
        2
            * points.stream()
                .mapToDouble(x -> MathArrays.distance(x, points.get(0)))
                .max()
                .orElseThrow();
    scaledByNoise = fixed.getOrDefault(NOISE, 0.0) > 0 && !fixed.containsKey(SIGMA);
    double[] spacings = new Resolution.Spacing(points).of(points);
    lower =
        new double[] {
          Math.log(0.1),
          Math.log(StatUtils.percentile(spacings, 10) / 2),
          scaledByNoise ? coordinate(1e-6) : -coordinate(100)
        };
    upper = new double[] {Math.log(5), Math.log(15 * extent), coordinate(100)};
  }

  public Outcome run(Map<Parameter, Double> starts) {
    boolean noiseKnown = fixed.containsKey(NOISE) && !scaledByNoise;
    int[] free =
        IntStream.range(0, 3)
            .filter(k -> k == 2 ? !noiseKnown : !fixed.containsKey(k == 0 ? NU : RANGE))
            .toArray();
    double[] x = start(starts);
    boolean converged = climb(x, free);
    if (!Double.isFinite(trial(x).logLikelihood())) {
      throw new ComputationException(
          "The measurements' covariance is singular for all parameters tried. Allow some noise, or a smaller nu.");
    }
    MaternFit.Status status =
        converged ? MaternFit.Status.CONVERGED : MaternFit.Status.NOT_CONVERGED;
    if (!fixed.containsKey(RANGE)
        && (trial(x).logLikelihood() < uncorrelated() + EVIDENCE || x[1] < lower[1] + 0.05)) {
      status = MaternFit.Status.RANGE_NOT_IDENTIFIED;
      boolean held = !fixed.containsKey(NOISE) && !fixed.containsKey(SIGMA);
      if (held) {
        // Any short range would fit as well, so call the scatter noise, which needs no fine mesh.
        x = new double[] {0, Math.log(starts.getOrDefault(RANGE, extent / 8)), coordinate(1)};
        climb(x, new int[] {2});
      }
      Notices.say(
          "The range is not identified: the measurements show no significant correlation in space."
              + (held
                  ? " It is set to "
                      + Numbers.format(trial(x).range(), 3)
                      + ", and the scatter is taken for noise."
                  : ""));
    } else if (!fixed.containsKey(RANGE) && x[1] > upper[1] - 0.1) {
      status = MaternFit.Status.RANGE_NOT_IDENTIFIED;
      Notices.say(
          "The range is not identified: the likelihood still rises at "
              + Numbers.format(trial(x).range(), 3)
              + ", far beyond the measurements' extent. They may hold a trend. Predictions among them hardly depend on the range.");
    } else if (!converged) {
      Notices.say(
          "The search for the estimates did not converge. Fix nu, or give starting values.");
    } else if (!fixed.containsKey(NU) && (x[0] < lower[0] + 0.02 || x[0] > upper[0] - 0.02)) {
      Notices.say(
          "The estimate of nu lies at an end of the search, which runs from 0.1 to 5. Give nu to go beyond.");
    }
    return new Outcome(trial(x), status, trials.size());
  }

  private double[] start(Map<Parameter, Double> starts) {
    double nu = Math.log(starts.getOrDefault(NU, 1.0));
    double spread = Math.sqrt(StatUtils.variance(centred));
    double ratio = scaledByNoise ? Objects.requireNonNull(fixed.get(NOISE)) / spread : 0.3;
    List<double[]> candidates = new ArrayList<>();
    for (double range = Math.log(extent); range > lower[1] || candidates.isEmpty(); range -= 0.9) {
      candidates.add(new double[] {nu, range, coordinate(ratio)});
    }
    if (starts.containsKey(RANGE)) {
      candidates.add(
          new double[] {
            nu,
            Math.log(starts.get(RANGE)),
            coordinate(
                starts.containsKey(NOISE)
                    ? starts.get(NOISE) / starts.getOrDefault(SIGMA, spread)
                    : ratio)
          });
    }
    return clamped(
        Collections.max(candidates, Comparator.comparingDouble(x -> trial(x).logLikelihood())));
  }

  /** Moves the free coordinates to a maximum, and says whether the search settled there. */
  private boolean climb(double[] x, int[] free) {
    for (int round = 0; round < 6 && free.length > 0; round++) {
      double before = trial(x).logLikelihood();
      double[] steps = new double[free.length];
      Arrays.fill(steps, round == 0 ? 0.5 : 0.1);
      boolean settled = true;
      try {
        new SimplexOptimizer(0, 1e-3)
            .optimize(
                new MaxEval(MOST_EVALUATIONS),
                new ObjectiveFunction(moved -> visit(x, free, moved)),
                GoalType.MAXIMIZE,
                new InitialGuess(Arrays.stream(free).mapToDouble(k -> x[k]).toArray()),
                new NelderMeadSimplex(steps));
      } catch (TooManyEvaluationsException e) {
        settled = false;
      }
      if (settled && round > 0 && trial(x).logLikelihood() < before + 0.02) {
        return true;
      }
    }
    return free.length == 0;
  }

  /** The objective, which falls off beyond the bounds. It keeps the best place so far in x. */
  private double visit(double[] x, int[] free, double[] moved) {
    double[] wanted = x.clone();
    for (int k = 0; k < free.length; k++) {
      wanted[free[k]] = moved[k];
    }
    double[] inside = clamped(wanted);
    double value = trial(inside).logLikelihood();
    if (value > trial(x).logLikelihood()) {
      System.arraycopy(inside, 0, x, 0, x.length);
    }
    return Math.max(-1e300, value) - MathArrays.distance(wanted, inside);
  }

  private double[] clamped(double[] x) {
    return IntStream.range(0, x.length)
        .mapToDouble(k -> Math.max(lower[k], Math.min(upper[k], x[k])))
        .toArray();
  }

  private Trial trial(double[] x) {
    Double noise = fixed.get(NOISE);
    double ratio =
        noise == null || scaledByNoise
            ? Math.abs(KNEE * Math.sinh(x[2]))
            : noise / fixed.getOrDefault(SIGMA, 1.0);
    return trials.computeIfAbsent(
        List.of(
            fixed.getOrDefault(NU, Math.exp(x[0])),
            fixed.getOrDefault(RANGE, Math.exp(x[1])),
            ratio),
        key -> evaluate(key.get(0), key.get(1), ratio));
  }

  private Trial evaluate(double nu, double range, double ratio) {
    int m = centred.length;
    Likelihood.Terms terms = likelihood.at(nu, range, ratio * ratio + JITTER);
    double mean = fixed.getOrDefault(MEAN, centre + terms.yOne() / terms.oneOne());
    double misfit = terms.misfit(mean - centre);
    double sigma =
        scaledByNoise
            ? Objects.requireNonNull(fixed.get(NOISE)) / ratio
            : fixed.getOrDefault(SIGMA, Math.sqrt(misfit / m));
    double value =
        -(terms.logDeterminant()
                + misfit / (sigma * sigma)
                + m * Math.log(2 * Math.PI * sigma * sigma))
            / 2;
    return new Trial(
        nu,
        range,
        sigma,
        fixed.getOrDefault(NOISE, ratio * sigma),
        mean,
        Double.isFinite(value) ? value : Double.NEGATIVE_INFINITY);
  }

  /** The greatest log-likelihood of independent values, under the same constraints. */
  private double uncorrelated() {
    double mean = fixed.getOrDefault(MEAN, centre) - centre;
    double misfit = Arrays.stream(centred).map(value -> (value - mean) * (value - mean)).sum();
    double least =
        Math.pow(fixed.getOrDefault(NOISE, 0.0), 2) + Math.pow(fixed.getOrDefault(SIGMA, 0.0), 2);
    double variance =
        fixed.containsKey(NOISE) && fixed.containsKey(SIGMA)
            ? least
            : Math.max(least, misfit / centred.length);
    return -(misfit / variance + centred.length * Math.log(2 * Math.PI * variance)) / 2;
  }

  private static double coordinate(double ratio) {
    return FastMath.asinh(ratio / KNEE);
  }
}
