package org.whittle.linalg.internal.ordering;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tarjan and Yannakakis's maximum cardinality search, which finds an ordering without fill if there
 * is one. Chains and trees of cells of any degree have one; on other meshes the search gives up
 * after a few steps.
 */
final class ChordalOrdering {
  private final Graph graph;
  private final int[] visitedNeighbours;
  private final int[] visitTime;
  private final List<IntList> buckets = new ArrayList<>();
  private int best;
  private int nextSeed;

  private ChordalOrdering(Graph graph) {
    this.graph = graph;
    visitedNeighbours = new int[graph.size];
    visitTime = new int[graph.size];
    buckets.add(new IntList());
  }

  /** The vertices in elimination order, or null if every ordering fills. */
  static int @Nullable [] of(Graph graph) {
    ChordalOrdering search = new ChordalOrdering(graph);
    int[] order = new int[graph.size];
    for (int time = 1; time <= graph.size; time++) {
      int v = search.next();
      if (!search.followsClique(v)) {
        return null;
      }
      search.visit(v, time);
      order[graph.size - time] = v;
    }
    return order;
  }

  private int next() {
    for (; best > 0; best--) {
      IntList bucket = buckets.get(best);
      while (bucket.size > 0) {
        int v = bucket.pop();
        if (visitTime[v] == 0) {
          return v;
        }
      }
    }
    while (visitTime[nextSeed] != 0) {
      nextSeed++;
    }
    return nextSeed;
  }

  private boolean followsClique(int v) {
    int latest = v;
    for (int k = graph.start[v]; k < graph.start[v + 1]; k++) {
      if (visitTime[graph.adjacent[k]] > visitTime[latest]) {
        latest = graph.adjacent[k];
      }
    }
    for (int k = graph.start[v]; k < graph.start[v + 1]; k++) {
      int u = graph.adjacent[k];
      if (visitTime[u] != 0
          && u != latest
          && Arrays.binarySearch(graph.adjacent, graph.start[latest], graph.start[latest + 1], u)
              < 0) {
        return false;
      }
    }
    return true;
  }

  private void visit(int v, int time) {
    visitTime[v] = time;
    for (int k = graph.start[v]; k < graph.start[v + 1]; k++) {
      int u = graph.adjacent[k];
      if (visitTime[u] == 0) {
        int count = ++visitedNeighbours[u];
        if (count == buckets.size()) {
          buckets.add(new IntList());
        }
        buckets.get(count).add(u);
        best = Math.max(best, count);
      }
    }
  }
}
