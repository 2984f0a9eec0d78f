package org.whittle.linalg.internal;

import org.whittle.linalg.SparsityPattern;

/** Where entries go as they move from A into fronts, from fronts to their parents, and into L. */
final class FrontMaps {
  /**
   * Front s takes A's values at {@code source[k]} to {@code target[k]}, from {@code entryStart[s]}
   * on.
   */
  final int[] entryStart;

  final int[] source;
  final int[] target;

  /** For each item of the panels' row lists, where that row starts in the panel's front. */
  final int[] rowOffset;

  /**
   * For each border row of front s, from {@code borderStart[s]} on, its column's offset in the
   * parent.
   */
  final int[] borderStart;

  final int[] parentColumn;

  /**
   * Stretches of border rows that stay together in the parent and fit one vector there, from {@code
   * runStart[s]} on: pairs of the first row in the front and the number of rows.
   */
  final int[] runStart;

  final int[] runs;

  private final SparsityPattern pattern;
  private final Fronts fronts;
  private final Panels panels;

  FrontMaps(SparsityPattern pattern, Fronts fronts) {
    this.pattern = pattern;
    this.fronts = fronts;
    panels = fronts.panels;
    entryStart = new int[fronts.count + 1];
    borderStart = new int[fronts.count + 1];
    runStart = new int[fronts.count + 1];

    rowOffset = new int[panels.rows.length];
    for (int s = 0; s < fronts.count; s++) {
      borderStart[s + 1] = borderStart[s] + fronts.border(s);
    }
    parentColumn = new int[borderStart[fronts.count]];
    IntList sources = new IntList();
    IntList targets = new IntList();
    sources.reserve(pattern.entries() / 2 + panels.size);
    targets.reserve(pattern.entries() / 2 + panels.size);
    int[] local = new int[Panels.WIDTH * panels.count];
    for (int s = 0; s < fronts.count; s++) {
      fronts.numberRows(s, local);
      int end = Math.min(panels.size, fronts.firstColumn(s + 1));
      for (int j = fronts.firstColumn(s); j < end; j++) {
        mapColumn(j, local, sources, targets);
      }
      entryStart[s + 1] = sources.size;
      mapPanels(s, local);
      for (int c = s - 1; c >= fronts.firstDescendant[s]; c = fronts.previousSibling(c)) {
        mapChild(c, local);
      }
    }
    source = sources.items;
    target = targets.items;
    IntList pairs = new IntList();
    for (int s = 0; s < fronts.count; s++) {
      findRuns(s, pairs);
      runStart[s + 1] = pairs.size;
    }
    runs = pairs.toArray();
  }

  private void mapColumn(int j, int[] local, IntList sources, IntList targets) {
    int v = panels.order[j];

    for (int k = pattern.rowStart()[v]; k < pattern.rowStart()[v + 1]; k++) {
      int i = panels.position[pattern.columnIndices()[k]];
      if (i >= j) {
        sources.add(k);
        targets.add(DenseFront.index(local[i], local[j]));
      }
    }
  }

  private void mapPanels(int s, int[] local) {
    for (int p = fronts.firstPanel[s], done = -1; p < fronts.firstPanel[s + 1]; p++) {
      int end = panels.rowStart[p] + panels.rowCount[p];
      if (end != done && panels.rowCount[p] > 0) {
        for (int k = panels.rowStart[p]; k < end; k++) {
          rowOffset[k] = DenseFront.index(local[panels.rows[k]], 0);
        }
        done = end;
      }
    }
  }

  private void mapChild(int c, int[] local) {
    for (int i = 0, from = fronts.borderStart(c), border = fronts.border(c); i < border; i++) {
      parentColumn[borderStart[c] + i] = Kernels.STRIP * local[panels.rows[from + i]];
    }
  }

  private void findRuns(int s, IntList pairs) {
    int lanes = Kernels.BEST.lanes();
    for (int k = borderStart[s], row = fronts.pivots(s), previous = -2;
        k < borderStart[s + 1];
        k++, row++) {
      int to = parentColumn[k] / Kernels.STRIP;
      if (to != previous + 1 || (to & (lanes - 1)) == 0 || row % Kernels.STRIP == 0) {
        pairs.add(row);
        pairs.add(0);
      }
      pairs.items[pairs.size - 1]++;
      previous = to;
    }
  }
}
