package org.whittle.linalg.internal.chebyshev;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;
import org.whittle.linalg.internal.kernel.VectorKernels;

/** {@link SorKernels}, written out for the reason that {@link VectorKernels} gives. */
final class VectorSorKernels extends SorKernels {
  private static final VectorSpecies<Double> S = VectorKernels.S;
  private static final int LANES = S.length();

  /** A tile is eight vectors, unless four already cover a row. */
  private static final boolean EIGHT = 4 * LANES < GROUP;

  @Override
  void backward(Ssor a, int from, int to, double[] w, Places at) {
    for (int i = to - 1; i >= from; i--) {
      for (int j = 0; j < GROUP; j += 8 * LANES) {
        backwardTile(a, i, j, w, at);
      }
    }
  }

  @Override
  void forward(Ssor a, int from, int to, double step, double[] w, Places at) {
    for (int i = from; i < to; i++) {
      for (int j = 0; j < GROUP; j += 8 * LANES) {
        forwardTile(a, i, j, step, w, at);
      }
    }
  }

  private static void backwardTile(Ssor a, int i, int j, double[] w, Places places) {
    int[] column = a.rows.column;
    double[] values = a.values;
    int from = a.rows.start[a.rows.size + i], to = a.rows.start[a.rows.size + i + 1];
    int origin = places.t() + j;
    int y = (places.y() + j + GROUP * i) & LAST_INDEX;
    int t = (origin + GROUP * i) & LAST_INDEX;
    DoubleVector s0 = fromArray(S, w, y);
    DoubleVector s1 = fromArray(S, w, y + LANES);
    DoubleVector s2 = fromArray(S, w, y + 2 * LANES);
    DoubleVector s3 = fromArray(S, w, y + 3 * LANES);
    DoubleVector s4 = EIGHT ? fromArray(S, w, y + 4 * LANES) : s0;
    DoubleVector s5 = EIGHT ? fromArray(S, w, y + 5 * LANES) : s0;
    DoubleVector s6 = EIGHT ? fromArray(S, w, y + 6 * LANES) : s0;
    DoubleVector s7 = EIGHT ? fromArray(S, w, y + 7 * LANES) : s0;
    for (int k = from; k < to; k++) {
      int at = (origin + GROUP * column[k]) & LAST_INDEX;
      DoubleVector entry = broadcast(S, values[k]);
      s0 = entry.fma(fromArray(S, w, at), s0);
      s1 = entry.fma(fromArray(S, w, at + LANES), s1);
      s2 = entry.fma(fromArray(S, w, at + 2 * LANES), s2);
      s3 = entry.fma(fromArray(S, w, at + 3 * LANES), s3);
      if (EIGHT) {
        s4 = entry.fma(fromArray(S, w, at + 4 * LANES), s4);
        s5 = entry.fma(fromArray(S, w, at + 5 * LANES), s5);
        s6 = entry.fma(fromArray(S, w, at + 6 * LANES), s6);
        s7 = entry.fma(fromArray(S, w, at + 7 * LANES), s7);
      }
    }
    s0.intoArray(w, t);
    s1.intoArray(w, t + LANES);
    s2.intoArray(w, t + 2 * LANES);
    s3.intoArray(w, t + 3 * LANES);
    if (EIGHT) {
      s4.intoArray(w, t + 4 * LANES);
      s5.intoArray(w, t + 5 * LANES);
      s6.intoArray(w, t + 6 * LANES);
      s7.intoArray(w, t + 7 * LANES);
    }
  }

  private static void forwardTile(Ssor a, int i, int j, double step, double[] w, Places places) {
    int[] column = a.rows.column;
    double[] values = a.values;
    int from = a.rows.start[i], to = a.rows.start[i + 1];
    int origin = places.t() + j;
    int y = (places.y() + j + GROUP * i) & LAST_INDEX;
    int t = (origin + GROUP * i) & LAST_INDEX;
    int b = (places.b() + j + GROUP * i) & LAST_INDEX;
    DoubleVector p = broadcast(S, -a.scale[i]), q = broadcast(S, -a.theta);
    DoubleVector s0 = p.fma(fromArray(S, w, b), q.fma(fromArray(S, w, t), fromArray(S, w, y)));
    DoubleVector s1 =
        p.fma(
            fromArray(S, w, b + LANES),
            q.fma(fromArray(S, w, t + LANES), fromArray(S, w, y + LANES)));
    DoubleVector s2 =
        p.fma(
            fromArray(S, w, b + 2 * LANES),
            q.fma(fromArray(S, w, t + 2 * LANES), fromArray(S, w, y + 2 * LANES)));
    DoubleVector s3 =
        p.fma(
            fromArray(S, w, b + 3 * LANES),
            q.fma(fromArray(S, w, t + 3 * LANES), fromArray(S, w, y + 3 * LANES)));
    DoubleVector s4 =
        EIGHT
            ? p.fma(
                fromArray(S, w, b + 4 * LANES),
                q.fma(fromArray(S, w, t + 4 * LANES), fromArray(S, w, y + 4 * LANES)))
            : s0;
    DoubleVector s5 =
        EIGHT
            ? p.fma(
                fromArray(S, w, b + 5 * LANES),
                q.fma(fromArray(S, w, t + 5 * LANES), fromArray(S, w, y + 5 * LANES)))
            : s0;
    DoubleVector s6 =
        EIGHT
            ? p.fma(
                fromArray(S, w, b + 6 * LANES),
                q.fma(fromArray(S, w, t + 6 * LANES), fromArray(S, w, y + 6 * LANES)))
            : s0;
    DoubleVector s7 =
        EIGHT
            ? p.fma(
                fromArray(S, w, b + 7 * LANES),
                q.fma(fromArray(S, w, t + 7 * LANES), fromArray(S, w, y + 7 * LANES)))
            : s0;
    for (int k = from; k < to; k++) {
      int at = (origin + GROUP * column[k]) & LAST_INDEX;
      DoubleVector entry = broadcast(S, values[k]);
      s0 = entry.fma(fromArray(S, w, at), s0);
      s1 = entry.fma(fromArray(S, w, at + LANES), s1);
      s2 = entry.fma(fromArray(S, w, at + 2 * LANES), s2);
      s3 = entry.fma(fromArray(S, w, at + 3 * LANES), s3);
      if (EIGHT) {
        s4 = entry.fma(fromArray(S, w, at + 4 * LANES), s4);
        s5 = entry.fma(fromArray(S, w, at + 5 * LANES), s5);
        s6 = entry.fma(fromArray(S, w, at + 6 * LANES), s6);
        s7 = entry.fma(fromArray(S, w, at + 7 * LANES), s7);
      }
    }
    DoubleVector r = broadcast(S, -step);
    r.fma(s0.add(fromArray(S, w, t)), fromArray(S, w, y)).intoArray(w, y);
    s0.intoArray(w, t);
    r.fma(s1.add(fromArray(S, w, t + LANES)), fromArray(S, w, y + LANES)).intoArray(w, y + LANES);
    s1.intoArray(w, t + LANES);
    r.fma(s2.add(fromArray(S, w, t + 2 * LANES)), fromArray(S, w, y + 2 * LANES))
        .intoArray(w, y + 2 * LANES);
    s2.intoArray(w, t + 2 * LANES);
    r.fma(s3.add(fromArray(S, w, t + 3 * LANES)), fromArray(S, w, y + 3 * LANES))
        .intoArray(w, y + 3 * LANES);
    s3.intoArray(w, t + 3 * LANES);
    if (EIGHT) {
      r.fma(s4.add(fromArray(S, w, t + 4 * LANES)), fromArray(S, w, y + 4 * LANES))
          .intoArray(w, y + 4 * LANES);
      s4.intoArray(w, t + 4 * LANES);
      r.fma(s5.add(fromArray(S, w, t + 5 * LANES)), fromArray(S, w, y + 5 * LANES))
          .intoArray(w, y + 5 * LANES);
      s5.intoArray(w, t + 5 * LANES);
      r.fma(s6.add(fromArray(S, w, t + 6 * LANES)), fromArray(S, w, y + 6 * LANES))
          .intoArray(w, y + 6 * LANES);
      s6.intoArray(w, t + 6 * LANES);
      r.fma(s7.add(fromArray(S, w, t + 7 * LANES)), fromArray(S, w, y + 7 * LANES))
          .intoArray(w, y + 7 * LANES);
      s7.intoArray(w, t + 7 * LANES);
    }
  }
}
