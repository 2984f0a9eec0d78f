package org.whittle.field;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.special.Gamma;
import org.whittle.assembly.Assembly;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Operators;
import org.whittle.form.Scalar;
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
  private double[][] anisotropy = {};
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
    return new Matern(Numbers.requirePositive("nu", nu), positive("range", range));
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
    Expr checked = positive("sigma", value);
    return change(copy -> copy.sigma = checked);
  }

  public Matern withMean(double value) {
    return withMean(Expr.of(Numbers.requireFinite("mean", value)));
  }

  public Matern withMean(Expr value) {
    Expr checked = scalar("mean", value);
    return change(copy -> copy.mean = checked);
  }

  /**
   * In 2D: the range holds along the angle, in degrees anticlockwise from x, and is {@code ratio}
   * times shorter across.
   */
  public Matern withAnisotropy(double ratio, double degrees) {
    double across = Math.pow(Numbers.requirePositive("The anisotropy's ratio", ratio), -2);
    double cos = Math.cos(Math.toRadians(Numbers.requireFinite("The anisotropy's angle", degrees)));
    double sin = Math.sin(Math.toRadians(degrees));
    double mixed = (1 - across) * cos * sin;
    return withAnisotropy(
        new double[][] {
          {cos * cos + across * sin * sin, mixed}, {mixed, sin * sin + across * cos * cos}
        });
  }

  /**
   * The matrix H of kappa^2 - div(H grad). Along an eigenvector, the range grows by the
   * eigenvalue's root.
   */
  public Matern withAnisotropy(double[][] matrix) {
    int n = matrix.length;
    double[][] rows = Arrays.stream(matrix).map(double[]::clone).toArray(double[][]::new);
    if (n == 0
        || Arrays.stream(rows).anyMatch(row -> row.length != n)
        || IntStream.range(0, n * n)
            .anyMatch(
                k ->
                    rows[k / n][k % n] != rows[k % n][k / n]
                        || !Double.isFinite(rows[k / n][k % n]))
        || !(eigenvalues(rows)[n - 1] > 0)) {
      throw new InvalidInputException(
          "The anisotropy "
              + Arrays.deepToString(rows)
              + " must be a symmetric positive definite matrix.");
    }
    return change(copy -> copy.anisotropy = rows);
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
    return constant("range", range);
  }

  /** The standard deviation, if it is constant. */
  public double sigma() {
    return constant("sigma", sigma);
  }

  /** The mean, if it is constant. */
  public double mean() {
    return constant("mean", mean);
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
      throw new InvalidInputException(
          "The points "
              + Numbers.format(x)
              + " and "
              + Numbers.format(y)
              + " differ in dimension.");
    }
    ArrayRealVector gap = new ArrayRealVector(x).subtract(new ArrayRealVector(y));
    double distance =
        anisotropy.length == 0
            ? gap.getNorm()
            : Math.sqrt(
                gap.dotProduct(
                    new LUDecomposition(new Array2DRowRealMatrix(fittedAnisotropy(x.length)), 0)
                        .getSolver()
                        .solve(gap)));
    return sigma()
        * sigma()
        * MaternCovariance.correlation(nu, Math.sqrt(8 * nu) * distance / range());
  }

  @Override
  public Matern atLeastAsAccurateAs(double tolerance) {
    return withOptions(options.atLeastAsAccurateAs(tolerance));
  }

  @Override
  public SpdeField on(FunctionSpace space) {
    return field(equation(space), space);
  }

  /** As {@link #on}, for a mesh whose large cells lie where they do no harm. */
  SpdeField onGraded(FunctionSpace space) {
    return field(gradedEquation(space), space);
  }

  private SpdeField field(Equation equation, FunctionSpace space) {
    FractionalSpde spde = equation.power(beta(space.mesh().tdim()), options);
    return new SpdeField(
        spde, space, isNormalised(space) ? normalised(spde) : scales(space), means(space));
  }

  /** The shortest and the longest range, over all places and directions. */
  double[] rangeBounds(int dim) {
    double[] ranges = Helmholtz.bounds(range);
    double[] stretch = stretch(dim);
    return new double[] {
      ranges[0] * Math.sqrt(stretch[stretch.length - 1]), ranges[1] * Math.sqrt(stretch[0])
    };
  }

  double largestSigma() {
    return Helmholtz.bounds(sigma)[1];
  }

  /** Points in coordinates where the field is isotropic. */
  List<double[]> isotropic(List<double[]> points) {
    if (anisotropy.length == 0) {
      return points;
    }
    var root =
        new EigenDecomposition(new Array2DRowRealMatrix(fittedAnisotropy(points.get(0).length)))
            .getSquareRoot();
    return points.stream()
        .map(new LUDecomposition(root, 0).getSolver().getInverse()::operate)
        .toList();
  }

  /** This field with another smoothness and range. */
  Matern withShape(double newNu, double newRange) {
    return copyInto(of(newNu, newRange));
  }

  Equation equation(FunctionSpace space) {
    noticeIfCoarse(rangeBounds(space.mesh().gdim())[0], space);
    return gradedEquation(space);
  }

  private Equation gradedEquation(FunctionSpace space) {
    int d = space.mesh().tdim();
    double[] ranges = Helmholtz.bounds(range);
    if (anisotropy.length > d) {
      throw new InvalidInputException("Anisotropy needs a flat mesh, not " + space.mesh() + ".");
    }
    double lowestKappa = Math.sqrt(8 * nu) / ranges[1];
    Expr matrix =
        anisotropy.length == 0
            ? null
            : Operators.stack(
                Arrays.stream(anisotropy)
                    .map(row -> Operators.stack(Arrays.stream(row).mapToObj(Expr::of).toList()))
                    .toList());
    return new Helmholtz(
            Expr.of(Math.sqrt(8 * nu)).dividedBy(range),
            matrix,
            lowestKappa * lowestKappa,
            boundary)
        .equation(space, beta(d), options);
  }

  /** What turns the solution of {@link #equation} into a field of this sigma, at each node. */
  double[] scales(FunctionSpace space) {
    int d = space.mesh().tdim();
    if (isNormalised(space)) {
      return normalised(gradedEquation(space).power(beta(d), options));
    }
    double[] ranges = Helmholtz.bounds(range);
    double[] stretch = stretch(space.mesh().gdim());
    double lowestKappa = Math.sqrt(8 * nu) / ranges[1];
    // With the operator divided by k0^2, the variance is unit * k0^d * (k0 / kappa)^(2 nu).
    double unit =
        Math.exp(Gamma.logGamma(nu) - Gamma.logGamma(nu + d / 2.0))
            / Math.pow(4 * Math.PI, d / 2.0)
            / Math.sqrt(Arrays.stream(stretch).reduce(1, (a, b) -> a * b));
    Expr scale =
        Helmholtz.on(sigma, space)
            .dividedBy(Helmholtz.on(range, space).dividedBy(ranges[1]).pow(nu))
            .dividedBy(Math.sqrt(unit * Math.pow(lowestKappa, d)));
    return atNodes(scale, space);
  }

  double[] means(FunctionSpace space) {
    return atNodes(Helmholtz.on(mean, space), space);
  }

  /** A curve or a surface has no surroundings, so a stationary field is scaled node by node. */
  private boolean isNormalised(FunctionSpace space) {
    return boundary == Boundary.STATIONARY && space.mesh().tdim() < space.mesh().gdim();
  }

  private double[] normalised(FractionalSpde spde) {
    FeFunction variance = spde.variance();
    double[] scales = atNodes(Helmholtz.on(sigma, spde.space()), spde.space());
    Arrays.setAll(scales, i -> scales[i] / Math.sqrt(variance.value(i)));
    return scales;
  }

  /** The eigenvalues of H, in descending order. */
  private double[] stretch(int dim) {
    return anisotropy.length == 0 ? new double[] {1} : eigenvalues(fittedAnisotropy(dim));
  }

  @Override
  public String toString() {
    return "Matern with nu "
        + Numbers.format(nu)
        + ", range "
        + describe(range)
        + ", sigma "
        + describe(sigma)
        + ", mean "
        + describe(mean)
        + (anisotropy.length == 0 ? "" : ", anisotropy " + Arrays.deepToString(anisotropy))
        + ", boundary "
        + boundary.name().toLowerCase(Locale.ROOT);
  }

  static void noticeIfCoarse(double range, FunctionSpace space) {
    double cell =
        space.mesh().hmax() / Math.sqrt(space.mesh().tdim()) / Math.max(1, space.degree());
    if (range < 3 * cell) {
      Notices.say(
          "The mesh is too coarse for this field: the range, "
              + Numbers.format(range, 3)
              + ", spans only "
              + Numbers.format(range / cell, 2)
              + " of its largest cells. Refine it to 10 or more.");
    }
  }

  private static double[] atNodes(Expr parameter, FunctionSpace space) {
    if (parameter.mesh().isPresent()) {
      return Assembly.nodalValues(parameter, space);
    }
    double[] values = new double[space.dim()];
    Arrays.fill(values, Helmholtz.bounds(parameter)[0]);
    return values;
  }

  private double[][] fittedAnisotropy(int dim) {
    if (anisotropy.length != dim) {
      throw new InvalidInputException(
          "The anisotropy is for "
              + anisotropy.length
              + "D, but the points have "
              + dim
              + " coordinates.");
    }
    return anisotropy;
  }

  /** In descending order. */
  private static double[] eigenvalues(double[][] symmetric) {
    return new EigenDecomposition(new Array2DRowRealMatrix(symmetric)).getRealEigenvalues();
  }

  private static Expr scalar(String name, Expr value) {
    if (!value.requireKnown(name).shape().isEmpty()) {
      throw new InvalidInputException(
          name + " must be a scalar, but is " + value.describeShape() + ".");
    }
    // A formula that is only a number is a constant, whatever mesh it was written on.
    return value.components().get(0) instanceof Scalar.Constant constant
        ? Expr.of(constant.value())
        : value;
  }

  private static Expr positive(String name, Expr value) {
    Expr checked = scalar(name, value);
    Numbers.requirePositive(
        checked.mesh().isEmpty() ? name : "The least " + name, Helmholtz.bounds(checked)[0]);
    return checked;
  }

  private static double constant(String name, Expr value) {
    if (value.mesh().isPresent()) {
      throw new InvalidInputException(
          "This needs a constant " + name + ", but the field's varies in space.");
    }
    return Helmholtz.bounds(value)[0];
  }

  static String describe(Expr value) {
    double[] bounds = Helmholtz.bounds(value);
    return Numbers.format(bounds[0])
        + (bounds[0] == bounds[1] ? "" : " to " + Numbers.format(bounds[1]));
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
