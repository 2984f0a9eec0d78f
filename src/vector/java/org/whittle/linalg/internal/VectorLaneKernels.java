package org.whittle.linalg.internal;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** {@link LaneKernels}, written out for the reason that {@link VectorKernels} gives. */
final class VectorLaneKernels extends LaneKernels {
  private static final VectorSpecies<Double> S = VectorKernels.S;
  private static final int LANES = S.length();
  private static final boolean WIDE = VectorKernels.WIDE;

  @Override
  void update(double[] l, int a, int b, int rows, int stride, int length, int[] targets, int t, int base) {
    if (WIDE) {
      for (int j = 0; j < WIDTH; j += LANES) {
        updateTile(l, a + j, b + j, stride, length, targets, t, base + j);
      }
      return;
    }
    for (int i = 0; i < Math.min(4, rows); i += 2) {
      for (int j = 0; j < (a == b ? i + 2 : 4); j += 2) {
        updateQuarter(l, a + i * stride, b + j * stride, stride, length, targets, t + i + 4 * j, base);
      }
    }
  }

  /** Two rows by two, where an entry is two vectors. */
  private static void updateQuarter(double[] l, int a, int b, int stride, int length, int[] targets, int t, int base) {
    DoubleVector zero = broadcast(S, 0.0);
    DoubleVector s00 = zero, s01 = zero, s10 = zero, s11 = zero;
    DoubleVector t00 = zero, t01 = zero, t10 = zero, t11 = zero;
    for (int k = 0; k < length; k += WIDTH) {
DoubleVector x0 = fromArray(S, l, k + a);
DoubleVector x1 = fromArray(S, l, k + a + stride);
DoubleVector y0 = fromArray(S, l, k + b);
DoubleVector y1 = fromArray(S, l, k + b + stride);
s00 = x0.fma(y0, s00);
s01 = x1.fma(y0, s01);
s10 = x0.fma(y1, s10);
s11 = x1.fma(y1, s11);
x0 = fromArray(S, l, k + a + LANES);
x1 = fromArray(S, l, k + a + stride + LANES);
y0 = fromArray(S, l, k + b + LANES);
y1 = fromArray(S, l, k + b + stride + LANES);
t00 = x0.fma(y0, t00);
t01 = x1.fma(y0, t01);
t10 = x0.fma(y1, t10);
t11 = x1.fma(y1, t11);
}
int at = base + targets[t];
fromArray(S, l, at).sub(s00).intoArray(l, at);
fromArray(S, l, at + LANES).sub(t00).intoArray(l, at + LANES);
at = base + targets[t + 1];
fromArray(S, l, at).sub(s01).intoArray(l, at);
fromArray(S, l, at + LANES).sub(t01).intoArray(l, at + LANES);
at = base + targets[t + 4];
fromArray(S, l, at).sub(s10).intoArray(l, at);
fromArray(S, l, at + LANES).sub(t10).intoArray(l, at + LANES);
at = base + targets[t + 5];
fromArray(S, l, at).sub(s11).intoArray(l, at);
fromArray(S, l, at + LANES).sub(t11).intoArray(l, at + LANES);
}

  private static void updateTile(
      double[] l, int a, int b, int stride, int length, int[] targets, int t, int base) {
    DoubleVector zero = broadcast(S, 0.0);
    DoubleVector s00 = zero, s01 = zero, s02 = zero, s03 = zero;
    DoubleVector s10 = zero, s11 = zero, s12 = zero, s13 = zero;
    DoubleVector s20 = zero, s21 = zero, s22 = zero, s23 = zero;
    DoubleVector s30 = zero, s31 = zero, s32 = zero, s33 = zero;
    for (int k = 0; k < length; k += WIDTH) {
      DoubleVector x0 = fromArray(S, l, k + a);
      DoubleVector x1 = fromArray(S, l, k + a + stride);
      DoubleVector x2 = fromArray(S, l, k + a + 2 * stride);
      DoubleVector x3 = fromArray(S, l, k + a + 3 * stride);
      DoubleVector y0 = fromArray(S, l, k + b);
      s00 = x0.fma(y0, s00);
      s01 = x1.fma(y0, s01);
      s02 = x2.fma(y0, s02);
      s03 = x3.fma(y0, s03);
      DoubleVector y1 = fromArray(S, l, k + b + stride);
      s10 = x0.fma(y1, s10);
      s11 = x1.fma(y1, s11);
      s12 = x2.fma(y1, s12);
      s13 = x3.fma(y1, s13);
        DoubleVector y2 = fromArray(S, l, k + b + 2 * stride);
        s20 = x0.fma(y2, s20);
        s21 = x1.fma(y2, s21);
        s22 = x2.fma(y2, s22);
        s23 = x3.fma(y2, s23);
        DoubleVector y3 = fromArray(S, l, k + b + 3 * stride);
        s30 = x0.fma(y3, s30);
        s31 = x1.fma(y3, s31);
        s32 = x2.fma(y3, s32);
        s33 = x3.fma(y3, s33);
    }
    int at = base + targets[t];
    fromArray(S, l, at).sub(s00).intoArray(l, at);
    at = base + targets[t + 1];
    fromArray(S, l, at).sub(s01).intoArray(l, at);
    at = base + targets[t + 2];
    fromArray(S, l, at).sub(s02).intoArray(l, at);
    at = base + targets[t + 3];
    fromArray(S, l, at).sub(s03).intoArray(l, at);
    at = base + targets[t + 4];
    fromArray(S, l, at).sub(s10).intoArray(l, at);
    at = base + targets[t + 5];
    fromArray(S, l, at).sub(s11).intoArray(l, at);
    at = base + targets[t + 6];
    fromArray(S, l, at).sub(s12).intoArray(l, at);
    at = base + targets[t + 7];
    fromArray(S, l, at).sub(s13).intoArray(l, at);
      at = base + targets[t + 8];
      fromArray(S, l, at).sub(s20).intoArray(l, at);
      at = base + targets[t + 9];
      fromArray(S, l, at).sub(s21).intoArray(l, at);
      at = base + targets[t + 10];
      fromArray(S, l, at).sub(s22).intoArray(l, at);
      at = base + targets[t + 11];
      fromArray(S, l, at).sub(s23).intoArray(l, at);
      at = base + targets[t + 12];
      fromArray(S, l, at).sub(s30).intoArray(l, at);
      at = base + targets[t + 13];
      fromArray(S, l, at).sub(s31).intoArray(l, at);
      at = base + targets[t + 14];
      fromArray(S, l, at).sub(s32).intoArray(l, at);
      at = base + targets[t + 15];
      fromArray(S, l, at).sub(s33).intoArray(l, at);
  }

  @Override
  void pivot(double[] l, int at, int stride, int below) {
    for (int p = at; p < at + WIDTH; p += LANES) {
      DoubleVector r = broadcast(S, 1).div(fromArray(S, l, p).sqrt());
      r.intoArray(l, p);
      for (int i = 1; i <= below; i++) {
        int row = p + i * stride;
        DoubleVector x = fromArray(S, l, row).mul(r);
        x.intoArray(l, row);
        for (int j = 1; j <= i; j++) {
          fromArray(S, l, row + j * WIDTH)
              .sub(x.mul(fromArray(S, l, p + j * stride)))
              .intoArray(l, row + j * WIDTH);
        }
      }
    }
  }

  @Override
  void divide(double[] l, int block, int stride, int from, int to) {
    for (int j = 0; j < WIDTH; j += LANES) {
      int r0 = block + j, r1 = r0 + stride, r2 = r1 + stride, r3 = r2 + stride;
      DoubleVector d0 = fromArray(S, l, r0), d1 = fromArray(S, l, r1 + WIDTH);
      DoubleVector d2 = fromArray(S, l, r2 + 2 * WIDTH), d3 = fromArray(S, l, r3 + 3 * WIDTH);
      DoubleVector l10 = fromArray(S, l, r1), l20 = fromArray(S, l, r2), l30 = fromArray(S, l, r3);
      DoubleVector l21 = fromArray(S, l, r2 + WIDTH), l31 = fromArray(S, l, r3 + WIDTH);
      DoubleVector l32 = fromArray(S, l, r3 + 2 * WIDTH);
      for (int i = from + j; i < to; i += stride) {
        DoubleVector x0 = fromArray(S, l, i).mul(d0);
        DoubleVector x1 = fromArray(S, l, i + WIDTH).sub(x0.mul(l10)).mul(d1);
        DoubleVector x2 = fromArray(S, l, i + 2 * WIDTH).sub(x1.fma(l21, x0.mul(l20))).mul(d2);
        DoubleVector x3 =
            fromArray(S, l, i + 3 * WIDTH).sub(x2.fma(l32, x1.fma(l31, x0.mul(l30)))).mul(d3);
        x0.intoArray(l, i);
        x1.intoArray(l, i + WIDTH);
        x2.intoArray(l, i + 2 * WIDTH);
        x3.intoArray(l, i + 3 * WIDTH);
      }
    }
  }

  @Override
  void gather(double[] l, int from, int right, int stride, double[] x, int at, int[] rows, int r) {
    for (int j = 0; j < WIDTH; j += LANES) {
      DoubleVector s0 = broadcast(S, 0.0), s1 = s0, s2 = s0, s3 = s0;
      for (int i = from + j, k = r; i < right; i += stride, k++) {
        DoubleVector u = fromArray(S, x, WIDTH * rows[k] + j);
        s0 = fromArray(S, l, i).fma(u, s0);
        s1 = fromArray(S, l, i + WIDTH).fma(u, s1);
        s2 = fromArray(S, l, i + 2 * WIDTH).fma(u, s2);
        s3 = fromArray(S, l, i + 3 * WIDTH).fma(u, s3);
      }
      fromArray(S, l, right + j).sub(s0).intoArray(x, at + j);
      fromArray(S, l, right + j + WIDTH).sub(s1).intoArray(x, at + j + WIDTH);
      fromArray(S, l, right + j + 2 * WIDTH).sub(s2).intoArray(x, at + j + 2 * WIDTH);
      fromArray(S, l, right + j + 3 * WIDTH).sub(s3).intoArray(x, at + j + 3 * WIDTH);
    }
  }

  @Override
  void substitute(double[] l, int block, int stride, double[] x, int at) {
    for (int j = 0; j < WIDTH; j += LANES) {
      for (int i = 3; i >= 0; i--) {
        int row = block + j + i * stride;
        DoubleVector u = fromArray(S, x, at + j + i * WIDTH).mul(fromArray(S, l, row + i * WIDTH));
        u.intoArray(x, at + j + i * WIDTH);
        for (int k = 0; k < i * WIDTH; k += WIDTH) {
          fromArray(S, x, at + j + k).sub(u.mul(fromArray(S, l, row + k))).intoArray(x, at + j + k);
        }
      }
    }
  }
}
