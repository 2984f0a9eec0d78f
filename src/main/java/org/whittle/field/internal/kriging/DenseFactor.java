package org.whittle.field.internal.kriging;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;
import org.whittle.linalg.Dense;

/**
 * The Cholesky factor L of the covariance of some points, in panels of 32 rows, so that nearly all
 * work is in dense products. Vectors lie side by side in rows, each padded to a multiple of 32.
 */
final class DenseFactor {
  /** A smaller pivot, relative to the field's variance, is lost in rounding. */
  private static final double LEAST_PIVOT = 1e-11;

  /** The noise, relative to the field's variance, with which a singular covariance is factored. */
  static final double JITTER = 1e-10;

  private static final int PANEL = 32;

  private final int size;

  /** Each panel's rows, up to its diagonal block, one after another. */
  private final double[][] left;

  /** Each row's part in its diagonal block. */
  private final double[][] diagonal;

  private double jitter;

  /** With this variance of an error, and with more where the covariance would be singular. */
  DenseFactor(double[][] points, Kernel kernel, double noise) {
    size = points.length;
    left = new double[(size + PANEL - 1) / PANEL][];
    diagonal = new double[size][PANEL];
    while (!factor(points, kernel, noise + jitter)) {
      jitter = Math.max(JITTER * kernel.variance(), 100 * jitter);
      if (!(jitter > 0 && jitter < kernel.variance())) {
        throw InvalidInputException.of(
            "A covariance with the variance %s cannot be factored. Rescale the values.",
            kernel.variance());
      }
    }
  }

  static double[][] rows(int count, int width) {
    return new double[count][(width + PANEL - 1) / PANEL * PANEL];
  }

  /** The variance that had to be added to the noise. */
  double jitter() {
    return jitter;
  }

  double logDeterminant() {
    return 2 * IntStream.range(0, size).mapToDouble(i -> Math.log(diagonal[i][i % PANEL])).sum();
  }

  /** Overwrites x with L^-1 x. */
  void forward(double[][] x, int width) {
    forward(x, size, width);
  }

  /** Overwrites x with (L L^T)^-1 x. */
  void solve(double[][] x, int width) {
    forward(x, width);
    for (int i = size - 1; i >= 0; i--) {
      int r = i % PANEL;
      int start = i - r;
      double[] row = x[i];
      for (int c = 0; c < width; c++) {
        row[c] /= diagonal[i][r];
      }
      double[] panel = left[i / PANEL];
      for (int j = 0; j < i; j++) {
        double entry = j < start ? panel[r * start + j] : diagonal[i][j - start];
        double[] above = x[j];
        for (int c = 0; c < width; c++) {
          above[c] -= entry * row[c];
        }
      }
    }
  }

  /** Overwrites x with L x. */
  void multiply(double[][] x, int width) {
    double[][] sums = rows(PANEL, width);
    double[][] inner = rows(1, width);
    for (int p = left.length - 1; p >= 0; p--) {
      double[][] block = Arrays.copyOfRange(x, p * PANEL, Math.min(size, (p + 1) * PANEL));
      Dense.combine(left[p], block.length, p * PANEL, x, sums, width);
      for (int r = block.length - 1; r >= 0; r--) {
        Dense.combine(diagonal[p * PANEL + r], 1, r + 1, block, inner, width);
        for (int c = 0; c < width; c++) {
          block[r][c] = sums[r][c] + inner[0][c];
        }
      }
    }
  }

  private void forward(double[][] x, int count, int width) {
    double[][] sums = rows(PANEL, width);
    double[][] inner = rows(1, width);
    for (int start = 0; start < count; start += PANEL) {
      double[][] block = Arrays.copyOfRange(x, start, Math.min(count, start + PANEL));
      Dense.combine(left[start / PANEL], block.length, start, x, sums, width);
      for (int r = 0; r < block.length; r++) {
        Dense.combine(diagonal[start + r], 1, r, block, inner, width);
        subtract(block[r], sums[r], inner[0], 1 / diagonal[start + r][r], width);
      }
    }
  }

  private static void subtract(double[] row, double[] a, double[] b, double scale, int width) {
    for (int c = 0; c < width; c++) {
      row[c] = (row[c] - a[c] - b[c]) * scale;
    }
  }

  /** A panel's rows are L^-1 times its covariances with the points before it. */
  private boolean factor(double[][] points, Kernel kernel, double noise) {
    double[][] x = rows(size, PANEL);
    double[][] explained = rows(PANEL, PANEL);
    for (int start = 0; start < size; start += PANEL) {
      int count = Math.min(PANEL, size - start);
      for (int l = 0; l < start; l++) {
        fill(x[l], points[l], points, start, count, kernel);
      }
      forward(x, start, count);
      double[] panel = new double[count * start];
      for (int l = 0; l < start; l++) {
        for (int r = 0; r < count; r++) {
          panel[r * start + l] = x[l][r];
        }
      }
      left[start / PANEL] = panel;
      Dense.combine(panel, count, start, x, explained, count);
      for (int r = 0; r < count; r++) {
        double[] row = diagonal[start + r];
        fill(row, points[start + r], points, start, r, kernel);
        for (int j = 0; j < r; j++) {
          double[] above = diagonal[start + j];
          row[j] = (row[j] - explained[r][j] - dot(row, above, j)) / above[j];
        }
        double pivot = kernel.variance() + noise - explained[r][r] - dot(row, row, r);
        if (!(pivot > LEAST_PIVOT * kernel.variance())) {
          return false;
        }
        row[r] = Math.sqrt(pivot);
      }
    }
    return true;
  }

  /** The covariances of x with a run of points. */
  static void fill(
      double[] row, double[] x, double[][] points, int first, int count, Kernel kernel) {
    for (int j = 0; j < count; j++) {
      row[j] = kernel.between(x, points[first + j]);
    }
  }

  static double dot(double[] a, double[] b, int n) {
    double even = 0;
    double odd = n % 2 == 0 ? 0 : a[n - 1] * b[n - 1];
    for (int k = 1; k < n; k += 2) {
      even += a[k - 1] * b[k - 1];
      odd += a[k] * b[k];
    }
    return even + odd;
  }
}
