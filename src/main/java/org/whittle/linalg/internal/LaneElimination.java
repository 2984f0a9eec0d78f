package org.whittle.linalg.internal;

import java.util.Arrays;
import java.util.BitSet;
import org.whittle.linalg.Block;

/**
 * Factors and solves eight systems of one pattern at once, one in each lane of the vectors. A
 * single small factorisation spends its time on addresses and on half-empty vectors; here eight
 * share each address, and every vector is full. One instance serves one thread at a time.
 */
final class LaneElimination {
  private static final int WIDTH = LaneKernels.WIDTH;
  private static final int PANEL = Panels.WIDTH * WIDTH;

  private final LaneKernels kernels;
  private final LanePlan plan;
  private final Panels panels;
  private final double[] l;
  private final double[] x;
  private final boolean[] loaded;

  /** The targets of a tile within a supernode. */
  private final int[] tile = new int[16];

  /** How far everything in {@link #l} is moved up, for its {@link Alignment}. */
  private int shift;

  LaneElimination(LaneKernels kernels, LanePlan plan) {
    this.kernels = kernels;
    this.plan = plan;
    panels = plan.panels;
    l = new double[plan.length + Alignment.SLACK];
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
    for (int s = 0, t = 0; s < plan.count; s++) {
      // A supernode is filled just before its first update, so that small ones stay in the cache.
      for (int a = s; !loaded[a]; a = plan.parent[a]) {
        load(a, values.data(), right.data(), trace);
      }
      factor(s);
      notePivots(s, worst);
      t = updateAncestors(s, t);
    }
    for (int s = plan.count - 1; s >= 0; s--) {
      substitute(s, right.data());
    }
    BitSet doubtful = new BitSet();
    for (int j = 0; j < values.columns(); j++) {
      doubtful.set(j, !(2 * Diagnosis.SUSPICIOUS * trace[j] * worst[j] * worst[j] < 1));
    }
    return doubtful;
  }

  private int start(int s) {
    return shift + plan.start[s];
  }

  private void load(int s, double[] values, double[] right, double[] trace) {
    loaded[s] = true;
    DenseFront.clear(l, start(s), start(s + 1));
    for (int k = plan.entryStart[s]; k < plan.entryStart[s + 1]; k++) {
      System.arraycopy(values, WIDTH * k, l, shift + plan.entryTarget[k], WIDTH);
    }
    for (int i = 0, column = plan.firstColumn(s); i < plan.pivots(s); i++, column++) {
      int diagonal = start(s) + i * (plan.stride(s) + WIDTH);
      if (column < panels.size) {
        System.arraycopy(
            right, WIDTH * panels.order[column], l, shift + plan.right(s) + WIDTH * i, WIDTH);
        Kernels.BEST.addMultiple(1, l, diagonal, trace, 0, WIDTH);
      } else {
        Arrays.fill(l, diagonal, diagonal + WIDTH, 1);
      }
    }
  }

  private void factor(int s) {
    int stride = plan.stride(s);
    int end = start(s + 1);
    for (int done = 0, rows = start(s); done < stride; done += PANEL, rows += 4 * stride) {
      if (done > 0) {
        updatePanel(rows, end, stride, done);
      }
      for (int i = 0; i < 4; i++) {
        kernels.pivot(l, rows + done + i * (stride + WIDTH), stride, 3 - i);
      }
      kernels.divide(l, rows + done, stride, rows + done + 4 * stride, end);
    }
  }

  /** Takes the first {@code done} numbers of each row out of the panel that follows them. */
  private void updatePanel(int rows, int end, int stride, int done) {
    for (int k = 0; k < 16; k++) {
      tile[k] = (k & 3) * stride + (k >> 2) * WIDTH;
    }
    for (int a = rows; a < end; a += 4 * stride) {
      for (int k = 0; a + 4 * stride > end && k < 16; k++) {
        tile[k] = a + (k & 3) * stride < end ? tile[k] : LanePlan.DUMP + WIDTH * k - a - done;
      }
      kernels.update(l, a, rows, a + 2 * stride < end ? 4 : 2, stride, done, tile, 0, a + done);
    }
  }

  /** Keeps each lane's largest reciprocal of a pivot's root, or NaN. */
  private void notePivots(int s, double[] worst) {
    int count = Math.min(plan.pivots(s), panels.size - plan.firstColumn(s));
    for (int i = 0, at = start(s); i < count; i++, at += plan.stride(s) + WIDTH) {
      for (int j = 0; j < WIDTH; j++) {
        if (!(l[at + j] <= worst[j])) {
          worst[j] = Math.max(worst[j], l[at + j]);
        }
      }
    }
  }

  private int updateAncestors(int s, int from) {
    int stride = plan.stride(s);
    int border = start(s) + plan.pivots(s) * stride;
    int t = from;
    for (int row = 0, rows = plan.border(s); row <= rows; row += 4) {
      for (int j = 0, tiles = plan.tilesInRow(s, row); j < tiles; j++, t += 16) {
        kernels.update(
            l,
            border + row * stride,
            border + 4 * j * stride,
            rows + 1 - row,
            stride,
            stride,
            plan.targets,
            t,
            shift);
      }
    }
    return t;
  }

  private void substitute(int s, double[] solutions) {
    int stride = plan.stride(s);
    for (int p = plan.firstPanel[s + 1] - 1; p >= plan.firstPanel[s]; p--) {
      int done = p - plan.firstPanel[s];
      int block = start(s) + done * (4 * stride + PANEL);
      int right = shift + plan.right(s) + done * PANEL;
      kernels.gather(
          l, block + 4 * stride, right, stride, x, PANEL * p, panels.rows, panels.rowStart[p]);
      kernels.substitute(l, block, stride, x, PANEL * p);
      for (int i = Panels.WIDTH * p; i < Math.min(panels.size, Panels.WIDTH * (p + 1)); i++) {
        System.arraycopy(x, WIDTH * i, solutions, WIDTH * panels.order[i], WIDTH);
      }
    }
  }
}
