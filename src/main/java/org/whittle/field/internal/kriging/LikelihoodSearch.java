package org.whittle.field.internal.kriging;

import static org.whittle.field.MaternEstimator.Parameter.NOISE;
import static org.whittle.field.MaternEstimator.Parameter.NU;
import static org.whittle.field.MaternEstimator.Parameter.RANGE;
import static org.whittle.field.MaternEstimator.Parameter.SIGMA;
import static org.whittle.field.internal.kriging.Coordinates.ALONG;
import static org.whittle.field.internal.kriging.Coordinates.DIAGONAL;
import static org.whittle.field.internal.kriging.Coordinates.LENGTH;
import static org.whittle.field.internal.kriging.Coordinates.LONGER;
import static org.whittle.field.internal.kriging.Coordinates.SCATTER;
import static org.whittle.field.internal.kriging.Coordinates.SMOOTHNESS;
import static org.whittle.field.internal.kriging.Coordinates.STRONGER;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.FastMath;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.core.ComputationException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.core.Progress;
import org.whittle.field.MaternEstimator.Parameter;
import org.whittle.field.MaternFit;
import org.whittle.field.internal.matern.Anisotropy;
import org.whittle.field.internal.matern.Resolution;
import org.whittle.field.internal.trend.Regression;
import org.whittle.linalg.DenseVectors;

/**
 * Maximises a {@link Likelihood}: one isotropic field first, then the anisotropy and a second
 * scale, each from the best of a scan. Sigma and the trend are found in closed form.
 */
public final class LikelihoodSearch {
  /**
   * What is sought.
   *
   * @param anisotropy the known one, or where its search may begin
   * @param secondNu the smoothness of a second, longer scale, or 0 if there is none
   */
  public record Goal(
      Map<Parameter, Double> fixed,
      Map<Parameter, Double> starts,
      Anisotropy anisotropy,
      boolean freeAnisotropy,
      double secondNu) {}

  /** The constant is what the values' own least-squares fit lacks of the trend's. */
  public record Trial(
      Likelihood.Shape shape, double sigma, double noise, double constant, double logLikelihood) {}

  public record Outcome(Trial best, MaternFit.Status status, int evaluations) {}

  /** The ratio of noise to sigma below which its coordinate is linear. */
  private static final double KNEE = 0.01;

  /**
   * The gain in log-likelihood by which correlation beats none: chi-squared with 2 degrees, at 1%.
   */
  private static final double EVIDENCE = 4.6;

  private final Goal goal;
  private final Map<Parameter, Double> fixed;
  private final double[] residuals;
  private final Progress progress;
  private final double diameter;
  private final double extent;
  private final double[] lower;
  private final double[] upper;
  private final Map<List<Double>, Trial> trials = new HashMap<>();

  /** Whether sigma follows from a fixed noise and the ratio. */
  private final boolean scaledByNoise;

  private Likelihood likelihood;
  private boolean anisotropic;
  private boolean nested;
  private int evaluations;

  /** For the likelihood of the values less their least-squares trend. */
  public LikelihoodSearch(
      double[][] points, double[] residuals, Goal goal, Likelihood likelihood, Progress progress) {
    this.goal = goal;
    this.residuals = residuals;
    this.likelihood = likelihood;
    this.progress = progress;
    fixed = goal.fixed();
    diameter = Metric.extent(points);
    extent =
        2
            * Arrays.stream(points)
                .mapToDouble(x -> MathArrays.distance(x, points[0]))
                .max()
                .orElseThrow();
    scaledByNoise = fixed.getOrDefault(NOISE, 0.0) > 0 && !fixed.containsKey(SIGMA);
    double[] spacings =
        new Resolution.Spacing(List.of(points))
            .of(List.of(Metric.select(points, Rows.spread(points.length, 5000))));
    double shortest = Math.log(StatUtils.percentile(spacings, 10) / 2);
    double ratio = Math.log(100);
    lower =
        new double[] {
          Math.log(0.1),
          shortest,
          scaledByNoise ? coordinate(1e-6) : -coordinate(100),
          -ratio,
          -ratio,
          0,
          -14
        };
    upper =
        new double[] {
          Math.log(goal.secondNu() > 0 ? 10 : 5),
          Math.log(15 * extent),
          coordinate(100),
          ratio,
          ratio,
          14,
          14
        };
  }

  public Outcome run() {
    double[] x = start();
    boolean converged = simplex().climb(this::quick, x);
    if (goal.freeAnisotropy()) {
      anisotropic = true;
      trials.clear();
      converged = climbFrom(Coordinates.turned(x, goal.anisotropy()), x);
      likelihood = likelihood.suitedTo(shape(x, 0).anisotropy());
      trials.clear();
    }
    if (goal.secondNu() > 0) {
      nested = true;
      trials.clear();
      converged = climbFrom(Coordinates.split(x), x);
    }
    if (likelihood.hasQuickForm()) {
      converged = simplex().refine(this::quick, this::full, x);
    }
    if (!Double.isFinite(full(x))) {
      throw new ComputationException(
          "The measurements' covariance is singular for all parameters tried. Allow some noise, or a smaller nu.");
    }
    MaternFit.Status status = judge(x, converged);
    Trial best = trial(x, false);
    if (residuals.length > StationaryLikelihood.EXACT) {
      progress.update("estimating", evaluations, evaluations);
    }
    return new Outcome(best, status, evaluations);
  }

  /** Says what is wrong with the estimates, and moves x where the data do not decide it. */
  private MaternFit.Status judge(double[] x, boolean converged) {
    boolean free = !fixed.containsKey(RANGE);
    double longest = shape(x, 0).scales().get(nested ? 1 : 0).range();
    if (free
        && (full(x) < uncorrelated() + EVIDENCE || (!nested && x[LENGTH] < lower[LENGTH] + 0.05))) {
      boolean held = !fixed.containsKey(NOISE) && !fixed.containsKey(SIGMA);
      if (held) {
        // Any short range would fit as well, so call the scatter noise, which needs no fine mesh.
        Arrays.fill(x, 0);
        x[LENGTH] = Math.log(goal.starts().getOrDefault(RANGE, extent / 8));
        x[SCATTER] = coordinate(1);
        new Simplex(lower, upper, new int[] {SCATTER}, simplex().tolerance()).climb(this::full, x);
      }
      Notices.say(
          "The range is not identified: the measurements show no significant correlation in space."
              + (held
                  ? " It is set to "
                      + Numbers.format(Math.exp(x[LENGTH]), 3)
                      + ", and the scatter is taken for noise."
                  : ""));
      return MaternFit.Status.RANGE_NOT_IDENTIFIED;
    } else if (free && Math.log(longest) > upper[LENGTH] - 0.1) {
      Notices.say(
          "The range is not identified: the likelihood still rises at %s, far beyond the measurements' extent. They may hold a trend: try --trend x --trend y. Predictions among them hardly depend on the range.",
          Numbers.format(longest, 3));
      return MaternFit.Status.RANGE_NOT_IDENTIFIED;
    } else if (!converged) {
      Notices.say(
          "The search for the estimates did not converge. Fix nu, or give starting values.");
      return MaternFit.Status.NOT_CONVERGED;
    }
    if (free && longest > diameter) {
      Notices.say(
          "The range, %s, exceeds the measurements' extent, %s, so they hardly determine it. They may hold a trend: try --trend x --trend y, or further terms.",
          Numbers.format(longest, 3), Numbers.format(diameter, 3));
    }
    if (nested && Math.abs(x[STRONGER]) > 7) {
      Notices.say(
          "One of the two scales has under a thousandth of the variance, so its range and nu mean little. One scale may do.");
    } else if (!fixed.containsKey(NU)
        && (x[SMOOTHNESS] < lower[SMOOTHNESS] + 0.02 || x[SMOOTHNESS] > upper[SMOOTHNESS] - 0.02)) {
      Notices.say(
          "The estimate of nu lies at an end of the search, which runs from 0.1 to %s. Give nu to go beyond.",
          Math.round(Math.exp(upper[SMOOTHNESS])));
    }
    if (anisotropic && Math.hypot(x[ALONG], x[DIAGONAL]) > upper[ALONG] - 0.1) {
      Notices.say(
          "The anisotropy is not identified: its ratio reaches 100. Give one with --anisotropy, or try a trend.");
    }
    return MaternFit.Status.CONVERGED;
  }

  private Simplex simplex() {
    boolean[] sought = {
      !fixed.containsKey(NU),
      !fixed.containsKey(RANGE),
      !fixed.containsKey(NOISE) || scaledByNoise,
      anisotropic,
      anisotropic,
      nested,
      nested
    };
    return new Simplex(
        lower,
        upper,
        IntStream.range(0, sought.length).filter(k -> sought[k]).toArray(),
        Math.max(1e-3, 1e-6 * residuals.length));
  }

  private double[] start() {
    Map<Parameter, Double> starts = goal.starts();
    double nu = Math.log(starts.getOrDefault(NU, 1.0));
    double spread = Math.sqrt(StatUtils.variance(residuals));
    double ratio = scaledByNoise ? Objects.requireNonNull(fixed.get(NOISE)) / spread : 0.3;
    List<double[]> candidates = new ArrayList<>();
    for (double range = Math.log(extent);
        range > lower[LENGTH] || candidates.isEmpty();
        range -= 0.9) {
      candidates.add(new double[] {nu, range, coordinate(ratio), 0, 0, 0, 0});
    }
    if (starts.containsKey(RANGE)) {
      double given =
          starts.containsKey(NOISE)
              ? starts.get(NOISE) / starts.getOrDefault(SIGMA, spread)
              : ratio;
      candidates.add(new double[] {nu, Math.log(starts.get(RANGE)), coordinate(given), 0, 0, 0, 0});
    }
    return simplex().clamped(Collections.max(candidates, Comparator.comparingDouble(this::quick)));
  }

  /** Climbs from the best candidate, or with few measurements from the best three, and sets x. */
  private boolean climbFrom(List<double[]> candidates, double[] x) {
    Simplex simplex = simplex();
    List<double[]> starts =
        candidates.stream()
            .map(simplex::clamped)
            .sorted(Comparator.comparingDouble(this::quick).reversed())
            .limit(residuals.length <= 300 ? 3 : 1)
            .toList();
    boolean converged = false;
    double best = Double.NEGATIVE_INFINITY;
    for (double[] start : starts) {
      boolean settled = simplex.climb(this::quick, start);
      if (quick(start) > best) {
        best = quick(start);
        converged = settled;
        System.arraycopy(start, 0, x, 0, x.length);
      }
    }
    return converged;
  }

  private double quick(double[] x) {
    return trial(x, likelihood.hasQuickForm()).logLikelihood();
  }

  private double full(double[] x) {
    return trial(x, false).logLikelihood();
  }

  private Trial trial(double[] x, boolean quick) {
    List<Double> key =
        DoubleStream.concat(Arrays.stream(x), DoubleStream.of(quick ? 1 : 0)).boxed().toList();
    return trials.computeIfAbsent(key, unused -> evaluate(x, quick));
  }

  private Likelihood.Shape shape(double[] x, double ratio) {
    double stretch = Math.exp(Math.hypot(x[ALONG], x[DIAGONAL]));
    double nu = fixed.getOrDefault(NU, Math.exp(x[SMOOTHNESS]));
    double range = fixed.getOrDefault(RANGE, Math.exp(x[LENGTH]) * Math.sqrt(stretch));
    double longer = Math.min(range * Math.exp(x[LONGER]), Math.max(range, Math.exp(upper[LENGTH])));
    double share = 1 / (1 + Math.exp(x[STRONGER]));
    return new Likelihood.Shape(
        nested
            ? List.of(
                new Kernel.Scale(nu, range, share),
                new Kernel.Scale(goal.secondNu(), longer, 1 - share))
            : List.of(new Kernel.Scale(nu, range, 1)),
        anisotropic
            ? Anisotropy.of(stretch, Math.toDegrees(Math.atan2(x[DIAGONAL], x[ALONG])) / 2)
            : goal.freeAnisotropy() ? Anisotropy.NONE : goal.anisotropy(),
        ratio * ratio + DenseFactor.JITTER);
  }

  private Trial evaluate(double[] x, boolean quick) {
    evaluations++;
    if (residuals.length > StationaryLikelihood.EXACT) {
      progress.update(
          "estimating", evaluations, Math.max(expected(), evaluations + evaluations / 5));
    }
    Double noise = fixed.get(NOISE);
    double ratio =
        noise == null || scaledByNoise
            ? Math.abs(KNEE * Math.sinh(x[SCATTER]))
            : noise / fixed.getOrDefault(SIGMA, 1.0);
    Likelihood.Shape shape = shape(x, ratio);
    Likelihood.Terms terms = likelihood.at(shape, quick);
    double[][] gram =
        Arrays.stream(terms.gram())
            .map(row -> Arrays.copyOfRange(row, 1, row.length))
            .toArray(double[][]::new);
    double[] coefficients =
        Arrays.stream(Regression.inverse(Arrays.copyOfRange(gram, 1, gram.length)))
            .mapToDouble(row -> DenseVectors.dot(row, gram[0]))
            .toArray();
    double misfit = terms.gram()[0][0] - DenseVectors.dot(coefficients, gram[0]);
    int m = residuals.length;
    double sigma =
        noise != null && scaledByNoise
            ? noise / ratio
            : fixed.getOrDefault(SIGMA, Math.sqrt(misfit / m));
    double value =
        -(terms.logDeterminant()
                + misfit / (sigma * sigma)
                + m * Math.log(2 * Math.PI * sigma * sigma))
            / 2;
    return new Trial(
        shape,
        sigma,
        fixed.getOrDefault(NOISE, ratio * sigma),
        coefficients.length > 0 ? coefficients[0] : 0,
        Double.isFinite(value) ? value : Double.NEGATIVE_INFINITY);
  }

  /** About how many evaluations a search takes. */
  private int expected() {
    return 300 + (goal.freeAnisotropy() ? 700 : 0) + (goal.secondNu() > 0 ? 1000 : 0);
  }

  /** The greatest log-likelihood of independent values, under the same constraints. */
  private double uncorrelated() {
    double misfit = DenseVectors.dot(residuals, residuals);
    double least =
        Math.pow(fixed.getOrDefault(NOISE, 0.0), 2) + Math.pow(fixed.getOrDefault(SIGMA, 0.0), 2);
    double variance =
        fixed.containsKey(NOISE) && fixed.containsKey(SIGMA)
            ? least
            : Math.max(least, misfit / residuals.length);
    return -(misfit / variance + residuals.length * Math.log(2 * Math.PI * variance)) / 2;
  }

  private static double coordinate(double ratio) {
    return FastMath.asinh(ratio / KNEE);
  }
}
