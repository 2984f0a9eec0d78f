package org.whittle.linalg.internal;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** {@link ChebyshevStep}, written out for the reason that {@link VectorKernels} gives. */
final class VectorChebyshevStep extends ChebyshevStep {
  private static final VectorSpecies<Double> S = VectorKernels.S;
  private static final int LANES = S.length();

  /** A tile is eight vectors, unless four already cover a row. */
  private static final boolean EIGHT = 4 * LANES < GROUP;

  @Override
  void group(
      Wavefront rows, double[] t, int from, int to, double c, double[] w, int b, int x, int y) {
    for (int i = from; i < to; i++) {
      for (int j = 0; j < GROUP; j += 8 * LANES) {
        int at = GROUP * i + j;
        tile(t, rows.column, rows.start[i], rows.start[i + 1], c, w, b + at, x + j, y + at);
      }
    }
  }

  private static void tile(
      double[] t, int[] column, int from, int to, double c, double[] w, int b, int x, int y) {
    DoubleVector factor = broadcast(S, c);
    DoubleVector s0 = fromArray(S, w, b).mul(factor).sub(fromArray(S, w, y));
    DoubleVector s1 = fromArray(S, w, b + LANES).mul(factor).sub(fromArray(S, w, y + LANES));
    DoubleVector s2 =
        fromArray(S, w, b + 2 * LANES).mul(factor).sub(fromArray(S, w, y + 2 * LANES));
    DoubleVector s3 =
        fromArray(S, w, b + 3 * LANES).mul(factor).sub(fromArray(S, w, y + 3 * LANES));
    DoubleVector s4 =
        EIGHT ? fromArray(S, w, b + 4 * LANES).mul(factor).sub(fromArray(S, w, y + 4 * LANES)) : s0;
    DoubleVector s5 =
        EIGHT ? fromArray(S, w, b + 5 * LANES).mul(factor).sub(fromArray(S, w, y + 5 * LANES)) : s0;
    DoubleVector s6 =
        EIGHT ? fromArray(S, w, b + 6 * LANES).mul(factor).sub(fromArray(S, w, y + 6 * LANES)) : s0;
    DoubleVector s7 =
        EIGHT ? fromArray(S, w, b + 7 * LANES).mul(factor).sub(fromArray(S, w, y + 7 * LANES)) : s0;
    for (int k = from; k < to; k++) {
      int at = x + GROUP * column[k];
      DoubleVector entry = broadcast(S, t[k]);
      s0 = fromArray(S, w, at).fma(entry, s0);
      s1 = fromArray(S, w, at + LANES).fma(entry, s1);
      s2 = fromArray(S, w, at + 2 * LANES).fma(entry, s2);
      s3 = fromArray(S, w, at + 3 * LANES).fma(entry, s3);
      if (EIGHT) {
        s4 = fromArray(S, w, at + 4 * LANES).fma(entry, s4);
        s5 = fromArray(S, w, at + 5 * LANES).fma(entry, s5);
        s6 = fromArray(S, w, at + 6 * LANES).fma(entry, s6);
        s7 = fromArray(S, w, at + 7 * LANES).fma(entry, s7);
      }
    }
    s0.intoArray(w, y);
    s1.intoArray(w, y + LANES);
    s2.intoArray(w, y + 2 * LANES);
    s3.intoArray(w, y + 3 * LANES);
    if (EIGHT) {
      s4.intoArray(w, y + 4 * LANES);
      s5.intoArray(w, y + 5 * LANES);
      s6.intoArray(w, y + 6 * LANES);
      s7.intoArray(w, y + 7 * LANES);
    }
  }
}
