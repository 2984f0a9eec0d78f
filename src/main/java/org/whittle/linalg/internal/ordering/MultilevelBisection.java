package org.whittle.linalg.internal.ordering;

import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Separators from the graph alone, after Karypis and Kumar: contract heavy edges until the graph is
 * small, grow a side there by breadth-first search, and refine the separator on the way back.
 */
final class MultilevelBisection {
  private static final int COARSEST = 60;
  private static final int SEEDS = 4;

  private final Graph graph;
  private final int[] weight;
  private final int[] edgeWeight;

  private MultilevelBisection(Graph graph, int[] weight, int[] edgeWeight) {
    this.graph = graph;
    this.weight = weight;
    this.edgeWeight = edgeWeight;
  }

  /** Splits {@code vertices[from .. to)}, whose other neighbours are marked as outside. */
  static void split(Graph whole, int[] vertices, int from, int to, int[] local, Bisection result) {
    int size = to - from;
    int edges = 0;
    for (int k = 0; k < size; k++) {
      local[vertices[from + k]] = k;
      edges += whole.degree(vertices[from + k]);
    }
    int[] start = new int[size + 1];
    int[] adjacent = new int[edges];
    for (int k = 0, count = 0; k < size; k++) {
      int v = vertices[from + k];
      for (int e = whole.start[v]; e < whole.start[v + 1]; e++) {
        int u = whole.adjacent[e];
        if (u != v && result.side[u] != Bisection.OUTSIDE) {
          adjacent[count++] = local[u];
        }
      }
      start[k + 1] = count;
    }
    int[] ones = new int[Math.max(size, edges)];
    Arrays.fill(ones, 1);
    byte[] side =
        new MultilevelBisection(new Graph(size, start, adjacent), ones, ones)
            .bisect(new SplittableRandom(size), 2 + 2 * (size / COARSEST))
            .side;
    result.clear();
    for (int k = 0; k < size; k++) {
      result.assign(vertices[from + k], side[k]);
    }
  }

  private Bisection bisect(SplittableRandom random, int maxWeight) {
    int[] coarse = new int[graph.size];
    if (graph.size > COARSEST) {
      int[] mate = match(random, maxWeight);
      int size = 0;
      for (int v = 0; v < graph.size; v++) {
        coarse[v] = mate[v] < v ? coarse[mate[v]] : size++;
      }
      if (size < 0.9 * graph.size) {
        byte[] side = contract(mate, coarse, size).bisect(random, maxWeight).side;
        Bisection result = new Bisection(graph, weight, new byte[graph.size], mate);
        for (int v = 0; v < graph.size; v++) {
          result.assign(v, side[coarse[v]]);
        }
        result.refine();
        if (result.cost() < Double.POSITIVE_INFINITY) {
          return result;
        }
      }
    }
    Bisection best = grow(random.nextInt(graph.size), coarse);
    for (int trial = 1; trial < SEEDS; trial++) {
      Bisection other = grow(random.nextInt(graph.size), coarse);
      best = other.cost() < best.cost() ? other : best;
    }
    return best;
  }

  /**
   * Each vertex's partner, or itself. The visits are shuffled within windows that fit the cache.
   */
  private int[] match(SplittableRandom random, int maxWeight) {
    int[] visits = new int[graph.size];
    for (int v = 0; v < graph.size; v++) {
      int other = v - random.nextInt(v % 4096 + 1);
      visits[v] = visits[other];
      visits[other] = v;
    }
    int[] mate = new int[graph.size];
    Arrays.fill(mate, -1);
    for (int v : visits) {
      if (mate[v] < 0) {
        int partner = v;
        for (int e = graph.start[v], heaviest = 0; e < graph.start[v + 1]; e++) {
          int u = graph.adjacent[e];
          if (mate[u] < 0 && edgeWeight[e] > heaviest && weight[u] + weight[v] <= maxWeight) {
            heaviest = edgeWeight[e];
            partner = u;
          }
        }
        mate[v] = partner;
        mate[partner] = v;
      }
    }
    return mate;
  }

  private MultilevelBisection contract(int[] mate, int[] coarse, int size) {
    int[] start = new int[size + 1];
    int[] adjacent = new int[graph.start[graph.size]];
    int[] edgeSums = new int[adjacent.length];
    int[] sums = new int[size];
    int[] slot = new int[size];
    Arrays.fill(slot, -1);
    for (int v = 0, count = 0; v < graph.size; v++) {
      if (mate[v] < v) {
        continue;
      }
      int c = coarse[v];
      for (int member = v, left = mate[v] == v ? 1 : 2; left > 0; member = mate[v], left--) {
        sums[c] += weight[member];
        for (int e = graph.start[member]; e < graph.start[member + 1]; e++) {
          int u = coarse[graph.adjacent[e]];
          if (u != c) {
            if (slot[u] < start[c]) {
              slot[u] = count;
              adjacent[count++] = u;
            }
            edgeSums[slot[u]] += edgeWeight[e];
          }
        }
      }
      start[c + 1] = count;
    }
    return new MultilevelBisection(new Graph(size, start, adjacent), sums, edgeSums);
  }

  /** Grows the left side from the seed until it outweighs the right; the frontier separates. */
  private Bisection grow(int seed, int[] queue) {
    byte[] side = new byte[graph.size];
    Arrays.fill(side, Bisection.RIGHT);
    int right = 0;
    for (int v = 0; v < graph.size; v++) {
      right += weight[v];
    }
    for (int head = 0, tail = 0, left = 0; left < right; head++) {
      if (head == tail) {
        while (side[seed] != Bisection.RIGHT) {
          seed = (seed + 1) % graph.size;
        }
        queue[tail++] = seed;
        side[seed] = Bisection.SEPARATOR;
        right -= weight[seed];
      }
      int v = queue[head];
      side[v] = Bisection.LEFT;
      left += weight[v];
      for (int e = graph.start[v]; e < graph.start[v + 1]; e++) {
        int u = graph.adjacent[e];
        if (side[u] == Bisection.RIGHT) {
          side[u] = Bisection.SEPARATOR;
          right -= weight[u];
          queue[tail++] = u;
        }
      }
    }
    Bisection result = new Bisection(graph, weight, side, queue);
    for (int v = 0; v < graph.size; v++) {
      result.assign(v, side[v]);
    }
    result.refine();
    return result;
  }
}
