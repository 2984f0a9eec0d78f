package org.whittle.linalg.internal.chebyshev;

import org.whittle.linalg.internal.kernel.Kernels;
import org.whittle.linalg.internal.multigrid.Rows;

/**
 * One step of Clenshaw's recurrence on 8 columns side by side, in one pass: y = c b + T x - y.
 * {@code VectorClenshawStep} overrides it, with the same digits, where the JVM has the vector
 * module.
 */
class ClenshawStep {
  static final int WIDTH = 8;

  /**
   * Unused entries at the start of each vector, which with the array's header fill a cache line.
   */
  static final int MARGIN = 6;

  static ClenshawStep best() {
    return Kernels.vectorised(ClenshawStep.class, "VectorClenshawStep")
        .orElseGet(ClenshawStep::new);
  }

  void run(Rows t, int from, int to, double c, double[] b, double[] x, double[] y) {
    for (int i = from; i < to; i++) {
      halfRow(t, i, MARGIN, c, b, x, y);
      halfRow(t, i, MARGIN + 4, c, b, x, y);
    }
  }

  private static void halfRow(
      Rows t, int i, int lane, double c, double[] b, double[] x, double[] y) {
    int at = WIDTH * i + lane;
    double s0 = c * b[at] - y[at];
    double s1 = c * b[at + 1] - y[at + 1];
    double s2 = c * b[at + 2] - y[at + 2];
    double s3 = c * b[at + 3] - y[at + 3];
    for (int k = t.start[i], end = t.start[i + 1]; k < end; k++) {
      int j = WIDTH * t.column[k] + lane;
      s0 += t.value[k] * x[j];
      s1 += t.value[k] * x[j + 1];
      s2 += t.value[k] * x[j + 2];
      s3 += t.value[k] * x[j + 3];
    }
    y[at] = s0;
    y[at + 1] = s1;
    y[at + 2] = s2;
    y[at + 3] = s3;
  }
}
