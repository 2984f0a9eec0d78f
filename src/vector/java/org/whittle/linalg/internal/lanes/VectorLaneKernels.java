package org.whittle.linalg.internal.lanes;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;
import org.whittle.linalg.internal.kernel.VectorKernels;

/** {@link LaneKernels}, written out for the reason that {@link VectorKernels} gives. */
final class VectorLaneKernels extends LaneKernels {
  private static final VectorSpecies<Double> S = VectorKernels.S;
  private static final int LANES = S.length();
  private static final boolean WIDE = VectorKernels.WIDE;

  /** Whether an entry fills several vectors, which a loop then takes in pairs. */
  private static final boolean PAIRED = LANES < WIDTH;

  private static final int STEP = PAIRED ? 2 * LANES : LANES;

  @Override
  void place(double[] values, int first, int from, int to, double[] l, int shift, int[] targets) {
    for (int k = from; k < to; k++) {
      int at = shift + targets[k];
      for (int j = 0; j < WIDTH; j += LANES) {
        fromArray(S, values, WIDTH * (first + k) + j).intoArray(l, at + j);
      }
    }
  }

  @Override
  void eliminate(double[] l, int at, int rows, int[] targets, int t, int shift) {
    for (int v = 0; v < WIDTH; v += STEP) {
      DoubleVector r0 = broadcast(S, 1).div(fromArray(S, l, at + v));
      DoubleVector r1 = PAIRED ? broadcast(S, 1).div(fromArray(S, l, at + v + LANES)) : r0;
      r0.intoArray(l, at + v);
      if (PAIRED) {
        r1.intoArray(l, at + v + LANES);
      }
      for (int i = 1, next = t; i <= rows; next += rows + 2 - i, i++) {
        int row = at + v + WIDTH * i;
        DoubleVector x0 = fromArray(S, l, row).mul(r0).neg();
        DoubleVector x1 = PAIRED ? fromArray(S, l, row + LANES).mul(r1).neg() : x0;
        for (int k = 0; k < rows + 2 - i; k++) {
          int to = shift + v + targets[next + k], from = row + WIDTH * k;
          x0.fma(fromArray(S, l, from), fromArray(S, l, to)).intoArray(l, to);
          if (PAIRED) {
            x1.fma(fromArray(S, l, from + LANES), fromArray(S, l, to + LANES))
                .intoArray(l, to + LANES);
          }
        }
      }
    }
  }

  @Override
  void solveColumn(double[] l, int at, double[] x, int unknown, int[] rows, int from, int to) {
    for (int v = 0; v < WIDTH; v += STEP) {
      int origin = at + v + WIDTH * (1 - from), right = origin + WIDTH * to;
      DoubleVector s0 = fromArray(S, l, right);
      DoubleVector s1 = PAIRED ? fromArray(S, l, right + LANES) : s0;
      for (int k = to - 1; k > from - 1; k--) {
        int entry = origin + WIDTH * k, row = WIDTH * rows[k] + v;
        s0 = s0.sub(fromArray(S, l, entry).mul(fromArray(S, x, row)));
        s1 = PAIRED ? s1.sub(fromArray(S, l, entry + LANES).mul(fromArray(S, x, row + LANES))) : s1;
      }
      s0.mul(fromArray(S, l, at + v)).intoArray(x, WIDTH * unknown + v);
      if (PAIRED) {
        s1.mul(fromArray(S, l, at + v + LANES)).intoArray(x, WIDTH * unknown + v + LANES);
      }
    }
  }

  @Override
  void update(double[] l, int a, int b, int rows, int length, int[] targets, int t, int base) {
    for (int i = 0; i < Math.min(4, rows); i += WIDE ? 4 : 2) {
      for (int j = 0; j < WIDTH; j += LANES) {
        updateTile(l, a + i * WIDTH + j, b + j, length, targets, t + i, base + j);
      }
    }
  }

  /** Four rows of b with two rows of a, or with four if the registers allow, in one vector. */
  private static void updateTile(
      double[] l, int a, int b, int length, int[] targets, int t, int base) {
    DoubleVector zero = broadcast(S, 0.0);
    DoubleVector s00 = zero, s01 = zero, s02 = zero, s03 = zero;
    DoubleVector s10 = zero, s11 = zero, s12 = zero, s13 = zero;
    DoubleVector s20 = zero, s21 = zero, s22 = zero, s23 = zero;
    DoubleVector s30 = zero, s31 = zero, s32 = zero, s33 = zero;
    int gap = b - a;
    for (int k = a; k < a + length; k += COLUMN) {
      DoubleVector x0 = fromArray(S, l, k);
      DoubleVector x1 = fromArray(S, l, k + WIDTH);
      DoubleVector y0 = fromArray(S, l, k + gap);
      s00 = x0.fma(y0, s00);
      s01 = x1.fma(y0, s01);
      DoubleVector y1 = fromArray(S, l, k + gap + WIDTH);
      s10 = x0.fma(y1, s10);
      s11 = x1.fma(y1, s11);
      DoubleVector y2 = fromArray(S, l, k + gap + 2 * WIDTH);
      s20 = x0.fma(y2, s20);
      s21 = x1.fma(y2, s21);
      DoubleVector y3 = fromArray(S, l, k + gap + 3 * WIDTH);
      s30 = x0.fma(y3, s30);
      s31 = x1.fma(y3, s31);
      if (WIDE) {
        DoubleVector x2 = fromArray(S, l, k + 2 * WIDTH);
        s02 = x2.fma(y0, s02);
        s12 = x2.fma(y1, s12);
        s22 = x2.fma(y2, s22);
        s32 = x2.fma(y3, s32);
        DoubleVector x3 = fromArray(S, l, k + 3 * WIDTH);
        s03 = x3.fma(y0, s03);
        s13 = x3.fma(y1, s13);
        s23 = x3.fma(y2, s23);
        s33 = x3.fma(y3, s33);
      }
    }
    int at = base + targets[t];
    fromArray(S, l, at).sub(s00).intoArray(l, at);
    at = base + targets[t + 1];
    fromArray(S, l, at).sub(s01).intoArray(l, at);
    at = base + targets[t + 4];
    fromArray(S, l, at).sub(s10).intoArray(l, at);
    at = base + targets[t + 5];
    fromArray(S, l, at).sub(s11).intoArray(l, at);
    at = base + targets[t + 8];
    fromArray(S, l, at).sub(s20).intoArray(l, at);
    at = base + targets[t + 9];
    fromArray(S, l, at).sub(s21).intoArray(l, at);
    at = base + targets[t + 12];
    fromArray(S, l, at).sub(s30).intoArray(l, at);
    at = base + targets[t + 13];
    fromArray(S, l, at).sub(s31).intoArray(l, at);
    if (WIDE) {
      at = base + targets[t + 2];
      fromArray(S, l, at).sub(s02).intoArray(l, at);
      at = base + targets[t + 3];
      fromArray(S, l, at).sub(s03).intoArray(l, at);
      at = base + targets[t + 6];
      fromArray(S, l, at).sub(s12).intoArray(l, at);
      at = base + targets[t + 7];
      fromArray(S, l, at).sub(s13).intoArray(l, at);
      at = base + targets[t + 10];
      fromArray(S, l, at).sub(s22).intoArray(l, at);
      at = base + targets[t + 11];
      fromArray(S, l, at).sub(s23).intoArray(l, at);
      at = base + targets[t + 14];
      fromArray(S, l, at).sub(s32).intoArray(l, at);
      at = base + targets[t + 15];
      fromArray(S, l, at).sub(s33).intoArray(l, at);
    }
  }

  @Override
  void pivot(double[] l, int at, int below) {
    for (int p = at; p < at + WIDTH; p += LANES) {
      DoubleVector r = broadcast(S, 1).div(fromArray(S, l, p).sqrt());
      r.intoArray(l, p);
      for (int i = 1; i <= below; i++) {
        int row = p + i * WIDTH;
        DoubleVector x = fromArray(S, l, row).mul(r);
        x.intoArray(l, row);
        for (int j = 1; j <= i; j++) {
          fromArray(S, l, row + j * COLUMN)
              .sub(x.mul(fromArray(S, l, p + j * WIDTH)))
              .intoArray(l, row + j * COLUMN);
        }
      }
    }
  }

  @Override
  void divide(double[] l, int block, int strip, int rows) {
    for (int j = 0; j < WIDTH; j += LANES) {
      int r0 = block + j, r1 = r0 + WIDTH, r2 = r1 + WIDTH, r3 = r2 + WIDTH;
      DoubleVector d0 = fromArray(S, l, r0), d1 = fromArray(S, l, r1 + COLUMN);
      DoubleVector d2 = fromArray(S, l, r2 + 2 * COLUMN), d3 = fromArray(S, l, r3 + 3 * COLUMN);
      DoubleVector l10 = fromArray(S, l, r1), l20 = fromArray(S, l, r2), l30 = fromArray(S, l, r3);
      DoubleVector l21 = fromArray(S, l, r2 + COLUMN), l31 = fromArray(S, l, r3 + COLUMN);
      DoubleVector l32 = fromArray(S, l, r3 + 2 * COLUMN);
      for (int k = 0; k < rows; k++) {
        int i = r0 + strip + row(k, strip);
        DoubleVector x0 = fromArray(S, l, i).mul(d0);
        DoubleVector x1 = fromArray(S, l, i + COLUMN).sub(x0.mul(l10)).mul(d1);
        DoubleVector x2 = fromArray(S, l, i + 2 * COLUMN).sub(x1.fma(l21, x0.mul(l20))).mul(d2);
        DoubleVector x3 =
            fromArray(S, l, i + 3 * COLUMN).sub(x2.fma(l32, x1.fma(l31, x0.mul(l30)))).mul(d3);
        x0.intoArray(l, i);
        x1.intoArray(l, i + COLUMN);
        x2.intoArray(l, i + 2 * COLUMN);
        x3.intoArray(l, i + 3 * COLUMN);
      }
    }
  }

  /** From the last row to the first, so that the whole substitution walks memory one way. */
  @Override
  void gather(double[] l, int from, int strip, int count, double[] x, int at, int[] rows, int r) {
    int right = from + row(count, strip);
    for (int j = 0; j < WIDTH; j += LANES) {
      DoubleVector s0 = fromArray(S, l, right + j), s1 = fromArray(S, l, right + j + COLUMN);
      DoubleVector s2 = fromArray(S, l, right + j + 2 * COLUMN);
      DoubleVector s3 = fromArray(S, l, right + j + 3 * COLUMN);
      for (int k = count - 1; k > -1; k--) {
        int i = from + j + row(k, strip);
        DoubleVector u = fromArray(S, x, WIDTH * rows[r + k] + j).neg();
        s3 = fromArray(S, l, i + 3 * COLUMN).fma(u, s3);
        s2 = fromArray(S, l, i + 2 * COLUMN).fma(u, s2);
        s1 = fromArray(S, l, i + COLUMN).fma(u, s1);
        s0 = fromArray(S, l, i).fma(u, s0);
      }
      s0.intoArray(x, at + j);
      s1.intoArray(x, at + j + WIDTH);
      s2.intoArray(x, at + j + 2 * WIDTH);
      s3.intoArray(x, at + j + 3 * WIDTH);
    }
  }

  @Override
  void substitute(double[] l, int block, double[] x, int at) {
    for (int j = 0; j < WIDTH; j += LANES) {
      for (int i = 3; i >= 0; i--) {
        int row = block + j + i * WIDTH;
        DoubleVector u = fromArray(S, x, at + j + i * WIDTH).mul(fromArray(S, l, row + i * COLUMN));
        u.intoArray(x, at + j + i * WIDTH);
        for (int k = 0; k < i; k++) {
          int to = at + j + k * WIDTH;
          fromArray(S, x, to).sub(u.mul(fromArray(S, l, row + k * COLUMN))).intoArray(x, to);
        }
      }
    }
  }
}
