package org.whittle.field.internal.circulant;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A real function on a periodic grid, with f(-x) = f(x): a covariance by lag, or its spectrum.
 * Along an axis in which it is even by itself, only half is stored. The last axis is contiguous.
 */
final class Torus {
  /** Gets an entry's place and its signed index along each axis, which it must not keep. */
  @FunctionalInterface
  interface Visitor {
    void at(int place, int[] lag);
  }

  final int[] period;
  final boolean[] even;
  final double[] values;
  private final int[] sizes;
  private final int[] strides;

  Torus(int[] period, boolean[] even) {
    this.period = period;
    this.even = even;
    sizes = new int[period.length];
    strides = new int[period.length];
    int size = 1;
    for (int axis = period.length - 1; axis >= 0; axis--) {
      sizes[axis] = even[axis] ? period[axis] / 2 + 1 : period[axis];
      strides[axis] = size;
      size *= sizes[axis];
    }
    values = new double[size];
  }

  double points() {
    return Arrays.stream(period).asDoubleStream().reduce(1, (a, b) -> a * b);
  }

  /** What an index above -period and below period adds to an entry's place. */
  int offset(int axis, int index) {
    int i = index < 0 ? index + period[axis] : index;
    return strides[axis] * (i < sizes[axis] ? i : period[axis] - i);
  }

  /** Whether the lag is among those that are visited. */
  boolean holds(int[] lag) {
    for (int axis = 0; axis < lag.length; axis++) {
      if (2 * lag[axis] > period[axis] || 2 * lag[axis] <= -period[axis]) {
        return false;
      }
    }
    return true;
  }

  double at(int[] lag) {
    int place = 0;
    for (int axis = 0; axis < lag.length; axis++) {
      place += offset(axis, lag[axis]);
    }
    return values[place];
  }

  /** The points for which a stored entry stands. */
  int multiplicity(int[] lag) {
    int count = 1;
    for (int axis = 0; axis < lag.length; axis++) {
      count *= even[axis] && lag[axis] > 0 && 2 * lag[axis] < period[axis] ? 2 : 1;
    }
    return count;
  }

  /** Visits the stored entries from one place to before another. */
  void forEach(int from, int to, Visitor visitor) {
    int[] index = new int[period.length];
    Arrays.setAll(index, axis -> from / strides[axis] % sizes[axis]);
    int[] lag = new int[period.length];
    for (int place = from; place < to; place++) {
      for (int axis = 0; axis < lag.length; axis++) {
        lag[axis] = 2 * index[axis] > period[axis] ? index[axis] - period[axis] : index[axis];
      }
      visitor.at(place, lag);
      for (int axis = lag.length - 1; axis >= 0 && ++index[axis] == sizes[axis]; axis--) {
        index[axis] = 0;
      }
    }
  }

  void forEach(Visitor visitor) {
    forEach(0, values.length, visitor);
  }

  /** The Fourier transform, without a factor. */
  Torus transformed(FourierKernels kernels) {
    Torus result = new Torus(period, even);
    double[] real = result.values;
    System.arraycopy(values, 0, real, 0, real.length);
    double[] imaginary = new double[real.length];
    for (int a = 0; a < period.length; a++) {
      int axis = a;
      Fourier fourier = new Fourier(period[axis], kernels);
      int lines = real.length / sizes[axis];
      Sweep.inParts(
          (lines + FourierKernels.IM - 1) / FourierKernels.IM,
          points(),
          (from, to) -> {
            double[] line = fourier.newLine();
            for (int first = from * FourierKernels.IM;
                first < to * FourierKernels.IM;
                first += FourierKernels.IM) {
              int[] starts =
                  IntStream.range(first, Math.min(lines, first + FourierKernels.IM))
                      .map(l -> l % strides[axis] + l / strides[axis] * strides[axis] * sizes[axis])
                      .toArray();
              transformLines(axis, starts, fourier, line, real, imaginary);
            }
          });
    }
    return result;
  }

  private void transformLines(
      int axis, int[] starts, Fourier fourier, double[] line, double[] real, double[] imaginary) {
    for (int i = 0; i < period[axis]; i++) {
      int at = Fourier.WIDTH * fourier.position(i);
      int offset = offset(axis, i);
      for (int lane = 0; lane < starts.length; lane++) {
        line[at + lane] = real[starts[lane] + offset];
        line[at + lane + FourierKernels.IM] = imaginary[starts[lane] + offset];
      }
    }
    fourier.transform(line);
    for (int i = 0; i < sizes[axis]; i++) {
      for (int lane = 0; lane < starts.length; lane++) {
        real[starts[lane] + i * strides[axis]] = line[Fourier.WIDTH * i + lane];
        imaginary[starts[lane] + i * strides[axis]] =
            line[Fourier.WIDTH * i + lane + FourierKernels.IM];
      }
    }
  }
}
