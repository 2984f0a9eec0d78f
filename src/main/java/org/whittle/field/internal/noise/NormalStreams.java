package org.whittle.field.internal.noise;

import org.whittle.field.Noise;

/**
 * One stream of standard normal numbers for each of several consecutive samples, side by side:
 * xoshiro256++ and the Box-Muller transform. Unlike a ziggurat, that has no branch and no table, so
 * {@link NoiseKernels} can run all lanes at once.
 */
public final class NormalStreams {
  /**
   * The numbers that one call gives in each lane. They are paired within a call, so this is fixed.
   */
  public static final int ROWS = 8;

  /** The most numbers that one call gives. */
  static final int CAPACITY = ROWS * Noise.BLOCK;

  private static final long GOLDEN = 0x9e3779b97f4a7c15L;

  private final int stride;

  /** The generators' states, as [word * stride + lane]. */
  private final long[] state;

  /** For the radii, and then for the angles. */
  private final long[] bits = new long[CAPACITY];

  private final double[] scratch = new double[CAPACITY / 2];
  private final double[] radii = new double[CAPACITY / 2];

  /** Lane j serves sample {@code first + j}. The stride is a multiple of 8. */
  public NormalStreams(long seed, long first, long stream, int stride) {
    this.stride = stride;
    state = new long[4 * stride];
    for (int j = 0; j < stride; j++) {
      // Each step can be undone, so different keys give different states.
      long a = mix(seed);
      long b = mix(first + j + a);
      long c = mix(stream + b);
      state[j] = mix(a + c);
      state[stride + j] = mix(b + state[j]);
      state[2 * stride + j] = c;
      state[3 * stride + j] = mix(state[stride + j] + c);
    }
  }

  /** Writes the next {@link #ROWS} numbers of each stream, as [at + row * stride + lane]. */
  public void next(NoiseKernels kernels, double[] normals, int at) {
    int count = ROWS / 2 * stride;
    kernels.bits(state, stride, 2 * count, bits);
    kernels.radii(bits, count, radii, scratch);
    kernels.rotate(radii, bits, count, normals, at);
  }

  /** One step of SplitMix64. */
  public static long mix(long value) {
    long z = value + GOLDEN;
    z = (z ^ z >>> 30) * 0xbf58476d1ce4e5b9L;
    z = (z ^ z >>> 27) * 0x94d049bb133111ebL;
    return z ^ z >>> 31;
  }
}
