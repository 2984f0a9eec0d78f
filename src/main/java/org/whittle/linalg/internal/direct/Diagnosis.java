package org.whittle.linalg.internal.direct;

import static org.whittle.linalg.DenseVectors.dot;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.UnsuitableMatrixException;
import org.whittle.linalg.internal.kernel.Pivots;
import org.whittle.linalg.internal.ordering.Panels;

/**
 * Tells why a matrix has no Cholesky factor. The size of a pivot cannot tell a singular matrix from
 * one with strong contrasts, so the test is on a vector z that A nearly annihilates: A is singular
 * if z^T A z is no more than rounding its entries could cause, about epsilon |z|^T |A| |z|.
 */
public final class Diagnosis {
  static final double EPSILON = Math.ulp(1.0);

  /** No pivot of a singular matrix's factor comes near this share of the entries' absolute sum. */
  public static final double SUSPICIOUS = 1e-10;

  private Diagnosis() {}

  /** The sum of the entries' absolute values, all of which must be finite. */
  static double finiteNorm(SparseMatrix a) {
    double[] values = a.values();
    double sum = 0;
    for (int from = 0; from < values.length; from += 256) {
      sum += absoluteSum(values, from, from + Math.min(256, values.length - from));
    }
    if (!Double.isFinite(sum)) {
      requireFinite(a);
    }
    return sum;
  }

  private static double absoluteSum(double[] values, int from, int to) {
    double sum = 0;
    int k = from;
    for (; k + 3 < to; k += 4) {
      sum +=
          (Math.abs(values[k]) + Math.abs(values[k + 1]))
              + (Math.abs(values[k + 2]) + Math.abs(values[k + 3]));
    }
    for (; k < to; k++) {
      sum += Math.abs(values[k]);
    }
    return sum;
  }

  public static void requireFinite(SparseMatrix a) {
    double[] values = a.values();
    int[] start = a.pattern().rowStart();
    for (int i = 0; i < a.rows(); i++) {
      for (int k = start[i]; k < start[i + 1]; k++) {
        if (!Double.isFinite(values[k])) {
          throw new UnsuitableMatrixException(
              UnsuitableMatrixException.Reason.NOT_FINITE,
              "The matrix has the entry %s at (%s, %s), but all must be finite. Check the coefficients for overflow and division by zero."
                  .formatted(values[k], i, a.pattern().columnIndices()[k]));
        }
      }
    }
  }

  static void requireDefinite(SparseMatrix a, Factor factor, Pivots pivots) {
    if (pivots.breakdown() < a.rows()) {
      throw explain(a, factor, pivots.breakdown());
    }
    if (pivots.metSmall()) {
      // One step of inverse iteration, in the scaling that gives A a unit diagonal.
      double[] b = a.diagonal();
      SplittableRandom random = new SplittableRandom(1);
      Arrays.setAll(b, i -> Math.sqrt(b[i]) * random.nextDouble(-0.5, 1.5));
      double[] z = factor.solve(b);
      requireAboveRounding(a, z, z, b);
    }
  }

  /** Refuses A if z^T A z is lost in the rounding of its terms. */
  public static void requireEnergy(SparseMatrix a, double[] z) {
    if (Math.abs(dot(z, a.times(z))) <= EPSILON * absoluteEnergy(a, z, z)) {
      throw singular();
    }
  }

  /** Refuses A if w^T A z, where A z = b, is lost in the rounding of its terms. */
  static void requireAboveRounding(SparseMatrix a, double[] w, double[] z, double[] b) {
    if (!(dot(w, b) > EPSILON * absoluteEnergy(a, w, z))) {
      throw singular();
    }
  }

  /**
   * Whether each entry of the image A z is lost in the rounding of its row, were all of z as large
   * as its largest entry in the units of the scale. Unlike an energy, this sees a null vector that
   * lies in a zero block.
   */
  static boolean isRounding(double[] image, SparseMatrix a, double[] z, double[] scale) {
    int[] start = a.pattern().rowStart();
    int[] column = a.pattern().columnIndices();
    double largest = 0;
    for (int i = 0; i < z.length; i++) {
      largest = Math.max(largest, Math.abs(z[i]) / scale[i]);
    }
    for (int i = 0; i < z.length; i++) {
      double size = 0;
      for (int k = start[i]; k < start[i + 1]; k++) {
        size += Math.abs(a.values()[k]) * scale[column[k]];
      }
      if (!(Math.abs(image[i]) <= 4 * EPSILON * size * largest)) {
        return false;
      }
    }
    return Double.isFinite(largest);
  }

  /** With z = L^-T e_j, the failed pivot is z^T A z. If A is semidefinite, A z vanishes with it. */
  private static UnsuitableMatrixException explain(SparseMatrix a, Factor factor, int column) {
    double[] unit = new double[Panels.WIDTH * factor.analysis.panels.count];
    unit[column] = Math.sqrt(Double.MAX_VALUE);
    double[] z = factor.backward(unit, column / Panels.WIDTH + 1);
    double[] image = a.times(z);
    double noise = 16 * EPSILON * absoluteEnergy(a, z, z);
    int unknown = factor.analysis.panels.order[column];
    boolean singular = Math.abs(dot(z, image)) <= noise;
    for (int i = 0; singular && i < z.length; i++) {
      singular =
          i == unknown || Math.abs(image[i]) <= Math.sqrt(noise) * Math.sqrt(Math.abs(a.get(i, i)));
    }
    return singular
        ? singular()
        : new UnsuitableMatrixException(
            UnsuitableMatrixException.Reason.INDEFINITE,
            "The matrix is not positive definite, as a Cholesky factorisation needs: the pivot of unknown "
                + unknown
                + " is not positive. Check the signs of the coefficients, or use the solver \"lu\".");
  }

  public static UnsuitableMatrixException singular() {
    return new UnsuitableMatrixException(
        UnsuitableMatrixException.Reason.SINGULAR,
        "The matrix is singular to working precision, so the solution is not unique. Add a Dirichlet"
            + " condition or a reaction term on every connected part of the mesh.");
  }

  private static double absoluteEnergy(SparseMatrix a, double[] w, double[] z) {
    int[] start = a.pattern().rowStart();
    int[] column = a.pattern().columnIndices();
    double sum = 0;
    for (int i = 0; i < z.length; i++) {
      for (int k = start[i]; k < start[i + 1]; k++) {
        sum += Math.abs(w[i] * a.values()[k] * z[column[k]]);
      }
    }
    return sum;
  }
}
