package org.whittle.linalg.internal.direct;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Budget;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memory;
import org.whittle.core.Parallel;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.UnsuitableMatrixException;
import org.whittle.linalg.internal.kernel.Kernels;
import org.whittle.linalg.internal.kernel.Pivots;
import org.whittle.linalg.internal.kernel.Pool;
import org.whittle.linalg.internal.ordering.Panels;

/**
 * The numbers of a Cholesky factor L. Each panel is a header (see {@link Kernels}) followed by the
 * negatives of its rows, four numbers each, so a triangular solve reads L as one stream.
 */
public final class Factor {
  final Analysis analysis;
  final PanelLayout layout;
  private double @Nullable [][] slabs;

  Factor(Analysis analysis, double[][] slabs, PanelLayout layout) {
    this.layout = layout;
    this.analysis = analysis;
    this.slabs = slabs;
  }

  /**
   * Factors a symmetric positive definite matrix, of which it reads one of each pair of entries.
   */
  public static Factor of(SparseMatrix a) {
    Analysis analysis = Analysis.of(a.pattern());
    Pivots pivots = new Pivots(Diagnosis.SUSPICIOUS * Diagnosis.finiteNorm(a));
    Schedule schedule = analysis.schedule(Parallel.threads());
    if (!fits(analysis, schedule)) {
      schedule = analysis.schedule(1);
      requireRoom(analysis, schedule);
    }
    double[][] slabs =
        storage(
            analysis, analysis.thin || schedule.top.length == 0 ? 0 : (int) schedule.sharedLength);
    if (analysis.thin) {
      analysis.thinElimination().run(a.values(), slabs[0], pivots);
    } else {
      new Multifrontal(analysis, schedule, new Multifrontal.Side(a.values(), slabs), pivots).run();
    }
    Factor factor = new Factor(analysis, slabs, analysis.layout);
    try {
      Diagnosis.requireDefinite(a, factor, pivots);
    } catch (UnsuitableMatrixException e) {
      factor.release();
      throw e;
    }
    return factor;
  }

  private static boolean fits(Analysis analysis, Schedule schedule) {
    long stacks = schedule.sharedLength + Parallel.threads() * schedule.stackLength;
    return Math.max(schedule.sharedLength, schedule.stackLength) < Integer.MAX_VALUE - 8
        && Double.BYTES * (analysis.entries() + stacks) < Budget.SOLVER.bytes();
  }

  private static void requireRoom(Analysis analysis, Schedule schedule) {
    String job = "The Cholesky factorisation of " + analysis.panels.size + " unknowns";
    Memory.require((double) Double.BYTES * (analysis.entries() + schedule.stackLength), job);
    if (schedule.stackLength >= Integer.MAX_VALUE - 8) {
      throw InvalidInputException.of(
          "%s needs %s of dense work space, more than one Java array holds. Use an iterative solver.",
          job, Memory.describe((double) analysis.workBytes()));
    }
  }

  /** Fresh memory is slow to touch, so threads allocate it together, and a shared stack with it. */
  static double[][] storage(Analysis analysis, int stackLength) {
    double[][] spare = analysis.factors.poll();
    if (spare != null) {
      return spare;
    }
    double[][] slabs = new double[analysis.slabLength.length][];
    List<Runnable> tasks = new ArrayList<>();
    IntStream.range(0, slabs.length)
        .forEach(i -> tasks.add(() -> slabs[i] = new double[analysis.slabLength[i]]));
    if (stackLength > 0) {
      // Short arrays go last: they may set off a collection, which must wait for every long one.
      tasks.add(
          stackLength > analysis.slabLength[0] ? 0 : tasks.size(),
          () -> analysis.sharedStacks.give(Pool.take(analysis.sharedStacks, stackLength)));
    }
    Parallel.forEach(tasks.size(), i -> tasks.get(i).run());
    return slabs;
  }

  double[][] slabs() {
    double[][] open = slabs;
    if (open == null) {
      throw new InvalidInputException("This factorisation is closed. Solve before closing it.");
    }
    return open;
  }

  /** Hands the storage to the next factorisation of this pattern. */
  public synchronized void release() {
    if (slabs != null) {
      analysis.factors.give(slabs);
      slabs = null;
    }
  }

  public double[] solve(double[] b) {
    return finish(forward(b));
  }

  /** P^T L^-T x, for a vector from {@link #forward}, which it takes back. */
  double[] finish(double[] x) {
    double[] solution = backward(x, analysis.panels.count);
    analysis.vectors.give(x);
    return solution;
  }

  /** L^-1 P b. */
  double[] forward(double[] b) {
    Panels panels = analysis.panels;
    requireRows(b.length, analysis.panels.size);
    double[] x = Pool.take(analysis.vectors, Panels.WIDTH * panels.count);
    for (int j = 0; j < b.length; j++) {
      x[j] = b[panels.order[j]];
    }
    Arrays.fill(x, b.length, x.length, 0);
    double[][] l = slabs();
    for (int p = 0; p < panels.count; p++) {
      int from = layout.rowStart[p];
      Kernels.BEST.forward(
          x,
          Panels.WIDTH * p,
          l[analysis.slab[p]],
          layout.offset[p],
          layout.rows,
          from,
          from + layout.rowCount[p]);
    }
    return x;
  }

  /** P^T L^-T x, for an x that is zero from the panel {@code end} on. It overwrites x. */
  double[] backward(double[] x, int end) {
    Panels panels = analysis.panels;
    double[][] l = slabs();
    for (int p = end - 1; p >= 0; p--) {
      int from = layout.rowStart[p];
      Kernels.BEST.backward(
          x,
          Panels.WIDTH * p,
          l[analysis.slab[p]],
          layout.offset[p],
          layout.rows,
          from,
          from + layout.rowCount[p]);
    }
    double[] solution = new double[panels.size];
    for (int i = 0; i < solution.length; i++) {
      solution[i] = x[panels.position[i]];
    }
    return solution;
  }

  public Block solve(Block b) {
    requireRows(b.rows(), analysis.panels.size);
    Block x = new Block(b.rows(), b.columns());
    Parallel.forEach(
        TriangularSolves.groups(b),
        g -> TriangularSolves.addSolutions(List.of(this), new double[] {1}, b, x, g));
    return x;
  }

  public Block solveUpper(Block z) {
    requireRows(z.rows(), analysis.panels.size);
    Block x = new Block(z.rows(), z.columns());
    Parallel.forEach(
        TriangularSolves.groups(z), g -> TriangularSolves.addUpperSolution(this, z, x, g));
    return x;
  }

  public double logDeterminant() {
    double[][] l = slabs();
    double sum = 0;
    double lost = 0;
    for (int j = 0; j < analysis.panels.size; j++) {
      int p = j / Panels.WIDTH;
      double term =
          -2
                  * Math.log(
                      l[analysis.slab[p]][
                          layout.offset[p] + Kernels.diagonalSlot(j % Panels.WIDTH)])
              - lost;
      double next = sum + term;
      lost = (next - sum) - term;
      sum = next;
    }
    return sum;
  }

  public static void requireRows(int rows, int n) {
    if (rows != n) {
      throw new InvalidInputException(
          "A right-hand side of " + rows + " rows does not fit a " + n + " x " + n + " matrix.");
    }
  }
}
