package org.whittle.field.internal.kriging;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.whittle.field.Matern;
import org.whittle.field.MaternCovariance;
import org.whittle.linalg.DenseVectors;

/**
 * A sum of Matern covariances, as a table over the squared distance. A square's leading bits name
 * its interval, one of 16 to an octave, where a polynomial of degree 6 errs by about 1e-13.
 */
public final class Kernel {
  /** One Matern field's part of the sum. */
  public record Scale(double nu, double range, double variance) {
    double at(double distance) {
      return variance * MaternCovariance.correlation(nu, Math.sqrt(8 * nu) * distance / range);
    }

    /** Beyond this distance the correlation is below rounding. */
    double reach() {
      return range * Math.max(6, 50 / Math.sqrt(8 * nu));
    }
  }

  private static final int SHIFT = 48;
  private static final int TERMS = 7;
  private static final double[] NODES =
      IntStream.range(0, TERMS).mapToDouble(k -> Math.cos(Math.PI * (k + 0.5) / TERMS)).toArray();

  /** From the values at the nodes to the coefficients of the powers. */
  private static final double[][] FIT =
      MatrixUtils.inverse(
              MatrixUtils.createRealMatrix(
                  Arrays.stream(NODES)
                      .mapToObj(
                          t -> IntStream.range(0, TERMS).mapToDouble(k -> Math.pow(t, k)).toArray())
                      .toArray(double[][]::new)))
          .getData();

  private final List<Scale> scales;
  private final double variance;
  private final int first;
  private final double[] table;

  public Kernel(List<Scale> scales) {
    this.scales = scales;
    variance = scales.stream().mapToDouble(Scale::variance).sum();
    first =
        interval(Math.pow(1e-6 * scales.stream().mapToDouble(Scale::range).min().orElseThrow(), 2));
    int count =
        interval(Math.pow(scales.stream().mapToDouble(Scale::reach).max().orElseThrow(), 2))
            - first;
    table = new double[TERMS * count];
    double[] values = new double[TERMS];
    for (int k = 0; k < count; k++) {
      double low = Double.longBitsToDouble((long) (first + k) << SHIFT);
      double high = Double.longBitsToDouble((long) (first + k + 1) << SHIFT);
      double middle = exact((low + high) / 2);
      Arrays.setAll(values, j -> exact(low + (high - low) * (NODES[j] + 1) / 2) - middle);
      for (int j = 0; j < TERMS; j++) {
        table[TERMS * k + j] = DenseVectors.dot(FIT[j], values) + (j == 0 ? middle : 0);
      }
    }
  }

  public static Kernel of(List<Matern> fields) {
    return new Kernel(
        fields.stream().map(f -> new Scale(f.nu(), f.range(), f.sigma() * f.sigma())).toList());
  }

  public double variance() {
    return variance;
  }

  double longestRange() {
    return scales.stream().mapToDouble(Scale::range).max().orElseThrow();
  }

  /** For points that a {@link Metric} has placed. */
  double between(double[] a, double[] b) {
    double x = a[0] - b[0], y = a[1] - b[1], z = a[2] - b[2];
    return at(x * x + y * y + z * z);
  }

  public double at(double square) {
    long bits = Double.doubleToRawLongBits(square);
    int k = TERMS * ((int) (bits >>> SHIFT) - first);
    double[] c = table;
    if (k < 0 || k >= c.length) {
      return k < 0 ? exact(square) : 0;
    }
    double t = Double.longBitsToDouble((bits << 16 >>> 12) | 0x4000000000000000L) - 3;
    double t2 = t * t;
    return c[k]
        + t * c[k + 1]
        + t2 * (c[k + 2] + t * c[k + 3] + t2 * (c[k + 4] + t * c[k + 5] + t2 * c[k + 6]));
  }

  private double exact(double square) {
    double sum = 0;
    for (Scale scale : scales) {
      sum += scale.at(Math.sqrt(square));
    }
    return sum;
  }

  private static int interval(double square) {
    return (int) (Double.doubleToRawLongBits(square) >>> SHIFT);
  }
}
