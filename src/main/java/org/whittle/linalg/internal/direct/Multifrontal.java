package org.whittle.linalg.internal.direct;

import org.whittle.core.Parallel;
import org.whittle.linalg.internal.kernel.Alignment;
import org.whittle.linalg.internal.kernel.DenseFront;
import org.whittle.linalg.internal.kernel.Kernels;
import org.whittle.linalg.internal.kernel.Pivots;
import org.whittle.linalg.internal.kernel.Pool;
import org.whittle.linalg.internal.ordering.Panels;

/**
 * One numeric Cholesky factorisation. Each front gathers its entries of A and its children's Schur
 * complements, and eliminates its columns in blocks. Threads only share out whole strips, so their
 * number changes no sum's order.
 */
final class Multifrontal {
  private static final int BLOCK = 128;
  private static final int STRIP = Kernels.STRIP;

  /** Room for fronts, which are moved up by the array's {@link Alignment}. */
  private static final class Stack {
    final double[] data;
    final int shift;

    Stack(double[] data) {
      this.data = data;
      shift = Alignment.of(data);
    }
  }

  private final Analysis analysis;
  private final Panels panels;
  private final Fronts fronts;
  private final FrontMaps maps;
  private final Schedule schedule;
  private final double[] values;
  private final double[][] slabs;
  private final Stack sharedStack;

  private final Pivots diagonal;

  Multifrontal(
      Analysis analysis, Schedule schedule, double[] values, double[][] slabs, Pivots diagonal) {
    this.diagonal = diagonal;
    this.analysis = analysis;
    this.schedule = schedule;
    this.values = values;
    this.slabs = slabs;
    panels = analysis.panels;
    fronts = analysis.fronts;
    maps = analysis.maps();
    sharedStack = new Stack(takeSharedStack(analysis, schedule));
  }

  static double[] takeSharedStack(Analysis analysis, Schedule schedule) {
    return Pool.take(
        analysis.sharedStacks, schedule.top.length == 0 ? 0 : (int) schedule.sharedLength);
  }

  /** Fills the slabs. */
  void run() {
    Parallel.forEach(schedule.subtrees.length, this::factorSubtree);
    for (int s : schedule.top) {
      factor(s, sharedStack, fronts.isLarge(s));
    }
    analysis.sharedStacks.give(sharedStack.data);
  }

  private void factorSubtree(int task) {
    int root = schedule.subtrees[task];
    Stack stack = new Stack(Pool.take(analysis.stacks, (int) schedule.stackLength));
    for (int s = fronts.firstDescendant[root]; s <= root; s++) {
      factor(s, stack, false);
    }
    analysis.stacks.give(stack.data);
  }

  private void factor(int s, Stack stack, boolean parallel) {
    if (fronts.firstColumn(s) > diagonal.breakdown()) {
      return;
    }
    Stack own = schedule.shared[s] ? sharedStack : stack;
    double[] f = own.data;
    int at = own.shift + schedule.start(s);
    int strips = DenseFront.strips(fronts.size(s));
    if (parallel) {
      Parallel.forEach(
          (strips + 3) / 4, i -> gather(s, stack, f, at, 4 * i, Math.min(strips, 4 * i + 4)));
    } else {
      for (int strip = 0; strip < strips; strip += 8) {
        gather(s, stack, f, at, strip, Math.min(strips, strip + 8));
      }
    }
    addEntries(s, f, at);
    for (int from = 0, pivots = fronts.pivots(s); from < pivots; from += BLOCK) {
      int to = Math.min(pivots, from + BLOCK);
      if (parallel) {
        eliminateInParallel(s, f, at, from, to);
      } else {
        eliminate(s, f, at, from, to);
      }
    }
  }

  /** Sets the strips {@code first .. end)} to the sum of the children's Schur complements. */
  private void gather(int s, Stack stack, double[] f, int at, int first, int end) {
    DenseFront.clear(f, at + DenseFront.stripStart(first), at + DenseFront.stripStart(end));
    for (int c = s - 1; c >= fronts.firstDescendant[s]; c = fronts.previousSibling(c)) {
      addChild(c, maps.list(s), schedule.shared[c] ? sharedStack : stack, f, at, first, end);
    }
  }

  private void addChild(int c, int[] runs, Stack child, double[] f, int at, int first, int end) {
    int pivots = fronts.pivots(c);
    int childAt = child.shift + schedule.start(c);
    int columns = maps.borderStart[c];
    for (int k = maps.runStart[c]; k < maps.runEnd[c]; k += 2) {
      int row = runs[k];
      int length = runs[k + 1];
      int parentRow = maps.parentColumn[columns + row - pivots] >> 4;
      if (parentRow >= STRIP * end) {
        return;
      }
      if (parentRow >= STRIP * first) {
        Kernels.BEST.addRun(
            child.data,
            childAt + DenseFront.index(row, pivots),
            f,
            at + DenseFront.index(parentRow, 0),
            parentRow,
            length,
            maps.parentColumn,
            columns,
            columns + row - pivots + length);
      }
    }
  }

  private void addEntries(int s, double[] f, int at) {
    int[] pairs = maps.list(s);
    for (int k = maps.entryStart[s], end = maps.entryEnd[s]; k < end; k += 2) {
      f[at + pairs[k + 1]] += values[pairs[k]];
    }
    for (int j = panels.size - fronts.firstColumn(s); j < fronts.pivots(s); j++) {
      f[at + DenseFront.index(j, j)] = 1;
    }
  }

  private void eliminate(int s, double[] f, int at, int from, int to) {
    int size = fronts.size(s);
    int strips = DenseFront.strips(size);
    int near = Math.min(strips, DenseFront.strips(to) + 3);
    finishColumns(s, f, at, from, to, 0, near);
    for (int strip = near; strip < strips; strip += 2) {
      finishColumns(s, f, at, from, to, strip, Math.min(strips, strip + 2));
    }
    for (int column = from; column < to; column += Panels.WIDTH) {
      store(s, f, at, column);
    }
    for (int end = strips; end > to >> 4; end -= 2) {
      DenseFront.updateTrailing(f, at, size, end - 2, end, from, to);
    }
  }

  private void eliminateInParallel(int s, double[] f, int at, int from, int to) {
    int size = fronts.size(s);
    int strips = DenseFront.strips(size);
    int near = DenseFront.strips(to);
    finishColumns(s, f, at, from, to, 0, near);
    Parallel.forEach(
        (strips - near + 1) / 2,
        i -> finishColumns(s, f, at, from, to, near + 2 * i, Math.min(strips, near + 2 * i + 2)));
    int pairs = (strips - (to >> 4) + 1) / 2;
    Parallel.forEach(
        pairs + (to - from) / Panels.WIDTH,
        i -> {
          if (i < pairs) {
            DenseFront.updateTrailing(f, at, size, strips - 2 * i - 2, strips - 2 * i, from, to);
          } else {
            store(s, f, at, from + Panels.WIDTH * (i - pairs));
          }
        });
  }

  /**
   * Computes the columns {@code from .. to)} of L in some strips; those with the diagonal come
   * first.
   */
  private void finishColumns(int s, double[] f, int at, int from, int to, int first, int end) {
    for (int column = from; column < to; column += Panels.WIDTH) {
      int p = fronts.firstPanel[s] + (column >> 2);
      double[] l = slabs[analysis.slab[p]];
      if (column > from) {
        DenseFront.update(f, at, Math.max(first, column >> 4), end, column, from, column);
      }
      if (first == 0) {
        DenseFront.copyDiagonal(f, at + DenseFront.index(column, column), l, analysis.offset[p]);
        diagonal.factor(l, analysis.offset[p], p);
      }
      DenseFront.divide(
          f, at, Math.max(first, (column + Panels.WIDTH) >> 4), end, column, l, analysis.offset[p]);
    }
  }

  private void store(int s, double[] f, int at, int column) {
    int p = fronts.firstPanel[s] + (column >> 2);
    int rows = panels.rowStart[p];
    DenseFront.copyOut(
        f,
        at + STRIP * column,
        maps.rowOffset,
        rows,
        rows + panels.rowCount[p],
        slabs[analysis.slab[p]],
        analysis.offset[p] + Kernels.HEADER);
  }
}
