package org.whittle.linalg.internal.direct;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.whittle.core.Memory;
import org.whittle.core.Parallel;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.internal.kernel.DenseFront;
import org.whittle.linalg.internal.kernel.Kernels;
import org.whittle.linalg.internal.ordering.Graph;
import org.whittle.linalg.internal.ordering.Panels;

/**
 * The entries of Z = A^-1 on A's pattern, by Takahashi's recurrence from the root of the tree down.
 * For a block of columns with G = -L21 L11^-1,
 *
 * <pre>Z21 = Z22 G,   Z11 = L11^-T L11^-1 + G^T Z21.</pre>
 *
 * A front holds its part of Z as a full symmetric matrix with the rows in reverse, so that what is
 * known always comes first in each row.
 */
public final class SelectedInverse {
  private static final int BLOCK = 32;

  private final Analysis analysis;
  private final Panels panels;
  private final Fronts fronts;
  private final FrontMaps maps;
  private final double[][] slabs;
  private final SparseMatrix result;

  /** The matrices of the fronts whose parents are done, with Z22 in place. */
  private final double[][][] waiting;

  private SelectedInverse(Factor factor) {
    analysis = factor.analysis;
    panels = analysis.panels;
    fronts = analysis.fronts;
    maps = analysis.maps();
    slabs = factor.slabs();
    result = new SparseMatrix(analysis.pattern);
    waiting = new double[fronts.count][][];
  }

  public static SparseMatrix of(Factor factor) {
    SelectedInverse inverse = new SelectedInverse(factor);
    Schedule schedule = factor.analysis.schedule(Parallel.threads());
    Memory.require(
        Double.BYTES * factor.analysis.entries() + 2.0 * factor.analysis.workBytes(),
        "The selected inverse of " + inverse.result);
    Worker top = inverse.new Worker();
    for (int k = schedule.top.length - 1; k >= 0; k--) {
      top.invert(schedule.top[k]);
    }
    Parallel.forEach(
        schedule.subtrees.length,
        task -> {
          Worker worker = inverse.new Worker();
          int root = schedule.subtrees[task];
          for (int s = root; s >= inverse.fronts.firstDescendant[root]; s--) {
            worker.invert(s);
          }
        });
    return inverse.result;
  }

  private static double[][] rows(int count, int length) {
    return new double[count][(length + 31) & -32];
  }

  private final class Worker {
    /** Small matrices that are free again, by their size in steps of 32. */
    private final Map<Integer, Deque<double[][]>> spare = new HashMap<>();

    private final double[][] diagonalBlock = rows(BLOCK, BLOCK);
    private final double[][] inverseBlock = rows(BLOCK, BLOCK);
    private final double[] inverseTransposed = new double[BLOCK * BLOCK];
    private double[][] lower = rows(BLOCK, 0);
    private double[][] solved = rows(BLOCK, 0);
    private double[][] product = rows(0, BLOCK);
    private double[] flat = new double[0];

    void invert(int s) {
      int size = fronts.size(s);
      double[][] z = fronts.border(s) == 0 ? take(size) : waiting[s];
      waiting[s] = new double[0][];
      if (product.length < size) {
        lower = rows(BLOCK, size);
        solved = rows(BLOCK, size);
        product = rows(size, BLOCK);
        flat = new double[BLOCK * size];
      }
      for (int to = fronts.pivots(s); to > 0; to -= BLOCK) {
        int from = Math.max(0, to - BLOCK);
        unpack(s, from, to);
        extend(z, size - to, to - from);
      }
      for (int i = 0; i < fronts.pivots(s) && fronts.firstColumn(s) + i < panels.size; i++) {
        record(s, fronts.firstColumn(s) + i, z[size - 1 - i]);
      }
      for (int c = s - 1; c >= fronts.firstDescendant[s]; c = fronts.previousSibling(c)) {
        waiting[c] = restrict(z, size, c);
      }
      if (size <= 512) {
        spares(size).push(z);
      }
    }

    private Deque<double[][]> spares(int size) {
      return spare.computeIfAbsent((size + 31) / 32, key -> new ArrayDeque<>());
    }

    private double[][] take(int size) {
      double[][] z = spares(size).poll();
      return z != null ? z : rows((size + 31) & -32, size);
    }

    /**
     * Copies -L11 below its diagonal, the reciprocal diagonal, and -L21^T, all with reversed
     * indices.
     */
    private void unpack(int s, int from, int to) {
      int size = fronts.size(s);
      for (int column = from; column < to; column++) {
        int p = fronts.firstPanel[s] + column / Panels.WIDTH;
        int c = column % Panels.WIDTH;
        double[] l = slabs[analysis.slab[p]];
        int header = analysis.offset[p];
        double[] inBlock = diagonalBlock[to - 1 - column];
        double[] below = lower[to - 1 - column];
        Arrays.fill(inBlock, 0);
        Arrays.fill(below, 0, size - to, 0);
        for (int r = c; r < Panels.WIDTH; r++) {
          inBlock[to - 1 - (column - c + r)] = l[header + Kernels.slot(r, c)];
        }
        for (int k = 0; k < panels.rowCount[p]; k++) {
          int row = DenseFront.rowAt(maps.rowOffset[panels.rowStart[p] + k]);
          double entry = l[header + Kernels.HEADER + Panels.WIDTH * k + c];
          if (row < to) {
            inBlock[to - 1 - row] = entry;
          } else {
            below[size - 1 - row] = entry;
          }
        }
      }
    }

    /** Adds {@code width} rows and columns to the {@code known} ones. */
    private void extend(double[][] z, int known, int width) {
      invertDiagonalBlock(width);
      Kernels.BEST.combine(inverseTransposed, width, width, lower, solved, known);
      for (int i = 0; i < width; i++) {
        System.arraycopy(solved[i], 0, flat, i * known, known);
      }
      Kernels.BEST.combine(flat, width, known, z, solved, known);
      for (int r = 0; r < known; r++) {
        for (int i = 0; i < width; i++) {
          product[r][i] = solved[i][r];
        }
        System.arraycopy(product[r], 0, z[r], known, width);
      }
      Kernels.BEST.combine(flat, width, known, product, lower, width);
      Kernels.BEST.combine(inverseTransposed, width, width, inverseBlock, diagonalBlock, width);
      for (int i = 0; i < width; i++) {
        System.arraycopy(solved[i], 0, z[known + i], 0, known);
        for (int j = 0; j <= i; j++) {
          z[known + i][known + j] = diagonalBlock[i][j] + lower[i][j];
          z[known + j][known + i] = z[known + i][known + j];
        }
      }
    }

    private void invertDiagonalBlock(int width) {
      for (int i = 0; i < width; i++) {
        for (int j = 0; j < width; j++) {
          double sum = i == j ? 1 : 0;
          for (int k = j; k < i; k++) {
            sum += diagonalBlock[i][k] * inverseBlock[j][k];
          }
          inverseBlock[j][i] = sum * diagonalBlock[i][i];
          inverseTransposed[i * width + j] = inverseBlock[j][i];
        }
      }
    }

    private void record(int s, int column, double[] z) {
      Graph graph = analysis.graph;
      int v = panels.order[column];
      for (int e = graph.start[v]; e < graph.start[v + 1]; e++) {
        int u = graph.adjacent[e];
        if (panels.position[u] >= column) {
          double entry = z[fronts.size(s) - 1 - fronts.localRow(s, panels.position[u])];
          set(u, v, entry);
          set(v, u, entry);
        }
      }
    }

    private void set(int row, int column, double entry) {
      int k = result.pattern().find(row, column);
      if (k >= 0) {
        result.values()[k] = entry;
      }
    }

    private double[][] restrict(double[][] z, int size, int child) {
      double[][] part = take(fronts.size(child));
      int[] index = new int[fronts.border(child)];
      for (int i = 0; i < index.length; i++) {
        index[i] =
            size - 1 - maps.parentColumn[maps.borderStart[child + 1] - 1 - i] / Kernels.STRIP;
      }
      for (int i = 0; i < index.length; i++) {
        double[] source = z[index[i]];
        double[] target = part[i];
        for (int j = 0; j < index.length; j++) {
          target[j] = source[index[j]];
        }
      }
      return part;
    }
  }
}
