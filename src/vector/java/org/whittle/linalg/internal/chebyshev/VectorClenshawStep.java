package org.whittle.linalg.internal.chebyshev;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;
import org.whittle.linalg.internal.multigrid.Rows;

/** {@link ClenshawStep} on the processor's widest vectors. */
final class VectorClenshawStep extends ClenshawStep {
  private static final VectorSpecies<Double> S =
      DoubleVector.SPECIES_PREFERRED.length() > WIDTH
          ? DoubleVector.SPECIES_512
          : DoubleVector.SPECIES_PREFERRED;

  @Override
  void run(Rows t, int from, int to, double c, double[] b, double[] x, double[] y) {
    for (int i = from; i < to; i++) {
      for (int lane = MARGIN; lane < MARGIN + WIDTH; lane += S.length()) {
        row(t, i, lane, c, b, x, y);
      }
    }
  }

  private static void row(Rows t, int i, int lane, double c, double[] b, double[] x, double[] y) {
    int at = WIDTH * i + lane;
    DoubleVector sum =
        DoubleVector.fromArray(S, b, at)
            .mul(DoubleVector.broadcast(S, c))
            .sub(DoubleVector.fromArray(S, y, at));
    for (int k = t.start[i], end = t.start[i + 1]; k < end; k++) {
      DoubleVector neighbour = DoubleVector.fromArray(S, x, WIDTH * t.column[k] + lane);
      sum = neighbour.mul(DoubleVector.broadcast(S, t.value[k])).add(sum);
    }
    sum.intoArray(y, at);
  }
}
