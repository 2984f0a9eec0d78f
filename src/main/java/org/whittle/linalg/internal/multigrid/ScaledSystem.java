package org.whittle.linalg.internal.multigrid;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.linalg.Block;
import org.whittle.linalg.PreparedSolver;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.UnsuitableMatrixException;
import org.whittle.linalg.internal.direct.Diagnosis;

/**
 * What the iterative solvers share. They see S A S, where the diagonal matrix S makes the diagonal
 * entries 1 in size, so that units do not matter. An answer is accepted only on its true residual.
 */
final class ScaledSystem {
  private static final double TOLERANCE = 1e-12;

  /** The residual that rounding leaves, relative to |A| |x|. */
  private static final double ROUNDING = 1e-14;

  /**
   * A larger residual is a failure even if rounding explains it: then x is huge, as A is singular.
   */
  private static final double WORST = 1e-2;

  private static final int ROUNDS = 4;

  /** An iteration on the scaled matrix, from zero. */
  @FunctionalInterface
  interface Method {
    /** Tries to shrink the residual of each load, whose norm is 1, to the given norm. */
    List<double[]> solve(List<double[]> loads, double reduction);
  }

  private final SparseMatrix a;
  private final String solver;
  final double[] scale;

  /** The diagonal entry of each row that has no other, such as a Dirichlet row; else zero. */
  final double[] lone;

  ScaledSystem(SparseMatrix a, String solver) {
    if (a.rows() != a.columns()) {
      throw new InvalidInputException(
          "The solver \"" + solver + "\" needs a square matrix, but got " + a + ".");
    }
    Diagnosis.requireFinite(a);
    this.a = a;
    this.solver = solver;
    scale = new double[a.rows()];
    lone = new double[a.rows()];
    boolean[] anchored = new boolean[a.rows()];
    chunks()
        .forEach(
            (chunk, from, to) -> {
              for (int i = from; i < to; i++) {
                anchored[i] = inspectRow(i);
              }
            });
    requireAnchors(anchored);
  }

  static void requireSymmetric(SparseMatrix a, String solver) {
    if (!a.isSymmetric()) {
      throw new UnsuitableMatrixException(
          UnsuitableMatrixException.Reason.NOT_SYMMETRIC,
          "The solver \"%s\" needs a symmetric matrix, but got %s that is not. Use the solver \"lu\", \"gmres\" or \"bicgstab\"."
              .formatted(solver, a));
    }
  }

  Rows scaledMatrix() {
    return Rows.scaled(a, scale);
  }

  /** The vector of ones, in the scaled unknowns. */
  double[] scaledConstant() {
    return Arrays.stream(scale).map(s -> 1 / s).toArray();
  }

  /** The solver that runs the method on up to this many columns at once. */
  PreparedSolver solvedBy(int width, Method method) {
    return new PreparedSolver() {
      @Override
      public double[] solve(double[] b) {
        return solveColumns(List.of(b), method).get(0);
      }

      @Override
      public Block solve(Block b) {
        Block x = new Block(b.rows(), b.columns());
        IntConsumer group =
            g -> {
              int first = g * width;
              List<double[]> loads =
                  IntStream.range(first, Math.min(first + width, b.columns()))
                      .mapToObj(b::column)
                      .toList();
              int j = first;
              for (double[] solution : solveColumns(loads, method)) {
                for (int i = 0; i < solution.length; i++) {
                  x.set(i, j, solution[i]);
                }
                j++;
              }
            };
        int groups = (b.columns() + width - 1) / width;
        chunks().forEachJob(groups, group);
        return x;
      }
    };
  }

  private List<double[]> solveColumns(List<double[]> loads, Method method) {
    List<Column> columns = loads.stream().map(Column::new).toList();
    for (int round = 0; ; round++) {
      List<Column> open = columns.stream().filter(column -> !column.isSolved()).toList();
      if (open.isEmpty()) {
        return columns.stream().map(column -> column.x).toList();
      }
      for (Column column : open) {
        if (round == ROUNDS || (round > 0 && !(column.norm < WORST * column.initialNorm))) {
          throw ComputationException.of(
              "The solver \"%s\" did not converge on %s: the relative residual is %s. The matrix is singular or too ill-conditioned for it. Try the solver \"cholesky\" or \"lu\".",
              solver, a, Numbers.format(column.norm / column.initialNorm, 2));
        }
      }
      List<double[]> corrections =
          method.solve(
              open.stream().map(column -> column.residual).toList(),
              round == 0 ? TOLERANCE / 2 : 1e-4);
      for (int j = 0; j < open.size(); j++) {
        open.get(j).correct(corrections.get(j));
      }
    }
  }

  private RowChunks chunks() {
    return RowChunks.of(a.rows(), a.pattern().entries());
  }

  /** Sets the row's scale, and says whether its sum is more than rounding noise. */
  private boolean inspectRow(int i) {
    double sum = 0;
    double size = 0;
    for (int k = a.pattern().rowStart()[i]; k < a.pattern().rowStart()[i + 1]; k++) {
      sum += a.values()[k];
      size += Math.abs(a.values()[k]);
    }
    double diagonal = a.get(i, i);
    lone[i] = Math.abs(diagonal) == size ? diagonal : 0;
    scale[i] = 1 / Math.sqrt(diagonal == 0 ? size : Math.abs(diagonal));
    if (size == 0) {
      throw Diagnosis.singular();
    }
    return Math.abs(sum) > ROUNDING * size;
  }

  /** If all rows of a connected part sum to zero, the constant on that part is a null vector. */
  private void requireAnchors(boolean[] anchored) {
    int n = a.rows();
    int[] start = a.pattern().rowStart();
    int[] column = a.pattern().columnIndices();
    int[] parent = IntStream.range(0, n).toArray();
    for (int i = 0; i < n; i++) {
      int own = root(parent, i);
      for (int k = start[i]; k < start[i + 1]; k++) {
        if (a.values()[k] != 0 && parent[column[k]] != own) {
          int other = root(parent, column[k]);
          parent[Math.max(own, other)] = Math.min(own, other);
          own = Math.min(own, other);
        }
      }
    }
    for (int i = 0; i < n; i++) {
      anchored[root(parent, i)] |= anchored[i];
    }
    for (int i = 0; i < n; i++) {
      if (parent[i] == i && !anchored[i]) {
        throw Diagnosis.singular();
      }
    }
  }

  private static int root(int[] parent, int start) {
    int i = start;
    while (parent[i] != i) {
      parent[i] = parent[parent[i]];
      i = parent[i];
    }
    return i;
  }

  /**
   * One right-hand side. Lone rows are solved first, lest their values mask the rest's residual.
   */
  private final class Column {
    final double[] b;
    final double[] x;
    final double initialNorm;

    /** S (b - A x) / norm. */
    final double[] residual;

    double norm;
    double noise;

    Column(double[] b) {
      if (b.length != a.rows()) {
        throw new InvalidInputException(
            "A right-hand side of " + b.length + " rows does not fit " + a + ".");
      }
      this.b = b;
      x = new double[b.length];
      for (int i = 0; i < b.length; i++) {
        if (!Double.isFinite(b[i])) {
          throw InvalidInputException.of(
              "The right-hand side is %s in row %s, but it must be finite. Check the source and the boundary values.",
              b[i], i);
        }
        x[i] = lone[i] == 0 ? 0 : b[i] / lone[i];
      }
      residual = new double[b.length];
      measure();
      initialNorm = norm;
    }

    boolean isSolved() {
      return norm <= Math.min(TOLERANCE * initialNorm + noise, WORST * initialNorm);
    }

    void correct(double[] correction) {
      for (int i = 0; i < x.length; i++) {
        x[i] += lone[i] == 0 ? norm * correction[i] * scale[i] : 0;
      }
      measure();
    }

    private void measure() {
      double[] sizes = new double[x.length];
      chunks()
          .forEach(
              (chunk, from, to) -> {
                for (int i = from; i < to; i++) {
                  measureRow(i, sizes);
                }
              });
      noise = ROUNDING * norm(sizes);
      norm = norm(residual);
      for (int i = 0; i < x.length; i++) {
        residual[i] /= norm;
      }
    }

    private void measureRow(int i, double[] sizes) {
      int[] column = a.pattern().columnIndices();
      double[] value = a.values();
      double sum = b[i];
      double size = 0;
      for (int k = a.pattern().rowStart()[i], end = a.pattern().rowStart()[i + 1]; k < end; k++) {
        double term = value[k] * x[column[k]];
        sum -= term;
        size += Math.abs(term);
      }
      residual[i] = lone[i] == 0 ? scale[i] * sum : 0;
      sizes[i] = lone[i] == 0 ? scale[i] * size : 0;
    }
  }

  /** The Euclidean norm, safe from overflow and underflow. */
  static double norm(double[] x) {
    double largest = Double.MIN_NORMAL;
    for (double value : x) {
      largest = Math.max(largest, Math.abs(value));
    }
    double inverse = 1 / largest;
    double sum = 0;
    for (double value : x) {
      sum += (value * inverse) * (value * inverse);
    }
    return largest * Math.sqrt(sum);
  }
}
