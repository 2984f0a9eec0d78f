package org.whittle.linalg.internal.multigrid;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The one kernel of multigrid: y_i = s_i (b_i - sum_k value[k] x_column[k]), row after row, with k
 * from {@code first[i]} up to {@code end[i]}. With y = x it is a triangular solve. The vectors hold
 * one column, or {@link #WIDE} side by side, and a column gets the same digits either way.
 *
 * @param scale s, or null for ones
 */
@SuppressWarnings("ArrayRecordComponent")
record RowSweep(
    Rows matrix,
    RowChunks chunks,
    int[] first,
    int[] end,
    double @Nullable [] scale,
    boolean backward) {
  static final int WIDE = 4;

  /** Over whole rows. */
  static RowSweep of(Rows matrix) {
    return new RowSweep(
        matrix,
        matrix.chunks(),
        matrix.start,
        Arrays.copyOfRange(matrix.start, 1, matrix.start.length),
        null,
        false);
  }

  /** A null b stands for zeros. */
  void apply(double @Nullable [] b, double[] x, double[] y) {
    boolean wide = y.length > matrix.rows();
    chunks.forEach(
        (chunk, from, to) -> {
          int step = backward ? -1 : 1;
          for (int i = backward ? to - 1 : from; i >= from && i < to; i += step) {
            if (wide) {
              wideRow(i, b, x, y);
            } else {
              row(i, b, x, y);
            }
          }
        });
  }

  private void row(int i, double @Nullable [] b, double[] x, double[] y) {
    int[] column = matrix.column;
    double[] value = matrix.value;
    double sum = b == null ? 0 : b[i];
    for (int k = first[i], last = end[i]; k < last; k++) {
      sum -= value[k] * x[column[k]];
    }
    y[i] = scale == null ? sum : scale[i] * sum;
  }

  private void wideRow(int i, double @Nullable [] b, double[] x, double[] y) {
    int[] column = matrix.column;
    double[] value = matrix.value;
    int at = WIDE * i;
    double s0 = b == null ? 0 : b[at];
    double s1 = b == null ? 0 : b[at + 1];
    double s2 = b == null ? 0 : b[at + 2];
    double s3 = b == null ? 0 : b[at + 3];
    for (int k = first[i], last = end[i]; k < last; k++) {
      int j = WIDE * column[k];
      s0 -= value[k] * x[j];
      s1 -= value[k] * x[j + 1];
      s2 -= value[k] * x[j + 2];
      s3 -= value[k] * x[j + 3];
    }
    double s = scale == null ? 1 : scale[i];
    y[at] = s * s0;
    y[at + 1] = s * s1;
    y[at + 2] = s * s2;
    y[at + 3] = s * s3;
  }
}
