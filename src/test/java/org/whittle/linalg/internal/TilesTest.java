package org.whittle.linalg.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.linalg.internal.kernel.Kernels;

/** The tiles for 32 registers, those that this processor uses, and the plain loops. */
class TilesTest {
  private static final int GROUP = Kernels.GROUP;

  private final double[] l = new Random(1).doubles(1000, -1, 1).toArray();

  private static double[] after(Kernels kernels, BiConsumer<Kernels, double[]> step) {
    double[] x = new Random(2).doubles(300 * GROUP, -1, 1).toArray();
    step.accept(kernels, x);
    return x;
  }

  private static double[] afterWide(BiConsumer<Kernels, double[]> step) {
    return after(Kernels.vectorised(Kernels.class, "VectorWideKernels").orElseThrow(), step);
  }

  private static void assertAgreement(BiConsumer<Kernels, double[]> step) {
    double[] wide = afterWide(step);
    assertThat(after(Kernels.BEST, step)).isEqualTo(wide);
    assertThat(after(new Kernels(), step)).containsExactly(wide, within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 7, 48, 131})
  void aPanelsSolvesAgree(int count) {
    int[] rows = IntStream.range(0, 140).map(k -> GROUP * (5 + 2 * k)).toArray();
    assertAgreement(
        (kernels, x) -> {
          kernels.solveLower(x, 3, l, 5);
          kernels.scatter(x, 3, 3, l, 15, rows, 1, 1 + count);
        });
    assertAgreement(
        (kernels, x) -> {
          kernels.gather(x, 3, 3, l, 15, rows, 1, 1 + count);
          kernels.solveUpper(x, 3, l, 5, 0.7, x, 290 * GROUP);
        });
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 20, 128})
  void aFrontsUpdatesAgree(int depth) {
    assertAgreement(
        (kernels, x) -> {
          kernels.updateTwoStrips(x, 1, 2501, 5005, 16 * depth, depth);
          kernels.updateStrip(x, 7201, 5009, 16 * depth, depth);
          kernels.divideStrip(x, 1, l, 0, 1e-100);
        });
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 5, 6})
  void productsWithZerosAgree(int m) {
    double[] a = Arrays.stream(l).map(value -> Math.max(0, value)).toArray();
    BiConsumer<Kernels, double[]> step =
        (kernels, x) -> {
          double[][] rows = new double[9][];
          Arrays.setAll(rows, i -> Arrays.copyOfRange(x, 64 * i, 64 * i + 64));
          double[][] y = new double[m][64];
          kernels.combine(a, m, rows.length, rows, y, 50);
          for (int i = 0; i < m; i++) {
            System.arraycopy(y[i], 0, x, 64 * i, 50);
          }
        };
    assertThat(after(new Kernels(), step)).containsExactly(afterWide(step), within(1e-12));
  }
}
