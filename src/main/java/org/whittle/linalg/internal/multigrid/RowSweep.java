package org.whittle.linalg.internal.multigrid;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The one kernel of multigrid: y_i = s_i (b_i - sum_k value[k] x_column[k]), row after row, with k
 * from {@code first[i]} up to {@code end[i]}. With y = x it is a triangular solve. The vectors hold
 * one column, or {@link #WIDE} side by side, and a column gets the same digits either way. A matrix
 * of blocks takes one column only.
 *
 * @param scale s, or null for ones
 * @param shift a diagonal matrix to take from this one, or null for none
 */
@SuppressWarnings("ArrayRecordComponent")
record RowSweep(
    Rows matrix,
    RowChunks chunks,
    int[] first,
    int[] end,
    double @Nullable [] scale,
    double @Nullable [] shift,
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
        null,
        false);
  }

  /** A null b stands for zeros. */
  void apply(double @Nullable [] b, double[] x, double[] y) {
    apply(b, x, y, null);
  }

  /** After each row i, also takes its transpose times x_i from z, if that is not null. */
  void apply(double @Nullable [] b, double[] x, double[] y, double @Nullable [] z) {
    boolean wide = y.length > matrix.rows() * matrix.height;
    chunks.forEach(
        (chunk, from, to) -> {
          int step = step();
          for (int i = backward ? to - 1 : from; i >= from && i < to; i += step) {
            if (wide) {
              wideRow(i, b, x, y);
            } else if (matrix.height == 1) {
              row(i, b, x, y);
            } else {
              blockRow(i, b, x, y);
            }
            if (z == null) {
              continue;
            }
            if (wide) {
              wideColumn(i, x, z);
            } else if (matrix.height == 1) {
              column(i, x, z);
            } else {
              blockColumn(i, x, z);
            }
          }
        });
  }

  private void column(int i, double[] x, double[] z) {
    int[] column = matrix.column;
    double[] value = matrix.value;
    double own = x[i];
    for (int k = first[i], last = end[i]; k < last; k++) {
      z[column[k]] -= value[k] * own;
    }
  }

  private void wideColumn(int i, double[] x, double[] z) {
    int[] column = matrix.column;
    double[] value = matrix.value;
    double x0 = x[WIDE * i], x1 = x[WIDE * i + 1], x2 = x[WIDE * i + 2], x3 = x[WIDE * i + 3];
    for (int k = first[i], last = end[i]; k < last; k++) {
      int j = WIDE * column[k];
      double entry = value[k];
      z[j] -= entry * x0;
      z[j + 1] -= entry * x1;
      z[j + 2] -= entry * x2;
      z[j + 3] -= entry * x3;
    }
  }

  private void blockColumn(int i, double[] x, double[] z) {
    int size = matrix.height;
    if (size % 3 == 0) {
      for (int r = 0; r != size; r += 3) {
        for (int c = 0; c != size; c += 3) {
          threeColumns(i, r, c, x, z);
        }
      }
      return;
    }
    for (int rc = 0; rc < size * size; rc++) {
      double own = x[i * size + rc / size];
      for (int k = first[i], last = end[i], c = rc % size; k < last; k++) {
        z[matrix.column[k] * size + c] -= matrix.value[k * size * size + rc] * own;
      }
    }
  }

  private void threeColumns(int i, int r, int c, double[] x, double[] z) {
    int[] column = matrix.column;
    double[] value = matrix.value;
    int size = matrix.height;
    double x0 = x[i * size + r], x1 = x[i * size + r + 1], x2 = x[i * size + r + 2];
    for (int k = first[i], last = end[i]; k < last; k++) {
      int j = column[k] * size + c;
      int e = (k * size + r) * size + c, f = e + size, g = f + size;
      double s0 = value[e] * x0 + value[f] * x1 + value[g] * x2;
      double s1 = value[e + 1] * x0 + value[f + 1] * x1 + value[g + 1] * x2;
      double s2 = value[e + 2] * x0 + value[f + 2] * x1 + value[g + 2] * x2;
      z[j] -= s0;
      z[j + 1] -= s1;
      z[j + 2] -= s2;
    }
  }

  private void row(int i, double @Nullable [] b, double[] x, double[] y) {
    int[] column = matrix.column;
    double[] value = matrix.value;
    double sum = load(i, i, b, x);
    for (int k = origin(i), step = step(), left = end[i] - first[i]; left > 0; left--, k += step) {
      sum -= value[k] * x[column[k]];
    }
    y[i] = scale == null ? sum : scale[i] * sum;
  }

  private void wideRow(int i, double @Nullable [] b, double[] x, double[] y) {
    int[] column = matrix.column;
    double[] value = matrix.value;
    int at = WIDE * i;
    double s0 = load(i, at, b, x);
    double s1 = load(i, at + 1, b, x);
    double s2 = load(i, at + 2, b, x);
    double s3 = load(i, at + 3, b, x);
    for (int k = origin(i), step = step(), left = end[i] - first[i]; left > 0; left--, k += step) {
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

  private void threeRows(int i, int r, double @Nullable [] b, double[] x, double[] y) {
    int[] column = matrix.column;
    double[] value = matrix.value;
    int width = matrix.width;
    int area = matrix.height * width;
    int at = i * matrix.height + r;
    double s0 = load(i, at, b, x);
    double s1 = load(i, at + 1, b, x);
    double s2 = load(i, at + 2, b, x);
    for (int c = 0; c != width; c += 3) {
      for (int k = origin(i), step = step(), left = end[i] - first[i];
          left > 0;
          left--, k += step) {
        int j = column[k] * width + c;
        int e = k * area + r * width + c;
        double x0 = x[j], x1 = x[j + 1], x2 = x[j + 2];
        s0 -= value[e] * x0 + value[e + 1] * x1 + value[e + 2] * x2;
        e += width;
        s1 -= value[e] * x0 + value[e + 1] * x1 + value[e + 2] * x2;
        e += width;
        s2 -= value[e] * x0 + value[e + 1] * x1 + value[e + 2] * x2;
      }
    }
    double s = scale == null ? 1 : scale[i];
    y[at] = s * s0;
    y[at + 1] = s * s1;
    y[at + 2] = s * s2;
  }

  private void blockRow(int i, double @Nullable [] b, double[] x, double[] y) {
    int height = matrix.height;
    int width = matrix.width;
    if (height % 3 == 0 && width % 3 == 0) {
      for (int r = 0; r != height; r += 3) {
        threeRows(i, r, b, x, y);
      }
      return;
    }
    for (int r = 0; r < height; r++) {
      double sum = load(i, i * height + r, b, x);
      for (int c = 0; c < width; c++) {
        for (int k = first[i], last = end[i]; k < last; k++) {
          sum -= matrix.value[(k * height + r) * width + c] * x[matrix.column[k] * width + c];
        }
      }
      y[i * height + r] = scale == null ? sum : scale[i] * sum;
    }
  }

  private double load(int i, int at, double @Nullable [] b, double[] x) {
    double load = b == null ? 0 : b[at];
    return shift == null ? load : load + shift[i] * x[at];
  }

  /** Going back, the processor fetches ahead only if each row is read backwards too. */
  private int origin(int i) {
    return backward ? end[i] - 1 : first[i];
  }

  private int step() {
    return backward ? -1 : 1;
  }
}
