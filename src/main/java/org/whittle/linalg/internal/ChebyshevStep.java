package org.whittle.linalg.internal;

/**
 * The step of {@link ChebyshevInverse} on a range of rows: y = c b + T x - y, where b, x and y are
 * places in one array. {@code VectorChebyshevStep} overrides it where the JVM has the vector
 * module.
 */
class ChebyshevStep {
  static final int GROUP = Kernels.GROUP;
  static final ChebyshevStep BEST =
      Kernels.vectorised(ChebyshevStep.class, "VectorChebyshevStep").orElseGet(ChebyshevStep::new);

  /** For rows of one number, with the digits of {@link #group}. */
  static void one(
      Wavefront rows, double[] t, int from, int to, double c, double[] w, int b, int x, int y) {
    int[] column = rows.column;
    for (int i = from; i < to; i++) {
      double sum = c * w[b + i] - w[y + i];
      for (int k = rows.start[i], end = rows.start[i + 1]; k < end; k++) {
        sum = Kernels.BEST.multiplyAdd(w[x + column[k]], t[k], sum);
      }
      w[y + i] = sum;
    }
  }

  /** For rows of 32 numbers. */
  void group(
      Wavefront rows, double[] t, int from, int to, double c, double[] w, int b, int x, int y) {
    for (int i = from; i < to; i++) {
      for (int j = 0; j < GROUP; j += 4) {
        fourColumns(rows, t, i, c, w, b + j + GROUP * i, x + j, y + j + GROUP * i);
      }
    }
  }

  private static void fourColumns(
      Wavefront rows, double[] t, int i, double c, double[] w, int b, int x, int y) {
    double s0 = c * w[b] - w[y];
    double s1 = c * w[b + 1] - w[y + 1];
    double s2 = c * w[b + 2] - w[y + 2];
    double s3 = c * w[b + 3] - w[y + 3];
    for (int k = rows.start[i], end = rows.start[i + 1]; k < end; k++) {
      int at = x + GROUP * rows.column[k];
      s0 += w[at] * t[k];
      s1 += w[at + 1] * t[k];
      s2 += w[at + 2] * t[k];
      s3 += w[at + 3] * t[k];
    }
    w[y] = s0;
    w[y + 1] = s1;
    w[y + 2] = s2;
    w[y + 3] = s3;
  }
}
