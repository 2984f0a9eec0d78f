package org.whittle.field.internal.matern;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.form.Expr;
import org.whittle.form.Operators;
import org.whittle.mesh.Mesh;

/** The constant, symmetric positive definite matrix H of kappa^2 - div(H grad). Immutable. */
public final class Anisotropy implements Serializable {
  private static final long serialVersionUID = 1;

  /** The identity, in any dimension. */
  public static final Anisotropy NONE =
      new Anisotropy(new double[0][], new double[0][], new double[] {1});

  private final double[][] matrix;
  private final double[][] inverseRoot;

  /** The factors on the range along the principal axes, in descending order. */
  private final double[] stretches;

  private Anisotropy(double[][] matrix, double[][] inverseRoot, double[] stretches) {
    this.matrix = matrix;
    this.inverseRoot = inverseRoot;
    this.stretches = stretches;
  }

  public static Anisotropy of(double ratio, double degrees) {
    double across = Math.pow(Numbers.requirePositive("The anisotropy's ratio", ratio), -2);
    double cos = Math.cos(Math.toRadians(Numbers.requireFinite("The anisotropy's angle", degrees)));
    double sin = Math.sin(Math.toRadians(degrees));
    double mixed = (1 - across) * cos * sin;
    return of(
        new double[][] {
          {cos * cos + across * sin * sin, mixed}, {mixed, sin * sin + across * cos * cos}
        });
  }

  public static Anisotropy of(double[][] matrix) {
    int n = matrix.length;
    double[][] rows = Arrays.stream(matrix).map(double[]::clone).toArray(double[][]::new);
    boolean symmetric =
        n > 0
            && Arrays.stream(rows).allMatch(row -> row.length == n)
            && IntStream.range(0, n * n)
                .allMatch(
                    k ->
                        rows[k / n][k % n] == rows[k % n][k / n]
                            && Double.isFinite(rows[k / n][k % n]));
    var eigen = symmetric ? new EigenDecomposition(new Array2DRowRealMatrix(rows)) : null;
    if (eigen == null || !(eigen.getRealEigenvalue(n - 1) > 0)) {
      throw InvalidInputException.of(
          "The anisotropy %s must be a symmetric positive definite matrix.",
          Arrays.deepToString(rows));
    }
    return new Anisotropy(
        rows,
        new LUDecomposition(eigen.getSquareRoot(), 0).getSolver().getInverse().getData(),
        Arrays.stream(eigen.getRealEigenvalues()).map(Math::sqrt).toArray());
  }

  public boolean isNone() {
    return matrix.length == 0;
  }

  public double mostStretch() {
    return stretches[0];
  }

  public double leastStretch() {
    return stretches[stretches.length - 1];
  }

  /** In 2D, the direction of the longest range, in degrees from 0 to 180. */
  public double degrees() {
    if (isNone()) {
      return 0;
    }
    requireDim(2);
    return (Math.toDegrees(Math.atan2(2 * matrix[0][1], matrix[0][0] - matrix[1][1])) / 2 + 180)
        % 180;
  }

  /** The factor on a volume: the root of det H. */
  double volumeStretch() {
    return Arrays.stream(stretches).reduce(1, (a, b) -> a * b);
  }

  /** The point in coordinates where the field is isotropic. */
  public double[] isotropic(double[] x) {
    if (isNone()) {
      return x;
    }
    requireDim(x.length);
    return Arrays.stream(inverseRoot)
        .mapToDouble(row -> MathArrays.linearCombination(row, x))
        .toArray();
  }

  /** The distance in those coordinates. */
  public double distance(double[] x, double[] y) {
    return MathArrays.safeNorm(isotropic(MathArrays.ebeSubtract(x, y)));
  }

  /** H for a form on this mesh, or null for the identity. */
  @Nullable Expr on(Mesh mesh) {
    if (isNone()) {
      return null;
    }
    if (mesh.tdim() < mesh.gdim()) {
      throw new InvalidInputException("Anisotropy needs a flat mesh, not " + mesh + ".");
    }
    requireDim(mesh.gdim());
    return Operators.stack(
        Arrays.stream(matrix)
            .map(row -> Operators.stack(Arrays.stream(row).mapToObj(Expr::of).toList()))
            .toList());
  }

  @Override
  public String toString() {
    return Arrays.stream(matrix).map(Numbers::format).toList().toString();
  }

  private void requireDim(int dim) {
    if (matrix.length != dim) {
      throw InvalidInputException.of(
          "The anisotropy is for %sD, but the points have %s coordinates.", matrix.length, dim);
    }
  }
}
