package org.whittle.linalg.internal.direct;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.whittle.core.ComputationException;
import org.whittle.core.Parallel;
import org.whittle.linalg.Block;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.PreparedSolver;
import org.whittle.linalg.SparseMatrix;

/**
 * The solver {@code lu}, for any nonsingular matrix. It factors R A C, where the diagonal R and C
 * are powers of two that bring each row's and column's largest entry near 1, and refines each
 * solution until its residual is at the level of rounding.
 */
public final class LuSolver implements LinearSolver {
  private static final int SCALING_SWEEPS = 6;
  private static final int MAX_REFINEMENTS = 10;
  private static final double WORST_RESIDUAL = 1e-10;

  @Override
  public PreparedSolver prepare(SparseMatrix matrix) {
    Analysis.requireSquare(matrix.pattern());
    Diagnosis.requireFinite(matrix);
    return new Prepared(matrix);
  }

  private static final class Prepared implements PreparedSolver {
    private final SparseMatrix scaled;
    private final double[] rowScale;
    private final double[] columnScale;
    private final LuFactor factor;

    Prepared(SparseMatrix a) {
      scaled = a.copy();
      rowScale = new double[a.rows()];
      Arrays.fill(rowScale, 1);
      columnScale = rowScale.clone();
      for (int sweep = 0; sweep < SCALING_SWEEPS; sweep++) {
        equilibrate(scaled, rowScale, columnScale);
      }
      factor = new LuFactor(scaled);
      requireRegular(scaled, factor);
    }

    @Override
    public double[] solve(double[] b) {
      Factor.requireRows(b.length, scaled.rows());
      double[] right = new double[b.length];
      Arrays.setAll(right, i -> rowScale[i] * b[i]);
      double[] x = factor.solve(right);
      double[] residual = new double[b.length];
      double error = backwardError(x, right, residual);
      for (int step = 0; step < MAX_REFINEMENTS && error > 4 * Diagnosis.EPSILON; step++) {
        double[] better = factor.solve(residual);
        for (int i = 0; i < x.length; i++) {
          better[i] += x[i];
        }
        double next = backwardError(better, right, residual);
        if (!(next < error)) {
          break;
        }
        boolean stalled = next > error / 2;
        x = better;
        error = next;
        if (stalled) {
          break;
        }
      }
      if (error > WORST_RESIDUAL) {
        throw ComputationException.of(
            "The LU solve left a relative residual of %s after refinement: the matrix is too ill-conditioned. Check the form and its boundary conditions.",
            (float) error);
      }
      for (int i = 0; i < x.length; i++) {
        x[i] *= columnScale[i];
      }
      return x;
    }

    @Override
    public Block solve(Block b) {
      Factor.requireRows(b.rows(), scaled.rows());
      List<double[]> columns = b.toColumns();
      return columns.isEmpty()
          ? b.copy()
          : Block.ofColumns(Parallel.map(columns.size(), j -> solve(columns.get(j))));
    }

    /**
     * Writes b - A x, and returns its largest share of a row of |A| |x| + |b|. Rows in which that
     * sum nearly vanishes are measured against the largest unknown.
     */
    private double backwardError(double[] x, double[] b, double[] residual) {
      int[] start = scaled.pattern().rowStart();
      int[] column = scaled.pattern().columnIndices();
      double floor = Double.MIN_NORMAL;
      for (double value : x) {
        floor = Math.max(floor, 1e-4 * Math.abs(value));
      }
      double worst = 0;
      for (int i = 0; i < x.length; i++) {
        double sum = b[i];
        double size = floor + Math.abs(b[i]);
        for (int k = start[i]; k < start[i + 1]; k++) {
          double term = scaled.values()[k] * x[column[k]];
          sum -= term;
          size += Math.abs(term);
        }
        residual[i] = sum;
        worst = Math.max(worst, Math.abs(sum) / size);
      }
      return worst;
    }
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

  /** The test of {@link Diagnosis}, with a left and a right vector from inverse iteration. */
  private static void requireRegular(SparseMatrix a, LuFactor factor) {
    double[] b = new SplittableRandom(1).doubles(a.rows(), -0.5, 1.5).toArray();
    double[] left = factor.solveTransposed(b);
    Arrays.setAll(b, i -> Math.signum(left[i]));
    double[] right = factor.solve(b);
    if (a.rows() > 0) {
      Diagnosis.requireAboveRounding(a, left, right, b);
    }
  }
}
