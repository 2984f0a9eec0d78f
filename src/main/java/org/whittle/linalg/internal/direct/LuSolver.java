package org.whittle.linalg.internal.direct;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.whittle.core.ComputationException;
import org.whittle.core.Memo;
import org.whittle.core.Parallel;
import org.whittle.linalg.Block;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.PreparedSolver;
import org.whittle.linalg.SparseMatrix;

/**
 * The solver {@code lu}, for any nonsingular matrix. It tries a {@link StaticFactor} first, and
 * exchanges rows only where that fails. It refines each solution until its residual is at the level
 * of rounding.
 */
public final class LuSolver implements LinearSolver {
  private static final int SCALING_SWEEPS = 6;

  /** The backward errors that are accepted without and with row exchanges. */
  private static final double WORST_STATIC = 1e-13;

  private static final double WORST_RESIDUAL = 1e-10;

  @Override
  public PreparedSolver prepare(SparseMatrix matrix) {
    Analysis.requireSquare(matrix.pattern());
    Diagnosis.finiteNorm(matrix);
    return new Prepared(matrix);
  }

  private static final class Prepared implements PreparedSolver {
    private final SparseMatrix a;
    private final Analysis analysis;
    private final double[] scale;
    private final @Nullable StaticFactor quick;
    private final Memo memo = new Memo();

    Prepared(SparseMatrix a) {
      this.a = a;
      ExpectedPivots expected = new ExpectedPivots(a);
      analysis = expected.analysis();
      scale = expected.scale;
      quick = StaticFactor.of(a, analysis, expected);
      expected.release();
      if (quick == null) {
        pivoted();
      }
    }

    private Refinement pivoted() {
      return memo.get(this, () -> withExchanges(a, analysis));
    }

    @Override
    public double[] solve(double[] b) {
      Factor.requireRows(b.length, a.rows());
      if (quick != null) {
        Refinement.Result result = new Refinement(a, scale, scale, quick::solve).solve(b);
        // An error of NaN comes from a load or a solution that is not finite, which no pivot mends.
        if (!(result.error() > WORST_STATIC)) {
          return result.x();
        }
      }
      Refinement.Result result = pivoted().solve(b);
      if (result.error() > WORST_RESIDUAL) {
        throw ComputationException.of(
            "The LU solve left a relative residual of %s after refinement: the matrix is too ill-conditioned. Check the form and its boundary conditions.",
            (float) result.error());
      }
      return result.x();
    }

    @Override
    public Block solve(Block b) {
      Factor.requireRows(b.rows(), a.rows());
      List<double[]> columns = b.toColumns();
      return columns.isEmpty()
          ? b.copy()
          : Block.ofColumns(Parallel.map(columns.size(), j -> solve(columns.get(j))));
    }

    @Override
    public void close() {
      if (quick != null) {
        quick.release();
      }
    }
  }

  /**
   * Factors R A C, where the diagonal R and C are powers of two that bring each row's and column's
   * largest entry near 1.
   */
  static Refinement withExchanges(SparseMatrix a, Analysis analysis) {
    SparseMatrix scaled = a.copy();
    double[] rowScale = new double[a.rows()];
    Arrays.fill(rowScale, 1);
    double[] columnScale = rowScale.clone();
    for (int sweep = 0; sweep < SCALING_SWEEPS; sweep++) {
      equilibrate(scaled, rowScale, columnScale);
    }
    LuFactor factor = new LuFactor(scaled, analysis);
    requireRegular(scaled, factor);
    return new Refinement(
        a, rowScale, columnScale, b -> times(columnScale, factor.solve(times(rowScale, b))));
  }

  private static double[] times(double[] scale, double[] x) {
    double[] product = new double[x.length];
    Arrays.setAll(product, i -> scale[i] * x[i]);
    return product;
  }

  /**
   * One sweep of Ruiz's scaling: rows and columns are divided by the roots of their largest
   * entries.
   */
  private static void equilibrate(SparseMatrix a, double[] rowScale, double[] columnScale) {
    int[] start = a.pattern().rowStart();
    int[] column = a.pattern().columnIndices();
    double[] values = a.values();
    double[] rows = new double[a.rows()];
    double[] columns = new double[a.rows()];
    for (int i = 0; i < rows.length; i++) {
      for (int k = start[i]; k < start[i + 1]; k++) {
        rows[i] = Math.max(rows[i], Math.abs(values[k]));
        columns[column[k]] = Math.max(columns[column[k]], Math.abs(values[k]));
      }
    }
    for (int i = 0; i < rows.length; i++) {
      if (rows[i] == 0 || columns[i] == 0) {
        throw Diagnosis.singular();
      }
      rows[i] = Math.scalb(1.0, -Math.getExponent(rows[i]) / 2);
      columns[i] = Math.scalb(1.0, -Math.getExponent(columns[i]) / 2);
      rowScale[i] *= rows[i];
      columnScale[i] *= columns[i];
    }
    for (int i = 0; i < rows.length; i++) {
      for (int k = start[i]; k < start[i + 1]; k++) {
        values[k] = values[k] * rows[i] * columns[column[k]];
      }
    }
  }

  /** The tests of {@link Diagnosis}, with a left and a right vector from inverse iteration. */
  private static void requireRegular(SparseMatrix a, LuFactor factor) {
    double[] b = new SplittableRandom(1).doubles(a.rows(), -0.5, 1.5).toArray();
    double[] left = factor.solveTransposed(b);
    Arrays.setAll(b, i -> Math.signum(left[i]));
    double[] right = factor.solve(b);
    if (a.rows() == 0) {
      return;
    }
    Diagnosis.requireAboveRounding(a, left, right, b);
    double[] ones = new double[b.length];
    Arrays.fill(ones, 1);
    if (Diagnosis.isRounding(b, a, right, ones)) {
      // Either scale can make one block negligible, but not the same one.
      ExpectedPivots expected = new ExpectedPivots(a);
      if (!expected.exist() || Diagnosis.isRounding(b, a, right, expected.scale)) {
        throw Diagnosis.singular();
      }
    }
  }
}
