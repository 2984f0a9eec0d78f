package org.whittle.linalg.internal.chebyshev;

import org.whittle.linalg.internal.kernel.Kernels;

/**
 * The two sweeps of {@link Ssor} on a range of rows. {@code VectorSorKernels} overrides those for a
 * group where the JVM has the vector module.
 */
class SorKernels {
  static final int GROUP = Kernels.GROUP;

  /** No index is larger. A kernel masks with it to tell the JIT that sums cannot overflow. */
  static final int LAST_INDEX = (1 << 30) - 1;

  static final SorKernels BEST =
      Kernels.vectorised(SorKernels.class, "VectorSorKernels").orElseGet(SorKernels::new);

  /** Where the iterate y, the sweeps' results t and the load b start in one array. */
  record Places(int y, int t, int b) {}

  /** {@link #backward} for rows of one number, with the same digits. */
  static void backwardOne(Ssor a, int from, int to, double[] w, Places at) {
    for (int i = to - 1; i >= from; i--) {
      w[at.t + i] = addRow(a, a.rows.size + i, w[at.y + i], w, at.t);
    }
  }

  /** {@link #forward} for rows of one number, with the same digits. */
  static void forwardOne(Ssor a, int from, int to, double step, double[] w, Places at) {
    for (int i = from; i < to; i++) {
      relaxOne(a, i, step, w, at);
    }
  }

  private static void relaxOne(Ssor a, int i, double step, double[] w, Places at) {
    Kernels fused = Kernels.BEST;
    double y = w[at.y + i];
    double t = w[at.t + i];
    double u = fused.multiplyAdd(w[at.b + i], -a.scale[i], fused.multiplyAdd(t, -a.theta, y));
    u = addRow(a, i, u, w, at.t);
    w[at.y + i] = fused.multiplyAdd(t + u, -step, y);
    w[at.t + i] = u;
  }

  private static double addRow(Ssor a, int row, double sum, double[] w, int t) {
    int[] column = a.rows.column;
    for (int k = a.rows.start[row], end = a.rows.start[row + 1]; k < end; k++) {
      sum = Kernels.BEST.multiplyAdd(w[t + column[k]], a.values[k], sum);
    }
    return sum;
  }

  /** Sets t = E^-T y, in rows of 32 numbers. */
  void backward(Ssor a, int from, int to, double[] w, Places at) {
    for (int i = to - 1; i >= from; i--) {
      System.arraycopy(w, at.y + GROUP * i, w, at.t + GROUP * i, GROUP);
      addRows(a, a.rows.size + i, w, at.t, GROUP * i);
    }
  }

  /**
   * Takes step times the residual P y - E^-1 S b from y, in rows of 32 numbers. It needs the t of
   * {@link #backward}, and spoils it.
   */
  void forward(Ssor a, int from, int to, double step, double[] w, Places at) {
    double[] old = new double[GROUP];
    for (int i = from; i < to; i++) {
      int y = at.y + GROUP * i, t = at.t + GROUP * i, b = at.b + GROUP * i;
      System.arraycopy(w, t, old, 0, GROUP);
      for (int j = 0; j < GROUP; j++) {
        w[t + j] = w[y + j] - a.theta * old[j] - a.scale[i] * w[b + j];
      }
      addRows(a, i, w, at.t, GROUP * i);
      for (int j = 0; j < GROUP; j++) {
        w[y + j] -= step * (old[j] + w[t + j]);
      }
    }
  }

  private static void addRows(Ssor a, int row, double[] w, int t, int target) {
    int[] column = a.rows.column;
    double[] values = a.values;
    for (int j = t; j < t + GROUP; j += 4) {
      int i = j + target;
      double s0 = w[i], s1 = w[i + 1], s2 = w[i + 2], s3 = w[i + 3];
      for (int k = a.rows.start[row], end = a.rows.start[row + 1]; k < end; k++) {
        int at = j + GROUP * column[k];
        s0 += w[at] * values[k];
        s1 += w[at + 1] * values[k];
        s2 += w[at + 2] * values[k];
        s3 += w[at + 3] * values[k];
      }
      w[i] = s0;
      w[i + 1] = s1;
      w[i + 2] = s2;
      w[i + 3] = s3;
    }
  }
}
