package org.whittle.linalg.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class AlignmentTest {
  private static final int GROUP = Kernels.GROUP;

  @Test
  void aShiftChangesNoDigitOfTheBlockKernels() {
    double[] x = new SplittableRandom(1).doubles(8 * GROUP).toArray();
    double[] l = new SplittableRandom(2).doubles(12).toArray();
    double[] expected = solved(x, l, 0);
    assertThat(expected).isNotEqualTo(x);
    for (int shift = 1; shift < Alignment.SLACK; shift++) {
      assertThat(solved(x, l, shift)).isEqualTo(expected);
    }
  }

  @Test
  void theFastestShiftWinsThoughAPauseHitsIt() {
    int[] calls = {0};
    assertThat(Alignment.fastest(8, shift -> calls[0]++ == 5 ? 1000 : shift == 5 ? 10 : 20))
        .isEqualTo(5);
  }

  private static double[] solved(double[] x, double[] l, int shift) {
    double[] work = new double[x.length + shift];
    System.arraycopy(x, 0, work, shift, x.length);
    int[] rows = {4 * GROUP, 6 * GROUP, 7 * GROUP};
    Kernels.BEST.scatter(work, shift, shift, l, 0, rows, 0, rows.length);
    Kernels.BEST.gather(work, shift, shift, l, 0, rows, 0, rows.length);
    return Arrays.copyOfRange(work, shift, work.length);
  }
}
