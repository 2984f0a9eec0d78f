package org.whittle.linalg.internal.lanes;

import org.whittle.linalg.SparsityPattern;
import org.whittle.linalg.internal.ordering.IntList;

/**
 * Where {@link LaneElimination} keeps and sends the entries of the {@link Fringe}. Its columns lie
 * after the supernodes, each as its diagonal, its rows and its right-hand side, with no zeros. They
 * are grouped by the first supernode above them, and eliminated just before it.
 */
final class FringePlan {
  private static final int WIDTH = LaneKernels.WIDTH;

  /** The first column in each supernode's group, and then their number. */
  final int[] first;

  final int[] unknown;

  /** The unknowns of column f's rows, from {@code rowStart[f]} on. */
  final int[] rowStart;

  final int[] rows;

  /** As in {@link LanePlan}, for each supernode's group. */
  final int[] entries;

  final int[] entryTarget;
  final int[] entryStart;

  /**
   * Column by column, the entries that the products of its rows update: for each row, with itself,
   * with the later ones and with the right-hand side.
   */
  final int[] targets;

  private final LanePlan core;

  /** Each unknown's column, if it is in the fringe. */
  private final int[] column;

  FringePlan(SparsityPattern pattern, Fringe fringe, LanePlan core) {
    this.core = core;
    first = new int[core.count + 1];
    unknown = group(fringe);
    column = new int[pattern.rows()];
    rowStart = new int[unknown.length + 1];
    rows = new int[fringe.rows.length];
    int products = 0;
    for (int f = 0; f < unknown.length; f++) {
      copyRows(f, fringe);
      products += products(f);
    }
    targets = new int[products];
    entryStart = new int[core.count + 1];
    IntList sources = new IntList();
    IntList places = new IntList();
    for (int s = 0, t = 0; s < core.count; s++) {
      for (int f = first[s]; f < first[s + 1]; f++) {
        findEntries(f, pattern, sources, places);
        for (int k = rowStart[f]; k < rowStart[f + 1]; k++) {
          t = findTargets(k, rowStart[f + 1], t);
        }
      }
      entryStart[s + 1] = sources.size;
    }
    entries = sources.toArray();
    entryTarget = places.toArray();
  }

  /** Where a column starts, or for their number, where the storage ends. */
  int start(int f) {
    return core.start[core.count] + WIDTH * (rowStart[f] + 2 * f);
  }

  int rowCount(int f) {
    return rowStart[f + 1] - rowStart[f];
  }

  /** The number of a column's targets. */
  int products(int f) {
    return rowCount(f) * (rowCount(f) + 3) / 2;
  }

  /** A stable sort by supernode, which keeps each column after those that update it. */
  private int[] group(Fringe fringe) {
    int[] owner = new int[fringe.order.length];
    for (int j = 0; j < owner.length; j++) {
      owner[j] = core.supernodeOf(fringe.core[fringe.anchor[j]]);
      first[owner[j]] += fringe.rowCount(j) > 0 ? 1 : 0;
    }
    for (int s = 0; s < core.count; s++) {
      first[s + 1] += first[s];
    }
    int[] grouped = new int[first[core.count]];
    for (int j = owner.length - 1; j >= 0; j--) {
      if (fringe.rowCount(j) > 0) {
        grouped[--first[owner[j]]] = fringe.order[j];
      }
    }
    return grouped;
  }

  private void copyRows(int f, Fringe fringe) {
    int j = fringe.position[unknown[f]];
    column[unknown[f]] = f;
    rowStart[f + 1] = rowStart[f] + fringe.rowCount(j);
    for (int i = 0; i < fringe.rowCount(j); i++) {
      rows[rowStart[f] + i] = fringe.order[fringe.rows[fringe.rowStart[j] + i]];
    }
  }

  private void findEntries(int f, SparsityPattern pattern, IntList sources, IntList places) {
    for (int i = 0; i <= rowCount(f); i++) {
      int row = i == 0 ? unknown[f] : rows[rowStart[f] + i - 1];
      int k = pattern.find(unknown[f], row);
      if (k >= 0) {
        sources.add(k);
        places.add(start(f) + WIDTH * i);
      }
    }
  }

  /**
   * Lists where the column of {@code rows[from]} holds the rows {@code from .. to)} and its load.
   */
  private int findTargets(int from, int to, int t) {
    int end = t + to - from;
    if (core.holds(rows[from])) {
      core.findPlaces(rows, from, to, targets, t);
      return end + 1;
    }
    int f = column[rows[from]];
    targets[t] = start(f);
    for (int k = from + 1, i = rowStart[f]; k < to; k++) {
      while (rows[i] != rows[k]) {
        i++;
      }
      targets[t + k - from] = targets[t] + WIDTH * (1 + i - rowStart[f]);
    }
    targets[end] = start(f + 1) - WIDTH;
    return end + 1;
  }
}
