package org.whittle.linalg;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import org.whittle.core.Parallel;

/** Compares the entries in a range of rows, from the diagonal on, with their mirror images. */
final class Symmetry {
  private static final double ROUNDING = 1e-13;
  private static final int ENTRIES_FOR_A_THREAD = 1_000_000;

  private final int[] start;
  private final int[] column;
  private final double[] values;

  /** The roots of the diagonal's sizes. */
  private final double[] root;

  /** Each row's first entry that lies in the range's columns and has not been compared. */
  private final int[] next;

  /** Set by the first thread that meets a difference. */
  private final AtomicBoolean broken;

  private Symmetry(SparseMatrix a, double[] root, AtomicBoolean broken) {
    this.broken = broken;
    this.root = root;
    start = a.pattern().rowStart();
    column = a.pattern().columnIndices();
    values = a.values();
    next = start.clone();
  }

  static boolean holds(SparseMatrix a) {
    double[] root = a.diagonal();
    for (int i = 0; i < root.length; i++) {
      root[i] = Math.sqrt(Math.abs(root[i]));
    }
    int parts = Math.min(Parallel.threads(), 1 + a.values().length / ENTRIES_FOR_A_THREAD);
    long n = a.rows();
    AtomicBoolean broken = new AtomicBoolean();
    Parallel.forEach(
        parts,
        p -> {
          if (!new Symmetry(a, root, broken)
              .holdsIn((int) (n * p / parts), (int) (n * (p + 1) / parts))) {
            broken.set(true);
          }
        });
    return !broken.get();
  }

  private boolean holdsIn(int from, int to) {
    for (int j = from; from > 0 && j < root.length; j++) {
      int k = Arrays.binarySearch(column, start[j], start[j + 1], from);
      next[j] = k < 0 ? -k - 1 : k;
    }
    for (int i = from; i < to; i++) {
      if (broken.get() || !holdsInRow(i)) {
        return false;
      }
    }
    for (int j = to; j < root.length; j++) {
      if (!vanishesBefore(j, to)) {
        return false;
      }
    }
    return true;
  }

  private boolean holdsInRow(int i) {
    if (!vanishesBefore(i, i)) {
      return false;
    }
    for (int k = next[i], end = start[i + 1]; k < end; k++) {
      int j = column[k];
      if (!vanishesBefore(j, i)) {
        return false;
      }
      boolean mirrored = next[j] < start[j + 1] && column[next[j]] == i;
      if (differ(i, j, values[k], mirrored ? values[next[j]++] : 0)) {
        return false;
      }
    }
    return true;
  }

  /** Passes a row's entries before a column. They have no image, so they must vanish. */
  private boolean vanishesBefore(int row, int end) {
    for (; next[row] < start[row + 1] && column[next[row]] < end; next[row]++) {
      if (differ(row, column[next[row]], values[next[row]], 0)) {
        return false;
      }
    }
    return true;
  }

  private boolean differ(int i, int j, double entry, double image) {
    double gap = Math.abs(entry - image) * (1 / ROUNDING);
    double scale = root[i] * root[j];
    return gap > scale
        && gap > Math.abs(entry)
        && (scale > 0 || gap > Math.min(sample(i), sample(j)));
  }

  /** Beside a zero diagonal, the yardstick is the largest of some entries of the row. */
  private double sample(int i) {
    double largest = 0;
    for (int k = start[i], step = 1 + (start[i + 1] - k) / 256; k < start[i + 1]; k += step) {
      largest = Math.max(largest, Math.abs(values[k]));
    }
    return largest;
  }
}
