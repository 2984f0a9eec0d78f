package org.whittle.linalg.internal.kernel;

import java.util.Arrays;
import java.util.function.IntToLongFunction;

/**
 * Finds where in an array the vectors straddle no cache lines, which would slow the kernels. Java
 * hides addresses, so it times each candidate. The answer affects speed alone, and holds until the
 * collector moves the array. It takes about 4% off a sampling run.
 */
public final class Alignment {
  /** The answers are below this. */
  public static final int SLACK = 8;

  /** Work on a shorter array is over too soon to repay the timing. */
  private static final int SHORTEST = 20_000;

  private static final int SPAN = 512;

  private static final int TRIALS = 4;
  private static final int PASSES = 8;

  private Alignment() {}

  /** What to add to multiples of eight to get the fastest indices. Spoils the first entries. */
  public static int of(double[] scratch) {
    if (scratch.length < SHORTEST || !Kernels.BEST.isVectorised()) {
      return 0;
    }
    Arrays.fill(scratch, 0, SPAN + SLACK, 0);
    return fastest(
        Kernels.BEST.lanes(),
        shift -> {
          long start = System.nanoTime();
          for (int pass = 0; pass < PASSES; pass++) {
            Kernels.BEST.addMultiple(1, scratch, shift, scratch, shift, SPAN);
          }
          return System.nanoTime() - start;
        });
  }

  /** The shift with the least time in any trial, since a pause can only lengthen one. */
  static int fastest(int shifts, IntToLongFunction timer) {
    int best = 0;
    long least = Long.MAX_VALUE;
    for (int k = 0; k < TRIALS * shifts; k++) {
      long time = timer.applyAsLong(k % shifts);
      if (time < least) {
        least = time;
        best = k % shifts;
      }
    }
    return best;
  }
}
