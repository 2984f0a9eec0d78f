package org.whittle.element;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Polynomials on a reference cell, in {@link CellType}'s coordinates. */
public final class Polynomials {
  private Polynomials() {}

  /** The dimension of the polynomials up to this degree. */
  public static int count(int dim, int degree) {
    int count = 1;
    for (int k = 1; k <= dim; k++) {
      count = count * (degree + k) / k;
    }
    return count;
  }

  /** All {@code dim + 1} exponents that sum to the degree. Their monomials span the polynomials. */
  public static List<int[]> exponents(int dim, int degree) {
    if (dim == 0) {
      return List.of(new int[] {degree});
    }
    List<int[]> all = new ArrayList<>();
    for (int last = 0; last <= degree; last++) {
      for (int[] head : exponents(dim - 1, degree - last)) {
        int[] exponent = Arrays.copyOf(head, dim + 1);
        exponent[dim] = last;
        all.add(exponent);
      }
    }
    return all;
  }

  /**
   * Dubiner's basis at a point, orthonormal on a simplex of measure 1. It is ordered by degree, so
   * the basis of a lower degree is its beginning.
   */
  public static double[] orthonormal(int degree, double[] barycentric) {
    int dim = barycentric.length - 1;
    double[] values = new double[count(dim, degree)];
    int at = 0;
    for (int total = 0; total <= degree; total++) {
      for (int[] n : exponents(dim - 1, total)) {
        double value = 1;
        double scale = barycentric[0];
        for (int k = 1, below = 0; k <= dim; below += n[k - 1], k++) {
          scale += barycentric[k];
          value *=
              jacobi(n[k - 1], 2 * below + k - 1, 2 * barycentric[k] - scale, scale)
                  * Math.sqrt((2.0 * (below + n[k - 1]) + k) / k);
        }
        values[at++] = value;
      }
    }
    return values;
  }

  /**
   * The same on any cell. On a tensor cell they are products of Legendre's, and the degree counts
   * along each axis.
   */
  public static double[] orthonormal(CellType cell, int degree, double[] point) {
    if (cell.isSimplex()) {
      return orthonormal(degree, point);
    }
    double[][] lines =
        IntStream.rangeClosed(1, cell.dim())
            .mapToObj(k -> orthonormal(degree, CellType.point(point[k])))
            .toArray(double[][]::new);
    DoubleStream.Builder values = DoubleStream.builder();
    for (int top = 0; top <= degree; top++) {
      for (int index = 0; index < Math.pow(top + 1, lines.length); index++) {
        double value = 1;
        boolean reaches = false;
        for (int k = 0, rest = index; k < lines.length; k++, rest /= top + 1) {
          value *= lines[k][rest % (top + 1)];
          reaches |= rest % (top + 1) == top;
        }
        if (reaches) {
          values.add(value);
        }
      }
    }
    return values.build().toArray();
  }

  /** s^n times the Jacobi polynomial P_n^(alpha, 0) at t / s. */
  static double jacobi(int n, int alpha, double t, double s) {
    double previous = 1;
    double current = ((alpha + 2) * t + alpha * s) / 2;
    for (int k = 1; k < n; k++) {
      double m = 2 * k + alpha;
      double next =
          ((m + 1) * (alpha * alpha * s + m * (m + 2) * t) * current
                  - 2 * (m + 2) * (k + alpha) * k * s * s * previous)
              / (2 * m * (k + 1) * (k + alpha + 1));
      previous = current;
      current = next;
    }
    return n == 0 ? 1 : current;
  }
}
