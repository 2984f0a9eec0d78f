package org.whittle.linalg.internal.kernel;

import org.whittle.linalg.internal.ordering.Panels;

/**
 * The layout of a front and the arithmetic on it. The lower triangle is stored in strips of 16
 * rows, each by columns up to the end of its diagonal block, so both factors of a product are
 * already packed. What lies above the diagonal is never used.
 */
public final class DenseFront {
  private static final int STRIP = Kernels.STRIP;

  private static final double[] ZEROS = new double[512];

  private DenseFront() {}

  /** Unlike a loop, a copy is fast before the JIT compiler has seen it. */
  public static void clear(double[] f, int from, int to) {
    for (int at = from; at < to; at += ZEROS.length) {
      System.arraycopy(ZEROS, 0, f, at, Math.min(ZEROS.length, to - at));
    }
  }

  public static int strips(int size) {
    return (size + STRIP - 1) / STRIP;
  }

  public static long length(int size) {
    long strips = strips(size);
    return STRIP * STRIP / 2 * strips * (strips + 1);
  }

  public static int stripStart(int strip) {
    return STRIP * STRIP / 2 * strip * (strip + 1);
  }

  /** The row that starts at this index. */
  public static int rowAt(int index) {
    return STRIP * (int) Math.sqrt(index / (STRIP * STRIP / 2.0)) + (index & 15);
  }

  public static int index(int row, int column) {
    return stripStart(row >> 4) + STRIP * column + (row & 15);
  }

  /**
   * In the strips {@code first .. end)}, subtracts from the four columns at {@code column} the
   * products of the finished columns {@code from .. to)}.
   */
  public static void update(double[] f, int at, int first, int end, int column, int from, int to) {
    update(f, at, at, first, end, column, from, to);
  }

  /** The same, with each product's second factor from the front at {@code twin}. */
  public static void update(
      double[] f, int at, int twin, int first, int end, int column, int from, int to) {
    int b = twin + index(/* row= */ column, /* column= */ from);
    int c = STRIP * (column - from);
    int strip = first;
    for (; strip + 1 < end && Kernels.BEST.stripsAtOnce() == 2; strip += 2) {
      int a = at + stripStart(strip) + STRIP * from;
      Kernels.BEST.updateTwoStrips(f, a, a + STRIP * STRIP * (strip + 1), b, c, to - from);
    }
    for (; strip < end; strip++) {
      Kernels.BEST.updateStrip(f, at + stripStart(strip) + STRIP * from, b, c, to - from);
    }
  }

  /** Updates all columns from {@code to} on, in the strips {@code first .. end)}. */
  public static void updateTrailing(
      double[] f, int at, int twin, int size, int first, int end, int from, int to) {
    for (int strip = first, step = Kernels.BEST.stripsAtOnce(); strip < end; strip += step) {
      int next = Math.min(end, strip + step);
      for (int column = to, last = Math.min(size, STRIP * next);
          column < last;
          column += Panels.WIDTH) {
        update(f, at, twin, Math.max(strip, column >> 4), next, column, from, to);
      }
    }
  }

  /** Divides the four columns at {@code column} by their diagonal block, given by its header. */
  public static void divide(
      double[] f, int at, int first, int end, int column, double[] l, int header) {
    double flush = Pivots.flush(l, header);
    for (int strip = first; strip < end; strip++) {
      Kernels.BEST.divideStrip(f, at + stripStart(strip) + STRIP * column, l, header, flush);
    }
  }

  /**
   * Copies the four columns at {@code column} to the twin, and negates those with a negative pivot.
   */
  public static void applySigns(
      double[] f, int at, int twin, int first, int end, int column, int negative) {
    for (int strip = first; strip < end; strip++) {
      int from = stripStart(strip) + STRIP * column;
      System.arraycopy(f, at + from, f, twin + from, Panels.WIDTH * STRIP);
      for (int rest = negative; rest != 0; rest &= rest - 1) {
        int top = at + from + STRIP * Integer.numberOfTrailingZeros(rest);
        for (int i = top; i < top + STRIP; i++) {
          f[i] = -f[i];
        }
      }
    }
  }

  /** Copies the negatives of the 4 x 4 diagonal block at {@code at} to the slots of a header. */
  public static void copyDiagonal(double[] f, int at, double[] l, int header) {
    l[header] = -f[at];
    l[header + 1] = -f[at + STRIP + 1];
    l[header + 2] = -f[at + 1];
    l[header + 3] = -f[at + 2];
    l[header + 4] = -f[at + STRIP + 2];
    l[header + 5] = -f[at + 3];
    l[header + 6] = -f[at + STRIP + 3];
    l[header + 7] = -f[at + 2 * STRIP + 3];
    l[header + 8] = -f[at + 2 * STRIP + 2];
    l[header + 9] = -f[at + 3 * STRIP + 3];
  }

  /** Copies the negatives of the four columns at {@code at} to a panel of L. */
  public static void copyOut(
      double[] f, int at, int[] rowOffset, int from, int to, double[] l, int target) {
    for (int k = from; k < to; k++, target += Panels.WIDTH) {
      int row = at + rowOffset[k];
      l[target] = -f[row];
      l[target + 1] = -f[row + STRIP];
      l[target + 2] = -f[row + 2 * STRIP];
      l[target + 3] = -f[row + 3 * STRIP];
    }
  }
}
