package org.whittle.linalg.internal.direct;

import org.whittle.linalg.internal.kernel.Kernels;
import org.whittle.linalg.internal.ordering.IntList;
import org.whittle.linalg.internal.ordering.Panels;

/**
 * Cuts L into segments of consecutive panels for {@link Sweep}: the largest subtrees whose rows of
 * a group fit the cache, and stretches of the trunk above them. The subtrees take turns in one
 * scratch area, while every row of the trunk has a place of its own for each factor.
 */
final class SolvePlan {
  private static final int SUBTREE_ROWS = 400;

  /** The first panel of each segment, and then the number of panels. */
  final int[] firstPanel;

  /** For a stretch of the trunk, the number of trunk rows before it; -1 for a subtree. */
  final int[] trunkRow;

  final int trunkRows;

  /** The rows of the longest segment. */
  final int scratchRows;

  /** Each row's offset: in the scratch area, or with the sign bit set, in a trunk. */
  private final int[] slotOfRow;

  SolvePlan(Fronts fronts) {
    Panels panels = fronts.panels;
    IntList first = new IntList();
    IntList trunk = new IntList();
    int rows = cut(fronts, SUBTREE_ROWS, first, trunk);
    // A chain is all trunk, and is better left whole.
    trunkRows = rows > 0.8 * panels.size ? cut(fronts, Integer.MAX_VALUE, first, trunk) : rows;
    first.add(panels.count);
    firstPanel = first.toArray();
    trunkRow = trunk.toArray();
    slotOfRow = new int[Panels.WIDTH * panels.count];
    int longest = 0;
    for (int g = 0; g < trunkRow.length; g++) {
      int from = Panels.WIDTH * firstPanel[g];
      longest = Math.max(longest, rows(g));
      for (int i = 0; i < rows(g); i++) {
        slotOfRow[from + i] =
            trunkRow[g] < 0
                ? Kernels.GROUP * i
                : Integer.MIN_VALUE + Kernels.GROUP * (trunkRow[g] + i);
      }
    }
    scratchRows = longest;
  }

  private static int cut(Fronts fronts, int limit, IntList first, IntList trunk) {
    first.size = 0;
    trunk.size = 0;
    int rows = 0;
    for (int s = 0; s < fronts.count; s++) {
      if (subtreeRows(fronts, s) > limit) {
        first.add(fronts.firstPanel[s]);
        trunk.add(rows);
        rows += fronts.pivots(s);
      } else if (fronts.parent[s] == fronts.count
          || subtreeRows(fronts, fronts.parent[s]) > limit) {
        first.add(fronts.firstPanel[fronts.firstDescendant[s]]);
        trunk.add(-1);
      }
    }
    return rows;
  }

  private static int subtreeRows(Fronts fronts, int s) {
    return fronts.firstColumn(s + 1) - fronts.firstColumn(fronts.firstDescendant[s]);
  }

  /** How many of each panel's rows are not in the trunk. */
  int[] innerCount(PanelLayout layout) {
    return layout.memo.get(
        "inner",
        () -> {
          int[] counts = new int[layout.rowCount.length];
          for (int p = 0; p < counts.length; p++) {
            counts[p] = countInner(layout.rows, layout.rowStart[p], layout.rowCount[p]);
          }
          return counts;
        });
  }

  private int countInner(int[] rows, int from, int count) {
    int inner = 0;
    while (inner < count && slotOfRow[rows[from + inner]] >= 0) {
      inner++;
    }
    return inner;
  }

  /** Where a factor's trunk starts in the work array, after the scratch area. */
  int trunk(int factor) {
    return Kernels.MARGIN + Kernels.GROUP * (scratchRows + factor * trunkRows);
  }

  /** The panels' row lists as places in the work array, for the factor with this number. */
  int[] slots(PanelLayout layout, int factor) {
    return layout.memo.get(
        factor,
        () -> {
          int trunk = trunk(factor) - Integer.MIN_VALUE;
          int[] slots = new int[layout.rows.length];
          for (int k = 0; k < slots.length; k++) {
            int slot = slotOfRow[layout.rows[k]];
            slots[k] = slot + (slot < 0 ? trunk : Kernels.MARGIN);
          }
          return slots;
        });
  }

  int rows(int segment) {
    return Panels.WIDTH * (firstPanel[segment + 1] - firstPanel[segment]);
  }
}
