package org.whittle.linalg.internal.direct;

import org.jspecify.annotations.Nullable;
import org.whittle.core.Parallel;
import org.whittle.linalg.internal.kernel.Alignment;
import org.whittle.linalg.internal.kernel.DenseFront;
import org.whittle.linalg.internal.kernel.Kernels;
import org.whittle.linalg.internal.kernel.Pivots;
import org.whittle.linalg.internal.kernel.Pool;
import org.whittle.linalg.internal.kernel.SignedPivots;
import org.whittle.linalg.internal.ordering.Panels;

/**
 * One numeric factorisation A = L V^T in a fixed order. Each front gathers its entries of A and its
 * children's Schur complements, and eliminates its columns in blocks. Threads only share out whole
 * strips, so their number changes no sum's order.
 *
 * <p>For a Cholesky factor V = L. Otherwise each front has a twin, in the second half of its stack,
 * that holds V. If A is not symmetric, the twin is a whole front of A^T.
 */
final class Multifrontal {
  private static final int BLOCK = 128;
  private static final int STRIP = Kernels.STRIP;

  /** Room for fronts, which are moved up by the array's {@link Alignment}. */
  private static final class Stack {
    final double[] data;
    final int shift;

    /** How far a twin lies behind its front. */
    final int twin;

    Stack(Pool<double[]> pool, long length, boolean twins) {
      twin = twins ? (int) length & -STRIP : 0;
      data = Pool.take(pool, (int) length + twin);
      shift = Alignment.of(data);
    }
  }

  /** The values of A or A^T on the pattern, and the slabs for L or V. */
  @SuppressWarnings("ArrayRecordComponent")
  record Side(double[] values, double[][] slabs) {}

  private final Analysis analysis;
  private final Panels panels;
  private final Fronts fronts;
  private final FrontMaps maps;
  private final Schedule schedule;
  private final Side[] sides;
  private final Stack sharedStack;
  private final Pivots diagonal;
  private final @Nullable SignedPivots signed;

  Multifrontal(Analysis analysis, Schedule schedule, Side side, Pivots diagonal) {
    this(analysis, schedule, new Side[] {side}, diagonal, null);
  }

  /** For one side if A is symmetric, and two if not. */
  Multifrontal(Analysis analysis, Schedule schedule, Side[] sides, SignedPivots signed) {
    this(analysis, schedule, sides, new Pivots(0), signed);
  }

  private Multifrontal(
      Analysis analysis,
      Schedule schedule,
      Side[] sides,
      Pivots diagonal,
      @Nullable SignedPivots signed) {
    this.diagonal = diagonal;
    this.signed = signed;
    this.analysis = analysis;
    this.schedule = schedule;
    this.sides = sides;
    panels = analysis.panels;
    fronts = analysis.fronts;
    maps = analysis.maps();
    sharedStack =
        new Stack(
            analysis.sharedStacks,
            schedule.top.length == 0 ? 0 : schedule.sharedLength,
            signed != null);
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
    Stack stack = new Stack(analysis.stacks, schedule.stackLength, signed != null);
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
    for (int side = 0; side < sides.length; side++) {
      assemble(s, stack, side, f, at + side * own.twin, parallel);
    }
    for (int from = 0, pivots = fronts.pivots(s); from < pivots; from += BLOCK) {
      int to = Math.min(pivots, from + BLOCK);
      if (parallel) {
        eliminateInParallel(s, f, at, at + own.twin, from, to);
      } else {
        eliminate(s, f, at, at + own.twin, from, to);
      }
    }
  }

  private void assemble(int s, Stack stack, int side, double[] f, int at, boolean parallel) {
    int strips = DenseFront.strips(fronts.size(s));
    if (parallel) {
      Parallel.forEach(
          (strips + 3) / 4, i -> gather(s, stack, side, f, at, 4 * i, Math.min(strips, 4 * i + 4)));
    } else {
      for (int strip = 0; strip < strips; strip += 8) {
        gather(s, stack, side, f, at, strip, Math.min(strips, strip + 8));
      }
    }
    addEntries(s, sides[side].values, f, at);
  }

  /** Sets the strips {@code first .. end)} to the sum of the children's Schur complements. */
  private void gather(int s, Stack stack, int side, double[] f, int at, int first, int end) {
    DenseFront.clear(f, at + DenseFront.stripStart(first), at + DenseFront.stripStart(end));
    for (int c = s - 1; c >= fronts.firstDescendant[s]; c = fronts.previousSibling(c)) {
      addChild(c, maps.list(s), schedule.shared[c] ? sharedStack : stack, side, f, at, first, end);
    }
  }

  private void addChild(
      int c, int[] runs, Stack child, int side, double[] f, int at, int first, int end) {
    int pivots = fronts.pivots(c);
    int childAt = child.shift + schedule.start(c) + side * child.twin;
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

  private void addEntries(int s, double[] values, double[] f, int at) {
    int[] pairs = maps.list(s);
    for (int k = maps.entryStart[s], end = maps.entryEnd[s]; k < end; k += 2) {
      f[at + pairs[k + 1]] += values[pairs[k]];
    }
    for (int j = panels.size - fronts.firstColumn(s); j < fronts.pivots(s); j++) {
      f[at + DenseFront.index(j, j)] = 1;
    }
  }

  private void eliminate(int s, double[] f, int at, int twin, int from, int to) {
    int size = fronts.size(s);
    int strips = DenseFront.strips(size);
    int near = Math.min(strips, DenseFront.strips(to) + 3);
    finishColumns(s, f, at, twin, from, to, 0, near);
    for (int strip = near; strip < strips; strip += 2) {
      finishColumns(s, f, at, twin, from, to, strip, Math.min(strips, strip + 2));
    }
    for (int column = from; column < to; column += Panels.WIDTH) {
      store(s, f, at, twin, column);
    }
    for (int end = strips; end > to >> 4; end -= 2) {
      updateTrailing(f, at, twin, size, end - 2, end, from, to);
    }
  }

  private void eliminateInParallel(int s, double[] f, int at, int twin, int from, int to) {
    int size = fronts.size(s);
    int strips = DenseFront.strips(size);
    int near = DenseFront.strips(to);
    finishColumns(s, f, at, twin, from, to, 0, near);
    Parallel.forEach(
        (strips - near + 1) / 2,
        i ->
            finishColumns(
                s, f, at, twin, from, to, near + 2 * i, Math.min(strips, near + 2 * i + 2)));
    int pairs = (strips - (to >> 4) + 1) / 2;
    Parallel.forEach(
        pairs + (to - from) / Panels.WIDTH,
        i -> {
          if (i < pairs) {
            updateTrailing(f, at, twin, size, strips - 2 * i - 2, strips - 2 * i, from, to);
          } else {
            store(s, f, at, twin, from + Panels.WIDTH * (i - pairs));
          }
        });
  }

  /**
   * Computes the columns {@code from .. to)} of L in some strips; those with the diagonal come
   * first.
   */
  private void finishColumns(
      int s, double[] f, int at, int twin, int from, int to, int first, int end) {
    for (int column = from; column < to; column += Panels.WIDTH) {
      int p = fronts.firstPanel[s] + (column >> 2);
      double[] l = sides[0].slabs[analysis.slab[p]];
      int header = analysis.offset[p];
      int below = Math.max(first, (column + Panels.WIDTH) >> 4);
      if (column > from) {
        DenseFront.update(f, at, twin, Math.max(first, column >> 4), end, column, from, column);
      }
      if (first == 0) {
        DenseFront.copyDiagonal(f, at + DenseFront.index(column, column), l, header);
      }
      if (signed == null) {
        if (first == 0) {
          diagonal.factor(l, header, p);
        }
        DenseFront.divide(f, at, below, end, column, l, header);
      } else if (sides.length == 1) {
        if (first == 0) {
          signed.factor(l, l, header, p);
        }
        DenseFront.divide(f, at, below, end, column, l, header);
        DenseFront.applySigns(f, at, twin, below, end, column, signed.negative(p));
      } else {
        double[] v = sides[1].slabs[analysis.slab[p]];
        DenseFront.update(f, twin, at, Math.max(first, column >> 4), end, column, from, column);
        if (first == 0) {
          DenseFront.copyDiagonal(f, twin + DenseFront.index(column, column), v, header);
          signed.factor(l, v, header, p);
        }
        DenseFront.divide(f, at, below, end, column, v, header);
        DenseFront.divide(f, twin, below, end, column, l, header);
      }
    }
  }

  private void updateTrailing(
      double[] f, int at, int twin, int size, int first, int end, int from, int to) {
    DenseFront.updateTrailing(f, at, twin, size, first, end, from, to);
    if (sides.length == 2) {
      DenseFront.updateTrailing(f, twin, at, size, first, end, from, to);
    }
  }

  private void store(int s, double[] f, int at, int twin, int column) {
    int p = fronts.firstPanel[s] + (column >> 2);
    int rows = panels.rowStart[p];
    for (int side = 0; side < sides.length; side++) {
      DenseFront.copyOut(
          f,
          (side == 0 ? at : twin) + STRIP * column,
          maps.rowOffset,
          rows,
          rows + panels.rowCount[p],
          sides[side].slabs[analysis.slab[p]],
          analysis.offset[p] + Kernels.HEADER);
    }
  }
}
