package org.whittle.field.internal.power;

import static org.whittle.linalg.DenseVectors.dot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A fit of f(x) on [1, ratio] by the sum of w_k / (x + t_k), with real poles and weights of either
 * sign. The first shift is 0. Poles are chosen one by one from a fixed list, each time the one that
 * lowers the least-squares error most. A penalty on the weights stands for the rounding errors that
 * they would magnify.
 */
final class SimplePoles {
  private static final int MOST = 48;
  private static final int POINTS = 400;

  /** The least ln(1 + t). */
  private static final double NEAREST = -5;

  final double[] shifts;
  final double[] weights;

  /** The sum is within error * (f(x) + 1 / x) of f(x), with an allowance for rounding in solves. */
  final double error;

  private SimplePoles(DoubleUnaryOperator f, double ratio, double[] shifts, double[] weights) {
    this.shifts = shifts;
    this.weights = weights;
    double largest = 0;
    for (double x : points(ratio, 3 * POINTS)) {
      double sum = 0;
      for (int k = 0; k < shifts.length; k++) {
        sum += weights[k] / (x + shifts[k]);
      }
      double value = f.applyAsDouble(x);
      largest = Math.max(largest, Math.abs(sum - value) / (value + 1 / x));
    }
    error =
        1.05 * largest
            + IntStream.range(0, shifts.length)
                .mapToDouble(k -> Math.abs(weights[k]) * rounding(shifts[k], ratio))
                .sum();
  }

  /** The fit with the fewest poles that reaches the tolerance, or else the best one. */
  static SimplePoles fit(DoubleUnaryOperator f, double ratio, double tolerance) {
    double[] candidates =
        DoubleStream.concat(
                DoubleStream.of(0),
                DoubleStream.iterate(NEAREST + 0.0625, u -> u < Math.log(ratio) + 8, u -> u + 0.125)
                    .map(Math::expm1))
            .toArray();
    double[] x = points(ratio, POINTS);
    double[] scale = Arrays.stream(x).map(at -> 1 / (f.applyAsDouble(at) + 1 / at)).toArray();
    int rows = x.length + candidates.length;
    double[] residual = new double[rows];
    double[][] columns = new double[candidates.length][rows];
    for (int i = 0; i < x.length; i++) {
      residual[i] = f.applyAsDouble(x[i]) * scale[i];
      for (int c = 0; c < columns.length; c++) {
        columns[c][i] = scale[i] / (x[i] + candidates[c]);
      }
    }
    for (int c = 0; c < columns.length; c++) {
      columns[c][x.length + c] = 2 * Math.sqrt(POINTS) * rounding(candidates[c], ratio);
    }

    // Modified Gram-Schmidt with pivoting: r[k][c] is column c's part along the k-th chosen one.
    double[][] r = new double[MOST][columns.length];
    double[] rotated = new double[MOST];
    int[] chosen = new int[MOST];
    BitSet free = new BitSet();
    free.set(0, columns.length);
    List<SimplePoles> fits = new ArrayList<>();
    for (int k = 0; k < MOST && (k == 0 || fits.get(k - 1).error > tolerance); k++) {
      chosen[k] = k == 0 ? 0 : mostUseful(columns, free, residual);
      free.clear(chosen[k]);
      double[] q = columns[chosen[k]];
      double norm = Math.sqrt(dot(q, q));
      Arrays.setAll(q, i -> q[i] / norm);
      r[k][chosen[k]] = norm;
      rotated[k] = remove(q, residual);
      for (int c = free.nextSetBit(0); c >= 0; c = free.nextSetBit(c + 1)) {
        r[k][c] = remove(q, columns[c]);
      }
      double[] weights = Arrays.copyOf(rotated, k + 1);
      for (int i = k; i >= 0; i--) {
        for (int j = i + 1; j <= k; j++) {
          weights[i] -= r[i][chosen[j]] * weights[j];
        }
        weights[i] /= r[i][chosen[i]];
      }
      fits.add(
          new SimplePoles(
              f,
              ratio,
              Arrays.stream(chosen, 0, k + 1).mapToDouble(c -> candidates[c]).toArray(),
              weights));
    }
    double good =
        Math.max(tolerance, 2 * fits.stream().mapToDouble(fit -> fit.error).min().orElseThrow());
    return fits.stream().filter(fit -> fit.error <= good).findFirst().orElseThrow();
  }

  /** The rounding error of a solve with this shift, relative to 1 / x. */
  private static double rounding(double shift, double ratio) {
    return 1e-16 * (16 + ratio / (1 + shift)) / Math.min(1, 1 + shift);
  }

  /** Chebyshev points in the logarithm of the distance from the nearest pole allowed. */
  private static double[] points(double ratio, int count) {
    double gap = Math.exp(NEAREST);
    double width = Math.log1p((ratio - 1) / gap);
    return IntStream.range(0, count)
        .mapToDouble(
            i -> 1 + gap * Math.expm1(width * (1 - Math.cos(Math.PI * i / (count - 1))) / 2))
        .toArray();
  }

  private static int mostUseful(double[][] columns, BitSet free, double[] residual) {
    double[] gains =
        Arrays.stream(columns)
            .mapToDouble(column -> Math.abs(dot(column, residual)) / Math.sqrt(dot(column, column)))
            .toArray();
    return free.stream().boxed().max(Comparator.comparingDouble(c -> gains[c])).orElseThrow();
  }

  /** Takes the part along the unit vector q out of v, and returns its size. */
  private static double remove(double[] q, double[] v) {
    double along = dot(q, v);
    for (int i = 0; i < v.length; i++) {
      v[i] -= along * q[i];
    }
    return along;
  }
}
