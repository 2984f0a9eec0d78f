package org.whittle.linalg.internal.direct;

import java.util.concurrent.atomic.AtomicInteger;
import org.whittle.core.Parallel;
import org.whittle.linalg.SparsityPattern;
import org.whittle.linalg.internal.kernel.DenseFront;
import org.whittle.linalg.internal.kernel.Kernels;
import org.whittle.linalg.internal.ordering.IntList;
import org.whittle.linalg.internal.ordering.Panels;

/** Where entries go as they move from A into fronts, from fronts to their parents, and into L. */
final class FrontMaps {
  /** The fronts that a thread maps at a time, and that share one {@link #list}. */
  private static final int BATCH = 256;

  /**
   * Where a front's list holds its entries of A, as pairs of a place among A's values and a place
   * in the front.
   */
  final int[] entryStart;

  final int[] entryEnd;

  /** For each item of the panels' row lists, where that row starts in the panel's front. */
  final int[] rowOffset;

  /**
   * For each border row of front s, from {@code borderStart[s]} on, its column's offset in the
   * parent.
   */
  final int[] borderStart;

  final int[] parentColumn;

  /**
   * Where its parent's list holds a front's runs, the stretches of border rows that stay together
   * in the parent and fit one vector there: pairs of the first row in the front and their number.
   */
  final int[] runStart;

  final int[] runEnd;

  private final int[][] lists;
  private final SparsityPattern pattern;
  private final Fronts fronts;
  private final Panels panels;

  FrontMaps(SparsityPattern pattern, Fronts fronts) {
    this.pattern = pattern;
    this.fronts = fronts;
    panels = fronts.panels;
    entryStart = new int[fronts.count];
    entryEnd = new int[fronts.count];
    runStart = new int[fronts.count];
    runEnd = new int[fronts.count];
    borderStart = new int[fronts.count + 1];
    rowOffset = new int[panels.rows.length];
    for (int s = 0; s < fronts.count; s++) {
      borderStart[s + 1] = borderStart[s] + fronts.border(s);
    }
    parentColumn = new int[borderStart[fronts.count]];
    lists = new int[(fronts.count + BATCH - 1) / BATCH][];
    AtomicInteger next = new AtomicInteger();
    Parallel.forEach(Math.min(lists.length, Parallel.threads()), thread -> mapBatches(next));
  }

  int[] list(int front) {
    return lists[front / BATCH];
  }

  private void mapBatches(AtomicInteger next) {
    int[] local = new int[Panels.WIDTH * panels.count];
    IntList list = new IntList();
    for (int batch = next.getAndIncrement(); batch < lists.length; batch = next.getAndIncrement()) {
      list.size = 0;
      for (int s = BATCH * batch; s < Math.min(fronts.count, BATCH * (batch + 1)); s++) {
        mapFront(s, local, list);
      }
      lists[batch] = list.toArray();
    }
  }

  private void mapFront(int s, int[] local, IntList list) {
    fronts.numberRows(s, local);
    entryStart[s] = list.size;
    int end = Math.min(panels.size, fronts.firstColumn(s + 1));
    for (int j = fronts.firstColumn(s); j < end; j++) {
      mapColumn(j, local, list);
    }
    entryEnd[s] = list.size;
    mapPanels(s, local);
    for (int c = s - 1; c >= fronts.firstDescendant[s]; c = fronts.previousSibling(c)) {
      mapChild(c, local);
      runStart[c] = list.size;
      findRuns(c, list);
      runEnd[c] = list.size;
    }
  }

  private void mapColumn(int j, int[] local, IntList list) {
    int v = panels.order[j];
    for (int k = pattern.rowStart()[v]; k < pattern.rowStart()[v + 1]; k++) {
      int i = panels.position[pattern.columnIndices()[k]];
      if (i >= j) {
        list.add(k);
        list.add(DenseFront.index(local[i], local[j]));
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
