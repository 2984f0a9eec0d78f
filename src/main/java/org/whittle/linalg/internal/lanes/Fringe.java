package org.whittle.linalg.internal.lanes;

import java.util.Arrays;
import org.whittle.linalg.internal.direct.Analysis;
import org.whittle.linalg.internal.ordering.EliminationTree;
import org.whittle.linalg.internal.ordering.Graph;
import org.whittle.linalg.internal.ordering.IntList;

/**
 * Splits an elimination tree into its fringe, the subtrees whose columns of L are all short, and
 * the core above them. In two dimensions the fringe holds most columns, and panels of four would
 * fill it mostly with zeros. Columns are numbered by their place in the analysis's order.
 */
final class Fringe {
  /** The most rows of a fringe column below its diagonal. */
  private static final int MOST_ROWS = 24;

  /** The unknown of each column, and the column of each unknown. */
  final int[] order;

  final int[] position;

  /** The ascending rows of fringe column j, from {@code rowStart[j]} on. The core lists none. */
  final int[] rowStart;

  final int[] rows;

  /** The unknowns of the core, in order. */
  final int[] core;

  /** For each column, the place in {@link #core} of itself or else of its first ancestor there. */
  final int[] anchor;

  private final Graph graph;
  private final int[] parent;

  Fringe(Analysis analysis) {
    graph = analysis.graph;
    order = analysis.panels.order;
    position = analysis.panels.position;
    parent = EliminationTree.parents(graph, order);
    rowStart = new int[graph.size + 1];
    rows = findRows();
    anchor = new int[graph.size];
    IntList rest = new IntList();
    for (int j = 0; j < graph.size; j++) {
      if (rowCount(j) == 0) {
        anchor[j] = rest.size;
        rest.add(order[j]);
      }
    }
    core = rest.toArray();
    for (int j = graph.size - 1; j >= 0; j--) {
      anchor[j] = rowCount(j) == 0 ? anchor[j] : anchor[parent[j]];
    }
  }

  int rowCount(int column) {
    return rowStart[column + 1] - rowStart[column];
  }

  /** A column's rows are its own in A and its children's. A root has none, so it is in the core. */
  private int[] findRows() {
    IntList list = new IntList();
    int[] lastChild = new int[graph.size + 1];
    int[] sibling = new int[graph.size];
    boolean[] aboveCore = new boolean[graph.size + 1];
    Arrays.fill(lastChild, -1);
    for (int j = 0; j < graph.size; j++) {
      if (aboveCore[j] || !addRows(j, lastChild[j], sibling, list)) {
        list.size = rowStart[j];
        aboveCore[parent[j]] = true;
      }
      rowStart[j + 1] = list.size;
      sibling[j] = lastChild[parent[j]];
      lastChild[parent[j]] = j;
    }
    return list.toArray();
  }

  /** Gives up as soon as they are too many. */
  private boolean addRows(int j, int lastChild, int[] sibling, IntList list) {
    boolean fits = true;
    for (int e = graph.start[order[j]]; fits && e < graph.start[order[j] + 1]; e++) {
      fits = insert(position[graph.adjacent[e]], j, list);
    }
    for (int child = lastChild; child >= 0; child = sibling[child]) {
      for (int k = rowStart[child]; fits && k < rowStart[child + 1]; k++) {
        fits = insert(list.items[k], j, list);
      }
    }
    return fits;
  }

  private boolean insert(int row, int j, IntList list) {
    int at = row <= j ? 0 : Arrays.binarySearch(list.items, rowStart[j], list.size, row);
    if (at < 0) {
      list.add(row);
      System.arraycopy(list.items, ~at, list.items, ~at + 1, list.size - 1 - ~at);
      list.items[~at] = row;
    }
    return list.size - rowStart[j] <= MOST_ROWS;
  }

  /**
   * A graph on the places in {@link #core} whose factor has the core's structure. A subtree of the
   * fringe couples all the rows of its root, but edges from the first of them fill in the others.
   * Its neighbours are unsorted, and may repeat.
   */
  Graph coreGraph() {
    IntList edges = new IntList();
    for (int j = 0; j < graph.size; j++) {
      if (rowCount(j) == 0) {
        addOwnEdges(j, edges);
      } else if (rowCount(parent[j]) == 0) {
        for (int k = rowStart[j] + 1; k < rowStart[j + 1]; k++) {
          edges.add(anchor[j]);
          edges.add(anchor[rows[k]]);
        }
      }
    }
    int[] start = new int[core.length + 1];
    for (int k = 0; k < edges.size; k++) {
      start[edges.items[k]]++;
    }
    for (int v = 0; v < core.length; v++) {
      start[v + 1] += start[v];
    }
    int[] adjacent = new int[edges.size];
    for (int k = 0; k < edges.size; k++) {
      adjacent[--start[edges.items[k]]] = edges.items[k ^ 1];
    }
    return new Graph(core.length, start, adjacent);
  }

  private void addOwnEdges(int j, IntList edges) {
    for (int e = graph.start[order[j]]; e < graph.start[order[j] + 1]; e++) {
      int row = position[graph.adjacent[e]];
      if (row > j) {
        edges.add(anchor[j]);
        edges.add(anchor[row]);
      }
    }
  }
}
