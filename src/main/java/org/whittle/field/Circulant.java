package org.whittle.field;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.field.internal.circulant.CirculantField;
import org.whittle.field.internal.circulant.Lags;
import org.whittle.field.internal.circulant.Lattice;
import org.whittle.field.internal.kriging.MeshKriging;
import org.whittle.field.internal.lowrank.Covariances;
import org.whittle.field.internal.matern.Parameters;
import org.whittle.form.Expr;
import org.whittle.space.FunctionSpace;

/**
 * A stationary Gaussian field on a uniform grid, drawn by circulant embedding and fast Fourier
 * transforms. At the nodes its covariance is the given one, to within the tolerance times the
 * variance, however rough the field is. Immutable.
 */
public final class Circulant implements FieldModel {
  private static final long serialVersionUID = 1;

  /**
   * The periodic grid that holds a space's nodes.
   *
   * @param period its points along each axis
   * @param dropped the negative eigenvalues that were set to zero, as a share of the variance
   */
  public record Embedding(List<Integer> period, double dropped) {}

  private final CovarianceFunction covariance;
  private final @Nullable Matern matern;
  private final Expr sigma;
  private final Expr mean;

  /** For their tolerance. */
  private final FractionalOptions options;

  private Circulant(
      CovarianceFunction covariance,
      @Nullable Matern matern,
      Expr sigma,
      Expr mean,
      FractionalOptions options) {
    this.covariance = covariance;
    this.matern = matern;
    this.sigma = sigma;
    this.mean = mean;
    this.options = options;
  }

  /** With the model's tolerance. Its sigma and mean may vary in space, but not its range. */
  public static Circulant of(Matern model) {
    Parameters.OfMatern parts = model.parts();
    if (model.boundary() != Boundary.STATIONARY) {
      throw InvalidInputException.of(
          "Circulant embedding draws stationary fields, but this one has the boundary %s. Choose the boundary stationary, or the default method.",
          model.boundary());
    }
    if (parts.range().mesh().isPresent()) {
      throw InvalidInputException.of(
          "Circulant embedding draws stationary fields, but this one's range varies from %s. Give a constant range, or use the default method.",
          Parameters.describe(parts.range()));
    }
    return new Circulant(
        CovarianceFunction.of(model.withSigma(1)),
        model,
        parts.sigma(),
        parts.mean(),
        model.options());
  }

  /** Of mean 0, for a function that depends only on the difference of its points. */
  public static Circulant of(CovarianceFunction covariance) {
    return new Circulant(covariance, null, Expr.of(1), Expr.of(0), FractionalOptions.DEFAULT);
  }

  public Circulant withMean(double value) {
    return withMean(Expr.of(Numbers.requireFinite("mean", value)));
  }

  public Circulant withMean(Expr value) {
    return new Circulant(
        covariance,
        matern == null ? null : matern.withMean(value),
        sigma,
        Parameters.scalar("mean", value),
        options);
  }

  /** The largest error in a covariance, as a share of the variance. Unless it is set, 1e-6. */
  public Circulant withTolerance(double value) {
    return new Circulant(covariance, matern, sigma, mean, options.withTolerance(value));
  }

  /** Refuses a space whose nodes do not lie on a uniform grid along the axes. */
  @Override
  public GaussianField on(FunctionSpace space) {
    Lags lags = new Lags(covariance, Lattice.of(space));
    double[] means = Parameters.atNodes(mean, space);
    Arrays.stream(means).forEach(value -> Numbers.requireFinite("The mean at a node", value));
    return new CirculantField(
        space, lags, options.tolerance(), Parameters.atNodes(sigma, space), means);
  }

  /**
   * Whether the space is a grid, and the range so short that little padding is likely.
   *
   * @hidden
   */
  public boolean suits(FunctionSpace space) {
    try {
      return new Lags(covariance, Lattice.of(space)).likelyPadding()
          <= 16 * Math.pow(3, space.mesh().gdim());
    } catch (InvalidInputException noGrid) {
      return false;
    }
  }

  @Override
  public Circulant atLeastAsAccurateAs(double tolerance) {
    return new Circulant(covariance, matern, sigma, mean, options.atLeastAsAccurateAs(tolerance));
  }

  @Override
  public Circulant circulant(int dim) {
    return this;
  }

  @Override
  public Optional<Matern> matern(int dim) {
    return Optional.ofNullable(matern);
  }

  @Override
  public Optional<CovarianceFunction> exactCovariance(int dim) {
    return matern == null ? Optional.of(covariance) : matern.exactCovariance(dim);
  }

  @Override
  public OptionalDouble alpha(int dim) {
    return matern == null ? OptionalDouble.empty() : matern.alpha(dim);
  }

  @Override
  public FieldModel given(Measurements data, double noise) {
    Numbers.requireNonNegative("noise", noise);
    return new Given(this, noise == 0 ? data.exact() : data, noise);
  }

  @Override
  public String toString() {
    return (matern != null
            ? matern.toString()
            : "The " + Covariances.describe(covariance) + ", mean " + Parameters.describe(mean))
        + ", by circulant embedding";
  }

  private record Given(Circulant prior, Measurements data, double noise) implements FieldModel {
    @Override
    public ConditionedField on(FunctionSpace space) {
      GaussianField field = prior.on(space);
      if (prior.matern != null) {
        return ConditionedModel.of(prior.matern, data, noise).on(field, () -> field);
      } else if (data.isLonLat()) {
        throw new InvalidInputException(
            "Circulant embedding needs a plane. Project the longitudes and latitudes.");
      }
      return new ConditionedField(MeshKriging.plain(field, data, noise), data, space, null);
    }

    @Override
    public Given atLeastAsAccurateAs(double tolerance) {
      return new Given(prior.atLeastAsAccurateAs(tolerance), data, noise);
    }

    @Override
    public String toString() {
      return prior + ", given " + data + " with noise " + Numbers.format(noise);
    }
  }
}
