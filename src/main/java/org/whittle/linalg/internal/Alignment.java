package org.whittle.linalg.internal;

import java.util.Arrays;

/**
 * Finds where in an array the vectors straddle no cache lines, which would slow the kernels. Java
 * hides addresses, so it times each candidate. The answer affects speed alone, and holds until the
 * collector moves the array.
 */
final class Alignment {
  /** The answers are below this. */
  static final int SLACK = 8;

  /** Work on a shorter array is over too soon to repay the timing. */
  private static final int SHORTEST = 20_000;

  private static final int SPAN = 512;

  private static final int TRIALS = 4;
  private static final int PASSES = 8;

  private Alignment() {}

  /** What to add to multiples of eight to get the fastest indices. Spoils the first entries. */
  static int of(double[] scratch) {
    if (scratch.length < SHORTEST || !Kernels.BEST.isVectorised()) {
      return 0;
    }
    int best = 0;
    long least = Long.MAX_VALUE;
    Arrays.fill(scratch, 0, SPAN + SLACK, 0);
    for (int trial = 0; trial < TRIALS; trial++) {
      for (int shift = 0; shift < Kernels.BEST.lanes(); shift++) {
        long start = System.nanoTime();
        for (int pass = 0; pass < PASSES; pass++) {
          Kernels.BEST.addMultiple(1, scratch, shift, scratch, shift, SPAN);
        }
        long time = System.nanoTime() - start;
        if (time < least) {
          least = time;
          best = shift;
        }
      }
    }
    return best;
  }
}
