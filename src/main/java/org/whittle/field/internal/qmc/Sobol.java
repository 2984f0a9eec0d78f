package org.whittle.field.internal.qmc;

import org.apache.commons.math3.random.SobolSequenceGenerator;
import org.apache.commons.math3.special.Erf;
import org.whittle.field.internal.noise.NormalStreams;
import org.whittle.linalg.Block;

/**
 * The normal quantiles of Sobol points under Owen's nested scrambling. Sample i is point i / 16 of
 * scrambling i % 16, so the scramblings grow together, and a run can be extended.
 */
public final class Sobol {
  public static final int SCRAMBLINGS = 16;
  public static final int DIMENSIONS = 256;

  private static final int BITS = 30;

  /** One hash has a bit for each of the 63 nodes of a binary tree of this depth. */
  private static final int DEPTH = 6;

  private static final long ODD = 0xd1342543de82ef95L;

  /** As [dimension][bit of the point's index]. */
  private static final int[][] GENERATORS = generators();

  private Sobol() {}

  /** One row for each dimension from {@code from} on, and one column for each sample. */
  public static Block normals(long seed, long first, int samples, int from, int dimensions) {
    Block block = new Block(dimensions, samples);
    for (int j = 0; j < samples; j++) {
      long scrambling =
          NormalStreams.mix(NormalStreams.mix(seed * ODD) + (first + j) % SCRAMBLINGS);
      int point = (int) ((first + j) / SCRAMBLINGS) & ((1 << BITS) - 1);
      for (int k = 0; k < dimensions; k++) {
        int digits = 0;
        for (int rest = point; rest != 0; rest &= rest - 1) {
          digits ^= GENERATORS[from + k][Integer.numberOfTrailingZeros(rest)];
        }
        double u = scrambled(digits, NormalStreams.mix(scrambling + from + k));
        block.set(k, j, Math.sqrt(2) * Erf.erfInv(2 * u - 1));
      }
    }
    return block;
  }

  /** Flips each digit by a hash of those before it, and fills the rest of a double at random. */
  private static double scrambled(int digits, long key) {
    long path = digits | 1L << BITS;
    long result = 0;
    for (int left = BITS; left > 0; left -= DEPTH) {
      long flips = NormalStreams.mix(key + ODD * (path >>> left));
      for (int b = 1, node = 1; b <= DEPTH; b++) {
        int digit = (digits >>> (left - b)) & 1;
        result = result << 1 | (digit ^ ((flips >>> node) & 1));
        node = 2 * node + digit;
      }
    }
    result = result << (52 - BITS) | NormalStreams.mix(key + ODD * path) >>> (12 + BITS);
    return ((double) result + 0.5) * 0x1p-52;
  }

  /** The library counts in Gray's code, in which 2^(b + 1) - 1 has only bit b. */
  private static int[][] generators() {
    var sequence = new SobolSequenceGenerator(DIMENSIONS);
    int[][] generators = new int[DIMENSIONS][BITS];
    for (int b = 0; b < BITS; b++) {
      double[] point = sequence.skipTo((2 << b) - 1);
      for (int k = 0; k < DIMENSIONS; k++) {
        generators[k][b] = (int) (point[k] * (1 << BITS));
      }
    }
    return generators;
  }
}
