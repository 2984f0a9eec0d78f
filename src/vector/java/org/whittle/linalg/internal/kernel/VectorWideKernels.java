package org.whittle.linalg.internal.kernel;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;

/** The tiles for 32 registers: four rows of accumulators, each of four vectors. */
final class VectorWideKernels extends VectorKernels {
  private static final int TILE = 4 * LANES;

  /** So many rows of a group stay in the first-level cache while its tiles pass over them. */
  private static final int BAND = 48;

  @Override
  public void combine(double[] a, int m, int k, double[][] x, double[][] y, int n) {
    for (int j = 0; j < n; j += TILE) {
      int i = 0;
      for (; i + 1 < m; i += 4) {
        combineTile(a, i, m - 1, k, x, y, j);
      }
      if (i < m) {
        combineRow(a, i * k, k, x, y[i], j);
      }
    }
  }

  /** Rows past the last repeat the last. */
  private static void combineTile(
      double[] a, int i0, int last, int k, double[][] x, double[][] y, int j) {
    int i1 = i0 + 1, i2 = Math.min(i0 + 2, last), i3 = Math.min(i0 + 3, last);
    DoubleVector zero = broadcast(S, 0.0);
    DoubleVector s00 = zero, s01 = zero, s02 = zero, s03 = zero;
    DoubleVector s10 = zero, s11 = zero, s12 = zero, s13 = zero;
    DoubleVector s20 = zero, s21 = zero, s22 = zero, s23 = zero;
    DoubleVector s30 = zero, s31 = zero, s32 = zero, s33 = zero;
    for (int l = 0; l < k; l++) {
      double[] row = x[l];
      DoubleVector x0 = fromArray(S, row, j);
      DoubleVector x1 = fromArray(S, row, j + LANES);
      DoubleVector c0 = broadcast(S, a[i0 * k + l]);
      DoubleVector c1 = broadcast(S, a[i1 * k + l]);
      DoubleVector c2 = broadcast(S, a[i2 * k + l]);
      DoubleVector c3 = broadcast(S, a[i3 * k + l]);
      s00 = x0.fma(c0, s00);
      s01 = x1.fma(c0, s01);
      s10 = x0.fma(c1, s10);
      s11 = x1.fma(c1, s11);
      s20 = x0.fma(c2, s20);
      s21 = x1.fma(c2, s21);
      s30 = x0.fma(c3, s30);
      s31 = x1.fma(c3, s31);
      DoubleVector x2 = fromArray(S, row, j + 2 * LANES);
      DoubleVector x3 = fromArray(S, row, j + 3 * LANES);
      s02 = x2.fma(c0, s02);
      s03 = x3.fma(c0, s03);
      s12 = x2.fma(c1, s12);
      s13 = x3.fma(c1, s13);
      s22 = x2.fma(c2, s22);
      s23 = x3.fma(c2, s23);
      s32 = x2.fma(c3, s32);
      s33 = x3.fma(c3, s33);
    }
    s00.intoArray(y[i0], j);
    s01.intoArray(y[i0], j + LANES);
    s10.intoArray(y[i1], j);
    s11.intoArray(y[i1], j + LANES);
    s20.intoArray(y[i2], j);
    s21.intoArray(y[i2], j + LANES);
    s30.intoArray(y[i3], j);
    s31.intoArray(y[i3], j + LANES);
    s02.intoArray(y[i0], j + 2 * LANES);
    s03.intoArray(y[i0], j + 3 * LANES);
    s12.intoArray(y[i1], j + 2 * LANES);
    s13.intoArray(y[i1], j + 3 * LANES);
    s22.intoArray(y[i2], j + 2 * LANES);
    s23.intoArray(y[i2], j + 3 * LANES);
    s32.intoArray(y[i3], j + 2 * LANES);
    s33.intoArray(y[i3], j + 3 * LANES);
  }

  private static void combineRow(double[] a, int at, int k, double[][] x, double[] y, int from) {
    for (int j = from; j < from + TILE; j += 2 * LANES) {
      DoubleVector s0 = broadcast(S, 0.0), s1 = s0;
      for (int l = 0; l < k; l++) {
        DoubleVector c = broadcast(S, a[at + l]);
        s0 = fromArray(S, x[l], j).fma(c, s0);
        s1 = fromArray(S, x[l], j + LANES).fma(c, s1);
      }
      s0.intoArray(y, j);
      s1.intoArray(y, j + LANES);
    }
  }

  @Override
  public void updateStrip(double[] f, int a, int b, int c, int depth) {
    for (int i = 0; i < STRIP; i += 2 * LANES) {
      updateTile(f, a + i, b, c, depth);
    }
  }

  private static void updateTile(double[] f, int a, int b, int c, int depth) {
    DoubleVector zero = broadcast(S, 0.0);
    DoubleVector s00 = zero, s01 = zero;
    DoubleVector s10 = zero, s11 = zero;
    DoubleVector s20 = zero, s21 = zero;
    DoubleVector s30 = zero, s31 = zero;
    int gap = b - a;
    for (int l = a; l < a + STRIP * depth; l += STRIP) {
      DoubleVector x0 = fromArray(S, f, l);
      DoubleVector x1 = fromArray(S, f, l + LANES);
      DoubleVector c0 = broadcast(S, f[gap + l]);
      DoubleVector c1 = broadcast(S, f[gap + l + 1]);
      DoubleVector c2 = broadcast(S, f[gap + l + 2]);
      DoubleVector c3 = broadcast(S, f[gap + l + 3]);
      s00 = x0.fma(c0, s00);
      s01 = x1.fma(c0, s01);
      s10 = x0.fma(c1, s10);
      s11 = x1.fma(c1, s11);
      s20 = x0.fma(c2, s20);
      s21 = x1.fma(c2, s21);
      s30 = x0.fma(c3, s30);
      s31 = x1.fma(c3, s31);
    }
    int at = a + c;
    fromArray(S, f, at).sub(s00).intoArray(f, at);
    fromArray(S, f, at + LANES).sub(s01).intoArray(f, at + LANES);
    fromArray(S, f, at + STRIP).sub(s10).intoArray(f, at + STRIP);
    fromArray(S, f, at + STRIP + LANES).sub(s11).intoArray(f, at + STRIP + LANES);
    fromArray(S, f, at + 2 * STRIP).sub(s20).intoArray(f, at + 2 * STRIP);
    fromArray(S, f, at + 2 * STRIP + LANES).sub(s21).intoArray(f, at + 2 * STRIP + LANES);
    fromArray(S, f, at + 3 * STRIP).sub(s30).intoArray(f, at + 3 * STRIP);
    fromArray(S, f, at + 3 * STRIP + LANES).sub(s31).intoArray(f, at + 3 * STRIP + LANES);
  }

  @Override
  int stripsAtOnce() {
    return 2;
  }

  @Override
  public void updateTwoStrips(double[] f, int a0, int a1, int b, int c, int depth) {
    for (int i = 0; i < STRIP; i += 2 * LANES) {
      updateTwoTiles(f, a0 + i, a1 + i, b, c, depth);
    }
  }

  private static void updateTwoTiles(double[] f, int a0, int a1, int b, int c, int depth) {
    DoubleVector zero = broadcast(S, 0.0);
    DoubleVector s00 = zero, s01 = zero, s02 = zero, s03 = zero;
    DoubleVector s10 = zero, s11 = zero, s12 = zero, s13 = zero;
    DoubleVector s20 = zero, s21 = zero, s22 = zero, s23 = zero;
    DoubleVector s30 = zero, s31 = zero, s32 = zero, s33 = zero;
    for (int l = 0; l < STRIP * depth; l += STRIP) {
      DoubleVector x0 = fromArray(S, f, a0 + l);
      DoubleVector x1 = fromArray(S, f, a0 + l + LANES);
      DoubleVector c0 = broadcast(S, f[b + l]);
      DoubleVector c1 = broadcast(S, f[b + l + 1]);
      DoubleVector c2 = broadcast(S, f[b + l + 2]);
      DoubleVector c3 = broadcast(S, f[b + l + 3]);
      s00 = x0.fma(c0, s00);
      s01 = x1.fma(c0, s01);
      s10 = x0.fma(c1, s10);
      s11 = x1.fma(c1, s11);
      s20 = x0.fma(c2, s20);
      s21 = x1.fma(c2, s21);
      s30 = x0.fma(c3, s30);
      s31 = x1.fma(c3, s31);
      DoubleVector x2 = fromArray(S, f, a1 + l);
      DoubleVector x3 = fromArray(S, f, a1 + l + LANES);
      s02 = x2.fma(c0, s02);
      s03 = x3.fma(c0, s03);
      s12 = x2.fma(c1, s12);
      s13 = x3.fma(c1, s13);
      s22 = x2.fma(c2, s22);
      s23 = x3.fma(c2, s23);
      s32 = x2.fma(c3, s32);
      s33 = x3.fma(c3, s33);
    }
    int c0 = a0 + c, c1 = a1 + c;
    fromArray(S, f, c0).sub(s00).intoArray(f, c0);
    fromArray(S, f, c0 + LANES).sub(s01).intoArray(f, c0 + LANES);
    fromArray(S, f, c1).sub(s02).intoArray(f, c1);
    fromArray(S, f, c1 + LANES).sub(s03).intoArray(f, c1 + LANES);
    fromArray(S, f, c0 + STRIP).sub(s10).intoArray(f, c0 + STRIP);
    fromArray(S, f, c0 + STRIP + LANES).sub(s11).intoArray(f, c0 + STRIP + LANES);
    fromArray(S, f, c1 + STRIP).sub(s12).intoArray(f, c1 + STRIP);
    fromArray(S, f, c1 + STRIP + LANES).sub(s13).intoArray(f, c1 + STRIP + LANES);
    fromArray(S, f, c0 + 2 * STRIP).sub(s20).intoArray(f, c0 + 2 * STRIP);
    fromArray(S, f, c0 + 2 * STRIP + LANES).sub(s21).intoArray(f, c0 + 2 * STRIP + LANES);
    fromArray(S, f, c1 + 2 * STRIP).sub(s22).intoArray(f, c1 + 2 * STRIP);
    fromArray(S, f, c1 + 2 * STRIP + LANES).sub(s23).intoArray(f, c1 + 2 * STRIP + LANES);
    fromArray(S, f, c0 + 3 * STRIP).sub(s30).intoArray(f, c0 + 3 * STRIP);
    fromArray(S, f, c0 + 3 * STRIP + LANES).sub(s31).intoArray(f, c0 + 3 * STRIP + LANES);
    fromArray(S, f, c1 + 3 * STRIP).sub(s32).intoArray(f, c1 + 3 * STRIP);
    fromArray(S, f, c1 + 3 * STRIP + LANES).sub(s33).intoArray(f, c1 + 3 * STRIP + LANES);
  }

  @Override
  public void scatter(
      double[] x, int at, int shift, double[] l, int entry, int[] rows, int from, int to) {
    for (int k = from, end; k < to; k = end) {
      end = to - k < 2 * BAND ? to : k + BAND;
      for (int j = 0; j < GROUP; j += TILE) {
        scatterTile(x, at + j, shift + j, l, entry - 4 * from, rows, k, end);
      }
    }
  }

  private static void scatterTile(
      double[] x, int at, int lane, double[] l, int origin, int[] rows, int from, int to) {
    DoubleVector s00 = fromArray(S, x, at);
    DoubleVector s01 = fromArray(S, x, at + LANES);
    DoubleVector s10 = fromArray(S, x, at + GROUP);
    DoubleVector s11 = fromArray(S, x, at + GROUP + LANES);
    DoubleVector s20 = fromArray(S, x, at + 2 * GROUP);
    DoubleVector s21 = fromArray(S, x, at + 2 * GROUP + LANES);
    DoubleVector s30 = fromArray(S, x, at + 3 * GROUP);
    DoubleVector s31 = fromArray(S, x, at + 3 * GROUP + LANES);
    DoubleVector s02 = fromArray(S, x, at + 2 * LANES);
    DoubleVector s03 = fromArray(S, x, at + 3 * LANES);
    DoubleVector s12 = fromArray(S, x, at + GROUP + 2 * LANES);
    DoubleVector s13 = fromArray(S, x, at + GROUP + 3 * LANES);
    DoubleVector s22 = fromArray(S, x, at + 2 * GROUP + 2 * LANES);
    DoubleVector s23 = fromArray(S, x, at + 2 * GROUP + 3 * LANES);
    DoubleVector s32 = fromArray(S, x, at + 3 * GROUP + 2 * LANES);
    DoubleVector s33 = fromArray(S, x, at + 3 * GROUP + 3 * LANES);
    for (int k = from; k < to; k++) {
      int i = rows[k] + lane, e = origin + 4 * k;
      DoubleVector x0 = fromArray(S, x, i);
      DoubleVector x1 = fromArray(S, x, i + LANES);
      DoubleVector x2 = fromArray(S, x, i + 2 * LANES);
      DoubleVector x3 = fromArray(S, x, i + 3 * LANES);
      DoubleVector c0 = broadcast(S, l[e]);
      x0 = s00.fma(c0, x0);
      x1 = s01.fma(c0, x1);
      DoubleVector c1 = broadcast(S, l[e + 1]);
      x0 = s10.fma(c1, x0);
      x1 = s11.fma(c1, x1);
      DoubleVector c2 = broadcast(S, l[e + 2]);
      x0 = s20.fma(c2, x0);
      x1 = s21.fma(c2, x1);
      DoubleVector c3 = broadcast(S, l[e + 3]);
      x0 = s30.fma(c3, x0);
      x1 = s31.fma(c3, x1);
      x2 = s32.fma(c3, s22.fma(c2, s12.fma(c1, s02.fma(c0, x2))));
      x3 = s33.fma(c3, s23.fma(c2, s13.fma(c1, s03.fma(c0, x3))));
      x2.intoArray(x, i + 2 * LANES);
      x3.intoArray(x, i + 3 * LANES);
      x0.intoArray(x, i);
      x1.intoArray(x, i + LANES);
    }
  }

  @Override
  public void gather(
      double[] x, int at, int shift, double[] l, int entry, int[] rows, int from, int to) {
    for (int end = to, k; end > from; end = k) {
      k = end - from < 2 * BAND ? from : end - BAND;
      for (int j = 0; j < GROUP; j += TILE) {
        gatherTile(x, at + j, shift + j, l, entry - 4 * from, rows, k, end);
      }
    }
  }

  private static void gatherTile(
      double[] x, int at, int lane, double[] l, int origin, int[] rows, int from, int to) {
    DoubleVector s00 = fromArray(S, x, at);
    DoubleVector s01 = fromArray(S, x, at + LANES);
    DoubleVector s10 = fromArray(S, x, at + GROUP);
    DoubleVector s11 = fromArray(S, x, at + GROUP + LANES);
    DoubleVector s20 = fromArray(S, x, at + 2 * GROUP);
    DoubleVector s21 = fromArray(S, x, at + 2 * GROUP + LANES);
    DoubleVector s30 = fromArray(S, x, at + 3 * GROUP);
    DoubleVector s31 = fromArray(S, x, at + 3 * GROUP + LANES);
    DoubleVector s02 = fromArray(S, x, at + 2 * LANES);
    DoubleVector s03 = fromArray(S, x, at + 3 * LANES);
    DoubleVector s12 = fromArray(S, x, at + GROUP + 2 * LANES);
    DoubleVector s13 = fromArray(S, x, at + GROUP + 3 * LANES);
    DoubleVector s22 = fromArray(S, x, at + 2 * GROUP + 2 * LANES);
    DoubleVector s23 = fromArray(S, x, at + 2 * GROUP + 3 * LANES);
    DoubleVector s32 = fromArray(S, x, at + 3 * GROUP + 2 * LANES);
    DoubleVector s33 = fromArray(S, x, at + 3 * GROUP + 3 * LANES);
    for (int k = to - 1; k > from - 1; k--) {
      int i = rows[k] + lane, e = origin + 4 * k;
      DoubleVector x0 = fromArray(S, x, i);
      DoubleVector x1 = fromArray(S, x, i + LANES);
      DoubleVector c0 = broadcast(S, l[e]);
      DoubleVector c1 = broadcast(S, l[e + 1]);
      DoubleVector c2 = broadcast(S, l[e + 2]);
      DoubleVector c3 = broadcast(S, l[e + 3]);
      s00 = x0.fma(c0, s00);
      s01 = x1.fma(c0, s01);
      s10 = x0.fma(c1, s10);
      s11 = x1.fma(c1, s11);
      s20 = x0.fma(c2, s20);
      s21 = x1.fma(c2, s21);
      s30 = x0.fma(c3, s30);
      s31 = x1.fma(c3, s31);
      DoubleVector x2 = fromArray(S, x, i + 2 * LANES);
      DoubleVector x3 = fromArray(S, x, i + 3 * LANES);
      s02 = x2.fma(c0, s02);
      s03 = x3.fma(c0, s03);
      s12 = x2.fma(c1, s12);
      s13 = x3.fma(c1, s13);
      s22 = x2.fma(c2, s22);
      s23 = x3.fma(c2, s23);
      s32 = x2.fma(c3, s32);
      s33 = x3.fma(c3, s33);
    }
    s00.intoArray(x, at);
    s01.intoArray(x, at + LANES);
    s10.intoArray(x, at + GROUP);
    s11.intoArray(x, at + GROUP + LANES);
    s20.intoArray(x, at + 2 * GROUP);
    s21.intoArray(x, at + 2 * GROUP + LANES);
    s30.intoArray(x, at + 3 * GROUP);
    s31.intoArray(x, at + 3 * GROUP + LANES);
    s02.intoArray(x, at + 2 * LANES);
    s03.intoArray(x, at + 3 * LANES);
    s12.intoArray(x, at + GROUP + 2 * LANES);
    s13.intoArray(x, at + GROUP + 3 * LANES);
    s22.intoArray(x, at + 2 * GROUP + 2 * LANES);
    s23.intoArray(x, at + 2 * GROUP + 3 * LANES);
    s32.intoArray(x, at + 3 * GROUP + 2 * LANES);
    s33.intoArray(x, at + 3 * GROUP + 3 * LANES);
  }
}
