package org.whittle.linalg.internal;

import org.jspecify.annotations.Nullable;

/**
 * The inner loops of {@link LaneElimination}. An entry is {@link #WIDTH} consecutive numbers, one
 * from each matrix, and a row is consecutive entries. They exist in vector form only, since plain
 * loops gain nothing over one matrix at a time.
 */
abstract class LaneKernels {
  static final int WIDTH = 8;

  static final @Nullable LaneKernels BEST = Kernels.vectorised(LaneKernels.class, "VectorLaneKernels").orElse(null);

  /**
   * Subtracts the product of row i from a with row j from b, over {@code length} numbers, from the
   * entry at {@code base + targets[t + 4 j + i]}, for i and j below 4. It may skip
   * the i from {@code rows} on, and if a is b, the j above i.
   */
  abstract void update(
      double[] l, int a, int b, int rows, int stride, int length, int[] targets, int t, int base);

  /**
   * Takes a step of the factorisation of a 4 x 4 diagonal block: the entry at {@code at} becomes
   * the reciprocal of its root, which then scales the {@code below} entries under it, and their
   * products leave the rest of the block.
   */
  abstract void pivot(double[] l, int at, int stride, int below);

  /** Divides the first four entries of the rows from {@code from} to {@code to} by a block. */
  abstract void divide(double[] l, int block, int stride, int from, int to);

  /**
   * Sets the four entries at {@code x[at]} to those at {@code l[right]}, less the rows from {@code
   * from} to {@code right}, each times its entry of x: the k-th is at {@code WIDTH * rows[r + k]}.
   */
  abstract void gather(
      double[] l, int from, int right, int stride, double[] x, int at, int[] rows, int r);

  /** Solves with a block's transpose for the four entries at {@code x[at]}. */
  abstract void substitute(double[] l, int block, int stride, double[] x, int at);
}
