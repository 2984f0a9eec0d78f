package org.whittle.field.internal.noise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.apache.commons.math3.stat.inference.KolmogorovSmirnovTest;
import org.apache.commons.rng.core.source64.XoShiRo256PlusPlus;
import org.junit.jupiter.api.Test;

class NormalStreamsTest {
  private static double[] draw(NoiseKernels kernels, long seed, long stream, int calls) {
    NormalStreams streams = new NormalStreams(seed, 0, stream, 32);
    double[] all = new double[calls * NormalStreams.CAPACITY];
    for (int call = 0; call < calls; call++) {
      streams.next(kernels, all, call * NormalStreams.CAPACITY);
    }
    return all;
  }

  @Test
  void theKernelsAreXoshiroAndBoxMuller() {
    long[] state = new Random(1).longs(32).toArray();
    XoShiRo256PlusPlus lane3 = new XoShiRo256PlusPlus(state[3], state[11], state[19], state[27]);
    long[] first = new long[8000];
    long[] second = new long[8000];
    NoiseKernels.PLAIN.bits(state, 8, 8000, first);
    NoiseKernels.PLAIN.bits(state, 8, 8000, second);
    for (int k = 3; k < 16_000; k += 8) {
      assertThat(k < 8000 ? first[k] : second[k - 8000]).isEqualTo(lane3.nextLong());
    }
    first[0] = 0;
    first[1] = -1;
    double[] radii = new double[8000];
    double[] normals = new double[16_000];
    NoiseKernels.PLAIN.radii(first, 8000, radii, normals);
    long[] both = Arrays.copyOf(first, 16_000);
    System.arraycopy(second, 0, both, 8000, 8000);
    NoiseKernels.PLAIN.rotate(radii, both, 8000, normals, 0);
    for (int k = 0; k < 8000; k++) {
      double radius = Math.sqrt(-2 * Math.log(((double) (first[k] >>> 12) + 0.5) * 0x1p-52));
      double angle = (double) (second[k] >>> 12) * 0x1p-52 * Math.PI / 2;
      assertThat(normals[k])
          .isCloseTo((1 - 2 * (second[k] & 1)) * radius * Math.sin(angle), within(2e-15 * radius));
      assertThat(normals[8000 + k])
          .isCloseTo((1 - (second[k] & 2)) * radius * Math.cos(angle), within(2e-15 * radius));
    }
  }

  @Test
  void vectorAndPlainKernelsGiveTheSameDigits() {
    assertThat(
            Arrays.equals(
                draw(NoiseKernels.fastest(), 7, 2, 100), draw(NoiseKernels.PLAIN, 7, 2, 100)))
        .isTrue();
  }

  /** Each check has a false-alarm rate of about 1e-4 or less. */
  @Test
  void theNumbersAreNormalAndUncorrelated() {
    double[] z = draw(NoiseKernels.PLAIN, 1, 0, 1000);
    assertThat(new KolmogorovSmirnovTest().kolmogorovSmirnovStatistic(new NormalDistribution(), z))
        .isLessThan(2.3 / Math.sqrt(z.length));
    IntFunction<double[]> lagged =
        lag -> IntStream.range(0, z.length).mapToDouble(k -> z[(k + lag) % z.length]).toArray();
    for (double[] other :
        List.of(
            lagged.apply(1),
            lagged.apply(32),
            lagged.apply(128),
            draw(NoiseKernels.PLAIN, 2, 0, 1000),
            draw(NoiseKernels.PLAIN, 1, 1, 1000))) {
      for (int power = 1; power <= 2; power++) {
        int p = power;
        double correlation =
            new PearsonsCorrelation()
                .correlation(
                    Arrays.stream(z).map(x -> Math.pow(x, p)).toArray(),
                    Arrays.stream(other).map(x -> Math.pow(x, p)).toArray());
        assertThat(correlation).isCloseTo(0, within(4 / Math.sqrt(z.length)));
      }
    }
  }
}
