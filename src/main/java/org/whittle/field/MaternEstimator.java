package org.whittle.field;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.core.Progress;
import org.whittle.field.internal.kriging.Kernel;
import org.whittle.field.internal.kriging.Likelihood;
import org.whittle.field.internal.kriging.LikelihoodSearch;
import org.whittle.field.internal.kriging.Metric;
import org.whittle.field.internal.kriging.StationaryLikelihood;
import org.whittle.field.internal.matern.Anisotropy;
import org.whittle.field.internal.trend.Design;
import org.whittle.field.internal.trend.Formulas;
import org.whittle.field.internal.trend.Regression;
import org.whittle.form.Expr;
import org.whittle.space.FunctionSpace;

/**
 * Maximum-likelihood estimates of a Matern field's constant parameters, and of the measurements'
 * noise. Unless it is fixed, each {@link Parameter} is estimated. If the measurements have a trend,
 * it takes the place of the mean. Immutable.
 */
public final class MaternEstimator {
  /** What can be estimated. The noise is the standard deviation of a measurement's error. */
  public enum Parameter {
    NU,
    RANGE,
    SIGMA,
    NOISE,
    MEAN;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private final Measurements data;
  private final Map<Parameter, Double> starts = new EnumMap<>(Parameter.class);
  private final Map<Parameter, Double> fixed = new EnumMap<>(Parameter.class);
  private Matern like = Matern.of(1, 1);
  private @Nullable FunctionSpace space;
  private @Nullable Expr knownMean;
  private boolean freeAnisotropy;
  private double secondNu;
  private Progress progress = Progress.NONE;

  private MaternEstimator(Measurements data) {
    this.data = data;
  }

  public static MaternEstimator of(Measurements data) {
    return new MaternEstimator(data);
  }

  /** Fixes the smoothness, which is otherwise sought between 0.1 and 5. */
  public MaternEstimator withNu(double value) {
    return withFixed(Parameter.NU, value);
  }

  public MaternEstimator withFixed(Parameter parameter, double value) {
    return change(copy -> copy.fixed.put(parameter, checked(parameter, value)));
  }

  /** Suggests where the search begins. It begins elsewhere if that is more likely. */
  public MaternEstimator withStart(Parameter parameter, double value) {
    return change(copy -> copy.starts.put(parameter, checked(parameter, value)));
  }

  /**
   * Takes the anisotropy, the boundary and the options of this field, but none of its parameters.
   */
  public MaternEstimator like(Matern field) {
    return change(copy -> copy.like = field);
  }

  /**
   * Where the field lives. This matters on a curve or a surface, and with a boundary other than the
   * stationary one: then the likelihood is that of the discrete field. Otherwise it needs no mesh.
   */
  public MaternEstimator on(FunctionSpace value) {
    return change(copy -> copy.space = value);
  }

  /** Fixes the mean to a function of the place. A trend is added to it. */
  public MaternEstimator withMean(Expr value) {
    return change(copy -> copy.knownMean = value);
  }

  /**
   * Estimates the anisotropy's ratio and angle too, in 2D. The range then holds along the angle.
   */
  public MaternEstimator withFreeAnisotropy() {
    return change(copy -> copy.freeAnisotropy = true);
  }

  /**
   * Fits the sum of two fields. The longer has this smoothness, for which 0.5 is a good choice; nu
   * is then the shorter's, and is sought up to 10.
   */
  public MaternEstimator withSecondScale(double nu) {
    return change(copy -> copy.secondNu = Numbers.requirePositive("nu", nu));
  }

  /** Hears of each evaluation of a long search. Their total is a guess until the end. */
  public MaternEstimator withProgress(Progress value) {
    return change(copy -> copy.progress = value);
  }

  public MaternFit fit() {
    Measurements used = used();
    Matern prior =
        knownMean != null
            ? like.withMean(knownMean)
            : like.withMean(fixed.getOrDefault(Parameter.MEAN, 0.0));
    boolean freeMean =
        knownMean == null && !fixed.containsKey(Parameter.MEAN) && used.trend().isEmpty();
    List<double[]> terms = new Design(freeMean ? used.withTrend(Trend.of()) : used).atData();
    long free =
        Stream.of(Parameter.NU, Parameter.RANGE, Parameter.SIGMA, Parameter.NOISE)
                .filter(p -> !fixed.containsKey(p))
                .count()
            + terms.size()
            + (freeAnisotropy ? 2 : 0)
            + (secondNu > 0 ? 2 : 0);
    if (used.size() <= free) {
      throw InvalidInputException.of(
          "Estimating %s parameters takes more than %s. Give the parameters instead.", free, used);
    }
    double[] values = MathArrays.ebeSubtract(used.values(), Formulas.mean(prior, used.points()));
    double[] fitted = new Regression(terms, columns -> columns).coefficients(values);
    double[] residuals = Regression.add(-1, terms, fitted, values.clone());
    Anisotropy given = like.parts().anisotropy();
    Anisotropy first = freeAnisotropy ? Anisotropy.NONE : given;
    double[][] points = new Metric(used, first).place(used.points());
    requireVariation(
        points, used.values(), MathArrays.safeNorm(residuals) / MathArrays.safeNorm(values));
    FunctionSpace discrete = discrete(used);
    List<double[]> columns = Stream.concat(Stream.of(residuals), terms.stream()).toList();
    LikelihoodSearch.Outcome outcome =
        new LikelihoodSearch(
                points,
                residuals,
                new LikelihoodSearch.Goal(fixed, starts, given, freeAnisotropy, secondNu),
                discrete == null
                    ? new StationaryLikelihood(used, columns, first)
                    : Likelihood.on(discrete, like.withMean(0), used, columns),
                progress)
            .run();
    LikelihoodSearch.Trial best = outcome.best();
    List<Matern> scales = new ArrayList<>();
    for (Kernel.Scale scale : best.shape().scales()) {
      Matern field =
          !scales.isEmpty()
              ? prior.withMean(0)
              : freeMean ? prior.withMean(fitted[0] + best.constant()) : prior;
      scales.add(
          field
              .withShape(scale.nu(), scale.range())
              .withSigma(best.sigma() * Math.sqrt(scale.variance()))
              .withAnisotropy(best.shape().anisotropy()));
    }
    return new MaternFit(
        ConditionedModel.of(scales, used, best.noise()),
        best.logLikelihood(),
        outcome.status(),
        outcome.evaluations());
  }

  /** The measurements that count, once the settings are known to suit them. */
  private Measurements used() {
    if (freeAnisotropy && data.dim() != 2) {
      throw InvalidInputException.of(
          "The anisotropy can be estimated in 2D only, but the points are in %sD.", data.dim());
    } else if (secondNu > 0
        && (fixed.containsKey(Parameter.RANGE) || fixed.containsKey(Parameter.SIGMA))) {
      throw new InvalidInputException(
          "With two scales, only nu, the noise and the mean can be fixed. Leave the ranges and sigmas free.");
    } else if (data.trend().isPresent() && fixed.containsKey(Parameter.MEAN)) {
      throw new InvalidInputException(
          "A trend estimates its own constant, so the mean cannot be fixed. Leave one of them out.");
    }
    data.requireOneNorth(freeAnisotropy || !like.parts().anisotropy().isNone());
    Double noise = fixed.get(Parameter.NOISE);
    Measurements distinct = data.distinct();
    if (distinct.size() < data.size()) {
      Notices.say(
          "%s of the %s rows repeat an earlier one in place and value. %s",
          data.size() - distinct.size(),
          data.size(),
          noise == null || noise == 0
              ? "Each repeated row counts once, since copies would pass for measurements without noise."
              : "They count as further measurements; remove them if they are copies.");
    }
    return noise == null ? distinct : noise == 0 ? data.exact() : data;
  }

  private static void requireVariation(double[][] points, double[] values, double unexplained) {
    boolean onePlace = Metric.extent(points) == 0;
    if (onePlace
        || !(unexplained > 1e-12)
        || Arrays.stream(values).allMatch(value -> value == values[0])) {
      throw InvalidInputException.of(
          "All measurements %s, so nothing can be estimated from them. Give the parameters instead.",
          onePlace
              ? "lie at one place"
              : Arrays.stream(values).allMatch(value -> value == values[0])
                  ? "have the value " + Numbers.format(values[0])
                  : "lie on the trend");
    }
  }

  /** The space, if the likelihood depends on it. */
  private @Nullable FunctionSpace discrete(Measurements used) {
    if (space == null) {
      if (like.boundary() != Boundary.STATIONARY) {
        throw new InvalidInputException(
            "Estimates with a boundary other than stationary depend on where it lies. Give a mesh or an outline.");
      }
      return null;
    }
    used.requireDim(space.mesh());
    if (ConditionedModel.isOpen(like, space)) {
      return null;
    } else if (secondNu > 0 || used.isLonLat()) {
      throw new InvalidInputException(
          "A sum of scales, or a field over longitude and latitude, must be stationary, on a flat mesh.");
    }
    used.evaluation(space);
    return space;
  }

  private static double checked(Parameter parameter, double value) {
    return switch (parameter) {
      case MEAN -> Numbers.requireFinite("mean", value);
      case NOISE -> Numbers.requireNonNegative("noise", value);
      default -> Numbers.requirePositive(parameter.toString(), value);
    };
  }

  private MaternEstimator change(Consumer<MaternEstimator> edit) {
    MaternEstimator copy = new MaternEstimator(data);
    copy.starts.putAll(starts);
    copy.fixed.putAll(fixed);
    copy.like = like;
    copy.space = space;
    copy.knownMean = knownMean;
    copy.freeAnisotropy = freeAnisotropy;
    copy.secondNu = secondNu;
    copy.progress = progress;
    edit.accept(copy);
    return copy;
  }
}
