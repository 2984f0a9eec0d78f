package org.whittle.linalg;

/** Arithmetic on vectors that are held as plain arrays. */
public final class DenseVectors {
  private DenseVectors() {}

  /** The sum of x[i] y[i] over the entries of x, added in their order. */
  public static double dot(double[] x, double[] y) {
    double sum = 0;
    for (int i = 0; i < x.length; i++) {
      sum += x[i] * y[i];
    }
    return sum;
  }
}
