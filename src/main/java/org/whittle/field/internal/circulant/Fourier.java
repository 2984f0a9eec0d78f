package org.whittle.field.internal.circulant;

import java.util.stream.IntStream;
import org.whittle.field.internal.noise.NormalStreams;

/**
 * Eight transforms y_j = sum of x_k exp(2 pi i j k / n) side by side, in place, for n = 2^a 3^b. A
 * point is eight real parts and then eight imaginary ones. The input x_k lies at its digit-reversed
 * {@link #position}, and the output is in order.
 */
final class Fourier {
  /** The numbers in a point. */
  static final int WIDTH = 16;

  /** A transform up to this long stays in the first-level cache. */
  private static final int CACHED = 192;

  private final FourierKernels kernels;
  private final int[] positions;

  /** By pass, from the first: its radix, the length of its results, and its twiddle factors. */
  private final int[] radices;

  private final int[] lengths;
  private final double[][] twiddles;

  Fourier(int n, FourierKernels kernels) {
    this.kernels = kernels;
    IntStream.Builder factors = IntStream.builder();
    for (int rest = n, r; rest > 1; rest /= r) {
      r = rest % 4 == 0 ? 4 : rest % 2 == 0 ? 2 : 3;
      factors.add(r);
    }
    radices = factors.build().toArray();
    lengths = new int[radices.length];
    twiddles = new double[radices.length][];
    int[] order = {0};
    for (int pass = 0; pass < radices.length; pass++) {
      int r = radices[pass];
      int m = order.length;
      lengths[pass] = r * m;
      twiddles[pass] = new double[2 * (r - 1) * m];
      for (int k = 0, t = 0; k < m; k++) {
        for (int j = 1; j < r; j++) {
          double angle = 2 * Math.PI * (j * k) / (r * m);
          twiddles[pass][t++] = StrictMath.cos(angle);
          twiddles[pass][t++] = StrictMath.sin(angle);
        }
      }
      int[] shorter = order;
      order = IntStream.range(0, r * m).map(k -> k % r * m + shorter[k / r]).toArray();
    }
    positions = order;
  }

  /** The shortest length that is at least this. */
  static long lengthFrom(long least) {
    long best = Long.MAX_VALUE;
    for (long odd = 1; odd < 3 * least; odd *= 3) {
      long length = odd;
      while (length < least) {
        length *= 2;
      }
      best = Math.min(best, length);
    }
    return best;
  }

  int position(int k) {
    return positions[k];
  }

  /** Room for the points, and for normal numbers, which come several points at a time. */
  double[] newLine() {
    return new double[WIDTH * (positions.length + NormalStreams.ROWS - 1)];
  }

  void transform(double[] line) {
    if (radices.length > 0) {
      transform(line, 0, radices.length - 1);
    }
  }

  private void transform(double[] line, int from, int last) {
    int to = from + WIDTH * lengths[last];
    int pass = 0;
    if (lengths[last] > CACHED) {
      for (int at = from; at < to; at += WIDTH * lengths[last - 1]) {
        transform(line, at, last - 1);
      }
      pass = last;
    }
    for (; pass <= last; pass++) {
      int gap = WIDTH * (lengths[pass] / radices[pass]);
      switch (radices[pass]) {
        case 2 -> kernels.radix2(line, from, to, gap, twiddles[pass]);
        case 3 -> kernels.radix3(line, from, to, gap, twiddles[pass]);
        default -> kernels.radix4(line, from, to, gap, twiddles[pass]);
      }
    }
  }
}
