package org.whittle.linalg;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.linalg.internal.chebyshev.IteratedInverse;
import org.whittle.linalg.internal.chebyshev.Ssor;

/** The ends of the spectrum of K x = lambda M x, for symmetric positive definite K and M. */
public final class Eigenbounds {
  private static final int MOST_STEPS = 5000;

  /** Covers what Lanczos's iteration has not yet found of the mass matrix's lowest eigenvalue. */
  private static final double MARGIN = 1.15;

  /** Times the spectrum's width over the steps squared, covers what lies beyond the Ritz values. */
  private static final double UNSEEN = 5;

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
    double[] scale = new double[n];
    for (int i = 0; i < n; i++) {
      scale[i] = inverseRoot(M, i);
    }
    double mass = lowestOfMass(new Scaled(M, scale, false));
    // With a diagonal mass the bound is nearly sharp, so more steps pay.
    double bound = perronBound(new Scaled(K, scale, true), mass > 0.999 ? 24 : 4);
    if (!Double.isFinite(bound)) {
      throw new UnsuitableMatrixException(
          UnsuitableMatrixException.Reason.NOT_FINITE,
          "The operator's matrix has entries that are not finite. Check the form's coefficients.");
    }
    return (1 + 1e-12) * bound / mass;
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
        throw ComputationException.of(
            "The smallest eigenvalue did not settle to %s in %s Lanczos steps, because others lie very close to it. Ask for fewer digits.",
            tolerance, MOST_STEPS);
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

  /**
   * Chebyshev's iteration for a symmetric matrix, to a relative error in its energy norm. It is
   * empty if that takes more than so many steps, or if the matrix is not positive definite.
   */
  static Optional<IteratedInverse> iteration(SparseMatrix a, double tolerance, double mostSteps) {
    Ssor matrix = new Ssor(a);
    double high = matrix.upperBound();
    // The start's mean brings out the smooth modes, which are the lowest where a stiffness rules.
    Lanczos lanczos =
        new Lanczos(matrix::times, UnaryOperator.identity(), Lanczos.noise(a.rows(), 0.2));
    while (true) {
      boolean exact = !lanczos.advance();
      double low = lanczos.smallest();
      if (!(low > 0 && IteratedInverse.steps(low, high, tolerance) <= mostSteps)) {
        return Optional.empty();
      }
      // Ritz values approach the ends of a dense spectrum like 1 / steps^2.
      double margin = (exact ? 0 : UNSEEN * (high - low) / lanczos.steps() / lanczos.steps());
      low -= margin + 1e-9;
      double steps = IteratedInverse.steps(low, high, tolerance);
      // An eigenvalue that has not shown by then cannot grow in the iteration either.
      if (exact || lanczos.steps() >= Math.max(steps, 8) || lanczos.steps() > mostSteps + 8) {
        return low > 0 && steps <= mostSteps
            ? Optional.of(new IteratedInverse(matrix, low, (int) steps))
            : Optional.empty();
      }
    }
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
  private static double perronBound(Scaled a, int steps) {
    double[] x = new double[a.scale.length];
    Arrays.fill(x, 1);
    double bound = Double.POSITIVE_INFINITY;
    for (int step = 0; step < steps && bound > 0; step++) {
      double[] y = a.apply(x);
      double largest = 0;
      for (int i = 0; i < x.length; i++) {
        largest = Math.max(largest, y[i] / x[i]);
      }
      bound = Math.min(bound, largest);
      for (int i = 0; i < x.length; i++) {
        x[i] = y[i] / largest + 1e-100;
      }
    }
    return bound;
  }

  /** Lanczos's iteration needs steps in proportion to the root of the condition number. */
  private static double lowestOfMass(Scaled mass) {
    Lanczos lanczos =
        new Lanczos(mass, UnaryOperator.identity(), Lanczos.noise(mass.scale.length, 0));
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

  private static double inverseRoot(SparseMatrix M, int i) {
    double entry = M.get(i, i);
    if (!(entry > 0)) {
      throw notAMassMatrix();
    }
    return 1 / Math.sqrt(entry);
  }

  private static int requireSquare(SparseMatrix M) {
    if (M.rows() != M.columns() || M.rows() == 0) {
      throw InvalidInputException.of(
          "The mass matrix is %s, but an eigenvalue problem needs a square one with at least one unknown.",
          M);
    }
    return M.rows();
  }

  private static UnsuitableMatrixException notAMassMatrix() {
    return new UnsuitableMatrixException(
        UnsuitableMatrixException.Reason.INDEFINITE,
        "The mass matrix is not safely positive definite. If it is lumped, use the KMV family; if not, a lower degree.");
  }

  /** The product with S A S, or with S |A| S, for a diagonal matrix S. */
  private static final class Scaled implements UnaryOperator<double[]> {
    private final int[] start;
    private final int[] column;
    private final double[] value;
    private final double[] scale;
    private final double[] scaled;
    private final boolean absolute;

    Scaled(SparseMatrix a, double[] scale, boolean absolute) {
      start = a.pattern().rowStart();
      column = a.pattern().columnIndices();
      value = a.values();
      this.scale = scale;
      this.scaled = new double[scale.length];
      this.absolute = absolute;
    }

    @Override
    public double[] apply(double[] x) {
      for (int i = 0; i < x.length; i++) {
        scaled[i] = scale[i] * x[i];
      }
      double[] y = new double[x.length];
      for (int i = 0; i < y.length; i++) {
        y[i] = scale[i] * (absolute ? absoluteRow(i) : row(i));
      }
      return y;
    }

    private double row(int i) {
      double sum = 0;
      for (int k = start[i], end = start[i + 1]; k < end; k++) {
        sum += value[k] * scaled[column[k]];
      }
      return sum;
    }

    private double absoluteRow(int i) {
      double sum = 0;
      for (int k = start[i], end = start[i + 1]; k < end; k++) {
        sum += Math.abs(value[k]) * scaled[column[k]];
      }
      return sum;
    }
  }
}
