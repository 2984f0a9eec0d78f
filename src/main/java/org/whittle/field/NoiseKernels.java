package org.whittle.field;

import org.whittle.linalg.Dense;

/**
 * The inner loops of white noise, in plain Java. {@code VectorNoiseKernels} repeats them operation
 * by operation, so both give the same digits on every processor.
 */
class NoiseKernels {
  static final NoiseKernels PLAIN = new NoiseKernels();

  static final long ONE = 0x3ff0000000000000L;
  static final long ROOT_HALF = 0x3fe6a09e667f3bcdL;
  static final long MANTISSA = (1L << 52) - 1;
  static final long TWO_TO_52 = 0x4330000000000000L;
  static final double LN2 = 0.6931471805599453;

  /** -2 atanh(s) / s as a polynomial in s^2, for |s| up to 0.172, from the highest power down. */
  private static final double[] ATANH = {
    -2.0 / 19, -2.0 / 17, -2.0 / 15, -2.0 / 13, -2.0 / 11, -2.0 / 9, -2.0 / 7, -2.0 / 5, -2.0 / 3,
    -2
  };

  /** sin(t) / t likewise, for |t| up to pi / 4. */
  private static final double[] SINE = {
    -1.0 / 1307674368000L,
    1.0 / 6227020800L,
    -1.0 / 39916800,
    1.0 / 362880,
    -1.0 / 5040,
    1.0 / 120,
    -1.0 / 6,
    1
  };

  /** The vector kernels, where the JVM has them. They are slow until the JIT has compiled them. */
  static NoiseKernels fastest() {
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
      radii[k] = Math.sqrt(polynomial(ATANH, s * s) * s - exponent * LN2);
    }
  }

  /**
   * Turns each radius into two normals, count apart. With t uniform within pi / 4 of 0, (cos t +
   * sin t, cos t - sin t) is uniform on a quarter circle of radius sqrt 2, and two more bits give
   * signs.
   */
  void rotate(double[] radii, long[] bits, int count, double[] normals) {
    for (int k = 0; k < count; k++) {
      double t = (Double.longBitsToDouble(bits[k] >>> 12 | ONE) - 1.5) * (Math.PI / 2);
      double sin = polynomial(SINE, t * t) * t;
      double cos = Math.sqrt(1 - sin * sin);
      normals[k] =
          Double.longBitsToDouble(
              Double.doubleToRawLongBits((cos + sin) * radii[k]) ^ bits[k] << 63);
      normals[count + k] =
          Double.longBitsToDouble(
              Double.doubleToRawLongBits((cos - sin) * radii[k]) ^ (bits[k] >>> 1) << 63);
    }
  }

  /** Adds a multiple of a range of x to a range of y. The count is a multiple of 8. */
  void add(double scale, double[] x, int from, double[] y, int to, int count) {
    for (int j = 0; j < count; j++) {
      y[to + j] += x[from + j] * scale;
    }
  }

  private static double polynomial(double[] coefficients, double x) {
    double sum = coefficients[0];
    for (int k = 1; k < coefficients.length; k++) {
      sum = sum * x + coefficients[k];
    }
    return sum;
  }

  private static final class Fastest {
    static final NoiseKernels KERNELS = load();

    private static NoiseKernels load() {
      try {
        return Dense.isVectorised()
            ? Class.forName("org.whittle.field.VectorNoiseKernels")
                .asSubclass(NoiseKernels.class)
                .getDeclaredConstructor()
                .newInstance()
            : PLAIN;
      } catch (ReflectiveOperationException e) {
        throw new LinkageError("Whittle's jar lacks its vector kernels.", e);
      }
    }
  }
}
