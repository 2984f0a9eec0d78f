package org.whittle.linalg.internal.ordering;

import java.util.Arrays;
import org.whittle.core.Parallel;

/**
 * Separators from coordinates. Along each of a few directions a vertex has a height, and a reach:
 * the greatest height among its neighbours. The plane at height t puts the vertices with height
 * &lt; t &lt;= reach into the separator, so two histograms rate all planes without a look at the
 * edges.
 */
final class PlaneCuts {
  private static final int[][] DIRECTIONS = {
    {1, 0, 0},
    {0, 1, 0},
    {1, -1, 0},
    {1, 1, 0},
    {0, 0, 1},
    {1, 0, -1},
    {0, 1, -1},
    {1, 0, 1},
    {0, 1, 1}
  };
  private static final int MAX_BINS = 1024;
  private static final int SAMPLES = 12;

  /** The vertices that a thread takes at a time, and those that stay in the first-level cache. */
  private static final int TASK = 4096;

  private static final int CHUNK = 128;

  private final Graph graph;

  private final int directions;

  /**
   * The height of v along direction d at 2 (directions v + d), and its reach after that, so that
   * one fetch from memory serves all directions.
   */
  private final int[] spans;

  PlaneCuts(Graph graph, double[][] coordinates, byte[] side) {
    this.graph = graph;
    int axes = Math.min(3, coordinates.length);
    double[] scale = new double[axes];
    for (int axis = 0; axis < axes; axis++) {
      scale[axis] = inverseSpacing(coordinates[axis], side);
    }
    directions = axes * axes;
    spans = new int[Math.multiplyExact(2 * directions, graph.size)];
    double[][] weights = weights(coordinates, scale);
    int tasks = (graph.size + TASK - 1) / TASK;
    Parallel.forEach(tasks, task -> findHeights(task * TASK, coordinates, weights));
    Parallel.forEach(tasks, task -> findReaches(task * TASK, side));
  }

  /** Measuring in mean edge lengths makes the diagonal directions those of a stretched grid. */
  private double inverseSpacing(double[] x, byte[] side) {
    double sum = 0;
    for (int v = 0; v < graph.size; v += 1 + graph.size / 1000) {
      double longest = 0;
      for (int k = graph.start[v]; k < graph.start[v + 1]; k++) {
        if (side[v] != Bisection.OUTSIDE && side[graph.adjacent[k]] != Bisection.OUTSIDE) {
          longest = Math.max(longest, Math.abs(x[graph.adjacent[k]] - x[v]));
        }
      }
      sum += longest;
    }
    return sum > 0 ? 1 / sum : 0;
  }

  /** What turns offsets from the first vertex into heights that fill the range of an int. */
  private double[][] weights(double[][] coordinates, double[] scale) {
    double extent = Double.MIN_NORMAL;
    for (int axis = 0; axis < scale.length; axis++) {
      extent += scale[axis] * extent(coordinates[axis]);
    }
    double[][] weights = new double[directions][scale.length];
    for (int d = 0; d < directions; d++) {
      for (int axis = 0; axis < scale.length; axis++) {
        weights[d][axis] = DIRECTIONS[d][axis] * scale[axis] / extent * Integer.MAX_VALUE;
      }
    }
    return weights;
  }

  private static double extent(double[] x) {
    double extent = 0;
    for (double value : x) {
      double distance = Math.abs(value - x[0]);
      extent = distance > extent && distance < Double.POSITIVE_INFINITY ? distance : extent;
    }
    return extent;
  }

  private void findHeights(int from, double[][] coordinates, double[][] weights) {
    double[] heights = new double[Math.min(TASK, graph.size - from)];
    for (int d = 0; d < directions; d++) {
      Arrays.fill(heights, 0);
      for (int axis = 0; axis < weights[d].length; axis++) {
        addOffsets(heights, weights[d][axis], coordinates[axis], from);
      }
      for (int k = 0, at = 2 * (directions * from + d); k < heights.length; k++) {
        spans[at + 2 * directions * k] = (int) heights[k] >> 2;
      }
    }
  }

  private static void addOffsets(double[] heights, double weight, double[] x, int from) {
    for (int k = 0; k < heights.length; k++) {
      heights[k] += weight * (x[from + k] - x[0]);
    }
  }

  private void findReaches(int from, byte[] side) {
    for (int v = from; v < Math.min(graph.size, from + TASK); v++) {
      for (int d = 0; d < directions; d++) {
        spans[2 * (directions * v + d) + 1] = reach(v, d, side);
      }
    }
  }

  private int height(int v, int direction) {
    return spans[2 * (directions * v + direction)];
  }

  private int reach(int v, int direction, byte[] side) {
    int reach = height(v, direction);
    for (int k = graph.start[v]; k < graph.start[v + 1]; k++) {
      int u = graph.adjacent[k];
      int height = spans[2 * (directions * u + direction)];
      if (height > reach && side[u] != Bisection.OUTSIDE) {
        reach = height;
      }
    }
    return reach;
  }

  /** One thread's search for planes. */
  final class Search {
    private final Histogram[] histograms = new Histogram[directions];

    Search() {
      Arrays.setAll(histograms, Histogram::new);
    }

    /** Splits {@code vertices[from .. to)} by the best plane; false if no plane splits them. */
    boolean split(int[] vertices, int from, int to, Bisection result) {
      for (Histogram histogram : histograms) {
        histogram.chooseBins(vertices, from, to);
      }
      for (int first = from; first < to; first += CHUNK) {
        for (Histogram histogram : histograms) {
          histogram.count(vertices, first, Math.min(to, first + CHUNK));
        }
      }
      Histogram best = histograms[0];
      for (Histogram histogram : histograms) {
        histogram.rate(to - from);
        best = histogram.cost < best.cost ? histogram : best;
      }
      if (best.cost == Double.POSITIVE_INFINITY) {
        return false;
      }
      result.clear();
      for (int k = from; k < to; k++) {
        result.assign(vertices[k], best.sideOf(vertices[k], result.side));
      }
      return true;
    }
  }

  /** The heights and reaches of some vertices along one direction. */
  private final class Histogram {
    /** This offset and a shortened scale keep the bins' edges off the lines of a grid. */
    private static final long OFFSET = (long) (0.6183 * 0x1p32);

    private final int direction;
    private final int[] heights = new int[MAX_BINS];
    private final int[] reaches = new int[MAX_BINS];
    private int bins;
    private int low;
    private int range;

    /** Bins for each unit of height, times 2^32. */
    private long scale;

    /** That of the best plane, and the least height that lies beyond it. */
    double cost;

    private long beyond;

    Histogram(int direction) {
      this.direction = direction;
    }

    /** The bins cover a sample of the vertices, so that they are fine where a graded mesh is. */
    void chooseBins(int[] vertices, int from, int to) {
      bins = Math.min(MAX_BINS, 16 + (to - from) / 8);
      low = height(vertices[from + (to - from) / 2], direction);
      int high = low;
      for (int k = 1; k < SAMPLES; k++) {
        long fraction = (k * 0x9E3779B9L) & 0xFFFFFFFFL;
        int height = height(vertices[from + (int) ((fraction * (to - from)) >>> 32)], direction);
        low = Math.min(low, height);
        high = Math.max(high, height);
      }
      range = high - low;
      scale = range > 0 ? (long) ((bins - 1.2371) / range * 0x1p32) : 0;
    }

    /**
     * It clamps with bits and calls nothing: until a loop is optimised, threads fight over a
     * counter at each of its branches and calls.
     */
    void count(int[] vertices, int from, int to) {
      for (int k = from; k < to; k++) {
        int at = 2 * (directions * vertices[k] + direction);
        int height = spans[at] - low;
        int reach = spans[at + 1] - low;
        height = (height & ~(height >> 31)) - range;
        reach = (reach & ~(reach >> 31)) - range;
        heights[(int) (((range + (height & (height >> 31))) * scale + OFFSET) >> 32)]++;
        reaches[(int) (((range + (reach & (reach >> 31))) * scale + OFFSET) >> 32)]++;
      }
    }

    /** Rates the plane after each bin, and empties the bins. */
    void rate(int size) {
      cost = Double.POSITIVE_INFINITY;
      int best = 0;
      for (int bin = 0, below = 0, left = 0; bin < bins; bin++) {
        below += heights[bin];
        left += reaches[bin];
        heights[bin] = 0;
        reaches[bin] = 0;
        if (8L * Math.min(left, size - below) >= size) {
          double here = Bisection.cost(left, size - below, below - left);
          if (here < cost) {
            cost = here;
            best = bin;
          }
        }
      }
      beyond = low + (((best + 1L) << 32) - OFFSET - 1) / Math.max(1, scale) + 1;
    }

    byte sideOf(int v, byte[] side) {
      int at = 2 * (directions * v + direction);
      if (spans[at] >= beyond) {
        return Bisection.RIGHT;
      }
      return spans[at + 1] >= beyond && reach(v, direction, side) >= beyond
          ? Bisection.SEPARATOR
          : Bisection.LEFT;
    }
  }
}
