package org.whittle.linalg.internal.kernel;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;

/**
 * The tiles for 16 registers of four lanes, with the same digits as those for 32. A panel's four
 * rows of a group do not fit these registers. So the solves keep two rows of L there instead, and
 * pass along the group, in a loop whose length the compiler knows.
 */
final class VectorNarrowKernels extends VectorKernels {
  /**
   * Each accumulator loads a zero of its own. If they share one, the JIT of Java 17 may copy them
   * between registers in every step, which costs a third of the speed.
   */
  private static final double[] ZEROS = new double[16];

  @Override
  public void updateStrip(double[] f, int a, int b, int c, int depth) {
    updateTwoColumns(f, a, b, c, depth);
    updateTwoColumns(f, a, b + 2, c + 2 * STRIP, depth);
  }

  private static void updateTwoColumns(double[] f, int a, int b, int c, int depth) {
    DoubleVector s00 = fromArray(S, ZEROS, 0), s01 = fromArray(S, ZEROS, 1);
    DoubleVector s02 = fromArray(S, ZEROS, 2), s03 = fromArray(S, ZEROS, 3);
    DoubleVector s10 = fromArray(S, ZEROS, 4), s11 = fromArray(S, ZEROS, 5);
    DoubleVector s12 = fromArray(S, ZEROS, 6), s13 = fromArray(S, ZEROS, 7);
    int gap = b - a;
    for (int l = a; l < a + STRIP * depth; l += STRIP) {
      DoubleVector c0 = broadcast(S, f[gap + l]), c1 = broadcast(S, f[gap + l + 1]);
      DoubleVector x0 = fromArray(S, f, l);
      s00 = x0.fma(c0, s00);
      s10 = x0.fma(c1, s10);
      DoubleVector x1 = fromArray(S, f, l + LANES);
      s01 = x1.fma(c0, s01);
      s11 = x1.fma(c1, s11);
      DoubleVector x2 = fromArray(S, f, l + 2 * LANES);
      s02 = x2.fma(c0, s02);
      s12 = x2.fma(c1, s12);
      DoubleVector x3 = fromArray(S, f, l + 3 * LANES);
      s03 = x3.fma(c0, s03);
      s13 = x3.fma(c1, s13);
    }
    int at = a + c, next = at + STRIP;
    fromArray(S, f, at).sub(s00).intoArray(f, at);
    fromArray(S, f, at + LANES).sub(s01).intoArray(f, at + LANES);
    fromArray(S, f, at + 2 * LANES).sub(s02).intoArray(f, at + 2 * LANES);
    fromArray(S, f, at + 3 * LANES).sub(s03).intoArray(f, at + 3 * LANES);
    fromArray(S, f, next).sub(s10).intoArray(f, next);
    fromArray(S, f, next + LANES).sub(s11).intoArray(f, next + LANES);
    fromArray(S, f, next + 2 * LANES).sub(s12).intoArray(f, next + 2 * LANES);
    fromArray(S, f, next + 3 * LANES).sub(s13).intoArray(f, next + 3 * LANES);
  }

  @Override
  public void scatter(
      double[] x, int at, int shift, double[] l, int entry, int[] rows, int from, int to) {
    int origin = entry - 4 * from;
    scatterPairs(x, at, shift, l, origin, rows, from, to);
    if ((to - from) % 2 == 1) {
      scatterRow(x, at, rows[to - 1] + shift, l, origin + 4 * (to - 1));
    }
  }

  private static void scatterPairs(
      double[] x, int at, int shift, double[] l, int origin, int[] rows, int from, int to) {
    for (int k = from; k < to - 1; k += 2) {
      int i = rows[k] + shift, j = rows[k + 1] + shift, e = origin + 4 * k, g = e + 4;
      DoubleVector c0 = broadcast(S, l[e]), c1 = broadcast(S, l[e + 1]);
      DoubleVector c2 = broadcast(S, l[e + 2]), c3 = broadcast(S, l[e + 3]);
      DoubleVector d0 = broadcast(S, l[g]), d1 = broadcast(S, l[g + 1]);
      DoubleVector d2 = broadcast(S, l[g + 2]), d3 = broadcast(S, l[g + 3]);
      for (int v = 0; v < GROUP; v += LANES) {
        DoubleVector p0 = fromArray(S, x, at + v), p1 = fromArray(S, x, at + v + GROUP);
        DoubleVector p2 = fromArray(S, x, at + v + 2 * GROUP),
            p3 = fromArray(S, x, at + v + 3 * GROUP);
        p3.fma(c3, p2.fma(c2, p1.fma(c1, p0.fma(c0, fromArray(S, x, i + v))))).intoArray(x, i + v);
        p3.fma(d3, p2.fma(d2, p1.fma(d1, p0.fma(d0, fromArray(S, x, j + v))))).intoArray(x, j + v);
      }
    }
  }

  private static void scatterRow(double[] x, int at, int i, double[] l, int e) {
    DoubleVector c0 = broadcast(S, l[e]), c1 = broadcast(S, l[e + 1]);
    DoubleVector c2 = broadcast(S, l[e + 2]), c3 = broadcast(S, l[e + 3]);
    for (int v = 0; v < GROUP; v += LANES) {
      DoubleVector p0 = fromArray(S, x, at + v), p1 = fromArray(S, x, at + v + GROUP);
      DoubleVector p2 = fromArray(S, x, at + v + 2 * GROUP),
          p3 = fromArray(S, x, at + v + 3 * GROUP);
      p3.fma(c3, p2.fma(c2, p1.fma(c1, p0.fma(c0, fromArray(S, x, i + v))))).intoArray(x, i + v);
    }
  }

  @Override
  public void gather(
      double[] x, int at, int shift, double[] l, int entry, int[] rows, int from, int to) {
    gatherPairs(x, at, shift, l, entry - 4 * from, rows, from, to);
    if ((to - from) % 2 == 1) {
      gatherRow(x, at, rows[from] + shift, l, entry);
    }
  }

  private static void gatherPairs(
      double[] x, int at, int shift, double[] l, int origin, int[] rows, int from, int to) {
    for (int k = to - 1; k > from; k -= 2) {
      int i = rows[k] + shift, j = rows[k - 1] + shift, e = origin + 4 * k, g = e - 4;
      DoubleVector c0 = broadcast(S, l[e]), c1 = broadcast(S, l[e + 1]);
      DoubleVector c2 = broadcast(S, l[e + 2]), c3 = broadcast(S, l[e + 3]);
      DoubleVector d0 = broadcast(S, l[g]), d1 = broadcast(S, l[g + 1]);
      DoubleVector d2 = broadcast(S, l[g + 2]), d3 = broadcast(S, l[g + 3]);
      for (int v = 0; v < GROUP; v += LANES) {
        int p = at + v;
        DoubleVector u = fromArray(S, x, i + v), w = fromArray(S, x, j + v);
        w.fma(d0, u.fma(c0, fromArray(S, x, p))).intoArray(x, p);
        w.fma(d1, u.fma(c1, fromArray(S, x, p + GROUP))).intoArray(x, p + GROUP);
        w.fma(d2, u.fma(c2, fromArray(S, x, p + 2 * GROUP))).intoArray(x, p + 2 * GROUP);
        w.fma(d3, u.fma(c3, fromArray(S, x, p + 3 * GROUP))).intoArray(x, p + 3 * GROUP);
      }
    }
  }

  private static void gatherRow(double[] x, int at, int i, double[] l, int e) {
    DoubleVector c0 = broadcast(S, l[e]), c1 = broadcast(S, l[e + 1]);
    DoubleVector c2 = broadcast(S, l[e + 2]), c3 = broadcast(S, l[e + 3]);
    for (int v = 0; v < GROUP; v += LANES) {
      int p = at + v;
      DoubleVector u = fromArray(S, x, i + v);
      u.fma(c0, fromArray(S, x, p)).intoArray(x, p);
      u.fma(c1, fromArray(S, x, p + GROUP)).intoArray(x, p + GROUP);
      u.fma(c2, fromArray(S, x, p + 2 * GROUP)).intoArray(x, p + 2 * GROUP);
      u.fma(c3, fromArray(S, x, p + 3 * GROUP)).intoArray(x, p + 3 * GROUP);
    }
  }
}
