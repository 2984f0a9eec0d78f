package org.whittle.linalg.internal.direct;

import java.util.Arrays;
import org.whittle.linalg.internal.kernel.DenseFront;
import org.whittle.linalg.internal.kernel.Kernels;
import org.whittle.linalg.internal.kernel.Pivots;
import org.whittle.linalg.internal.ordering.IntList;
import org.whittle.linalg.internal.ordering.Panels;

/**
 * The Cholesky factorisation for patterns whose panels have few rows, such as chains of cells. It
 * works in place in L, with every address looked up in a list, since fronts would be mostly empty.
 */
final class ThinElimination {
  /** The mean number of updates from a panel up to which this is faster than fronts. */
  private static final int MAX_UPDATES = 64;

  private final Analysis analysis;
  private final Panels panels;

  /** A's value {@code source[k]} belongs at {@code target[k]}. */
  private final int[] source;

  private final int[] target;

  /** Panel by panel, the entry that each pair of its rows updates. */
  private final int[] updated;

  ThinElimination(Analysis analysis) {
    this.analysis = analysis;
    panels = analysis.panels;
    IntList sources = new IntList();
    IntList targets = new IntList();
    int[] start = analysis.pattern.rowStart();
    for (int v = 0; v < panels.size; v++) {
      for (int k = start[v]; k < start[v + 1]; k++) {
        int row = panels.position[analysis.pattern.columnIndices()[k]];
        if (row >= panels.position[v]) {
          sources.add(k);
          targets.add(address(row, panels.position[v]));
        }
      }
    }
    source = sources.toArray();
    target = targets.toArray();
    IntList addresses = new IntList();
    for (int p = 0; p < panels.count; p++) {
      for (int i = panels.rowStart[p]; i < panels.rowStart[p] + panels.rowCount[p]; i++) {
        for (int j = panels.rowStart[p]; j <= i; j++) {
          addresses.add(address(panels.rows[i], panels.rows[j]));
        }
      }
    }
    updated = addresses.toArray();
  }

  /** Whether panels with this many pairs of rows in all, in this many slabs, are thin. */
  static boolean suits(int panels, double pairs, int slabs) {
    return slabs == 1 && pairs <= (double) MAX_UPDATES * panels;
  }

  private int address(int row, int column) {
    int p = column / Panels.WIDTH;
    if (row / Panels.WIDTH == p) {
      return analysis.offset[p] + Kernels.slot(row % Panels.WIDTH, column % Panels.WIDTH);
    }
    int from = panels.rowStart[p];
    int k = Arrays.binarySearch(panels.rows, from, from + panels.rowCount[p], row) - from;
    return analysis.offset[p] + Kernels.HEADER + Panels.WIDTH * k + column % Panels.WIDTH;
  }

  void run(double[] values, double[] l, Pivots pivots) {
    DenseFront.clear(l, 0, l.length);
    for (int k = 0; k < source.length; k++) {
      l[target[k]] = -values[source[k]];
    }
    for (int j = panels.size; j < Panels.WIDTH * panels.count; j++) {
      l[address(j, j)] = -1;
    }
    for (int p = 0, next = 0; p < panels.count; p++) {
      next = eliminate(p, l, pivots, next);
    }
  }

  private int eliminate(int p, double[] l, Pivots pivots, int next) {
    int header = analysis.offset[p];
    pivots.factor(l, header, p);
    double flush = Pivots.flush(l, header);
    int first = header + Kernels.HEADER;
    for (int i = first, end = first + Panels.WIDTH * panels.rowCount[p];
        i < end;
        i += Panels.WIDTH) {
      Kernels.BEST.substituteOne(l, i, 1, l, header, flush);
      for (int j = first; j <= i; j += Panels.WIDTH) {
        l[updated[next++]] +=
            (l[i] * l[j] + l[i + 1] * l[j + 1]) + (l[i + 2] * l[j + 2] + l[i + 3] * l[j + 3]);
      }
    }
    return next;
  }
}
