package org.whittle.linalg;

import java.util.Arrays;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;

/** The ends of the spectrum of K x = lambda M x, for symmetric positive definite K and M. */
public final class Eigenbounds {
  private static final int MOST_STEPS = 5000;

  /** Covers what Lanczos's iteration has not yet found of the mass matrix's lowest eigenvalue. */
  private static final double MARGIN = 1.15;

  private Eigenbounds() {}

  /**
   * An upper bound that needs no factorisation: with D the diagonal of M, a bound on the largest
   * eigenvalue of D^-1 K, divided by the smallest one of D^-1 M. The first is rigorous. The second
   * depends on the element and hardly on the mesh, so a few Lanczos steps and a margin give it.
   */
  public static double upper(SparseMatrix K, SparseMatrix M) {
    int n = requireSquare(M);
    if (K.rows() != n || K.columns() != n) {
      throw new InvalidInputException(
          "An eigenvalue problem needs two matrices of one size, but got " + K + " and " + M + ".");
    }
    double[] scale = M.diagonal();
    for (int i = 0; i < n; i++) {
      if (!(scale[i] > 0)) {
        throw notAMassMatrix();
      }
      scale[i] = 1 / Math.sqrt(scale[i]);
    }
    double bound = perronBound(scaled(K, scale, true));
    if (!Double.isFinite(bound)) {
      throw new UnsuitableMatrixException(
          UnsuitableMatrixException.Reason.NOT_FINITE,
          "The operator's matrix has entries that are not finite. Check the form's coefficients.");
    }
    return (1 + 1e-12) * bound / lowestOfMass(scaled(M, scale, false));
  }

  /**
   * The smallest eigenvalue, by Lanczos's iteration on K^-1 M with one solve a step. It is
   * approached from above: divide by 1 + relativeTolerance for a lower bound.
   */
  public static double lowest(PreparedSolver K, SparseMatrix M, double relativeTolerance) {
    double tolerance =
        Math.max(1e-13, Numbers.requirePositive("relativeTolerance", relativeTolerance));
    // The lowest mode of an elliptic operator has one sign, so the start is nearly constant.
    Lanczos lanczos = new Lanczos(K::solve, M::times, Lanczos.noise(requireSquare(M), 10));
    while (lanczos.advance() && !hasSettled(lanczos, tolerance)) {
      if (lanczos.steps() == MOST_STEPS) {
        throw new ComputationException(
            "The smallest eigenvalue did not settle to "
                + Numbers.format(tolerance)
                + " in "
                + MOST_STEPS
                + " Lanczos steps, because others lie very close to it. Ask for fewer digits.");
      }
    }
    double lowest = 1 / lanczos.largest();
    if (!(lowest > 0 && Double.isFinite(lowest))) {
      throw new UnsuitableMatrixException(
          UnsuitableMatrixException.Reason.INDEFINITE,
          "The smallest eigenvalue came out as "
              + Numbers.format(lowest)
              + ", but both matrices must be positive definite. Check the signs in the form.");
    }
    return lowest;
  }

  /** At worst the error falls like 1 / steps^2, so it is less than the last half's progress. */
  private static boolean hasSettled(Lanczos lanczos, double tolerance) {
    int steps = lanczos.steps();
    if (steps < 8 || (steps > 64 && steps % 16 != 0)) {
      return false;
    }
    double largest = lanczos.largest();
    return largest - lanczos.largestAfter(steps / 2) <= tolerance / 4 * Math.abs(largest);
  }

  /**
   * For a matrix A of no negative entries and any positive x, no eigenvalue exceeds max (A x)_i /
   * x_i.
   */
  private static double perronBound(SparseMatrix a) {
    double[] x = new double[a.rows()];
    Arrays.fill(x, 1);
    double bound = Double.POSITIVE_INFINITY;
    for (int step = 0; step < 6 && bound > 0; step++) {
      double[] y = a.times(x);
      bound = Math.min(bound, largestQuotient(y, x));
      for (int i = 0; i < x.length; i++) {
        x[i] = y[i] / bound + Double.MIN_NORMAL;
      }
    }
    return bound;
  }

  private static double largestQuotient(double[] y, double[] x) {
    double largest = 0;
    for (int i = 0; i < x.length; i++) {
      largest = Math.max(largest, y[i] / x[i]);
    }
    return largest;
  }

  /** Lanczos's iteration needs steps in proportion to the root of the condition number. */
  private static double lowestOfMass(SparseMatrix mass) {
    Lanczos lanczos = new Lanczos(mass::times, x -> x, Lanczos.noise(mass.rows(), 0));
    while (true) {
      boolean exact = !lanczos.advance();
      double smallest = lanczos.smallest();
      if (!(smallest > 1e-12) || lanczos.steps() == MOST_STEPS) {
        throw notAMassMatrix();
      }
      if (exact) {
        return smallest;
      }
      if (lanczos.steps() >= 4 + 5 * Math.sqrt(lanczos.largest() / smallest)) {
        return smallest / MARGIN;
      }
    }
  }

  private static SparseMatrix scaled(SparseMatrix a, double[] scale, boolean absolute) {
    double[] values = a.values().clone();
    for (int i = 0; i < scale.length; i++) {
      scaleRow(a.pattern(), values, i, scale, absolute);
    }
    return new SparseMatrix(a.pattern(), values);
  }

  private static void scaleRow(
      SparsityPattern pattern, double[] values, int i, double[] scale, boolean absolute) {
    int[] column = pattern.columnIndices();
    for (int k = pattern.rowStart()[i], end = pattern.rowStart()[i + 1]; k < end; k++) {
      values[k] = (absolute ? Math.abs(values[k]) : values[k]) * scale[i] * scale[column[k]];
    }
  }

  private static int requireSquare(SparseMatrix M) {
    if (M.rows() != M.columns() || M.rows() == 0) {
      throw new InvalidInputException(
          "The mass matrix is "
              + M
              + ", but an eigenvalue problem needs a square one with at least one unknown.");
    }
    return M.rows();
  }

  private static UnsuitableMatrixException notAMassMatrix() {
    return new UnsuitableMatrixException(
        UnsuitableMatrixException.Reason.INDEFINITE,
        "The mass matrix is not safely positive definite. If it is lumped, use the KMV family; if not, a lower degree.");
  }
}
