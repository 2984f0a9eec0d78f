package org.whittle.linalg.internal.multigrid;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;
import org.whittle.core.Parallel;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.SparsityPattern;
import org.whittle.linalg.internal.ordering.EliminationTree;

/**
 * The matrix of a vector field as one block for each pair of nodes, with its rigid motions. The
 * nodes are renumbered so that each chunk of rows is a compact part of the mesh, as the smoother
 * needs.
 */
final class NodalSystem {
  final Rows matrix;

  /** As [node][component][mode]. */
  final double[] modes;

  private final int components;

  /** The original number of each node. */
  private final int[] order;

  private final BlockScaling scaling;

  NodalSystem(ScaledSystem system, SparseMatrix a, int components) {
    this.components = components;
    double[][] axes = a.pattern().coordinates();
    order = IntStream.range(0, a.rows() / components).toArray();
    bisect(axes, 0, RowChunks.of(order.length, a.pattern().entries()), 0);
    matrix = blocks(a, system.scale);
    modes = rigidMotions(axes, system);
    scaling = new BlockScaling(matrix, modes);
  }

  /** The number of consecutive unknowns that share each position and their couplings; else 1. */
  static int components(SparsityPattern pattern) {
    double[][] axes = pattern.coordinates();
    int count = 1;
    while (axes.length > 0 && count < pattern.rows() && coincide(axes, 0, count)) {
      count++;
    }
    if (count == 1 || count > 6 || pattern.rows() % count != 0) {
      return 1;
    }
    for (int i = 0; i < pattern.rows(); i += count) {
      if (!isNode(pattern, i, count)) {
        return 1;
      }
    }
    return count;
  }

  private static boolean coincide(double[][] axes, int i, int j) {
    for (double[] axis : axes) {
      if (axis[i] != axis[j]) {
        return false;
      }
    }
    return true;
  }

  private static boolean isNode(SparsityPattern pattern, int first, int count) {
    int[] start = pattern.rowStart();
    int[] column = pattern.columnIndices();
    int end = start[first + 1];
    boolean whole = (end - start[first]) % count == 0;
    for (int k = start[first]; whole && k < end; k += count) {
      whole = column[k] % count == 0 && column[k + count - 1] == column[k] + count - 1;
    }
    for (int i = first + 1; whole && i < first + count; i++) {
      whole =
          coincide(pattern.coordinates(), first, i)
              && Arrays.equals(column, start[first], end, column, start[i], start[i + 1]);
    }
    return whole;
  }

  /** Halves some chunks across their longest axis, until each is one. A chunk keeps its order. */
  private void bisect(double[][] axes, int first, RowChunks chunks, int depth) {
    int count = chunks.count() >> depth;
    int from = chunks.start(first);
    int to = chunks.start(first + count);
    double[] longest = axes[0];
    double low = 0;
    double extent = 0;
    for (double[] axis : axes) {
      DoubleSummaryStatistics range = new DoubleSummaryStatistics();
      for (int k = from; k < to; k++) {
        range.accept(axis[order[k] * components]);
      }
      if (range.getMax() - range.getMin() > extent) {
        longest = axis;
        low = range.getMin();
        extent = range.getMax() - low;
      }
    }
    long[] keys = new long[to - from];
    for (int k = from; k < to; k++) {
      keys[k - from] =
          (long) ((longest[order[k] * components] - low) / extent * 0x1p30) << 32 | order[k];
    }
    Arrays.sort(keys);
    for (int k = from; k < to; k++) {
      order[k] = (int) keys[k - from];
    }
    if (count > 1) {
      Parallel.forEach(2, half -> bisect(axes, first + half * count / 2, chunks, depth + 1));
    } else {
      Arrays.sort(order, from, to);
    }
  }

  private Rows blocks(SparseMatrix a, double[] scale) {
    int[] rowStart = a.pattern().rowStart();
    int[] start = new int[order.length + 1];
    for (int i = 0; i < order.length; i++) {
      int row = order[i] * components;
      start[i + 1] = start[i] + (rowStart[row + 1] - rowStart[row]) / components;
    }
    int[] position = EliminationTree.inverse(order);
    Rows blocks =
        new Rows(
            order.length,
            start,
            new int[start[order.length]],
            new double[a.values().length],
            components,
            components);
    blocks
        .chunks()
        .forEach(
            (chunk, from, to) -> {
              for (int i = from; i < to; i++) {
                copyNode(a, scale, position, i, blocks);
              }
            });
    return blocks;
  }

  private void copyNode(SparseMatrix a, double[] scale, int[] position, int i, Rows blocks) {
    int[] column = a.pattern().columnIndices();
    double[] values = a.values();
    for (int r = 0; r < components; r++) {
      int row = order[i] * components + r;
      int e = a.pattern().rowStart()[row];
      for (int k = blocks.start[i]; k < blocks.start[i + 1]; k++) {
        if (r == 0) {
          blocks.column[k] = position[column[e] / components];
        }
        for (int at = (k * components + r) * components, end = at + components;
            at != end;
            at++, e++) {
          blocks.value[at] = values[e] * (scale[row] * scale[column[e]]);
        }
      }
    }
  }

  /**
   * The translations, and the rotations if there is a component for each axis. Fixed unknowns stay.
   */
  private double[] rigidMotions(double[][] axes, ScaledSystem system) {
    int turning = axes.length == components ? components : 0;
    int count = components + turning * (turning - 1) / 2;
    double[] motions = new double[order.length * components * count];
    for (int k = 0; k < order.length * components; k++) {
      int c = k % components;
      int i = order[k / components] * components + c;
      double weight = system.lone[i] == 0 ? 1 / system.scale[i] : 0;
      motions[k * count + c] = weight;
      for (int other = 0; other < turning; other++) {
        if (other != c) {
          double arm = axes[other][i] - axes[other][0];
          int high = Math.max(c, other);
          motions[k * count + components + high * (high - 1) / 2 + Math.min(c, other)] =
              weight * (other > c ? arm : -arm);
        }
      }
    }
    return motions;
  }

  /** A load in the numbering and the scaling of {@link #matrix}. */
  double[] load(double[] b) {
    double[] load = new double[b.length];
    for (int i = 0; i < order.length; i++) {
      System.arraycopy(b, order[i] * components, load, i * components, components);
      scaling.multiply(i, load, i * components, 1);
    }
    return load;
  }

  /** The way back for a solution. */
  double[] solution(double[] y) {
    double[] x = new double[y.length];
    for (int i = 0; i < order.length; i++) {
      System.arraycopy(y, i * components, x, order[i] * components, components);
      scaling.multiplyTransposed(i, x, order[i] * components, 1);
    }
    return x;
  }
}
