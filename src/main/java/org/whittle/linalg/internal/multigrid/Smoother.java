package org.whittle.linalg.internal.multigrid;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Gauss-Seidel within each chunk of rows, and Jacobi between chunks. It splits a symmetric matrix
 * as A = L + C + U + E, with L and U the strict triangles inside chunks. E is the diagonal,
 * enlarged where a row couples strongly to other chunks so that the sweeps always converge, and C
 * is the rest. Each row is stored in that order, so that every product below reads one range of it.
 */
final class Smoother {
  /** The share of the diagonal that couplings to other chunks may reach before E grows. */
  private static final double SAFE_COUPLING = 2.0 / 3;

  private final RowSweep whole;
  private final RowSweep forward;
  private final RowSweep afterForward;
  private final RowSweep beforeBackward;
  private final RowSweep backward;

  Smoother(Rows a, double[] diagonal) {
    int n = a.rows();
    double[] root = Arrays.stream(diagonal).map(Math::sqrt).toArray();
    int[] start = new int[n + 1];
    double[] growth = new double[n];
    RowChunks chunks = a.chunks();
    chunks.forEach(
        (chunk, from, to) -> {
          for (int i = from; i < to; i++) {
            growth[i] = growth(a, root, i, from, to);
          }
        });
    for (int i = 0; i < n; i++) {
      start[i + 1] = start[i] + a.start[i + 1] - a.start[i] + (growth[i] > 0 ? 1 : 0);
    }
    Rows split = new Rows(n, start, new int[start[n]], new double[start[n]]);
    int[] cross = new int[n];
    int[] upper = new int[n];
    int[] last = new int[n];
    double[] inverse = new double[n];
    chunks.forEach(
        (chunk, from, to) -> {
          for (int i = from; i < to; i++) {
            cross[i] = copy(a, i, from, i, split, start[i]);
            upper[i] = copy(a, i, to, n, split, copy(a, i, 0, from, split, cross[i]));
            if (growth[i] > 0) {
              split.column[upper[i]] = i;
              split.value[upper[i]++] = -growth[i];
            }
            last[i] = copy(a, i, i + 1, to, split, upper[i]);
            split.column[last[i]] = i;
            split.value[last[i]] = diagonal[i] + growth[i];
            inverse[i] = 1 / split.value[last[i]];
          }
        });
    whole = RowSweep.of(split);
    forward = new RowSweep(split, chunks, start, cross, inverse, false);
    afterForward = new RowSweep(split, chunks, cross, last, null, false);
    beforeBackward = new RowSweep(split, chunks, start, upper, null, false);
    backward = new RowSweep(split, chunks, upper, last, inverse, true);
  }

  /** r = b - A x, where a null b stands for zeros. */
  void residual(double @Nullable [] b, double[] x, double[] r) {
    whole.apply(b, x, r);
  }

  /** A forward sweep from zero: x = (E + L)^-1 b. */
  void forward(double[] b, double[] x) {
    forward.apply(b, x, x);
  }

  /** The residual right after {@link #forward}: r = -(C + U) x. */
  void residualOfForward(double[] x, double[] r) {
    afterForward.apply(null, x, r);
  }

  /** A backward sweep: x = (E + U)^-1 (b - (L + C) x). */
  void backward(double[] b, double[] x, double[] scratch) {
    beforeBackward.apply(b, x, scratch);
    backward.apply(scratch, x, x);
  }

  private static double growth(Rows a, double[] root, int i, int from, int to) {
    double coupling = 0;
    for (int k = a.start[i]; k < a.start[i + 1]; k++) {
      if (a.column[k] < from || a.column[k] >= to) {
        coupling += Math.abs(a.value[k]) / root[a.column[k]];
      }
    }
    return Math.max(0, root[i] * (coupling - SAFE_COUPLING * root[i]) / 2);
  }

  /** Copies row i's entries in a range of columns, and returns where the next one goes. */
  private static int copy(Rows a, int i, int fromColumn, int toColumn, Rows target, int at) {
    int next = at;
    for (int k = a.start[i]; k < a.start[i + 1]; k++) {
      if (a.column[k] >= fromColumn && a.column[k] < toColumn) {
        target.column[next] = a.column[k];
        target.value[next++] = a.value[k];
      }
    }
    return next;
  }
}
