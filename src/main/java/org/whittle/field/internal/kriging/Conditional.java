package org.whittle.field.internal.kriging;

import java.util.Arrays;

/** The distribution of a value at a point, given those at a few neighbours. For one thread. */
final class Conditional {
  private final double[][] rows;
  private final double[] scales;

  Conditional(int most) {
    rows = new double[most + 1][most + 1];
    scales = new double[most + 1];
  }

  /** Returns the variance, with that of an error. Then {@link #weights} gives the mean. */
  double of(double[][] points, int[] neighbours, int self, Kernel kernel, double noise) {
    int n = neighbours.length;
    for (int i = 0; i <= n; i++) {
      double[] x = points[i < n ? neighbours[i] : self];
      double[] row = rows[i];
      for (int j = 0; j < i; j++) {
        row[j] = kernel.between(x, points[neighbours[j]]);
      }
      row[i] = kernel.variance() + noise;
    }
    return eliminate(n, DenseFactor.JITTER * kernel.variance());
  }

  /**
   * The lower triangle of the covariance, with the point itself last, for a caller that fills it.
   */
  double[][] rows() {
    return rows;
  }

  /** Factors the rows column by column. A neighbour that says next to nothing new is dropped. */
  double eliminate(int n, double least) {
    for (int j = 0; j < n; j++) {
      double[] above = rows[j];
      double pivot = above[j] - DenseFactor.dot(above, above, j);
      double scale = pivot > least / 2 ? 1 / Math.sqrt(pivot) : 0;
      scales[j] = scale;
      int i = j + 1;
      for (; i + 2 <= n; i += 3) {
        double[] a = rows[i], b = rows[i + 1], c = rows[i + 2];
        double sa = a[j], sb = b[j], sc = c[j];
        for (int k = 0; k < j; k++) {
          sa -= a[k] * above[k];
          sb -= b[k] * above[k];
          sc -= c[k] * above[k];
        }
        a[j] = sa * scale;
        b[j] = sb * scale;
        c[j] = sc * scale;
      }
      for (; i <= n; i++) {
        rows[i][j] = (rows[i][j] - DenseFactor.dot(rows[i], above, j)) * scale;
      }
    }
    return Math.max(least, rows[n][n] - DenseFactor.dot(rows[n], rows[n], n));
  }

  double[] weights(int n) {
    double[] weights = Arrays.copyOf(rows[n], n);
    for (int i = n - 1; i >= 0; i--) {
      double weight = weights[i] * scales[i];
      weights[i] = weight;
      double[] row = rows[i];
      for (int j = 0; j < i; j++) {
        weights[j] -= weight * row[j];
      }
    }
    return weights;
  }
}
