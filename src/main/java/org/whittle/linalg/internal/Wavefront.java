package org.whittle.linalg.internal;

import java.util.Arrays;
import org.whittle.linalg.SparsityPattern;

/**
 * Runs consecutive sparse products close behind each other, so that each finds its rows still in
 * the cache. The unknowns are ordered so that neighbours are near, and cut into chunks. A stage may
 * work on a chunk once the stage before it has finished all the chunk's neighbours.
 */
final class Wavefront {
  private static final int CHUNK = 256;

  /** The rows that the stages under way may span. With three groups each, they take 6 MB. */
  private static final int CACHED_ROWS = 8000;

  /** The work of one stage on a range of rows. */
  @FunctionalInterface
  interface Stages {
    void run(int stage, int from, int to);
  }

  /** The unknown of each row. */
  final int[] order;

  /**
   * The pattern in that order: row i has the neighbours {@code column[start[i] .. start[i + 1])}.
   */
  final int[] start;

  final int[] column;

  /** For each chunk, how many the stage before must have finished. */
  private final int[] needed;

  private final int depth;

  private Wavefront(SparsityPattern pattern) {
    Graph graph = Graph.of(pattern);
    int[] natural = new int[graph.size];
    Arrays.setAll(natural, i -> i);
    int[] levels = byLevels(graph, byLevels(graph, 0)[graph.size - 1]);
    int[] naturalNeeds = needs(graph, natural);
    int[] levelNeeds = needs(graph, levels);
    boolean keep = lag(naturalNeeds) <= 1.2 * lag(levelNeeds);
    order = keep ? natural : levels;
    needed = keep ? naturalNeeds : levelNeeds;
    depth = (int) Math.max(2, CACHED_ROWS / (CHUNK * lag(needed)));
    int[] position = EliminationTree.inverse(order);
    start = new int[graph.size + 1];
    column = new int[pattern.entries()];
    for (int i = 0; i < order.length; i++) {
      start[i + 1] = copyRow(pattern, order[i], position, start[i]);
    }
  }

  static Wavefront of(SparsityPattern pattern) {
    return pattern.memo().get(Wavefront.class, () -> new Wavefront(pattern));
  }

  /** Runs each stage over all the rows. */
  void run(int stages, Stages work) {
    int[] done = new int[stages];
    int passes = (stages + depth - 1) / depth;
    for (int pass = 0; pass < passes; pass++) {
      int first = stages * pass / passes;
      int end = stages * (pass + 1) / passes;
      while (done[end - 1] < needed.length) {
        for (int stage = first; stage < end; stage++) {
          int chunk = done[stage];
          if (chunk < needed.length && (stage == first || needed[chunk] <= done[stage - 1])) {
            work.run(stage, CHUNK * chunk, Math.min(order.length, CHUNK * ++done[stage]));
          }
        }
      }
    }
  }

  private int copyRow(SparsityPattern pattern, int row, int[] position, int at) {
    for (int k = pattern.rowStart()[row]; k < pattern.rowStart()[row + 1]; k++) {
      column[at++] = position[pattern.columnIndices()[k]];
    }
    return at;
  }

  /** The mean number of chunks by which a stage trails the one before it. */
  private static double lag(int[] needed) {
    double sum = 0;
    for (int chunk = 0; chunk < needed.length; chunk++) {
      sum += needed[chunk] - chunk;
    }
    return sum / needed.length;
  }

  private static int[] needs(Graph graph, int[] order) {
    int[] position = EliminationTree.inverse(order);
    int[] needed = new int[(order.length + CHUNK - 1) / CHUNK];
    for (int i = 0, reach = 0; i < order.length; i++) {
      reach = Math.max(Math.max(reach, i), lastNeighbour(graph, order[i], position));
      needed[i / CHUNK] = reach / CHUNK + 1;
    }
    return needed;
  }

  private static int lastNeighbour(Graph graph, int v, int[] position) {
    int last = 0;
    for (int e = graph.start[v]; e < graph.start[v + 1]; e++) {
      last = Math.max(last, position[graph.adjacent[e]]);
    }
    return last;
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
