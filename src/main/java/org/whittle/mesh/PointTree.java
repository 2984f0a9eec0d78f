package org.whittle.mesh;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Finds the nearest of a set of points, through a k-d tree. Thread-safe. */
public final class PointTree {
  private final double[][] points;

  /** The middle entry of a range is its node, and splits the rest along {@code axes} there. */
  private final int[] order;

  private final int[] axes;

  /** The least index in each node's range. */
  private final int[] least;

  public PointTree(List<double[]> points) {
    this.points = points.stream().map(double[]::clone).toArray(double[][]::new);
    order = IntStream.range(0, points.size()).toArray();
    axes = new int[order.length];
    least = new int[order.length];
    split(0, order.length);
  }

  /** The indices of up to {@code count} points nearest to x, nearest first. */
  public int[] nearest(double[] x, int count) {
    return nearest(x, count, points.length);
  }

  /** As {@link #nearest(double[], int)}, among the points whose indices lie below the limit. */
  public int[] nearest(double[] x, int count, int limit) {
    int[] found = new int[Math.min(count, Math.min(limit, points.length))];
    double[] squares = new double[found.length];
    Arrays.fill(squares, Double.POSITIVE_INFINITY);
    if (found.length > 0) {
      search(0, order.length, x, limit, found, squares);
    }
    return found;
  }

  /** The distance from x to the point with this index. */
  public double distance(int index, double[] x) {
    return Math.sqrt(square(points[index], x));
  }

  private void split(int from, int to) {
    if (from == to) {
      return;
    }
    int axis =
        IntStream.range(0, points[0].length)
            .boxed()
            .max(Comparator.comparingDouble(a -> spread(from, to, a)))
            .orElseThrow();
    int[] sorted =
        Arrays.stream(order, from, to)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> points[i][axis]))
            .mapToInt(i -> i)
            .toArray();
    System.arraycopy(sorted, 0, order, from, sorted.length);
    int middle = (from + to) >>> 1;
    axes[middle] = axis;
    least[middle] = Arrays.stream(sorted).min().orElseThrow();
    split(from, middle);
    split(middle + 1, to);
  }

  private double spread(int from, int to, int axis) {
    var values =
        Arrays.stream(order, from, to).mapToDouble(i -> points[i][axis]).summaryStatistics();
    return values.getMax() - values.getMin();
  }

  private void search(int from, int to, double[] x, int limit, int[] found, double[] squares) {
    int middle = (from + to) >>> 1;
    if (from == to || least[middle] >= limit) {
      return;
    }
    int index = order[middle];
    int last = found.length - 1;
    double square = square(points[index], x);
    if (index < limit && square < squares[last]) {
      int k = last;
      for (; k > 0 && squares[k - 1] > square; k--) {
        squares[k] = squares[k - 1];
        found[k] = found[k - 1];
      }
      squares[k] = square;
      found[k] = index;
    }
    double gap = x[axes[middle]] - points[index][axes[middle]];
    search(gap < 0 ? from : middle + 1, gap < 0 ? middle : to, x, limit, found, squares);
    if (gap * gap < squares[last]) {
      search(gap < 0 ? middle + 1 : from, gap < 0 ? to : middle, x, limit, found, squares);
    }
  }

  private static double square(double[] a, double[] b) {
    double sum = 0;
    for (int axis = 0; axis < a.length; axis++) {
      sum += (a[axis] - b[axis]) * (a[axis] - b[axis]);
    }
    return sum;
  }
}
