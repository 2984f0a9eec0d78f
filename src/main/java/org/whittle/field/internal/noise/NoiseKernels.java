package org.whittle.field.internal.noise;

import org.whittle.linalg.Dense;

/**
 * The inner loops of white noise, in plain Java. {@code VectorNoiseKernels} repeats them operation
 * by operation, so both give the same digits on every processor.
 */
public class NoiseKernels {
  public static final NoiseKernels PLAIN = new NoiseKernels();

  static final int STEP = NormalStreams.CAPACITY;
  static final long ONE = 0x3ff0000000000000L;
  static final long ROOT_HALF = 0x3fe6a09e667f3bcdL;
  static final long MANTISSA = (1L << 52) - 1;
  static final long TWO_TO_52 = 0x4330000000000000L;
  static final double LN2 = 0.6931471805599453;

  /** The vector kernels, where the JVM has them. They are slow until the JIT has compiled them. */
  public static NoiseKernels fastest() {
    return Fastest.KERNELS;
  }

  /** Steps each lane's xoshiro256++, into [step * stride + lane]. */
  void bits(long[] state, int stride, int count, long[] bits) {
    for (int j = 0; j < stride; j++) {
      long a = state[j];
      long b = state[stride + j];
      long c = state[2 * stride + j];
      long d = state[3 * stride + j];
      for (int k = j; k < count; k += stride) {
        bits[k] = Long.rotateLeft(a + d, 23) + a;
        long shifted = b << 17;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = Long.rotateLeft(d, 45);
      }
      state[j] = a;
      state[stride + j] = b;
      state[2 * stride + j] = c;
      state[3 * stride + j] = d;
    }
  }

  /**
   * sqrt(-ln u), with u uniform in (0, 1). For u = 2^e m and m near 1, ln m = 2 atanh((m - 1) / (m
   * + 1)).
   */
  void radii(long[] bits, int count, double[] radii, double[] scratch) {
    for (int k = 0; k < count; k++) {
      double u = Double.longBitsToDouble(bits[k] >>> 12 | ONE) - (1 - 0x1p-53);
      long centred = Double.doubleToRawLongBits(u) + (ONE - ROOT_HALF);
      double exponent = Double.longBitsToDouble(centred >>> 52 | TWO_TO_52) - (0x1p52 + 1023);
      double m = Double.longBitsToDouble((centred & MANTISSA) + ROOT_HALF);
      double s = (m - 1) / (m + 1);
      radii[k] = Math.sqrt(atanhSeries(s * s) * s - exponent * LN2);
    }
  }

  /**
   * Turns each radius into two normals, count apart, with the second {@code count} of the bits.
   * With t uniform within pi / 4 of 0, (cos t + sin t, cos t - sin t) is uniform on a quarter
   * circle of radius sqrt 2, and two more bits give signs.
   */
  void rotate(double[] radii, long[] bits, int count, double[] normals, int at) {
    for (int k = 0; k < count; k++) {
      long random = bits[count + k];
      double t = (Double.longBitsToDouble(random >>> 12 | ONE) - 1.5) * (Math.PI / 2);
      double sin = sineSeries(t * t) * t;
      double cos = Math.sqrt(1 - sin * sin);
      normals[at + k] =
          Double.longBitsToDouble(
              Double.doubleToRawLongBits((cos + sin) * radii[k]) ^ random << 63);
      normals[at + count + k] =
          Double.longBitsToDouble(
              Double.doubleToRawLongBits((cos - sin) * radii[k]) ^ (random >>> 1) << 63);
    }
  }

  /**
   * Adds four ranges of x, {@link NormalStreams#CAPACITY} apart, to a range of y, each times the
   * scale and its weight. The count is a multiple of 8.
   */
  void add(
      double scale, double[] weights, int w, double[] x, int from, double[] y, int to, int count) {
    double w0 = scale * weights[w], w1 = scale * weights[w + 1];
    double w2 = scale * weights[w + 2], w3 = scale * weights[w + 3];
    for (int j = 0, k = from; j < count; j++, k++) {
      y[to + j] += (x[k] * w0 + x[k + STEP] * w1) + (x[k + 2 * STEP] * w2 + x[k + 3 * STEP] * w3);
    }
  }

  /**
   * -2 atanh(s) / s, for x = s^2 and |s| up to 0.172. The even and the odd powers are summed apart,
   * which halves the chain of operations that wait for each other.
   */
  private static double atanhSeries(double x) {
    double y = x * x;
    double odd = (((y * (-2.0 / 19) + -2.0 / 15) * y + -2.0 / 11) * y + -2.0 / 7) * y + -2.0 / 3;
    double even = (((y * (-2.0 / 17) + -2.0 / 13) * y + -2.0 / 9) * y + -2.0 / 5) * y + -2;
    return odd * x + even;
  }

  /** sin(t) / t likewise, for x = t^2 and |t| up to pi / 4. */
  private static double sineSeries(double x) {
    double y = x * x;
    double odd = ((y * (-1.0 / 1307674368000L) + -1.0 / 39916800) * y + -1.0 / 5040) * y + -1.0 / 6;
    double even = ((y * (1.0 / 6227020800L) + 1.0 / 362880) * y + 1.0 / 120) * y + 1;
    return odd * x + even;
  }

  /** The subclass of a class of kernels whose name starts with Vector, if the JVM can run it. */
  public static <K> K vectorised(Class<K> type, K plain) {
    if (!Dense.isVectorised()) {
      return plain;
    }
    try {
      var constructor =
          Class.forName(type.getPackageName() + ".Vector" + type.getSimpleName())
              .asSubclass(type)
              .getDeclaredConstructor();
      constructor.setAccessible(true);
      return constructor.newInstance();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Whittle's jar lacks its vector kernels.", e);
    }
  }

  private static final class Fastest {
    static final NoiseKernels KERNELS = vectorised(NoiseKernels.class, PLAIN);
  }
}
