package org.whittle.linalg.internal.direct;

import java.util.function.UnaryOperator;
import org.whittle.linalg.SparseMatrix;

/**
 * Iterative refinement of approximate solves, until the residual is at the level of rounding.
 *
 * @param rowScale the diagonal of R, such that R A C has entries of about 1
 * @param columnScale the diagonal of C
 */
@SuppressWarnings("ArrayRecordComponent")
record Refinement(
    SparseMatrix a, double[] rowScale, double[] columnScale, UnaryOperator<double[]> approximate) {
  private static final int MOST_STEPS = 12;
  private static final double GOAL = 16 * Diagnosis.EPSILON;

  /** A solution and its backward error. */
  @SuppressWarnings("ArrayRecordComponent")
  record Result(double[] x, double error) {}

  Result solve(double[] b) {
    double[] x = approximate.apply(b);
    double[] residual = new double[b.length];
    double error = backwardError(x, b, residual);
    for (int step = 0; step < MOST_STEPS && error > GOAL; step++) {
      double[] better = approximate.apply(residual);
      for (int i = 0; i < x.length; i++) {
        better[i] += x[i];
      }
      double next = backwardError(better, b, residual);
      if (!(next < error)) {
        break;
      }
      boolean stalled = next > error / 2;
      x = better;
      error = next;
      if (stalled) {
        break;
      }
    }
    return new Result(x, error);
  }

  /**
   * Writes b - A x, and returns its largest share of a row of |A| |x| + |b|. Rows in which that sum
   * nearly vanishes are measured against the largest unknown.
   */
  private double backwardError(double[] x, double[] b, double[] residual) {
    double floor = 0;
    for (int i = 0; i < x.length; i++) {
      floor = Math.max(floor, 1e-4 * Math.abs(x[i]) / columnScale[i]);
    }
    double worst = 0;
    for (int i = 0; i < x.length; i++) {
      worst = Math.max(worst, rowError(i, x, b, residual, floor / rowScale[i]));
    }
    return worst;
  }

  private double rowError(int i, double[] x, double[] b, double[] residual, double floor) {
    int[] column = a.pattern().columnIndices();
    double[] values = a.values();
    double sum = b[i];
    double size = Double.MIN_NORMAL + floor + Math.abs(b[i]);
    for (int k = a.pattern().rowStart()[i], end = a.pattern().rowStart()[i + 1]; k < end; k++) {
      double term = values[k] * x[column[k]];
      sum -= term;
      size += Math.abs(term);
    }
    residual[i] = sum;
    return Math.abs(sum) / size;
  }
}
