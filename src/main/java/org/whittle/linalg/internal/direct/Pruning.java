package org.whittle.linalg.internal.direct;

import java.util.SplittableRandom;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.internal.kernel.Kernels;
import org.whittle.linalg.internal.ordering.IntList;
import org.whittle.linalg.internal.ordering.Panels;

/**
 * Drops the rows of a factor's panels that are too small to matter. Where a mass term dominates A,
 * the entries of L decay exponentially with distance, and most of a long separator's go. That takes
 * about 5% off a sampling run in 2D.
 *
 * <p>Let S scale A to a unit diagonal, and E be what is dropped. A solve then has a relative error,
 * in A's energy norm, of at most 2 |S E| |(S A S)^-1|^(1/2) to first order. |S E| is at most the
 * geometric mean of its largest row sum and column sum, and both are kept within a budget.
 */
public final class Pruning {
  /** A pruned factor keeps its storage, and adds two indices for each row of four entries. */
  public static final int BYTES_PER_ENTRY = Double.BYTES + 2 * Integer.BYTES / Panels.WIDTH;

  /** A smaller factor has hardly any distant entries. */
  private static final long FEWEST_ENTRIES = 200_000;

  /** The budgets, in units of the most that may go from one row of one panel. */
  private static final double ROW_BUDGET = 64;

  private static final double COLUMN_BUDGET = 4;

  private final Analysis analysis;
  private final double[][] slabs;

  /** For each row of L, what turns its entries into those units. */
  private final double[] scale;

  private final double[] spent;
  private final IntList rows = new IntList();

  private Pruning(Factor factor, double[] root, double unit) {
    analysis = factor.analysis;
    slabs = factor.slabs();
    scale = new double[root.length];
    for (int i = 0; i < root.length; i++) {
      scale[analysis.panels.position[i]] = 1 / root[i] / unit;
    }
    spent = new double[root.length];
  }

  public static boolean suits(SparseMatrix a) {
    Analysis analysis = Analysis.of(a.pattern());
    return !analysis.thin && analysis.entries() >= FEWEST_ENTRIES;
  }

  /** Factors a matrix for solves that may have this relative error. */
  public static Factor factor(SparseMatrix a, double tolerance) {
    Factor factor = Factor.of(a);
    double[] root = a.diagonal();
    for (int i = 0; i < root.length; i++) {
      root[i] = Math.sqrt(root[i]);
    }
    double largestUnit = tolerance / 2 / Math.sqrt(ROW_BUDGET * COLUMN_BUDGET);
    if (!decays(factor, root, largestUnit)) {
      return factor;
    }
    double unit = largestUnit / Math.sqrt(inverseNorm(factor, root));
    return new Factor(factor.analysis, factor.slabs(), new Pruning(factor, root, unit).run());
  }

  /** Whether the longest panel, which reaches farthest, could lose a tenth of its rows. */
  private static boolean decays(Factor factor, double[] root, double unit) {
    Panels panels = factor.analysis.panels;
    int longest = 0;
    for (int p = 0; p < panels.count; p++) {
      longest = panels.rowCount[p] > panels.rowCount[longest] ? p : longest;
    }
    double[] l = factor.slabs()[factor.analysis.slab[longest]];
    int small = 0;
    for (int k = 0; k < panels.rowCount[longest]; k++) {
      int at = factor.analysis.offset[longest] + Kernels.HEADER + Panels.WIDTH * k;
      double size =
          Math.abs(l[at]) + Math.abs(l[at + 1]) + Math.abs(l[at + 2]) + Math.abs(l[at + 3]);
      small += size < unit * root[panels.order[panels.rows[panels.rowStart[longest] + k]]] ? 1 : 0;
    }
    return 10 * small >= panels.rowCount[longest];
  }

  /**
   * Estimates |(S A S)^-1| by one solve. The load's mean excites the smooth modes that a stiffness
   * leaves weak, and its noise the rough ones that a mass does.
   */
  private static double inverseNorm(Factor factor, double[] root) {
    SplittableRandom random = new SplittableRandom(1);
    double[] load = new double[root.length];
    for (int i = 0; i < load.length; i++) {
      load[i] = root[i] * (random.nextBoolean() ? 3 : -1);
    }
    double[] solution = factor.solve(load);
    double largest = 1;
    for (int i = 0; i < load.length; i++) {
      largest = Math.max(largest, Math.abs(root[i] * solution[i]));
    }
    return largest;
  }

  /** Moves what stays to the front of each slab. */
  private PanelLayout run() {
    int count = analysis.panels.count;
    int[] offset = new int[count];
    int[] rowStart = new int[count];
    int[] rowCount = new int[count];
    rows.reserve((int) Math.min(analysis.entries() / Panels.WIDTH, Integer.MAX_VALUE / 4));
    for (int p = 0, used = 0; p < count; p++) {
      offset[p] = analysis.offset[p] == 0 ? 0 : used;
      rowStart[p] = rows.size;
      used = compact(p, offset[p]);
      rowCount[p] = rows.size - rowStart[p];
    }
    return new PanelLayout(offset, rowStart, rowCount, rows.toArray());
  }

  private int compact(int p, int offset) {
    Panels panels = analysis.panels;
    double[] l = slabs[analysis.slab[p]];
    System.arraycopy(l, analysis.offset[p], l, offset, Kernels.HEADER);
    int from = analysis.offset[p] + Kernels.HEADER;
    int to = offset + Kernels.HEADER;
    double columnSum = 0;
    rows.reserve(panels.rowCount[p]);
    for (int k = panels.rowStart[p], end = k + panels.rowCount[p]; k < end; k++, from += 4) {
      int row = panels.rows[k];
      double l0 = l[from], l1 = l[from + 1], l2 = l[from + 2], l3 = l[from + 3];
      double size = scale[row] * (Math.abs(l0) + Math.abs(l1) + Math.abs(l2) + Math.abs(l3));
      if (size < 1 && columnSum + size <= COLUMN_BUDGET && spent[row] + size <= ROW_BUDGET) {
        columnSum += size;
        spent[row] += size;
      } else {
        l[to] = l0;
        l[to + 1] = l1;
        l[to + 2] = l2;
        l[to + 3] = l3;
        to += 4;
        rows.items[rows.size++] = row;
      }
    }
    return to;
  }
}
