package org.whittle.linalg.internal.chebyshev;

import java.util.Arrays;
import org.whittle.linalg.SparsityPattern;
import org.whittle.linalg.internal.ordering.EliminationTree;
import org.whittle.linalg.internal.ordering.Graph;

/**
 * An order for relaxation. It crosses the mesh in one direction, so that a sweep carries a
 * correction all the way, and keeps neighbours near, so that they are still in the cache.
 */
final class RelaxationOrder {
  /** About so many rows of a group stay in the second-level cache. */
  private static final int NEAR = 500;

  /** The unknowns of one band in one layer. */
  private static final int STRIP = 200;

  private RelaxationOrder() {}

  /** The unknown of each row. */
  static int[] of(SparsityPattern pattern) {
    Graph graph = Graph.of(pattern);
    int[] lines = byLines(graph.size, pattern.coordinates());
    long far = farNeighbours(graph, lines);
    if (far < graph.start[graph.size] / 8) {
      return lines;
    }
    // A graded mesh crowds the lines, and a pattern may have no coordinates.
    int[] levels = byLevels(graph, byLevels(graph, 0)[graph.size - 1]);
    return far <= farNeighbours(graph, levels) ? lines : levels;
  }

  /**
   * In three dimensions, the order of a grid: along lines in x, which follow each other in y and
   * then in z, within one band of y at a time. Otherwise the given order.
   */
  private static int[] byLines(int size, double[][] coordinates) {
    int[] order = new int[size];
    Arrays.setAll(order, i -> i);
    if (coordinates.length != 3) {
      return order;
    }
    double[] low = new double[3];
    double[] extent = new double[3];
    for (int axis = 0; axis < 3; axis++) {
      low[axis] = coordinates[axis][0];
      double high = low[axis];
      for (double x : coordinates[axis]) {
        low[axis] = x < low[axis] ? x : low[axis];
        high = x > high ? x : high;
      }
      extent[axis] = high - low[axis];
    }
    double spacing = Math.cbrt(extent[0] * extent[1] * extent[2] / size);
    int[] axes = {0, 1, 2, 1};
    double[] widths = {0.25, 1, 1, Math.max(4, Math.rint(STRIP * spacing / extent[0]))};
    for (int k = 0; k < axes.length; k++) {
      int axis = axes[k];
      order = sorted(order, coordinates[axis], low[axis], extent[axis], widths[k] * spacing);
    }
    return order;
  }

  /** A stable sort into bins of a width. */
  private static int[] sorted(int[] order, double[] x, double low, double extent, double width) {
    int last = (int) Math.min(order.length, extent / width);
    int[] bin = new int[order.length];
    int[] next = new int[last + 2];
    for (int v = 0; v < bin.length; v++) {
      bin[v] = Math.min(last, (int) ((x[v] - low) / width));
      next[bin[v] + 1]++;
    }
    for (int b = 0; b < last; b++) {
      next[b + 1] += next[b];
    }
    int[] result = new int[order.length];
    for (int v : order) {
      result[next[bin[v]]++] = v;
    }
    return result;
  }

  private static long farNeighbours(Graph graph, int[] order) {
    int[] position = EliminationTree.inverse(order);
    long count = 0;
    for (int v = 0; v < graph.size; v++) {
      count += farNeighbours(graph, v, position);
    }
    return count;
  }

  private static int farNeighbours(Graph graph, int v, int[] position) {
    int count = 0;
    for (int e = graph.start[v]; e < graph.start[v + 1]; e++) {
      count += position[graph.adjacent[e]] - position[v] > NEAR ? 1 : 0;
    }
    return count;
  }

  /** Breadth first from the root, and then through the parts that it does not reach. */
  private static int[] byLevels(Graph graph, int root) {
    int[] queue = new int[graph.size];
    boolean[] seen = new boolean[graph.size];
    for (int head = 0, tail = 0, seed = root; head < queue.length; head++) {
      if (head == tail) {
        while (seen[seed]) {
          seed = (seed + 1) % queue.length;
        }
        seen[seed] = true;
        queue[tail++] = seed;
      }
      tail = visit(graph, queue[head], seen, queue, tail);
    }
    return queue;
  }

  private static int visit(Graph graph, int v, boolean[] seen, int[] queue, int tail) {
    for (int e = graph.start[v]; e < graph.start[v + 1]; e++) {
      int u = graph.adjacent[e];
      if (!seen[u]) {
        seen[u] = true;
        queue[tail++] = u;
      }
    }
    return tail;
  }
}
