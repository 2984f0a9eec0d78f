package org.whittle.linalg.internal.ordering;

import java.util.Arrays;

/**
 * The structure of L in P A P^T = L L^T, as panels of four columns that share their rows. Panel p
 * has the columns 4 p to 4 p + 3, and below them the ascending rows {@code rows[rowStart[p] ..
 * rowStart[p] + rowCount[p])}. The panels of a supernode share one list. Columns of the identity
 * fill up the last panel. The panels are numbered in a postorder of their tree.
 */
public final class Panels {
  public static final int WIDTH = 4;

  /** The number of unknowns. */
  public final int size;

  public final int count;

  /** The unknown of each column, and the column of each unknown. */
  public final int[] order;

  public final int[] position;

  /** The panel of each panel's first row, or {@link #count} if it has no rows. */
  public final int[] parent;

  public final int[] rowStart;
  public final int[] rowCount;
  public final int[] rows;

  public Panels(Graph graph, int[] elimination) {
    size = graph.size;
    count = (size + WIDTH - 1) / WIDTH;
    Union union = new Union(graph, EliminationTree.groupInFours(graph, elimination), count);
    for (int p = 0; p < count; p++) {
      union.add(p);
    }
    int[] post = EliminationTree.postorder(union.parent);
    int[] renumbered = EliminationTree.inverse(post);
    order = new int[size];
    parent = new int[count];
    rowStart = new int[count];
    rowCount = new int[count];
    for (int p = 0; p < count; p++) {
      int old = post[p];
      System.arraycopy(
          union.order, WIDTH * old, order, WIDTH * p, Math.min(WIDTH, size - WIDTH * p));
      parent[p] = union.parent[old] == count ? count : renumbered[union.parent[old]];
      rowStart[p] = union.start[old];
      rowCount[p] = union.length[old];
    }
    position = EliminationTree.inverse(order);
    rows = renumber(union.rows, renumbered);
  }

  /**
   * A row's place among the columns of the panels {@code first .. end)} and the last one's rows.
   */
  public int localRow(int first, int end, int row) {
    int from = rowStart[end - 1];
    return row < WIDTH * end
        ? row - WIDTH * first
        : WIDTH * (end - first)
            + Arrays.binarySearch(rows, from, from + rowCount[end - 1], row)
            - from;
  }

  /** A panel's rows lie on its path to the root, so they still ascend. */
  private static int[] renumber(IntList old, int[] panel) {
    int[] rows = new int[old.size];
    for (int k = 0; k < rows.length; k++) {
      rows[k] = WIDTH * panel[old.items[k] >> 2] + (old.items[k] & 3);
    }
    return rows;
  }

  /** Finds each panel's rows: those of its columns of A and of its children, below itself. */
  private static final class Union {
    final int[] order;
    final int[] parent;
    final int[] start;
    final int[] length;
    final IntList rows = new IntList();
    private final Graph graph;
    private final int[] position;
    private final int[] lastChild;
    private final int[] sibling;
    private final int[] mark;
    private int stamp;
    private final IntList fresh = new IntList();

    Union(Graph graph, int[] order, int count) {
      this.graph = graph;
      this.order = order;
      position = EliminationTree.inverse(order);
      parent = new int[count];
      start = new int[count];
      length = new int[count];
      lastChild = new int[count + 1];
      sibling = new int[count];
      mark = new int[graph.size];
      Arrays.fill(lastChild, -1);
    }

    void add(int p) {
      int end = Math.min(WIDTH * (p + 1), graph.size);
      if (!continuesSupernode(p, end)) {
        stamp++;
        start[p] = rows.size;
        for (int child = lastChild[p]; child >= 0; child = sibling[child]) {
          collectRows(child, end);
          mergeFresh(start[p]);
        }
        collectEntries(p, end);
        sortFresh();
        mergeFresh(start[p]);
        length[p] = rows.size - start[p];
      }
      parent[p] = length[p] == 0 ? parent.length : rows.items[start[p]] / WIDTH;
      sibling[p] = lastChild[parent[p]];
      lastChild[parent[p]] = p;
    }

    /** Shares the previous panel's list if that holds all the rows; they are still marked. */
    private boolean continuesSupernode(int p, int end) {
      if (p == 0 || lastChild[p] != p - 1 || sibling[p - 1] >= 0) {
        return false;
      }
      collectEntries(p, end);
      if (fresh.size > 0) {
        return false;
      }
      start[p] = start[p - 1];
      length[p] = length[p - 1];
      for (; length[p] > 0 && rows.items[start[p]] < end; length[p]--) {
        start[p]++;
      }
      return true;
    }

    private void collectRows(int child, int end) {
      fresh.size = 0;
      for (int k = start[child]; k < start[child] + length[child]; k++) {
        collect(rows.items[k], end);
      }
    }

    private void collectEntries(int p, int end) {
      fresh.size = 0;
      for (int j = WIDTH * p; j < end; j++) {
        for (int e = graph.start[order[j]]; e < graph.start[order[j] + 1]; e++) {
          collect(position[graph.adjacent[e]], end);
        }
      }
    }

    private void collect(int row, int end) {
      if (row >= end && mark[row] != stamp) {
        mark[row] = stamp;
        fresh.add(row);
      }
    }

    /**
     * Shell's sort: the lists are short, and it takes the JIT compiler far less time than the
     * library's.
     */
    private void sortFresh() {
      int[] items = fresh.items;
      for (int gap = fresh.size / 8 + 1; gap > 0; gap = gap == 1 ? 0 : gap / 3 + 1) {
        for (int k = gap; k < fresh.size; k++) {
          int item = items[k];
          int at = k;
          for (; at >= gap && items[at - gap] > item; at -= gap) {
            items[at] = items[at - gap];
          }
          items[at] = item;
        }
      }
    }

    private void mergeFresh(int from) {
      rows.reserve(fresh.size);
      int[] items = rows.items;
      for (int old = rows.size - 1, k = fresh.size - 1; k >= 0; ) {
        int at = old + k + 1;
        items[at] = old >= from && items[old] > fresh.items[k] ? items[old--] : fresh.items[k--];
      }
      rows.size += fresh.size;
    }
  }
}
