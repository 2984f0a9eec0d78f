package org.whittle.linalg.internal.multigrid;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Gauss-Seidel within each chunk of rows, and Jacobi between chunks. It splits a symmetric matrix
 * as A = L + C + U + E, with L and U the strict triangles inside chunks. E is the diagonal,
 * enlarged where a row couples strongly to other chunks so that the sweeps always converge, and C
 * is the rest. Only L and C are kept, and a row of L serves as a column of U while it is in the
 * cache, since memory traffic limits the sweeps. Blocks count as numbers, so those on the diagonal
 * must be identities.
 */
final class Smoother {
  /** The share of the diagonal that couplings to other chunks may reach before E grows. */
  private static final double SAFE_COUPLING = 2.0 / 3;

  private final RowSweep crossAndDiagonal;
  private final RowSweep cross;
  private final RowSweep lower;
  private final RowSweep forward;
  private final RowSweep backward;

  /** Takes over the matrix's arrays, for L. */
  Smoother(Rows a, double[] diagonal) {
    int n = a.rows();
    double[] root = Arrays.stream(diagonal).map(Math::sqrt).toArray();
    int[] start = new int[n + 1];
    RowChunks chunks = a.chunks();
    chunks.forEach(
        (chunk, from, to) -> {
          for (int i = from; i < to; i++) {
            start[i + 1] = crossings(a, i, from, to);
          }
        });
    for (int i = 0; i < n; i++) {
      start[i + 1] += start[i];
    }
    Rows c =
        new Rows(
            n,
            start,
            new int[start[n]],
            new double[start[n] * a.height * a.width],
            a.height,
            a.width);
    int[] first = new int[n];
    int[] end = new int[n];
    double[] growth = new double[n];
    double[] inverse = new double[n];
    chunks.forEach(
        (chunk, from, to) -> {
          for (int i = from; i < to; i++) {
            first[i] = i == from ? a.start[i] : end[i - 1];
            end[i] = split(a, i, from, to, first[i], c);
            growth[i] = growth(c, root, i);
            inverse[i] = 1 / (diagonal[i] + growth[i]);
          }
        });
    int[] crossEnd = Arrays.copyOfRange(start, 1, n + 1);
    double[] negated = Arrays.stream(diagonal).map(d -> -d).toArray();
    crossAndDiagonal = new RowSweep(c, chunks, start, crossEnd, null, negated, false);
    cross = new RowSweep(c, chunks, start, crossEnd, null, growth, false);
    lower = new RowSweep(a, chunks, first, end, null, null, false);
    forward = new RowSweep(a, chunks, first, end, inverse, null, false);
    backward = new RowSweep(a, chunks, first, end, inverse, null, true);
  }

  /** r = b - A x, where a null b stands for zeros. */
  void residual(double @Nullable [] b, double[] x, double[] r) {
    crossAndDiagonal.apply(b, x, r);
    lower.apply(r, x, r, r);
  }

  /** A forward sweep from zero, x = (E + L)^-1 b, and its residual r = -(C + U) x. */
  void forward(double[] b, double[] x, double[] r) {
    Arrays.fill(r, 0);
    forward.apply(b, x, x, r);
    cross.apply(r, x, r);
  }

  /** A backward sweep: x = (E + U)^-1 (b - (L + C) x). */
  void backward(double[] b, double[] x, double[] scratch) {
    cross.apply(b, x, scratch);
    backward.apply(scratch, x, x, scratch);
  }

  private static double growth(Rows c, double[] root, int i) {
    double coupling = 0;
    for (int k = c.start[i]; k < c.start[i + 1]; k++) {
      coupling += c.size(k) / root[c.column[k]];
    }
    return Math.max(0, root[i] * (coupling - SAFE_COUPLING * root[i]) / 2);
  }

  private static int crossings(Rows a, int i, int from, int to) {
    int count = 0;
    for (int k = a.start[i]; k < a.start[i + 1]; k++) {
      count += a.column[k] < from || a.column[k] >= to ? 1 : 0;
    }
    return count;
  }

  /** Moves row i's entries to C, or those of L up to {@code at}, and returns where these end. */
  private static int split(Rows a, int i, int from, int to, int at, Rows c) {
    int next = at;
    for (int k = a.start[i], crossing = c.start[i]; k < a.start[i + 1]; k++) {
      if (a.column[k] < from || a.column[k] >= to) {
        move(a, k, c, crossing++);
      } else if (a.column[k] < i) {
        move(a, k, a, next++);
      }
    }
    return next;
  }

  private static void move(Rows a, int k, Rows target, int at) {
    int area = a.height * a.width;
    target.column[at] = a.column[k];
    if (area == 1) {
      target.value[at] = a.value[k];
    } else {
      System.arraycopy(a.value, k * area, target.value, at * area, area);
    }
  }
}
