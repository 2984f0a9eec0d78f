package org.whittle.field;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.field.internal.kriging.Likelihood;
import org.whittle.field.internal.kriging.LikelihoodSearch;
import org.whittle.field.internal.kriging.StationaryLikelihood;
import org.whittle.space.FunctionSpace;

/**
 * Maximum-likelihood estimates of a Matern field's constant parameters, and of the measurements'
 * noise. Unless it is fixed, each {@link Parameter} is estimated. Immutable.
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

  public MaternFit fit() {
    Measurements used = fixed.getOrDefault(Parameter.NOISE, 1.0) == 0 ? data.exact() : data;
    int free = Parameter.values().length - fixed.size();
    if (used.size() <= free) {
      throw InvalidInputException.of(
          "Estimating %s parameters takes more than %s. Give the parameters instead.", free, used);
    }
    double[] values = used.values();
    List<double[]> points =
        used.points().stream().map(like.parts().anisotropy()::isotropic).toList();
    boolean onePlace = points.stream().allMatch(x -> Arrays.equals(x, points.get(0)));
    if (onePlace || Arrays.stream(values).allMatch(value -> value == values[0])) {
      throw InvalidInputException.of(
          "All measurements %s, so nothing can be estimated from them. Give the parameters instead.",
          onePlace ? "lie at one place" : "have the value " + Numbers.format(values[0]));
    }
    if (space != null) {
      used.evaluation(space);
    } else if (like.boundary() != Boundary.STATIONARY) {
      throw new InvalidInputException(
          "Estimates with a boundary other than stationary depend on where it lies. Give a mesh or an outline.");
    }
    FunctionSpace discrete =
        space != null
                && (like.boundary() != Boundary.STATIONARY
                    || space.mesh().tdim() < space.mesh().gdim())
            ? space
            : null;
    LikelihoodSearch search =
        new LikelihoodSearch(
            points,
            values,
            fixed,
            centred ->
                discrete == null
                    ? new StationaryLikelihood(points, centred)
                    : Likelihood.on(discrete, like, used, centred));
    LikelihoodSearch.Outcome outcome = search.run(starts);
    LikelihoodSearch.Trial best = outcome.best();
    ConditionedModel model =
        ConditionedModel.of(
            like.withShape(best.nu(), best.range()).withSigma(best.sigma()).withMean(best.mean()),
            used,
            best.noise());
    return new MaternFit(
        discrete == null ? model.allowingForCells() : model,
        best.logLikelihood(),
        outcome.status(),
        outcome.evaluations());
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
    edit.accept(copy);
    return copy;
  }
}
