package org.whittle.linalg.internal.lanes;

import org.jspecify.annotations.Nullable;
import org.whittle.linalg.internal.kernel.Kernels;

/**
 * The inner loops of {@link LaneElimination}. An entry is {@link #WIDTH} consecutive numbers, one
 * from each matrix. Rows lie in strips of four, each stored by columns, so that a kernel finds all
 * its entries at fixed distances from one address in each strip. They exist in vector form only,
 * since plain loops gain nothing over one matrix at a time.
 */
abstract class LaneKernels {
  static final int WIDTH = 8;

  /** The numbers in one column of a strip. */
  static final int COLUMN = 4 * WIDTH;

  static final @Nullable LaneKernels BEST =
      Kernels.vectorised(LaneKernels.class, "VectorLaneKernels").orElse(null);

  /** Where a row starts, from the start of strips that hold so many numbers each. */
  static int row(int row, int strip) {
    return (row >> 2) * strip + (row & 3) * WIDTH;
  }

  /**
   * Copies entry {@code first + k} to {@code l[shift + targets[k]]}, for k in {@code from .. to)}.
   */
  abstract void place(
      double[] values, int first, int from, int to, double[] l, int shift, int[] targets);

  /**
   * Eliminates a column that has so many rows between its diagonal at {@code at} and its right-hand
   * side. The diagonal becomes its reciprocal, and the other entries stay.
   *
   * @param targets from t on, as in {@link FringePlan#targets}
   */
  abstract void eliminate(double[] l, int at, int rows, int[] targets, int t, int shift);

  /** Solves such a column's equation for an entry of x, given those at {@code rows[from .. to)}. */
  abstract void solveColumn(
      double[] l, int at, double[] x, int unknown, int[] rows, int from, int to);

  /**
   * Subtracts the product of row i of the strip at a with row j of that at b, over {@code length}
   * numbers of each strip, from the entry at {@code base + targets[t + 4 j + i]}. It may skip the i
   * from {@code rows} on.
   */
  abstract void update(
      double[] l, int a, int b, int rows, int length, int[] targets, int t, int base);

  /**
   * Takes a step of the factorisation of a 4 x 4 diagonal block: the entry at {@code at} becomes
   * the reciprocal of its root, which then scales the {@code below} entries under it, and their
   * products leave the rest of the block.
   */
  abstract void pivot(double[] l, int at, int below);

  /** Divides by a diagonal block the four entries under it in each of so many rows. */
  abstract void divide(double[] l, int block, int strip, int rows);

  /**
   * Sets the four entries at {@code x[at]} to those of row {@code count} from {@code l[from]} on,
   * less the rows before it, each times its entry of x: the k-th is at {@code WIDTH * rows[r + k]}.
   */
  abstract void gather(
      double[] l, int from, int strip, int count, double[] x, int at, int[] rows, int r);

  /** Solves with a block's transpose for the four entries at {@code x[at]}. */
  abstract void substitute(double[] l, int block, double[] x, int at);
}
