package org.whittle.field;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.whittle.core.Budget;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.core.Parallel;
import org.whittle.field.internal.lowrank.Columns;
import org.whittle.linalg.Block;

/**
 * The low-rank factor C ~ L L^T of the covariance matrix of n points. Only the diagonal and the m
 * pivot columns of C are evaluated, so it takes O(n m) memory and O(n m^2) time. C - L L^T is
 * positive semidefinite, so its trace bounds its Frobenius norm.
 */
public final class PivotedCholesky {
  /** The rank at which to stop, unless another is given. */
  public static final int DEFAULT_MAX_RANK = 500;

  private static final int CHUNK = 2048;

  /** A negative variance beyond this share of the largest one is no rounding error. */
  private static final double INDEFINITE = 1e-7;

  private final CovarianceFunction covariance;
  private final double[][] points;
  private final double[] residual;
  private final double trace;
  private final double largest;
  private final List<double[]> columns = new ArrayList<>();
  private final List<Integer> pivots = new ArrayList<>();
  private boolean capped;

  private PivotedCholesky(CovarianceFunction covariance, double[][] points) {
    if (points.length == 0 || Arrays.stream(points).anyMatch(x -> x.length != points[0].length)) {
      throw new InvalidInputException(
          "Pivoted Cholesky needs at least one point, and all of one dimension, as [point][axis].");
    }
    this.covariance = covariance;
    this.points = points;
    residual = IntStream.range(0, points.length).mapToDouble(i -> entry(i, i)).toArray();
    trace = remainingTrace();
    largest = Arrays.stream(residual).max().orElseThrow();
  }

  /**
   * As {@link #of(CovarianceFunction, double[][], double, int)}, up to the rank {@value
   * #DEFAULT_MAX_RANK}.
   */
  public static PivotedCholesky of(
      CovarianceFunction covariance, double[][] points, double tolerance) {
    return of(covariance, points, tolerance, DEFAULT_MAX_RANK);
  }

  /**
   * Adds columns until the remaining trace is below the tolerance or at rounding level. If it
   * reaches the rank cap first, a notice gives the trace that is left.
   *
   * @param points as [point][axis]
   */
  public static PivotedCholesky of(
      CovarianceFunction covariance, double[][] points, double tolerance, int maxRank) {
    return of(covariance, points, Numbers.requireNonNegative("tolerance", tolerance), 0, maxRank);
  }

  /** Stops below the absolute tolerance plus the relative one times the whole trace. */
  static PivotedCholesky of(
      CovarianceFunction covariance,
      double[][] points,
      double absolute,
      double relative,
      int maxRank) {
    Numbers.requireAtLeast("The rank cap", maxRank, 1);
    PivotedCholesky result = new PivotedCholesky(covariance, points);
    // A solution's columns, and the blocks that make them, need room beside these.
    long fits = Math.max(1, Budget.WORK.count(8.0 * points.length));
    result.factor(absolute + relative * result.trace, (int) Math.min(maxRank, fits));
    if (result.capped) {
      Notices.say(
          "Pivoted Cholesky stopped at the rank cap of %s%s with a trace of %s left: %s%% of the variance is missing. Raise %s or the tolerance; a rough Matern field is better drawn as an SPDE.",
          result.rank(),
          fits < maxRank ? ", which fills a quarter of the heap," : "",
          Numbers.format(result.remainingTrace(), 3),
          Numbers.format(100 * result.remainingTrace() / result.trace, 2),
          fits < maxRank ? "-Xmx" : "the cap (--max-rank)");
    }
    return result;
  }

  public int rank() {
    return columns.size();
  }

  /** A copy of a column of L, in the points' order. */
  public double[] column(int index) {
    return columns.get(index).clone();
  }

  /** The index of the point that each column belongs to. */
  public int[] pivots() {
    return pivots.stream().mapToInt(Integer::intValue).toArray();
  }

  /** The trace of C. */
  public double trace() {
    return trace;
  }

  /** The trace of C - L L^T. */
  public double remainingTrace() {
    double sum = 0;
    for (double variance : residual) {
      sum += Math.max(0, variance);
    }
    return sum;
  }

  /** Whether it stopped at the rank cap, short of the tolerance. */
  public boolean isCapped() {
    return capped;
  }

  /** The Frobenius norm of C - L L^T. It evaluates every entry of C, in O(n m) memory. */
  public double frobeniusError() {
    int n = points.length;
    Columns factor = new Columns(n, columns);
    int width = 64;
    List<Double> sums =
        Parallel.map(
            (n - 1) / width + 1,
            b -> {
              int first = b * width;
              Block rows = new Block(rank(), Math.min(width, n - first));
              for (int k = 0; k < rank(); k++) {
                System.arraycopy(
                    columns.get(k), first, rows.data(), k * rows.stride(), rows.columns());
              }
              double[] sum = {0};
              factor.combine(
                  rows,
                  first,
                  (j, from, values, count) -> {
                    for (int i = Math.max(from, first + j); i < from + count; i++) {
                      double gap = entry(i, first + j) - values[i - from];
                      sum[0] += (i == first + j ? 1 : 2) * gap * gap;
                    }
                  });
              return sum[0];
            });
    return Math.sqrt(sums.stream().mapToDouble(Double::doubleValue).sum());
  }

  /** The live columns. */
  Columns columns() {
    return new Columns(points.length, columns);
  }

  private void factor(double tolerance, int cap) {
    while (true) {
      int pivot = 0;
      int lowest = 0;
      for (int i = 1; i < residual.length; i++) {
        pivot = residual[i] > residual[pivot] ? i : pivot;
        lowest = residual[i] < residual[lowest] ? i : lowest;
      }
      if (residual[lowest] < -INDEFINITE * largest) {
        throw indefinite(lowest);
      }
      double[] column = residualColumn(pivot);
      // Negative variances show how large the errors of the function's own values are.
      double rounding = Math.max((rank() + 16) * Math.ulp(1.0) * largest, -2 * residual[lowest]);
      if (residual[pivot] <= rounding || remainingTrace() < tolerance) {
        return;
      }
      if (rank() == cap) {
        capped = true;
        return;
      }
      append(pivot, column);
    }
  }

  private void append(int pivot, double[] column) {
    double root = Math.sqrt(residual[pivot]);
    for (int earlier : pivots) {
      column[earlier] = 0;
    }
    for (int i = 0; i < column.length; i++) {
      column[i] /= root;
      residual[i] -= column[i] * column[i];
    }
    column[pivot] = root;
    residual[pivot] = 0;
    columns.add(column);
    pivots.add(pivot);
  }

  /** A column of C - L L^T, none of whose entries may exceed the largest diagonal one. */
  private double[] residualColumn(int pivot) {
    double[] column = new double[points.length];
    Parallel.forEach(
        (column.length - 1) / CHUNK + 1,
        chunk -> {
          int from = chunk * CHUNK;
          int to = Math.min(column.length, from + CHUNK);
          for (int i = from; i < to; i++) {
            column[i] = entry(i, pivot);
          }
          for (double[] earlier : columns) {
            subtract(earlier[pivot], earlier, column, from, to);
          }
          for (int i = from; i < to; i++) {
            if (Math.abs(column[i]) > residual[pivot] + INDEFINITE * largest) {
              throw indefinite(i);
            }
          }
        });
    for (int earlier : pivots) {
      if (Math.abs(column[earlier]) > INDEFINITE * largest) {
        throw indefinite(earlier);
      }
    }
    return column;
  }

  private static void subtract(double factor, double[] x, double[] y, int from, int to) {
    for (int i = from; i < to; i++) {
      y[i] -= factor * x[i];
    }
  }

  private double entry(int i, int j) {
    double value = covariance.at(points[i], points[j]);
    if (!Double.isFinite(value)) {
      throw InvalidInputException.of(
          "The covariance of %s and %s is %s, but it must be finite. Look for a division by a distance of zero.",
          points[i], points[j], value);
    }
    return value;
  }

  private InvalidInputException indefinite(int point) {
    return InvalidInputException.of(
        "The function is no covariance: at rank %s, near %s, its matrix proves not to be symmetric and positive semidefinite. Check its formula, and that it is valid in %sD.",
        rank(), points[point], points[0].length);
  }
}
