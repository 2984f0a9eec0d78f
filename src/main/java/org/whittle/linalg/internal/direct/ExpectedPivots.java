package org.whittle.linalg.internal.direct;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.internal.kernel.Pool;
import org.whittle.linalg.internal.ordering.Constraints;

/**
 * The size and sign that each pivot of a matrix should have, by Bunch's scaling: the larger of the
 * diagonal entry and of what eliminating one earlier neighbour would add to it. Rows with a zero
 * diagonal come after the others, and multipliers on those last. So units do not matter.
 */
final class ExpectedPivots {
  /** A diagonal entry below this share of its pivot is ordered like a zero. */
  private static final double WEAK = 1e-6;

  final double[] pivots;

  /** The diagonal of S, such that S A S has pivots of about 1. */
  final double[] scale;

  /** The values of A^T on the pattern of A; the very array of A if that is symmetric. */
  final double[] mirrored;

  private final SparseMatrix a;
  private final double[] diagonal;

  ExpectedPivots(SparseMatrix a) {
    this.a = a;
    mirrored = a.isSymmetric() ? a.values() : mirrored(a);
    diagonal = a.diagonal();
    pivots = diagonal.clone();
    double[] inverse = new double[pivots.length];
    for (int pass = 0; pass < 3; pass++) {
      for (int i = 0; i < pivots.length; i++) {
        if (inverse[i] == 0 && (pass > 0 || pivots[i] != 0)) {
          pivots[i] = pivot(i, inverse);
          inverse[i] = pivots[i] == 0 ? 0 : 1 / pivots[i];
        }
      }
    }
    scale = new double[pivots.length];
    Arrays.setAll(scale, i -> 1 / Math.sqrt(Math.abs(pivots[i])));
  }

  private static double[] mirrored(SparseMatrix a) {
    int[] start = a.pattern().rowStart();
    int[] column = a.pattern().columnIndices();
    int[] next = start.clone();
    double[] values = a.values();
    double[] mirrored = Pool.take(spares(a), values.length);
    for (int i = 0; i < a.rows(); i++) {
      for (int k = start[i], end = start[i + 1]; k < end; k++) {
        int j = column[k];
        while (next[j] < start[j + 1] && column[next[j]] < i) {
          next[j]++;
        }
        if (next[j] < start[j + 1] && column[next[j]] == i) {
          mirrored[next[j]++] = values[k];
        }
      }
    }
    return mirrored;
  }

  /** A spare array has zeros in the same places, those whose image the pattern lacks. */
  private static Pool<double[]> spares(SparseMatrix a) {
    return a.pattern().memo().get(ExpectedPivots.class, Pool::new);
  }

  /** Hands {@link #mirrored} to the next matrix of this pattern. */
  void release() {
    if (!isSymmetric()) {
      spares(a).give(mirrored);
    }
  }

  private double pivot(int i, double[] inverse) {
    int[] column = a.pattern().columnIndices();
    double[] values = a.values();
    double largest = diagonal[i];
    for (int k = a.pattern().rowStart()[i], end = a.pattern().rowStart()[i + 1]; k < end; k++) {
      double update = -values[k] * inverse[column[k]] * mirrored[k];
      largest = Math.abs(update) > Math.abs(largest) ? update : largest;
    }
    return largest;
  }

  /** False if an unknown gets no pivot without an exchange of rows. */
  boolean exist() {
    return Arrays.stream(scale).allMatch(s -> s > 0 && Double.isFinite(s));
  }

  boolean isSymmetric() {
    return mirrored == a.values();
  }

  /** Whether the scale depends neither on the units of the equations nor on the numbering. */
  boolean isUnambiguous() {
    return isSymmetric()
        && IntStream.range(0, pivots.length)
            .allMatch(i -> diagonal[i] == 0 || 100 * Math.abs(diagonal[i]) > Math.abs(pivots[i]));
  }

  /** The analysis of the pattern, in an order that suits the zeros on the diagonal. */
  Analysis analysis() {
    boolean[] weak = new boolean[pivots.length];
    for (int i = 0; i < weak.length; i++) {
      weak[i] = Math.abs(diagonal[i]) <= WEAK * Math.abs(pivots[i]);
    }
    return Analysis.of(a.pattern(), Constraints.of(a, weak));
  }
}
