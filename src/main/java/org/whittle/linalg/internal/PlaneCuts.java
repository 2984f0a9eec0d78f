package org.whittle.linalg.internal;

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

  private final Graph graph;

  /** For each direction, the height of v at 2 v and its reach at 2 v + 1. */
  private final float[][] spans;

  PlaneCuts(Graph graph, double[][] coordinates, byte[] side) {
    this.graph = graph;
    int axes = Math.min(3, coordinates.length);
    double[] scale = new double[axes];
    for (int axis = 0; axis < axes; axis++) {
      scale[axis] = inverseSpacing(coordinates[axis]);
    }
    spans = new float[axes * axes][];
    Parallel.forEach(spans.length, d -> spans[d] = spans(DIRECTIONS[d], coordinates, scale, side));
  }

  /** Measuring in mean edge lengths makes the diagonal directions those of a stretched grid. */
  private double inverseSpacing(double[] x) {
    double sum = 0;
    for (int v = 0; v < graph.size; v += 1 + graph.size / 1000) {
      double longest = 0;
      for (int k = graph.start[v]; k < graph.start[v + 1]; k++) {
        longest = Math.max(longest, Math.abs(x[graph.adjacent[k]] - x[v]));
      }
      sum += longest;
    }
    return sum > 0 ? 1 / sum : 0;
  }

  private float[] spans(int[] direction, double[][] coordinates, double[] scale, byte[] side) {
    float[] span = new float[2 * graph.size];
    for (int v = 0; v < graph.size; v++) {
      span[2 * v] = height(v, direction, coordinates, scale);
    }
    for (int v = 0; v < graph.size; v++) {
      span[2 * v + 1] = reach(v, span, side);
    }
    return span;
  }

  private static float height(int v, int[] direction, double[][] coordinates, double[] scale) {
    double height = 0;
    for (int axis = 0; axis < scale.length; axis++) {
      height += direction[axis] * scale[axis] * (coordinates[axis][v] - coordinates[axis][0]);
    }
    return Math.abs(height) < 1e30 ? (float) height : 0;
  }

  private float reach(int v, float[] span, byte[] side) {
    float reach = span[2 * v];
    for (int k = graph.start[v]; k < graph.start[v + 1]; k++) {
      int u = graph.adjacent[k];
      if (span[2 * u] > reach && side[u] != Bisection.OUTSIDE) {
        reach = span[2 * u];
      }
    }
    return reach;
  }

  /** One thread's search for planes. */
  final class Search {
    private final int[] heights = new int[MAX_BINS];
    private final int[] reaches = new int[MAX_BINS];
    private float low;
    private float scale;
    private int bins;
    private int bestBin;

    /** Splits {@code vertices[from .. to)} by the best plane; false if no plane splits them. */
    boolean split(int[] vertices, int from, int to, Bisection result) {
      bins = Math.min(MAX_BINS, 16 + (to - from) / 8);
      double best = Double.POSITIVE_INFINITY;
      int direction = -1;
      int plane = 0;
      for (int d = 0; d < spans.length; d++) {
        chooseBins(spans[d], vertices, from, to);
        count(spans[d], vertices, from, to);
        double cost = bestPlane(to - from);
        if (cost < best) {
          best = cost;
          direction = d;
          plane = bestBin;
        }
      }
      if (direction < 0) {
        return false;
      }
      chooseBins(spans[direction], vertices, from, to);
      result.clear();
      for (int k = from; k < to; k++) {
        result.assign(vertices[k], sideOf(vertices[k], spans[direction], plane, result.side));
      }
      return true;
    }

    /** The bins cover a sample of the vertices, so that they are fine where a graded mesh is. */
    private void chooseBins(float[] span, int[] vertices, int from, int to) {
      low = span[2 * vertices[from + (to - from) / 2]];
      float high = low;
      for (int k = 1; k < SAMPLES; k++) {
        long fraction = (k * 0x9E3779B9L) & 0xFFFFFFFFL;
        float height = span[2 * vertices[from + (int) ((fraction * (to - from)) >>> 32)]];
        low = height < low ? height : low;
        high = height > high ? height : high;
      }
      // The odd offsets keep the bins' edges off the lines of a grid.
      scale = high > low ? (bins - 1.2371f) / (high - low) : 0;
      low -= high > low ? 0.6183f / scale : 0;
    }

    private int bin(float height) {
      return Math.max(0, Math.min(bins - 1, (int) ((height - low) * scale)));
    }

    private void count(float[] span, int[] vertices, int from, int to) {
      for (int k = from; k < to; k++) {
        int v = vertices[k];
        heights[bin(span[2 * v])]++;
        reaches[bin(span[2 * v + 1])]++;
      }
    }

    /** Rates the plane after each bin, and empties the bins. */
    private double bestPlane(int size) {
      double best = Double.POSITIVE_INFINITY;
      for (int bin = 0, below = 0, left = 0; bin < bins; bin++) {
        below += heights[bin];
        left += reaches[bin];
        heights[bin] = 0;
        reaches[bin] = 0;
        if (8L * Math.min(left, size - below) >= size) {
          double cost = Bisection.cost(left, size - below, below - left);
          if (cost < best) {
            best = cost;
            bestBin = bin;
          }
        }
      }
      return best;
    }

    private byte sideOf(int v, float[] span, int plane, byte[] side) {
      if (bin(span[2 * v]) > plane) {
        return Bisection.RIGHT;
      }
      return bin(span[2 * v + 1]) > plane && bin(reach(v, span, side)) > plane
          ? Bisection.SEPARATOR
          : Bisection.LEFT;
    }
  }
}
