package org.whittle.linalg.internal.direct;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import org.whittle.core.Parallel;
import org.whittle.linalg.Block;
import org.whittle.linalg.internal.kernel.Alignment;
import org.whittle.linalg.internal.kernel.Kernels;
import org.whittle.linalg.internal.kernel.WarmUp;
import org.whittle.linalg.internal.ordering.Panels;

/**
 * Triangular solves with several factors of one pattern, for a group of 32 columns of a block.
 *
 * <p>Memory traffic, not arithmetic, limits such solves. So all factors visit a subtree in turn
 * while its rows are in the cache, and the subtree's part of L^-1 b is not kept but computed again
 * on the way back. Each row of the block is read twice and written once, however many factors there
 * are.
 */
public final class TriangularSolves {
  private static final int GROUP = Kernels.GROUP;
  private static final int PANEL = Panels.WIDTH * GROUP;
  private static final int MARGIN = Kernels.MARGIN;

  /** Up to this many columns are faster one by one, which gives the same digits. */
  public static final int FEW = 3;

  private final Analysis analysis;
  private final Panels panels;
  private final SolvePlan plan;

  /** The most factors whose trunks {@link #work} holds. */
  private final int capacity;

  /** The scratch area and then each factor's trunk, in rows of 32. */
  private final double[] work;

  /** The current segment's rows of the right-hand sides, and of the result. */
  private final double[] right;

  private final double[] sum;

  /** How far everything in {@link #work} is moved up, for its {@link Alignment}. */
  private int shift;

  /** A factor in its place among those that sweep together. */
  private final class Term {
    final int index;
    final double weight;
    final double[][] slabs;
    final PanelLayout layout;
    final int[] slots;
    final int[] innerCount;

    Term(Factor factor, int index, double weight) {
      this.index = index;
      this.weight = weight;
      slabs = factor.slabs();
      layout = factor.layout;
      slots = plan.slots(layout, index);
      innerCount = plan.innerCount(layout);
    }
  }

  private TriangularSolves(Analysis analysis, int capacity) {
    this.analysis = analysis;
    this.capacity = capacity;
    panels = analysis.panels;
    WarmUp.SOLVES.startFor(analysis.pattern);
    plan = analysis.sweepPlan();
    long length = MARGIN + GROUP * (plan.scratchRows + (long) capacity * plan.trunkRows);
    work = new double[Math.toIntExact(length + Alignment.SLACK)];
    right = new double[GROUP * plan.scratchRows];
    sum = new double[right.length];
  }

  private static TriangularSolves take(Analysis analysis, int factors) {
    int rows =
        Math.min(Math.max(2 * analysis.panels.size, 200_000), Integer.MAX_VALUE / (2 * GROUP));
    int capacity = Math.max(1, Math.min(factors, rows / (analysis.sweepPlan().trunkRows + 1)));
    TriangularSolves spare = analysis.sweeps.poll();
    TriangularSolves sweep =
        spare != null && spare.capacity >= capacity
            ? spare
            : new TriangularSolves(analysis, capacity);
    sweep.shift = Alignment.of(sweep.work);
    return sweep;
  }

  static int groups(Block block) {
    return (block.columns() + GROUP - 1) / GROUP;
  }

  /** Gives threads each block's number with each of its groups of columns. */
  public static void forEachGroup(List<Block> b, BiConsumer<Integer, Integer> action) {
    int groups = 0;
    for (Block block : b) {
      groups = Math.max(groups, groups(block));
    }
    Parallel.forEach(groups * b.size(), task -> action.accept(task % b.size(), task / b.size()));
  }

  /** Adds weight times A^-1 b to a group of columns of x, for each factor in turn. */
  public static void addSolutions(
      List<Factor> factors, double[] weights, Block b, Block x, int group) {
    int first = GROUP * group;
    if (b.columns() - first <= FEW) {
      for (int column = first; column < b.columns(); column++) {
        addOneByOne(factors, weights, b.column(column), x, column);
      }
      return;
    }
    TriangularSolves sweep = take(factors.get(0).analysis, factors.size());
    for (int from = 0; from < factors.size(); from += sweep.capacity) {
      Term[] terms = new Term[Math.min(sweep.capacity, factors.size() - from)];
      for (int j = 0; j < terms.length; j++) {
        terms[j] = sweep.new Term(factors.get(from + j), j, weights[from + j]);
      }
      sweep.loadTrunks(terms.length, b, first);
      for (int segment = 0; segment < sweep.plan.trunkRow.length; segment++) {
        sweep.ascend(segment, terms, b, first);
      }
      for (int segment = sweep.plan.trunkRow.length - 1; segment >= 0; segment--) {
        sweep.descend(segment, terms, b, x, first, true);
      }
    }
    sweep.analysis.sweeps.give(sweep);
  }

  private static void addOneByOne(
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

  /** Adds P^T L^-T P z to a group of columns of x. */
  static void addUpperSolution(Factor factor, Block z, Block x, int group) {
    TriangularSolves sweep = take(factor.analysis, 1);
    Term[] terms = {sweep.new Term(factor, 0, 1)};
    sweep.loadTrunks(1, z, GROUP * group);
    for (int segment = sweep.plan.trunkRow.length - 1; segment >= 0; segment--) {
      sweep.descend(segment, terms, z, x, GROUP * group, false);
    }
    factor.analysis.sweeps.give(sweep);
  }

  private void loadTrunks(int factors, Block b, int first) {
    for (int segment = 0; segment < plan.trunkRow.length; segment++) {
      if (plan.trunkRow[segment] >= 0) {
        read(b, first, segment, right);
        for (int j = 0; j < factors; j++) {
          load(segment, j);
        }
      }
    }
  }

  private void ascend(int segment, Term[] terms, Block b, int first) {
    boolean subtree = plan.trunkRow[segment] < 0;
    if (subtree) {
      if (panels.rowCount[plan.firstPanel[segment + 1] - 1] == 0) {
        return;
      }
      read(b, first, segment, right);
    }
    for (Term term : terms) {
      if (subtree) {
        load(segment, term.index);
      }
      forward(segment, term, term.layout.rowCount);
    }
  }

  private void descend(int segment, Term[] terms, Block b, Block x, int first, boolean lower) {
    boolean subtree = plan.trunkRow[segment] < 0;
    if (subtree) {
      read(b, first, segment, right);
    }
    read(x, first, segment, sum);
    for (Term term : terms) {
      if (subtree) {
        load(segment, term.index);
        if (lower) {
          forward(segment, term, term.innerCount);
        }
      }
      backward(segment, term);
    }
    write(segment, x, first);
  }

  private int start(int segment, int factor) {
    int row = plan.trunkRow[segment];
    return shift + (row < 0 ? MARGIN : plan.trunk(factor) + GROUP * row);
  }

  private void load(int segment, int factor) {
    System.arraycopy(right, 0, work, start(segment, factor), GROUP * plan.rows(segment));
  }

  private void forward(int segment, Term term, int[] rowCount) {
    int[] slots = term.slots;
    for (int p = plan.firstPanel[segment], at = start(segment, term.index);
        p < plan.firstPanel[segment + 1];
        p++, at += PANEL) {
      double[] l = term.slabs[analysis.slab[p]];
      int header = term.layout.offset[p];
      int from = term.layout.rowStart[p];
      Kernels.BEST.solveLower(work, at, l, header);
      Kernels.BEST.scatter(
          work, at, shift, l, header + Kernels.HEADER, slots, from, from + rowCount[p]);
    }
  }

  private void backward(int segment, Term term) {
    int[] slots = term.slots;
    int start = start(segment, term.index);
    for (int p = plan.firstPanel[segment + 1] - 1; p >= plan.firstPanel[segment]; p--) {
      double[] l = term.slabs[analysis.slab[p]];
      int header = term.layout.offset[p];
      int from = term.layout.rowStart[p];
      int at = PANEL * (p - plan.firstPanel[segment]);
      Kernels.BEST.gather(
          work,
          start + at,
          shift,
          l,
          header + Kernels.HEADER,
          slots,
          from,
          from + term.layout.rowCount[p]);
      Kernels.BEST.solveUpper(work, start + at, l, header, term.weight, sum, at);
    }
  }

  private void read(Block block, int first, int segment, double[] target) {
    int width = Math.min(GROUP, block.columns() - first);
    int from = Panels.WIDTH * plan.firstPanel[segment];
    int rows = Math.min(plan.rows(segment), panels.size - from);
    Arrays.fill(target, width < GROUP ? 0 : GROUP * rows, GROUP * plan.rows(segment), 0);
    for (int i = 0; i < rows; i++) {
      System.arraycopy(
          block.data(), panels.order[from + i] * block.stride() + first, target, GROUP * i, width);
    }
  }

  private void write(int segment, Block block, int first) {
    int width = Math.min(GROUP, block.columns() - first);
    int from = Panels.WIDTH * plan.firstPanel[segment];
    for (int i = 0, rows = Math.min(plan.rows(segment), panels.size - from); i < rows; i++) {
      System.arraycopy(
          sum, GROUP * i, block.data(), panels.order[from + i] * block.stride() + first, width);
    }
  }
}
