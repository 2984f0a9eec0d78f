package org.whittle.linalg.internal.direct;

import java.util.Arrays;
import org.whittle.core.Parallel;
import org.whittle.linalg.internal.kernel.Kernels;

/**
 * A dense front of the LU factorisation. Its first {@code border} rows and columns are still
 * incomplete, and pivots are taken from the others, from the last position down. An entry is a
 * pivot only if it is not small within its row; rows and columns left without one go on to the
 * parent.
 *
 * <p>After elimination, row t from {@link #remaining} on holds U up to position t and L after it.
 */
final class PivotedFront {
  private static final double THRESHOLD = 0.05;
  private static final int BLOCK = 32;
  private static final int ROWS_AT_ONCE = 32;

  /** The equation of each row, and the unknown of each column. */
  final int[] rows;

  final int[] columns;
  final double[][] entries;
  final int border;

  /** The rows and columns that are not eliminated. */
  int remaining;

  PivotedFront(int[] rows, int[] columns, int border) {
    this.rows = rows;
    this.columns = columns;
    this.border = border;
    remaining = rows.length;
    entries = new double[remaining][(remaining + 31) & -32];
  }

  void eliminate() {
    // Rows that fail move to the far end of the candidates; it ends when all have failed in a row.
    for (int failures = 0; failures < remaining - border; ) {
      int end = remaining;
      int first = Math.max(border, end - BLOCK);
      for (int row = end - 1; row >= first; row--) {
        tryPivot(row, first);
      }
      if (remaining < end) {
        failures = 0;
        updateRows(first, end);
      } else {
        failures += end - first;
      }
      for (int row = first; row < remaining; row++) {
        rotateDown(remaining - 1);
      }
    }
  }

  /**
   * Eliminates with this row, if it has a pivot, from the other rows that start at {@code first}.
   */
  private void tryPivot(int row, int first) {
    double[] u = entries[row];
    int last = remaining - 1;
    int best = row;
    double largest = 0;
    for (int j = 0; j <= last; j++) {
      double magnitude = Math.abs(u[j]);
      largest = magnitude > largest ? magnitude : largest;
    }
    if (!(largest >= Double.MIN_NORMAL)) {
      throw Diagnosis.singular();
    }
    if (Math.abs(u[best]) < 0.5 * largest) {
      for (int j = border; j <= last; j++) {
        best = Math.abs(u[j]) > Math.abs(u[best]) ? j : best;
      }
    }
    if (Math.abs(u[best]) < THRESHOLD * largest) {
      return;
    }
    swapRows(row, last);
    swapColumns(best, last);
    remaining = last;
    for (int i = first; i < last; i++) {
      entries[i][last] = flush(entries[i][last] / u[last]);
      addMultiple(-entries[i][last], u, entries[i], last);
    }
  }

  /** Applies the pivots from {@link #remaining} to {@code end} to the rows before {@code count}. */
  private void updateRows(int count, int end) {
    double[][] upper = Arrays.copyOfRange(entries, remaining, end);
    int tasks = Math.min(count / 256 + 1, Parallel.threads());
    Parallel.forEach(
        tasks,
        task -> {
          double[] multipliers = new double[ROWS_AT_ONCE * upper.length];
          double[][] products = new double[Math.min(ROWS_AT_ONCE, count)][(remaining + 31) & -32];
          for (int from = task * ROWS_AT_ONCE; from < count; from += tasks * ROWS_AT_ONCE) {
            int m = Math.min(ROWS_AT_ONCE, count - from);
            for (int i = 0; i < m; i++) {
              divide(entries[from + i], end);
              System.arraycopy(
                  entries[from + i], remaining, multipliers, i * upper.length, upper.length);
            }
            Kernels.BEST.combine(multipliers, m, upper.length, upper, products, remaining);
            for (int i = 0; i < m; i++) {
              addMultiple(-1, products[i], entries[from + i], remaining);
            }
          }
        });
  }

  private void divide(double[] row, int end) {
    for (int t = end - 1; t >= remaining; t--) {
      double[] u = entries[t];
      double multiplier = flush(row[t] / u[t]);
      row[t] = multiplier;
      for (int j = remaining; j < t; j++) {
        row[j] -= multiplier * u[j];
      }
    }
  }

  /** The matrix is scaled to entries near 1, so this only keeps products from becoming denormal. */
  private static double flush(double multiplier) {
    return Math.abs(multiplier) < 1e-100 ? 0 : multiplier;
  }

  private static void addMultiple(double factor, double[] x, double[] y, int length) {
    Kernels.BEST.addMultiple(factor, x, 0, y, 0, length & -8);
    for (int j = length & -8; j < length; j++) {
      y[j] += factor * x[j];
    }
  }

  private void rotateDown(int row) {
    for (int i = row; i > border; i--) {
      swapRows(i, i - 1);
    }
  }

  private void swapRows(int i, int j) {
    double[] row = entries[i];
    entries[i] = entries[j];
    entries[j] = row;
    swap(rows, i, j);
  }

  private void swapColumns(int i, int j) {
    if (i != j) {
      for (double[] row : entries) {
        double entry = row[i];
        row[i] = row[j];
        row[j] = entry;
      }
      swap(columns, i, j);
    }
  }

  private static void swap(int[] items, int i, int j) {
    int item = items[i];
    items[i] = items[j];
    items[j] = item;
  }

  /** Frees the Schur complement, once the parent has it. The solves expect this. */
  void dropComplement() {
    for (int i = 0; i < remaining; i++) {
      entries[i] = Arrays.copyOfRange(entries[i], remaining, rows.length);
    }
  }

  /** This front's step of L^-1 b, with b indexed by equations. */
  void forward(double[] b) {
    for (int i = rows.length - 1; i >= 0; i--) {
      double[] l = entries[i];
      int shift = i < remaining ? -remaining : 0;
      double sum = 0;
      for (int t = Math.max(i + 1, remaining); t < rows.length; t++) {
        sum += l[t + shift] * b[rows[t]];
      }
      b[rows[i]] -= sum;
    }
  }

  /** This front's step of x = U^-1 b, with x indexed by unknowns. */
  void backward(double[] b, double[] x) {
    for (int t = remaining; t < rows.length; t++) {
      double[] u = entries[t];
      double sum = b[rows[t]];
      for (int j = 0; j < t; j++) {
        sum -= u[j] * x[columns[j]];
      }
      x[columns[t]] = sum / u[t];
    }
  }

  /** This front's step of y = U^-T c, which overwrites c. */
  void forwardTransposed(double[] c, double[] y) {
    for (int t = rows.length - 1; t >= remaining; t--) {
      double[] u = entries[t];
      double value = c[columns[t]] / u[t];
      y[rows[t]] = value;
      for (int j = 0; j < t; j++) {
        c[columns[j]] -= u[j] * value;
      }
    }
  }

  /** This front's step of L^-T y. */
  void backwardTransposed(double[] y) {
    for (int i = 0; i < rows.length; i++) {
      double[] l = entries[i];
      int shift = i < remaining ? -remaining : 0;
      double value = y[rows[i]];
      for (int t = Math.max(i + 1, remaining); t < rows.length; t++) {
        y[rows[t]] -= l[t + shift] * value;
      }
    }
  }
}
