package org.whittle.linalg.internal;

import java.util.List;
import org.whittle.linalg.Block;

/**
 * Triangular solves for a group of 32 columns of a block. The work arrays hold one row of 32
 * numbers for each column of L. Rows are copied in just before their first use and added to the
 * result just after their last change, while they are in the cache.
 */
public final class Sweep {
  private static final int GROUP = Kernels.GROUP;
  private static final int PANEL = Panels.WIDTH * GROUP;

  /** Up to this many columns are faster one by one, which gives the same digits. */
  private static final int FEW = 3;

  private final Analysis analysis;
  private final Panels panels;
  private final double[] work;
  private double[] right = new double[0];
  private double[] sum = new double[0];

  private Sweep(Analysis analysis) {
    this.analysis = analysis;
    panels = analysis.panels;
    work = new double[Math.toIntExact(Kernels.MARGIN + (long) PANEL * panels.count)];
  }

  private static Sweep take(Analysis analysis) {
    Sweep spare = analysis.sweeps.poll();
    return spare != null ? spare : new Sweep(analysis);
  }

  public static int groups(Block block) {
    return (block.columns() + GROUP - 1) / GROUP;
  }

  /**
   * Adds weight times A^-1 b to a group of columns of x, for each factor in turn. All have one
   * pattern.
   *
   * @param fresh whether x is still zero
   */
  public static void addSolutions(
      List<Factor> factors, double[] weights, Block b, Block x, int group, boolean fresh) {
    int first = GROUP * group;
    if (b.columns() - first <= FEW) {
      for (int column = first; column < b.columns(); column++) {
        addSolutions(factors, weights, b.column(column), x, column);
      }
      return;
    }
    Sweep sweep = take(factors.get(0).analysis);
    if (fresh && factors.size() == 1 && weights[0] == 1) {
      sweep.solve(factors.get(0), b, x, first);
    } else {
      sweep.sum(factors, weights, b, x, first, fresh);
    }
    sweep.analysis.sweeps.give(sweep);
  }

  private static void addSolutions(
      List<Factor> factors, double[] weights, double[] b, Block x, int column) {
    double[] total = x.column(column);
    for (int j = 0; j < factors.size(); j++) {
      double[] term = factors.get(j).solve(b);
      for (int i = 0; i < total.length; i++) {
        total[i] += weights[j] * term[i];
      }
    }
    for (int i = 0; i < total.length; i++) {
      x.set(i, column, total[i]);
    }
  }

  static void solveUpper(Factor factor, Block z, Block x, int group) {
    Sweep sweep = take(factor.analysis);
    double[][] l = factor.slabs();
    for (int p = sweep.panels.count - 1; p >= 0; p--) {
      sweep.read(z, GROUP * group, p, sweep.work);
      sweep.backward(l, p);
      sweep.write(sweep.work, p, x, GROUP * group);
    }
    factor.analysis.sweeps.give(sweep);
  }

  private void solve(Factor factor, Block b, Block x, int first) {
    double[][] l = factor.slabs();
    Loads loads = analysis.loads();
    for (int p = 0; p < panels.count; p++) {
      for (int k = loads.start[p]; k < loads.start[p + 1]; k++) {
        read(b, first, loads.panel[k], work);
      }
      forward(l, p);
    }
    for (int p = panels.count - 1; p >= 0; p--) {
      backward(l, p);
      write(work, p, x, first);
    }
  }

  private void sum(
      List<Factor> factors, double[] weights, Block b, Block x, int first, boolean fresh) {
    if (sum.length == 0) {
      right = new double[work.length];
      sum = new double[work.length];
    }
    for (int p = 0; p < panels.count; p++) {
      read(b, first, p, right);
      if (fresh) {
        Kernels.BEST.clear(sum, start(p), start(p + 1));
      } else {
        read(x, first, p, sum);
      }
    }
    Loads loads = analysis.loads();
    for (int j = 0; j < factors.size(); j++) {
      double[][] l = factors.get(j).slabs();
      for (int p = 0; p < panels.count; p++) {
        load(loads, p);
        forward(l, p);
      }
      for (int p = panels.count - 1; p >= 0; p--) {
        backward(l, p);
        Kernels.BEST.addMultiple(weights[j], work, sum, start(p), start(p + 1));
      }
    }
    for (int p = 0; p < panels.count; p++) {
      write(sum, p, x, first);
    }
  }

  private static int start(int panel) {
    return Kernels.MARGIN + PANEL * panel;
  }

  private void load(Loads loads, int p) {
    for (int k = loads.start[p]; k < loads.start[p + 1]; k++) {
      System.arraycopy(right, start(loads.panel[k]), work, start(loads.panel[k]), PANEL);
    }
  }

  private void forward(double[][] slabs, int p) {
    double[] l = slabs[analysis.slab[p]];
    int header = analysis.offset[p];
    int from = panels.rowStart[p];
    Kernels.BEST.substitute(work, start(p), GROUP, l, header, 0);
    Kernels.BEST.scatter(
        work, start(p), l, header + Kernels.HEADER, panels.rows, from, from + panels.rowCount[p]);
  }

  private void backward(double[][] slabs, int p) {
    double[] l = slabs[analysis.slab[p]];
    int header = analysis.offset[p];
    int from = panels.rowStart[p];
    Kernels.BEST.gather(
        work, start(p), l, header + Kernels.HEADER, panels.rows, from, from + panels.rowCount[p]);
    Kernels.BEST.substitute(work, start(p) + 3 * GROUP, -GROUP, l, header, 0);
  }

  private void read(Block block, int first, int p, double[] target) {
    int width = Math.min(GROUP, block.columns() - first);
    if (width < GROUP || p == panels.count - 1) {
      Kernels.BEST.clear(target, start(p), start(p + 1));
    }
    for (int j = Panels.WIDTH * p, end = Math.min(panels.size, j + Panels.WIDTH); j < end; j++) {
      System.arraycopy(
          block.data(),
          panels.order[j] * block.stride() + first,
          target,
          Kernels.MARGIN + GROUP * j,
          width);
    }
  }

  private void write(double[] source, int p, Block block, int first) {
    int width = Math.min(GROUP, block.columns() - first);
    for (int j = Panels.WIDTH * p, end = Math.min(panels.size, j + Panels.WIDTH); j < end; j++) {
      System.arraycopy(
          source,
          Kernels.MARGIN + GROUP * j,
          block.data(),
          panels.order[j] * block.stride() + first,
          width);
    }
  }

  /** For each panel, from {@code start[p]} on, the panels whose rows it is the first to touch. */
  static final class Loads {
    final int[] start;
    final int[] panel;

    Loads(Panels panels) {
      start = new int[panels.count + 1];
      panel = new int[panels.count];
      boolean[] loaded = new boolean[panels.count];
      for (int p = 0, count = 0; p < panels.count; p++) {
        for (int k = -1; k < panels.rowCount[p]; k++) {
          int touched = k < 0 ? p : panels.rows[panels.rowStart[p] + k] / Panels.WIDTH;
          if (!loaded[touched]) {
            loaded[touched] = true;
            panel[count++] = touched;
          }
        }
        start[p + 1] = count;
      }
    }
  }
}
