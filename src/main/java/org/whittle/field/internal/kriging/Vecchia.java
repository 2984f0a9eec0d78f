package org.whittle.field.internal.kriging;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.whittle.core.Parallel;
import org.whittle.field.internal.trend.Design;
import org.whittle.mesh.PointTree;

/**
 * A factor L of the covariance of ordered points. The first have their exact joint distribution.
 * Each later one is conditioned on its nearest predecessors only, which is Vecchia's approximation
 * and costs time in proportion to their number.
 */
final class Vecchia {
  static final int NEIGHBOURS = 30;
  private static final int CHUNK = 256;

  /** A later point's value is its weights times its neighbours' values, plus sd times a normal. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Row(int index, int[] neighbours, double[] weights, double sd) {}

  /**
   * The points that are conditioned on neighbours.
   *
   * @param counts how many points each stands for, where they are a sample of the later ones
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Plan(int exact, int[] later, List<int[]> neighbours, double[] counts) {
    static Plan of(double[][] points, PointTree tree, int exact, int count) {
      return sampled(points, tree, exact, count, Double.POSITIVE_INFINITY);
    }

    /** About this many of the later points, with more of the early ones, which see further. */
    static Plan sampled(double[][] points, PointTree tree, int exact, int count, double wanted) {
      int n = points.length;
      int[] later =
          IntStream.iterate(
                  exact,
                  i -> i < n,
                  i -> i + (int) Math.max(1, 2 * Math.sqrt((double) i * n) / wanted))
              .toArray();
      double[] counts = new double[later.length];
      Arrays.setAll(counts, k -> (k + 1 < later.length ? later[k + 1] : n) - later[k]);
      return new Plan(
          Math.min(exact, n),
          later,
          Parallel.map(later.length, k -> tree.nearest(points[later[k]], count, later[k])),
          counts);
    }
  }

  private final Plan plan;
  private final DenseFactor dense;
  private final Row[] rows;

  Vecchia(double[][] points, Plan plan, Kernel kernel, double noise) {
    this.plan = plan;
    rows = new Row[plan.later().length];
    double regular = Math.max(noise, DenseFactor.JITTER * kernel.variance());
    DenseFactor[] first = new DenseFactor[1];
    Parallel.forEach(
        1 + (rows.length + CHUNK - 1) / CHUNK,
        chunk -> {
          if (chunk == 0) {
            first[0] = new DenseFactor(Arrays.copyOf(points, plan.exact()), kernel, noise);
            return;
          }
          Conditional given = new Conditional(plan.neighbours().get(rows.length - 1).length);
          for (int k = (chunk - 1) * CHUNK; k < Math.min(rows.length, chunk * CHUNK); k++) {
            int[] near = plan.neighbours().get(k);
            double variance = given.of(points, near, plan.later()[k], kernel, regular);
            rows[k] =
                new Row(plan.later()[k], near, given.weights(near.length), Math.sqrt(variance));
          }
        });
    dense = first[0];
  }

  DenseFactor dense() {
    return dense;
  }

  double logDeterminant() {
    return dense.logDeterminant()
        + 2
            * IntStream.range(0, rows.length)
                .mapToDouble(k -> plan.counts()[k] * Math.log(rows[k].sd()))
                .sum();
  }

  /** X^T (L L^T)^-1 X, for X given by its rows. */
  double[][] gram(double[][] x, int width) {
    double[][] gram = new double[width][width];
    double[][] first = head(x, width);
    dense.forward(first, width);
    for (int k = 0; k < first.length + rows.length; k++) {
      int later = k - first.length;
      double[] z = later < 0 ? Arrays.copyOf(first[k], width) : innovation(rows[later], x, width);
      for (int c = 0; c < width; c++) {
        Design.add(z[c] * (later < 0 ? 1 : plan.counts()[later]), z, gram[c]);
      }
    }
    return gram;
  }

  /** (L L^T)^-1 X. */
  double[][] solve(double[][] x, int width) {
    double[][] solved = Arrays.copyOf(head(x, width), x.length);
    dense.solve(solved, width);
    for (Row row : rows) {
      double[] z = innovation(row, x, width);
      Arrays.setAll(z, c -> z[c] / row.sd());
      solved[row.index()] = z;
      for (int j = 0; j < row.neighbours().length; j++) {
        Design.add(-row.weights()[j], z, solved[row.neighbours()[j]]);
      }
    }
    return solved;
  }

  /** Overwrites padded rows of normal numbers with samples. */
  void colour(double[][] z, int width) {
    dense.multiply(z, width);
    for (Row row : rows) {
      double[] value = z[row.index()];
      Arrays.setAll(value, c -> value[c] * row.sd());
      for (int j = 0; j < row.neighbours().length; j++) {
        Design.add(row.weights()[j], z[row.neighbours()[j]], value);
      }
    }
  }

  /**
   * The mean logarithm of the factor by which four times the neighbours would shrink a later
   * point's standard deviation. It is also what each such point costs in expected log-likelihood.
   */
  double loss(double[][] points, PointTree tree, Kernel kernel, double noise) {
    int probes = Math.min(100, rows.length);
    double sum = 0;
    for (int p = 0; p < probes; p++) {
      Row row = rows[(int) ((p + 0.5) * rows.length / probes)];
      int[] more = tree.nearest(points[row.index()], 4 * row.neighbours().length, row.index());
      double regular = Math.max(noise, DenseFactor.JITTER * kernel.variance());
      double variance = new Conditional(more.length).of(points, more, row.index(), kernel, regular);
      sum += Math.log(row.sd() / Math.sqrt(variance)) / probes;
    }
    return sum;
  }

  private double[][] head(double[][] x, int width) {
    double[][] head = DenseFactor.rows(plan.exact(), width);
    for (int i = 0; i < head.length; i++) {
      System.arraycopy(x[i], 0, head[i], 0, width);
    }
    return head;
  }

  private static double[] innovation(Row row, double[][] x, int width) {
    double[] z = Arrays.copyOf(x[row.index()], width);
    for (int j = 0; j < row.neighbours().length; j++) {
      double[] near = x[row.neighbours()[j]];
      for (int c = 0; c < width; c++) {
        z[c] -= row.weights()[j] * near[c];
      }
    }
    for (int c = 0; c < width; c++) {
      z[c] /= row.sd();
    }
    return z;
  }
}
