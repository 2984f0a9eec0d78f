package org.whittle.linalg.internal.chebyshev;

import java.util.Arrays;
import org.whittle.linalg.SparseMatrix;

/**
 * A symmetric matrix A, preconditioned by symmetric over-relaxation. A diagonal S scales it so that
 * S A S = E + E^T - theta I, where E is lower triangular with a unit diagonal. The preconditioned
 * matrix is P = E^-1 S A S E^-T, and has no eigenvalue above 1 / theta.
 *
 * <p>By Eisenstat's trick, P y = t + E^-1 (y - theta t) with t = E^-T y, so a product with P reads
 * each entry once, as one with A does.
 */
public final class Ssor {
  final Triangles rows;

  /** The negatives of E and its transpose off the diagonal. */
  final double[] values;

  /** S, in the rows' order. */
  final double[] scale;

  /** Two less the relaxation factor. */
  final double theta;

  /** A diagonal entry that is not positive makes every product NaN. */
  public Ssor(SparseMatrix a) {
    rows = Triangles.of(a.pattern());
    double[] diagonal = a.diagonal();
    double omega = relaxation(a.values(), diagonal);
    theta = 2 - omega;
    scale = new double[rows.size];
    for (int i = 0; i < scale.length; i++) {
      scale[i] = Math.sqrt(omega / diagonal[rows.order[i]]);
    }
    values = new double[rows.start[2 * rows.size]];
    for (int i = 0; i < scale.length; i++) {
      scaleRow(a.values(), i, scale[i]);
      scaleRow(a.values(), rows.size + i, scale[i]);
    }
  }

  /**
   * For a unit diagonal, the factor 1 / (1/2 + g) suits a vector v best if g = |v / 2 + U v| / |v|,
   * with U the upper triangle. The constant stands for the smooth vectors, and half its Rayleigh
   * quotient is added to g^2 for the rougher ones. Any factor gives the right answer.
   */
  private double relaxation(double[] entries, double[] diagonal) {
    double norm = 0;
    double squares = 0;
    for (int i = 0; i < rows.size; i++) {
      double d = diagonal[rows.order[i]];
      double half = d / 2 + rowSum(entries, rows.size + i);
      norm += d;
      squares += half * (half / d + 1);
    }
    return squares > 0 ? Math.max(1, 1 / (0.5 + Math.sqrt(squares / norm))) : 1;
  }

  private double rowSum(double[] entries, int row) {
    double sum = 0;
    for (int k = rows.start[row]; k < rows.start[row + 1]; k++) {
      sum += entries[rows.source[k]];
    }
    return sum;
  }

  private void scaleRow(double[] entries, int row, double factor) {
    for (int k = rows.start[row]; k < rows.start[row + 1]; k++) {
      values[k] = -entries[rows.source[k]] * (factor * scale[rows.column[k]]);
    }
  }

  public double upperBound() {
    return 1 / theta;
  }

  /** P y. */
  public double[] times(double[] y) {
    int n = y.length;
    double[] work = Arrays.copyOf(y, 3 * n);
    SorKernels.Places places = new SorKernels.Places(0, n, 2 * n);
    SorKernels.backwardOne(this, 0, n, work, places);
    SorKernels.forwardOne(this, 0, n, 1, work, places);
    double[] product = new double[n];
    for (int i = 0; i < n; i++) {
      product[i] = y[i] - work[i];
    }
    return product;
  }
}
