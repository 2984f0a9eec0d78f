package org.whittle.field.internal.circulant;

import org.whittle.field.internal.noise.NoiseKernels;

/**
 * The inner loops of {@link Fourier}, in plain Java. {@code VectorFourierKernels} repeats them
 * operation by operation, so both give the same digits.
 *
 * <p>A pass of radix r joins each r consecutive transforms between {@code from} and {@code to},
 * which lie {@code gap} apart, into one. The table holds the r - 1 twiddle factors of each of their
 * points, as cosine and sine.
 */
class FourierKernels {
  static final FourierKernels PLAIN = new FourierKernels();

  /** Where a point's imaginary parts start. */
  static final int IM = Fourier.WIDTH / 2;

  static final double SIN60 = 0.8660254037844386;

  /** The vector kernels, where the JVM has them. */
  static FourierKernels fastest() {
    return NoiseKernels.vectorised(FourierKernels.class, PLAIN);
  }

  /** Multiplies point p by {@code factors[base + offsets[p]]}. */
  void scale(double[] x, double[] factors, int base, int[] offsets) {
    for (int p = 0; p < offsets.length; p++) {
      double factor = factors[base + offsets[p]];
      for (int j = p * Fourier.WIDTH; j < (p + 1) * Fourier.WIDTH; j++) {
        x[j] *= factor;
      }
    }
  }

  void radix2(double[] x, int from, int to, int gap, double[] w) {
    for (int start = from; start < to; start += 2 * gap) {
      for (int at = start, t = 0; t < w.length; at += Fourier.WIDTH, t += 2) {
        for (int a = at, b = a + gap; a < at + IM; a++, b++) {
          double ar = x[a], ai = x[a + IM];
          double br = x[b] * w[t] - x[b + IM] * w[t + 1], bi = x[b] * w[t + 1] + x[b + IM] * w[t];
          x[a] = ar + br;
          x[a + IM] = ai + bi;
          x[b] = ar - br;
          x[b + IM] = ai - bi;
        }
      }
    }
  }

  void radix3(double[] x, int from, int to, int gap, double[] w) {
    for (int start = from; start < to; start += 3 * gap) {
      for (int at = start, t = 0; t < w.length; at += Fourier.WIDTH, t += 4) {
        for (int a = at, b = a + gap, c = b + gap; a < at + IM; a++, b++, c++) {
          double br = x[b] * w[t] - x[b + IM] * w[t + 1], bi = x[b] * w[t + 1] + x[b + IM] * w[t];
          double cr = x[c] * w[t + 2] - x[c + IM] * w[t + 3];
          double ci = x[c] * w[t + 3] + x[c + IM] * w[t + 2];
          double mr = x[a] - (br + cr) * 0.5, mi = x[a + IM] - (bi + ci) * 0.5;
          double dr = (br - cr) * SIN60, di = (bi - ci) * SIN60;
          x[a] += br + cr;
          x[a + IM] += bi + ci;
          x[b] = mr - di;
          x[b + IM] = mi + dr;
          x[c] = mr + di;
          x[c + IM] = mi - dr;
        }
      }
    }
  }

  void radix4(double[] x, int from, int to, int gap, double[] w) {
    for (int start = from; start < to; start += 4 * gap) {
      for (int at = start, t = 0; t < w.length; at += Fourier.WIDTH, t += 6) {
        for (int a = at, b = a + gap, c = b + gap, d = c + gap; a < at + IM; a++, b++, c++, d++) {
          double br = x[b] * w[t] - x[b + IM] * w[t + 1], bi = x[b] * w[t + 1] + x[b + IM] * w[t];
          double cr = x[c] * w[t + 2] - x[c + IM] * w[t + 3];
          double ci = x[c] * w[t + 3] + x[c + IM] * w[t + 2];
          double dr = x[d] * w[t + 4] - x[d + IM] * w[t + 5];
          double di = x[d] * w[t + 5] + x[d + IM] * w[t + 4];
          double sr = x[a] + cr, si = x[a + IM] + ci, mr = x[a] - cr, mi = x[a + IM] - ci;
          x[a] = sr + (br + dr);
          x[a + IM] = si + (bi + di);
          x[b] = mr - (bi - di);
          x[b + IM] = mi + (br - dr);
          x[c] = sr - (br + dr);
          x[c + IM] = si - (bi + di);
          x[d] = mr + (bi - di);
          x[d + IM] = mi - (br - dr);
        }
      }
    }
  }
}
