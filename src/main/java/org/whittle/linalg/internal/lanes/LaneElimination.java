package org.whittle.linalg.internal.lanes;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.whittle.linalg.Block;
import org.whittle.linalg.internal.direct.Diagnosis;
import org.whittle.linalg.internal.kernel.Alignment;
import org.whittle.linalg.internal.kernel.DenseFront;
import org.whittle.linalg.internal.kernel.Kernels;
import org.whittle.linalg.internal.ordering.Panels;

/**
 * Factors and solves eight systems of one pattern at once, one in each lane of the vectors. A
 * single small factorisation spends its time on addresses and on half-empty vectors; here eight
 * share each address, and every vector is full. One instance serves one thread at a time.
 */
final class LaneElimination {
  private static final int WIDTH = LaneKernels.WIDTH;
  private static final int COLUMN = LaneKernels.COLUMN;
  private static final int PANEL = Panels.WIDTH * WIDTH;

  /** The targets of a tile within a supernode. */
  private static final int[] TILE = IntStream.range(0, 16).map(k -> WIDTH * k).toArray();

  private final LaneKernels kernels;
  private final LanePlan plan;
  private final FringePlan fringe;
  private final Panels panels;
  private final double[] l;
  private final double[] x;
  private final boolean[] loaded;

  /** How far everything in {@link #l} is moved up, for its {@link Alignment}. */
  private int shift;

  LaneElimination(LaneKernels kernels, LanePlan plan, FringePlan fringe) {
    this.kernels = kernels;
    this.plan = plan;
    this.fringe = fringe;
    panels = plan.panels;
    l = new double[fringe.start(fringe.unknown.length) + Alignment.SLACK];
    x = new double[PANEL * panels.count];
    loaded = new boolean[plan.count + 1];
  }

  /**
   * Overwrites the right-hand sides with the solutions, and returns the columns in which a pivot
   * was not clearly positive.
   */
  BitSet solve(Block values, Block right) {
    shift = Alignment.of(l);
    Arrays.fill(loaded, false);
    loaded[plan.count] = true;
    double[] trace = new double[WIDTH];
    double[] worst = new double[WIDTH];
    for (int s = 0, t = 0, u = 0; s < plan.count; s++) {
      // A supernode is filled just before its first update, so that small ones stay in the cache.
      for (int a = s; !loaded[a]; a = plan.parent[a]) {
        load(a, values.data(), right.data(), trace);
      }
      loadFringe(s, values.data(), right.data(), trace);
      u = eliminateFringe(s, u, worst);
      factor(s);
      notePivots(s, worst);
      t = updateAncestors(s, t);
    }
    for (int s = plan.count - 1; s >= 0; s--) {
      substitute(s, right.data());
      substituteFringe(s, right.data());
    }
    BitSet doubtful = new BitSet();
    for (int j = 0; j < values.columns(); j++) {
      doubtful.set(j, !(2 * Diagnosis.SUSPICIOUS * trace[j] * worst[j] < 1));
    }
    return doubtful;
  }

  private int start(int s) {
    return shift + plan.start[s];
  }

  private void load(int s, double[] values, double[] right, double[] trace) {
    loaded[s] = true;
    DenseFront.clear(l, start(s), start(s + 1));
    kernels.place(
        values, 0, plan.entryStart[s], plan.entryStart[s + 1], l, shift, plan.entryTarget);
    int load = shift + plan.place(s, plan.rows(s) - 1, 0);
    for (int i = 0, column = plan.firstColumn(s); i < plan.pivots(s); i++, column++) {
      int diagonal = shift + plan.place(s, i, i);
      if (column < panels.size) {
        System.arraycopy(right, WIDTH * plan.unknown[column], l, load + COLUMN * i, WIDTH);
        Kernels.BEST.addMultiple(1, l, diagonal, trace, 0, WIDTH);
      } else {
        Arrays.fill(l, diagonal, diagonal + WIDTH, 1);
      }
    }
  }

  private void loadFringe(int s, double[] values, double[] right, double[] trace) {
    int from = fringe.first[s];
    int to = fringe.first[s + 1];
    DenseFront.clear(l, shift + fringe.start(from), shift + fringe.start(to));
    int first = plan.entries.length;
    kernels.place(
        values,
        first,
        fringe.entryStart[s],
        fringe.entryStart[s + 1],
        l,
        shift,
        fringe.entryTarget);
    for (int f = from; f < to; f++) {
      System.arraycopy(
          right, WIDTH * fringe.unknown[f], l, shift + fringe.start(f + 1) - WIDTH, WIDTH);
      Kernels.BEST.addMultiple(1, l, shift + fringe.start(f), trace, 0, WIDTH);
    }
  }

  private int eliminateFringe(int s, int from, double[] worst) {
    int t = from;
    for (int f = fringe.first[s]; f < fringe.first[s + 1]; f++) {
      int at = shift + fringe.start(f);
      kernels.eliminate(l, at, fringe.rowCount(f), fringe.targets, t, shift);
      t += fringe.products(f);
      for (int j = 0; j < WIDTH; j++) {
        note(l[at + j], worst, j);
      }
    }
    return t;
  }

  private void substituteFringe(int s, double[] solutions) {
    for (int f = fringe.first[s + 1] - 1; f >= fringe.first[s]; f--) {
      kernels.solveColumn(
          l,
          shift + fringe.start(f),
          solutions,
          fringe.unknown[f],
          fringe.rows,
          fringe.rowStart[f],
          fringe.rowStart[f + 1]);
    }
  }

  private void factor(int s) {
    int strip = plan.strip(s);
    for (int done = 0; done < plan.pivots(s); done += Panels.WIDTH) {
      int block = shift + plan.place(s, done, done);
      if (done > 0) {
        updatePanel(block - COLUMN * done, strip, plan.rows(s) - done, COLUMN * done);
      }
      for (int i = 0; i < 4; i++) {
        kernels.pivot(l, block + i * (COLUMN + WIDTH), 3 - i);
      }
      kernels.divide(l, block, strip, plan.rows(s) - done - 4);
    }
  }

  /** Takes the first {@code done} numbers of each strip out of the panel that follows them. */
  private void updatePanel(int first, int strip, int rows, int done) {
    for (int a = first, left = rows; left > 0; a += strip, left -= 4) {
      kernels.update(l, a, first, left, done, TILE, 0, a + done);
    }
  }

  /** Keeps each lane's largest reciprocal of a pivot, or NaN. */
  private void notePivots(int s, double[] worst) {
    int count = Math.min(plan.pivots(s), panels.size - plan.firstColumn(s));
    for (int i = 0; i < count; i++) {
      int at = shift + plan.place(s, i, i);
      for (int j = 0; j < WIDTH; j++) {
        note(l[at + j] * l[at + j], worst, j);
      }
    }
  }

  private static void note(double reciprocal, double[] worst, int lane) {
    if (!(reciprocal > 0 && reciprocal <= worst[lane])) {
      worst[lane] = Math.max(worst[lane], reciprocal > 0 ? reciprocal : Double.NaN);
    }
  }

  private int updateAncestors(int s, int from) {
    int strip = plan.strip(s);
    int border = shift + plan.place(s, plan.pivots(s), 0);
    int t = from;
    for (int row = 0, rows = plan.border(s); row <= rows; row += 4) {
      for (int j = 0, tiles = plan.tilesInRow(s, row); j < tiles; j++, t += 16) {
        kernels.update(
            l,
            border + row / 4 * strip,
            border + j * strip,
            rows + 1 - row,
            strip,
            plan.targets,
            t,
            shift);
      }
    }
    return t;
  }

  private void substitute(int s, double[] solutions) {
    int strip = plan.strip(s);
    for (int p = plan.firstPanel[s + 1] - 1; p >= plan.firstPanel[s]; p--) {
      int done = Panels.WIDTH * (p - plan.firstPanel[s]);
      int block = shift + plan.place(s, done, done);
      kernels.gather(
          l,
          block + strip,
          strip,
          panels.rowCount[p],
          x,
          PANEL * p,
          panels.rows,
          panels.rowStart[p]);
      kernels.substitute(l, block, x, PANEL * p);
      for (int i = Panels.WIDTH * p; i < Math.min(panels.size, Panels.WIDTH * (p + 1)); i++) {
        System.arraycopy(x, WIDTH * i, solutions, WIDTH * plan.unknown[i], WIDTH);
      }
    }
  }
}
