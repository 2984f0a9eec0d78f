package org.whittle.linalg.internal.multigrid;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * One coarsening step for a matrix of blocks with identities on its diagonal. Each aggregate
 * becomes a node whose unknowns are the modes, cut to the aggregate, made orthonormal and smoothed
 * by a Jacobi step.
 */
final class BlockAggregation {
  /** As in {@link Aggregation}, for the blocks' norms. */
  private static final double STRONG = 0.1;

  /** Jacobi's step times a low estimate of the largest eigenvalue. */
  private static final double DAMPING = 1.25;

  private static final int POWER_STEPS = 4;

  /** A mode with no more than this share outside the earlier ones adds nothing to an aggregate. */
  private static final double DEPENDENT = 1e-9;

  private final Rows a;
  private final int count;
  private final Aggregation aggregation;

  /** As [aggregate][unknown][mode]; set by {@link #prolongation}. */
  final double[] coarseModes;

  private final double[] modes;

  /** The modes are as [node][unknown][mode]. */
  BlockAggregation(Rows a, double[] modes) {
    this.a = a;
    this.modes = modes;
    count = modes.length / (a.rows() * a.height);
    double[] norms = new double[a.entries()];
    a.chunks()
        .forEach(
            (chunk, from, to) -> {
              for (int i = from; i < to; i++) {
                for (int k = a.start[i]; k < a.start[i + 1]; k++) {
                  norms[k] = a.column[k] == i ? 1 : -a.size(k);
                }
              }
            });
    Rows couplings = new Rows(a.columns, a.start, a.column, norms);
    double[] ones = new double[a.rows()];
    Arrays.fill(ones, 1);
    Aggregation strong = new Aggregation(couplings, ones, ones, STRONG);
    // Small aggregates, as on stretched cells, would make the coarse matrix larger than this one.
    aggregation =
        3L * strong.count() * count <= a.rows() * (long) a.height
            ? strong
            : new Aggregation(couplings, ones, ones, Double.MIN_NORMAL);
    coarseModes = new double[aggregation.count() * count * count];
  }

  /** The unknowns of the coarse level. */
  int unknowns() {
    return aggregation.count() * count;
  }

  Rows prolongation() {
    Rows tentative = tentative();
    Rows p = a.times(tentative);
    double step = DAMPING / largestEigenvalue();
    int area = a.height * count;
    p.chunks()
        .forEach(
            (chunk, from, to) -> {
              for (int i = from; i < to; i++) {
                for (int k = p.start[i]; k < p.start[i + 1]; k++) {
                  boolean own = p.column[k] == aggregation.of(i);
                  for (int e = 0; e < area; e++) {
                    p.value[k * area + e] =
                        (own ? tentative.value[tentative.start[i] * area + e] : 0)
                            - step * p.value[k * area + e];
                  }
                }
              }
            });
    return p;
  }

  private Rows tentative() {
    int area = a.height * count;
    int[] start = new int[a.rows() + 1];
    int[] column = IntStream.range(0, a.rows()).map(aggregation::of).filter(j -> j >= 0).toArray();
    double[] value = new double[column.length * area];
    for (int i = 0; i < a.rows(); i++) {
      start[i + 1] = start[i] + (aggregation.of(i) < 0 ? 0 : 1);
      System.arraycopy(modes, i * area, value, start[i] * area, (start[i + 1] - start[i]) * area);
    }
    Rows members =
        new Rows(
                aggregation.count(),
                IntStream.rangeClosed(0, column.length).toArray(),
                column,
                new double[column.length])
            .transpose();
    RowChunks.of(members.rows(), value.length)
        .forEach(
            (chunk, from, to) -> {
              for (int j = from; j < to; j++) {
                int[] rows = new int[(members.start[j + 1] - members.start[j]) * a.height];
                for (int r = 0; r < rows.length; r++) {
                  rows[r] =
                      members.column[members.start[j] + r / a.height] * area + r % a.height * count;
                }
                orthonormalise(value, rows, j * count * count);
              }
            });
    return new Rows(aggregation.count(), start, column, value, a.height, count);
  }

  /**
   * Gram-Schmidt, twice, on the rows that start at these places. The triangle is the coarse modes.
   */
  private void orthonormalise(double[] q, int[] rows, int at) {
    for (int c = 0; c < count; c++) {
      double before = dot(q, rows, c, c);
      for (int pass = 0; pass < 2 * c; pass++) {
        int earlier = pass % c;
        double share = dot(q, rows, earlier, c);
        coarseModes[at + earlier * count + c] += share;
        for (int row : rows) {
          q[row + c] -= share * q[row + earlier];
        }
      }
      double after = dot(q, rows, c, c);
      double norm = after > DEPENDENT * DEPENDENT * before ? Math.sqrt(after) : 0;
      coarseModes[at + c * count + c] = norm;
      for (int row : rows) {
        q[row + c] = norm == 0 ? 0 : q[row + c] / norm;
      }
    }
  }

  private static double dot(double[] q, int[] rows, int c, int d) {
    double sum = 0;
    for (int row : rows) {
      sum += q[row + c] * q[row + d];
    }
    return sum;
  }

  /** From below, by the power method. */
  private double largestEigenvalue() {
    RowSweep product = RowSweep.of(a);
    SplittableRandom random = new SplittableRandom(1);
    double[] x = new double[a.rows() * a.height];
    Arrays.setAll(x, i -> random.nextDouble(-1, 1));
    double[] y = new double[x.length];
    for (int step = 0; step < POWER_STEPS; step += 2) {
      product.apply(null, x, y);
      product.apply(null, y, x);
    }
    return ScaledSystem.norm(x) / ScaledSystem.norm(y);
  }
}
