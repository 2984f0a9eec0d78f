package org.whittle.linalg.internal.chebyshev;

import java.util.Arrays;
import java.util.List;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparsityPattern;
import org.whittle.linalg.internal.direct.TriangularSolves;
import org.whittle.linalg.internal.kernel.Alignment;
import org.whittle.linalg.internal.kernel.DenseFront;
import org.whittle.linalg.internal.kernel.Kernels;
import org.whittle.linalg.internal.kernel.Pool;

/**
 * A^-1 by a fixed number of steps of Chebyshev's iteration, preconditioned by {@link Ssor}. Like a
 * factor it is one symmetric matrix, which treats each column alone. Where a mass term dominates A
 * it takes few steps, however large the mesh.
 *
 * <p>The steps are Richardson's, whose lengths are the reciprocals of the polynomial's roots. They
 * need one vector less than the three-term recurrence.
 */
public final class IteratedInverse {
  private static final int GROUP = Kernels.GROUP;

  /** The rows that are cleared, or added to the result, while they are in the cache. */
  private static final int CHUNK = 32;

  /** What a step costs for each row and each entry, in units of one entry of a factor. */
  private static final double ROW_COST = 7;

  private static final double ENTRY_COST = 0.35;

  /** Beyond so many steps, multigrid is faster. */
  private static final double MOST_STEPS = 100;

  private final Ssor matrix;
  private final double[] lengths;

  /** The spectrum of the preconditioned matrix must start at {@code low} or above. */
  public IteratedInverse(Ssor matrix, double low, int steps) {
    this.matrix = matrix;
    double high = matrix.upperBound();
    lengths = roots(steps);
    Arrays.setAll(lengths, k -> 2 / (high + low + (high - low) * lengths[k]));
  }

  /** In Leja's order, each far from those before it, so that no step magnifies rounding errors. */
  private static double[] roots(int count) {
    double[] roots = new double[count];
    Arrays.setAll(roots, k -> Math.cos(Math.PI * (k + 0.5) / count));
    for (int next = 1; next < count; next++) {
      int best = next;
      double farthest = 0;
      for (int k = next; k < count; k++) {
        double distance = 1;
        for (int done = 0; done < next; done++) {
          distance *= Math.abs(roots[k] - roots[done]);
        }
        best = distance > farthest ? k : best;
        farthest = Math.max(farthest, distance);
      }
      double root = roots[best];
      roots[best] = roots[next];
      roots[next] = root;
    }
    return roots;
  }

  /** The steps that reach a relative error, in A's energy norm, on such an interval. */
  public static double steps(double low, double high, double tolerance) {
    double root = Math.sqrt(Math.max(1, high / low));
    return Math.max(1, Math.ceil(Math.log(2 / tolerance) / Math.log((root + 1) / (root - 1))));
  }

  /** The most steps that beat a block solve with a factor of so many entries. */
  public static double stepsPerSolve(SparsityPattern pattern, double factorEntries) {
    return Math.min(
        MOST_STEPS, factorEntries / (ROW_COST * pattern.rows() + ENTRY_COST * pattern.entries()));
  }

  /** The bytes of one inverse on this pattern. */
  public static long bytes(SparsityPattern pattern) {
    return (long) Double.BYTES * pattern.entries();
  }

  /** Whether one Java array holds the work space. */
  public static boolean fits(int rows) {
    return rows < SorKernels.LAST_INDEX / (3 * GROUP) - 1;
  }

  /** Adds weight times A^-1 b to a group of columns of x, for inverses of one pattern in turn. */
  public static void addSolutions(
      List<IteratedInverse> inverses, double[] weights, Block b, Block x, int group) {
    Triangles rows = inverses.get(0).matrix.rows;
    int first = GROUP * group;
    int columns = Math.min(GROUP, b.columns() - first);
    if (columns <= TriangularSolves.FEW) {
      for (int column = first; column < first + columns; column++) {
        new Run(rows, new double[3 * rows.size], 1, x, column).solve(inverses, weights, b);
      }
      return;
    }
    double[] work = Pool.take(rows.spares, 3 * GROUP * rows.size + Alignment.SLACK);
    new Run(rows, work, GROUP, x, first).solve(inverses, weights, b);
    rows.spares.give(work);
  }

  /** The solves for {@code width} columns. */
  private static final class Run {
    private final Triangles rows;
    private final double[] work;
    private final SorKernels.Places at;
    private final int width;
    private final Block x;
    private final int first;

    /** The columns that exist, padding included. */
    private final int used;

    Run(Triangles rows, double[] work, int width, Block x, int first) {
      this.rows = rows;
      this.work = work;
      this.width = width;
      this.x = x;
      this.first = first;
      int shift = width == 1 ? 0 : Alignment.of(work);
      at = new SorKernels.Places(shift, shift + width * rows.size, shift + 2 * width * rows.size);
      used = Math.min(width, x.stride() - first);
    }

    void solve(List<IteratedInverse> inverses, double[] weights, Block b) {
      if (used < width) {
        DenseFront.clear(work, at.b(), at.b() + width * rows.size);
      }
      for (int i = 0; i < rows.size; i++) {
        System.arraycopy(
            b.data(), rows.order[i] * b.stride() + first, work, at.b() + width * i, used);
      }
      for (int j = 0; j < inverses.size(); j++) {
        IteratedInverse inverse = inverses.get(j);
        for (int k = 0; k < inverse.lengths.length; k++) {
          forward(inverse.matrix, inverse.lengths[k], k == 0);
          backward(inverse.matrix, k == inverse.lengths.length - 1, weights[j]);
        }
      }
    }

    private void forward(Ssor a, double step, boolean fromZero) {
      for (int from = 0; from < rows.size; from += CHUNK) {
        int to = Math.min(rows.size, from + CHUNK);
        if (fromZero) {
          DenseFront.clear(work, at.y() + width * from, at.y() + width * to);
          DenseFront.clear(work, at.t() + width * from, at.t() + width * to);
        }
        if (width == 1) {
          SorKernels.forwardOne(a, from, to, step, work, at);
        } else {
          SorKernels.BEST.forward(a, from, to, step, work, at);
        }
      }
    }

    /** The last sweep leaves S^-1 times the solution in t. */
    private void backward(Ssor a, boolean last, double weight) {
      for (int to = rows.size; to > 0; to -= CHUNK) {
        int from = Math.max(0, to - CHUNK);
        if (width == 1) {
          SorKernels.backwardOne(a, from, to, work, at);
        } else {
          SorKernels.BEST.backward(a, from, to, work, at);
        }
        for (int i = from; last && i < to; i++) {
          addRow(weight * a.scale[i], i);
        }
      }
    }

    private void addRow(double factor, int i) {
      int target = rows.order[i] * x.stride() + first;
      if (width == 1) {
        x.data()[target] += factor * work[at.t() + i];
      } else {
        Kernels.BEST.addMultiple(factor, work, at.t() + width * i, x.data(), target, used);
      }
    }
  }
}
