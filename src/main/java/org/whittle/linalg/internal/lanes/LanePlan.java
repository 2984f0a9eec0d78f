package org.whittle.linalg.internal.lanes;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.whittle.linalg.SparsityPattern;
import org.whittle.linalg.internal.kernel.Kernels;
import org.whittle.linalg.internal.ordering.IntList;
import org.whittle.linalg.internal.ordering.Panels;

/**
 * Where {@link LaneElimination} keeps and sends each entry above the {@link Fringe}. A supernode is
 * a run of panels that share their rows. It is stored in strips of four rows: its own rows, the
 * border rows below them, and then the right-hand side as one more row, so that the factorisation
 * also solves with L.
 */
final class LanePlan {
  static final int WIDTH = LaneKernels.WIDTH;
  static final int COLUMN = LaneKernels.COLUMN;

  /** The first of 16 entries that take the results which a tile computes beyond the triangle. */
  static final int DUMP = Kernels.MARGIN;

  final Panels panels;
  final int count;

  /** The unknown of each column. */
  final int[] unknown;

  /** Each supernode's first panel and first number, and then their ends. */
  final int[] firstPanel;

  final int[] start;

  /** The supernode to which each one sends its first update, or {@link #count}. */
  final int[] parent;

  /**
   * The pattern's entries that are read, and where each goes; supernode s has those from {@code
   * entryStart[s]} on.
   */
  final int[] entries;

  final int[] entryTarget;
  final int[] entryStart;

  /** Tile by tile, the 16 entries that the products of a supernode's border rows update. */
  final int[] targets;

  private final int[] supernodeOf;

  /** The column of each unknown, or -1 in the fringe. */
  private final int[] columnOf;

  LanePlan(SparsityPattern pattern, Fringe fringe) {
    panels = new Panels(fringe.coreGraph(), IntStream.range(0, fringe.core.length).toArray());
    unknown = new int[panels.size];
    columnOf = new int[pattern.rows()];
    Arrays.fill(columnOf, -1);
    for (int j = 0; j < panels.size; j++) {
      unknown[j] = fringe.core[panels.order[j]];
      columnOf[unknown[j]] = j;
    }
    IntList first = new IntList();
    supernodeOf = new int[panels.count + 1];
    for (int p = 0; p < panels.count; p++) {
      if (!continues(p)) {
        first.add(p);
      }
      supernodeOf[p] = first.size - 1;
    }
    count = first.size;
    supernodeOf[panels.count] = count;
    first.add(panels.count);
    firstPanel = first.toArray();
    start = new int[count + 1];
    parent = new int[count];
    start[0] = DUMP + 16 * WIDTH;
    int tiles = 0;
    for (int s = 0; s < count; s++) {
      start[s + 1] = start[s] + (rows(s) + 3) / 4 * strip(s);
      parent[s] = supernodeOf[panels.parent[firstPanel[s + 1] - 1]];
      for (int row = 0; row <= border(s); row += 4) {
        tiles += tilesInRow(s, row);
      }
    }
    targets = new int[16 * tiles];
    for (int t = 0; t < targets.length; t++) {
      targets[t] = DUMP + WIDTH * (t & 15);
    }
    entryStart = new int[count + 1];
    IntList sources = new IntList();
    IntList places = new IntList();
    int[] local = new int[Panels.WIDTH * panels.count];
    for (int s = 0, t = 0; s < count; s++) {
      t = findTargets(s, t);
      findEntries(pattern, s, local, sources, places);
      entryStart[s + 1] = sources.size;
    }
    entries = sources.toArray();
    entryTarget = places.toArray();
  }

  /** Whether a panel's rows are those of the one before it, less its own columns. */
  private boolean continues(int p) {
    return p > 0
        && panels.parent[p - 1] == p
        && panels.rowCount[p - 1] == panels.rowCount[p] + Panels.WIDTH
        && panels.rows[panels.rowStart[p - 1] + Panels.WIDTH - 1] == Panels.WIDTH * (p + 1) - 1;
  }

  int firstColumn(int s) {
    return Panels.WIDTH * firstPanel[s];
  }

  int pivots(int s) {
    return firstColumn(s + 1) - firstColumn(s);
  }

  int border(int s) {
    return panels.rowCount[firstPanel[s + 1] - 1];
  }

  /** The rows of a supernode, with that of the right-hand side. */
  int rows(int s) {
    return pivots(s) + border(s) + 1;
  }

  /** The numbers in one strip. */
  int strip(int s) {
    return COLUMN * pivots(s);
  }

  /** Where a supernode keeps the entry in one of its own rows and columns. */
  int place(int s, int row, int column) {
    return start[s] + LaneKernels.row(row, strip(s)) + COLUMN * column;
  }

  /** How many tiles the four border rows from this one on have, up to the diagonal. */
  int tilesInRow(int s, int row) {
    return (Math.min(row + 4, border(s)) + 3) / 4;
  }

  boolean holds(int someUnknown) {
    return columnOf[someUnknown] >= 0;
  }

  int supernodeOf(int heldUnknown) {
    return supernodeOf[columnOf[heldUnknown] / Panels.WIDTH];
  }

  /**
   * Writes, from {@code places[t]} on, where the column of the first of some unknowns has the row
   * of each, and then its right-hand side.
   */
  void findPlaces(int[] unknowns, int from, int to, int[] places, int t) {
    int s = supernodeOf(unknowns[from]);
    int column = columnOf[unknowns[from]] - firstColumn(s);
    for (int k = from; k < to; k++) {
      places[t + k - from] = place(s, localRow(s, columnOf[unknowns[k]]), column);
    }
    places[t + to - from] = place(s, rows(s) - 1, column);
  }

  private int localRow(int s, int row) {
    return panels.localRow(firstPanel[s], firstPanel[s + 1], row);
  }

  private int borderStart(int s) {
    return panels.rowStart[firstPanel[s + 1] - 1];
  }

  private void findEntries(
      SparsityPattern pattern, int s, int[] local, IntList sources, IntList places) {
    int first = firstColumn(s);
    for (int i = 0; i < pivots(s) + border(s); i++) {
      local[i < pivots(s) ? first + i : panels.rows[borderStart(s) + i - pivots(s)]] = i;
    }
    int[] rowStart = pattern.rowStart();
    for (int j = first; j < Math.min(panels.size, firstColumn(s + 1)); j++) {
      for (int k = rowStart[unknown[j]]; k < rowStart[unknown[j] + 1]; k++) {
        int i = columnOf[pattern.columnIndices()[k]];
        if (i >= j) {
          sources.add(k);
          places.add(place(s, local[i], j - first));
        }
      }
    }
  }

  /** Fills a supernode's targets from position t on, and returns their end. */
  private int findTargets(int s, int t) {
    int border = border(s);
    int[] rowAt = new int[border + 1];
    for (int j = 0, owner = -1; j < border; j++) {
      int column = panels.rows[borderStart(s) + j];
      if (supernodeOf[column / Panels.WIDTH] != owner) {
        owner = supernodeOf[column / Panels.WIDTH];
        findRows(s, j, owner, rowAt);
      }
      fillColumn(t, j, rowAt, COLUMN * (column - firstColumn(owner)));
    }
    int strips = border / 4;
    return t + 16 * (strips * (strips + 1) / 2 + tilesInRow(s, 4 * strips));
  }

  private void fillColumn(int t, int j, int[] rowAt, int offset) {
    for (int i = j; i < rowAt.length; i++) {
      int strip = i >> 2;
      targets[t + 8 * strip * (strip + 1) + 4 * j + (i & 3)] = rowAt[i] + offset;
    }
  }

  /** Finds where the border rows of s, from one on, and its right-hand side start in the owner. */
  private void findRows(int s, int from, int owner, int[] rowAt) {
    for (int i = from; i < border(s); i++) {
      rowAt[i] = place(owner, localRow(owner, panels.rows[borderStart(s) + i]), 0);
    }
    rowAt[border(s)] = place(owner, rows(owner) - 1, 0);
  }
}
