package org.whittle.field;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.field.internal.matern.Anisotropy;
import org.whittle.field.internal.matern.MaternDiscretisation;
import org.whittle.field.internal.matern.Parameters;
import org.whittle.form.Expr;
import org.whittle.space.FunctionSpace;

/**
 * A Matern field of smoothness nu, as the SPDE with beta = nu/2 + d/4 and kappa = sqrt(8 nu) /
 * range. The correlation at the range is about 0.14. Unless they are set, sigma is 1, the mean is 0
 * and the boundary is stationary. Range, sigma and mean may vary in space. Immutable.
 */
public final class Matern implements FieldModel {
  private static final long serialVersionUID = 1;

  private final double nu;
  private final Expr range;
  private Expr sigma = Expr.of(1);
  private Expr mean = Expr.of(0);
  private Anisotropy anisotropy = Anisotropy.NONE;
  private Boundary boundary = Boundary.STATIONARY;
  private FractionalOptions options = FractionalOptions.DEFAULT;

  private Matern(double nu, Expr range) {
    this.nu = nu;
    this.range = range;
  }

  public static Matern of(double nu, double range) {
    return of(nu, Expr.of(Numbers.requirePositive("range", range)));
  }

  /** A range that varies. Sigma holds where the range changes little over its own length. */
  public static Matern of(double nu, Expr range) {
    return new Matern(Numbers.requirePositive("nu", nu), Parameters.positive("range", range));
  }

  public static Matern ofKappa(double nu, double kappa) {
    return of(
        nu,
        Math.sqrt(8 * Numbers.requirePositive("nu", nu)) / Numbers.requirePositive("kappa", kappa));
  }

  public Matern withSigma(double value) {
    return withSigma(Expr.of(Numbers.requirePositive("sigma", value)));
  }

  public Matern withSigma(Expr value) {
    Expr checked = Parameters.positive("sigma", value);
    return change(copy -> copy.sigma = checked);
  }

  public Matern withMean(double value) {
    return withMean(Expr.of(Numbers.requireFinite("mean", value)));
  }

  public Matern withMean(Expr value) {
    Expr checked = Parameters.scalar("mean", value);
    return change(copy -> copy.mean = checked);
  }

  /**
   * In 2D: the range holds along the angle, in degrees anticlockwise from x, and is {@code ratio}
   * times shorter across.
   */
  public Matern withAnisotropy(double ratio, double degrees) {
    Anisotropy value = Anisotropy.of(ratio, degrees);
    return change(copy -> copy.anisotropy = value);
  }

  /**
   * The matrix H of kappa^2 - div(H grad). Along an eigenvector, the range grows by the
   * eigenvalue's root.
   */
  public Matern withAnisotropy(double[][] matrix) {
    Anisotropy value = Anisotropy.of(matrix);
    return change(copy -> copy.anisotropy = value);
  }

  /**
   * @hidden
   */
  public Matern withAnisotropy(Anisotropy value) {
    return change(copy -> copy.anisotropy = value);
  }

  public Matern withBoundary(Boundary value) {
    return change(copy -> copy.boundary = value);
  }

  public Matern withOptions(FractionalOptions value) {
    return change(copy -> copy.options = value);
  }

  public double nu() {
    return nu;
  }

  /** The range, if it is constant. */
  public double range() {
    return Parameters.constant("range", range);
  }

  /** The standard deviation, if it is constant. */
  public double sigma() {
    return Parameters.constant("sigma", sigma);
  }

  /** The mean, if it is constant. */
  public double mean() {
    return Parameters.constant("mean", mean);
  }

  /** The longest range over the shortest, among all directions. */
  public double anisotropyRatio() {
    return anisotropy.mostStretch() / anisotropy.leastStretch();
  }

  /** In 2D, the direction of the longest range, in degrees anticlockwise from x. */
  public double anisotropyAngle() {
    return anisotropy.degrees();
  }

  /** The SPDE's exponent on cells of this dimension. */
  public double beta(int dim) {
    return nu / 2 + dim / 4.0;
  }

  /** Whether range and sigma are constants, which {@link #covariance} needs. */
  public boolean hasConstantCovariance() {
    return range.mesh().isEmpty() && sigma.mesh().isEmpty();
  }

  public Boundary boundary() {
    return boundary;
  }

  public FractionalOptions options() {
    return options;
  }

  /** The Matern covariance of two points in the whole space, for a constant range and sigma. */
  public double covariance(double[] x, double[] y) {
    if (x.length != y.length) {
      throw InvalidInputException.of("The points %s and %s differ in dimension.", x, y);
    }
    double distance = anisotropy.distance(x, y);
    return sigma()
        * sigma()
        * MaternCovariance.correlation(nu, Math.sqrt(8 * nu) * distance / range());
  }

  @Override
  public Matern atLeastAsAccurateAs(double tolerance) {
    return withOptions(options.atLeastAsAccurateAs(tolerance));
  }

  @Override
  public Optional<Matern> matern(int dim) {
    return Optional.of(this);
  }

  @Override
  public OptionalDouble alpha(int dim) {
    return OptionalDouble.of(2 * beta(dim));
  }

  @Override
  public Markov markov() {
    return Markov.of(this);
  }

  @Override
  public Circulant circulant(int dim) {
    return Circulant.of(this);
  }

  @Override
  public ConditionedModel given(Measurements data, double noise) {
    return ConditionedModel.of(this, data, noise);
  }

  @Override
  public SpdeField on(FunctionSpace space) {
    SpdeField field = new MaternDiscretisation(this, space).field();
    field.noticeLostVariance(this);
    return field;
  }

  /**
   * @hidden
   */
  public Parameters.OfMatern parts() {
    return new Parameters.OfMatern(range, sigma, mean, anisotropy);
  }

  /**
   * Over all places and directions.
   *
   * @hidden
   */
  public double shortestRange() {
    return Parameters.bounds(range)[0] * anisotropy.leastStretch();
  }

  /**
   * @hidden
   */
  public double longestRange() {
    return Parameters.bounds(range)[1] * anisotropy.mostStretch();
  }

  /**
   * This field with another smoothness and range.
   *
   * @hidden
   */
  public Matern withShape(double newNu, double newRange) {
    return copyInto(of(newNu, newRange));
  }

  @Override
  public String toString() {
    return "Matern with nu %s, range %s, sigma %s, mean %s%s, boundary %s"
        .formatted(
            Numbers.format(nu),
            Parameters.describe(range),
            Parameters.describe(sigma),
            Parameters.describe(mean),
            anisotropy.isNone() ? "" : ", anisotropy " + anisotropy,
            boundary);
  }

  private Matern change(Consumer<Matern> edit) {
    Matern copy = copyInto(new Matern(nu, range));
    edit.accept(copy);
    return copy;
  }

  private Matern copyInto(Matern copy) {
    copy.sigma = sigma;
    copy.mean = mean;
    copy.anisotropy = anisotropy;
    copy.boundary = boundary;
    copy.options = options;
    return copy;
  }
}
