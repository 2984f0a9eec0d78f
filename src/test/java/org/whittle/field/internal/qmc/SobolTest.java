package org.whittle.field.internal.qmc;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.whittle.linalg.Block;

class SobolTest {
  private static final NormalDistribution NORMAL = new NormalDistribution(null, 0, 1);

  private static int box(Block points, int dimension, int sample, int boxes) {
    return (int) (boxes * NORMAL.cumulativeProbability(points.get(dimension, sample)));
  }

  @Test
  void eachScramblingHasOnePointInEachElementaryBox() {
    Block points = Sobol.normals(7, 0, 16 * 128, 0, Sobol.DIMENSIONS);
    for (int s : new int[] {0, 5, 15}) {
      int[] own = IntStream.range(0, 128).map(p -> 16 * p + s).toArray();
      for (int k = 0; k < Sobol.DIMENSIONS; k++) {
        int dimension = k;
        assertThat(Arrays.stream(own).map(j -> box(points, dimension, j, 128)))
            .doesNotHaveDuplicates();
      }
      for (int across : new int[] {2, 8, 32}) {
        assertThat(
                Arrays.stream(own)
                    .map(j -> 128 * box(points, 0, j, across) + box(points, 1, j, 128 / across)))
            .doesNotHaveDuplicates();
      }
    }
  }

  /** Chi-square with 63 degrees of freedom exceeds 120 with a probability of 2e-5. */
  @Test
  void onePointIsUniformOverTheSeeds() {
    long[] counts = new long[64];
    for (int seed = 0; seed < 6400; seed++) {
      Block point = Sobol.normals(seed, 37, 1, 2, 2);
      counts[8 * box(point, 0, 0, 8) + box(point, 1, 0, 8)]++;
    }
    assertThat(Arrays.stream(counts).mapToDouble(n -> Math.pow(n - 100.0, 2) / 100).sum())
        .isLessThan(120);
  }
}
