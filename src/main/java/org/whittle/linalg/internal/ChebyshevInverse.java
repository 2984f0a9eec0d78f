package org.whittle.linalg.internal;

import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;

/**
 * A^-1 by a fixed number of steps of Chebyshev's iteration, with A's diagonal D as preconditioner.
 * Like a factor it is one symmetric matrix, which treats each column alone. Where a mass term
 * dominates A it takes few steps, however large the mesh.
 *
 * <p>With the spectrum of D^-1 A in [c - r, c + r] and T = 2 (c - D^-1 A) / r, the recurrence is
 * y_(k + 1) = T y_k - y_(k - 1) + t_k (2 / r) D^-1 b. Here t_k is Chebyshev's polynomial at c / r,
 * and y_k / t_k is the k-th iterate.
 */
public final class ChebyshevInverse {
  private static final int GROUP = Kernels.GROUP;

  /** What a step costs for each row and each entry, in units of one entry of a factor. */
  private static final double ROW_COST = 2.5;

  private static final double ENTRY_COST = 0.35;

  private final Wavefront wavefront;
  private final Pool<double[]> spares;

  /** T, and 2 / (r D), in the wavefront's order. */
  private final double[] matrix;

  private final double[] scale;

  /** t_0 to t_steps. */
  private final double[] t;

  /** The interval must hold the spectrum of D^-1 A, and have a positive width. */
  public ChebyshevInverse(SparseMatrix a, double low, double high, int steps) {
    wavefront = Wavefront.of(a.pattern());
    spares = a.pattern().memo().get(ChebyshevInverse.class, Pool::new);
    double ratio = (high + low) / (high - low);
    matrix = new double[a.values().length];
    scale = new double[a.rows()];
    for (int i = 0; i < scale.length; i++) {
      scaleRow(a, i, 4 / (high - low), 2 * ratio);
    }
    t = new double[steps + 1];
    t[0] = 1;
    for (int k = 1; k <= steps; k++) {
      t[k] = k == 1 ? ratio : 2 * ratio * t[k - 1] - t[k - 2];
    }
  }

  private void scaleRow(SparseMatrix a, int i, double factor, double centre) {
    int row = wavefront.order[i];
    scale[i] = factor / a.get(row, row);
    int from = a.pattern().rowStart()[row];
    for (int k = wavefront.start[i]; k < wavefront.start[i + 1]; k++) {
      matrix[k] = wavefront.column[k] == i ? centre - factor : -scale[i] * a.values()[from];
      from++;
    }
  }

  /** The steps that reach a relative error, in A's energy norm, on such an interval. */
  public static double steps(double low, double high, double tolerance) {
    double root = Math.sqrt(high / low);
    return Math.max(1, Math.ceil(Math.log(2 / tolerance) / Math.log((root + 1) / (root - 1))));
  }

  /** The steps that take as long as a block solve with a factor of this matrix. */
  public static double stepsPerSolve(SparseMatrix a) {
    return (double) Analysis.of(a.pattern()).entries()
        / (ROW_COST * a.rows() + ENTRY_COST * a.pattern().entries());
  }

  public long bytes() {
    return (long) Double.BYTES * (matrix.length + scale.length);
  }

  /** Whether one Java array holds the work space. */
  public static boolean fits(int rows) {
    return rows < Integer.MAX_VALUE / (4 * GROUP);
  }

  /** Adds weight times A^-1 b to a group of columns of x. */
  public void addSolutions(double weight, Block b, Block x, int group) {
    int first = GROUP * group;
    int columns = Math.min(GROUP, b.columns() - first);
    if (columns <= Sweep.FEW) {
      for (int column = first; column < first + columns; column++) {
        new Run(new double[3 * scale.length], 0, 1, b, x, column, weight).run();
      }
      return;
    }
    double[] work = Pool.take(spares, 3 * GROUP * scale.length + Alignment.SLACK);
    new Run(work, Alignment.of(work), GROUP, b, x, first, weight).run();
    spares.give(work);
  }

  /** One solve for {@code width} columns. The work array holds the load, odd y and even y. */
  private final class Run implements Wavefront.Stages {
    private final double[] work;
    private final int width;
    private final Block b;
    private final Block x;
    private final int first;
    private final double weight;
    private final int load;
    private final int odd;
    private final int even;
    private final int steps = t.length - 1;

    /** The columns that exist, padding included. */
    private final int used;

    Run(double[] work, int shift, int width, Block b, Block x, int first, double weight) {
      this.work = work;
      this.width = width;
      this.b = b;
      this.x = x;
      this.first = first;
      this.weight = weight / t[steps];
      load = shift;
      odd = load + width * scale.length;
      even = odd + width * scale.length;
      used = Math.min(width, b.stride() - first);
    }

    void run() {
      wavefront.run(steps + 1, this);
    }

    @Override
    public void run(int stage, int from, int to) {
      int known = stage % 2 == 1 ? odd : even;
      int next = odd + even - known;
      if (stage == 0) {
        begin(from, to);
      } else if (stage == steps) {
        finish(known, from, to);
      } else if (width == 1) {
        ChebyshevStep.one(wavefront, matrix, from, to, t[stage], work, load, known, next);
      } else {
        ChebyshevStep.BEST.group(wavefront, matrix, from, to, t[stage], work, load, known, next);
      }
    }

    /** y_0 is zero, and y_1 is half the load. */
    private void begin(int from, int to) {
      DenseFront.clear(work, load + width * from, load + width * to);
      DenseFront.clear(work, odd + width * from, odd + width * to);
      DenseFront.clear(work, even + width * from, even + width * to);
      for (int i = from; i < to; i++) {
        add(
            scale[i],
            b.data(),
            wavefront.order[i] * b.stride() + first,
            work,
            load + width * i,
            used);
      }
      add(0.5, work, load + width * from, work, odd + width * from, width * (to - from));
    }

    private void finish(int y, int from, int to) {
      for (int i = from; i < to; i++) {
        add(weight, work, y + width * i, x.data(), wavefront.order[i] * x.stride() + first, used);
      }
    }

    private void add(double factor, double[] source, int from, double[] target, int to, int count) {
      if (width == GROUP) {
        Kernels.BEST.addMultiple(factor, source, from, target, to, count);
        return;
      }
      for (int k = 0; k < count; k++) {
        target[to + k] += factor * source[from + k];
      }
    }
  }
}
