package org.whittle.linalg.internal.direct;

import java.util.Arrays;
import org.whittle.linalg.internal.ordering.IntList;
import org.whittle.linalg.internal.ordering.Panels;

/**
 * The assembly tree of the multifrontal method. Front s eliminates the panels {@code firstPanel[s]}
 * to {@code firstPanel[s + 1] - 1} in a dense matrix whose rows are their columns and then the rows
 * of the last of them. Small supernodes are merged into one front, since arithmetic on zeros costs
 * less than moving entries; the zeros are not stored in L. Fronts are numbered in postorder.
 */
final class Fronts {
  /** The cost of a front, and of passing one entry to the parent, in multiplications. */
  private static final double FRONT_COST = 6000;

  private static final double ENTRY_COST = 15;

  private static final int LARGE = 400;

  final Panels panels;
  final int count;
  final int[] firstPanel;

  /** Each front's parent, or {@link #count}, whose children are the roots. */
  final int[] parent;

  /** The first front of each front's subtree. */
  final int[] firstDescendant;

  /** The estimated cost of all fronts before each one. */
  final double[] costBefore;

  Fronts(Panels panels) {
    this.panels = panels;
    IntList first = new IntList();
    for (int p = 0; p < panels.count; p++) {
      int from = p;
      // The front that ends just before this one is its child if its parent is among these panels.
      while (from > 0
          && panels.parent[from - 1] <= p
          && shouldMerge(first.items[first.size - 1], from, p)) {
        from = first.pop();
      }
      first.add(from);
    }
    count = first.size;
    first.add(panels.count);
    firstPanel = first.toArray();
    int[] frontOf = new int[panels.count + 1];
    for (int s = 0; s < count; s++) {
      Arrays.fill(frontOf, firstPanel[s], firstPanel[s + 1], s);
    }
    frontOf[panels.count] = count;
    parent = new int[count];
    firstDescendant = new int[count + 1];
    costBefore = new double[count + 1];
    Arrays.setAll(firstDescendant, s -> s);
    for (int s = 0; s < count; s++) {
      parent[s] = frontOf[panels.parent[firstPanel[s + 1] - 1]];
      firstDescendant[parent[s]] = Math.min(firstDescendant[parent[s]], firstDescendant[s]);
      costBefore[s + 1] = costBefore[s] + cost(pivots(s), border(s));
    }
  }

  private boolean shouldMerge(int childFrom, int from, int last) {
    int childPivots = Panels.WIDTH * (from - childFrom);
    int childBorder = panels.rowCount[from - 1];
    int pivots = Panels.WIDTH * (last + 1 - from);
    int border = panels.rowCount[last];
    boolean sharesRows =
        panels.rowStart[from - 1] + childBorder == panels.rowStart[from] + panels.rowCount[from]
            && panels.rowCount[from] > 0;
    return sharesRows
        || cost(childPivots + pivots, border)
            <= cost(childPivots, childBorder) + cost(pivots, border);
  }

  private static double cost(double pivots, double border) {
    return FRONT_COST + ENTRY_COST * border * border / 2 + multiplications(pivots, border);
  }

  static double multiplications(double pivots, double border) {
    return pivots * (pivots * pivots / 6 + border * (pivots + border) / 2);
  }

  int firstColumn(int s) {
    return Panels.WIDTH * firstPanel[s];
  }

  int pivots(int s) {
    return Panels.WIDTH * (firstPanel[s + 1] - firstPanel[s]);
  }

  /** The number of rows that the front passes to its parent. */
  int border(int s) {
    return panels.rowCount[firstPanel[s + 1] - 1];
  }

  /** Where those rows start in the panels' lists. */
  int borderStart(int s) {
    return panels.rowStart[firstPanel[s + 1] - 1];
  }

  int size(int s) {
    return pivots(s) + border(s);
  }

  /** Whether a front is worth sharing among threads. */
  boolean isLarge(int s) {
    return size(s) >= LARGE;
  }

  /**
   * The child before this one. The children of s are s - 1 and so on, down to its first descendant.
   */
  int previousSibling(int child) {
    return firstDescendant[child] - 1;
  }

  double subtreeCost(int s) {
    return costBefore[s + 1] - costBefore[firstDescendant[s]];
  }

  /** Writes the front's own number of each of its rows at that row's index. */
  void numberRows(int s, int[] local) {
    int pivots = pivots(s);
    for (int i = 0, first = firstColumn(s); i < pivots; i++) {
      local[first + i] = i;
    }
    for (int i = 0, from = borderStart(s), border = border(s); i < border; i++) {
      local[panels.rows[from + i]] = pivots + i;
    }
  }

  /** The front's own number of one of its rows. */
  int localRow(int s, int row) {
    return panels.localRow(firstPanel[s], firstPanel[s + 1], row);
  }
}
