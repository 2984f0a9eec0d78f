package org.whittle.linalg.internal.direct;

import org.whittle.core.Memo;
import org.whittle.core.Notices;
import org.whittle.linalg.Block;
import org.whittle.linalg.Factorisation;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.PreparedSolver;
import org.whittle.linalg.SparseMatrix;

/** A solver that only solves, with the built-in factorisation for what solves cannot give. */
public final class CompletedSolver implements Factorisation {
  private final PreparedSolver solver;
  private final SparseMatrix matrix;
  private final Memo memo = new Memo();

  private CompletedSolver(PreparedSolver solver, SparseMatrix matrix) {
    this.solver = solver;
    this.matrix = matrix;
  }

  /** Prepares the solver for the symmetric part of a matrix, on the same pattern. */
  public static Factorisation of(LinearSolver solver, SparseMatrix a) {
    SparseMatrix symmetric = new SparseMatrix(a.pattern()).plus(0.5, a).plus(0.5, a.transpose());
    PreparedSolver prepared = solver.prepare(symmetric);
    return prepared instanceof Factorisation whole
        ? whole
        : new CompletedSolver(prepared, symmetric);
  }

  @Override
  public double[] solve(double[] b) {
    return solver.solve(b);
  }

  @Override
  public Block solve(Block b) {
    return solver.solve(b);
  }

  @Override
  public Block solveUpper(Block z) {
    return builtIn().solveUpper(z);
  }

  @Override
  public SparseMatrix selectedInverse() {
    return builtIn().selectedInverse();
  }

  @Override
  public double logDeterminant() {
    return builtIn().logDeterminant();
  }

  @Override
  public void close() {
    solver.close();
  }

  private Factorisation builtIn() {
    return memo.get(
        this,
        () -> {
          Notices.say(
              "The plug-in's solver only solves, so determinants, square roots and selected inverses come from the built-in Cholesky factorisation. To supply them, let its prepare return a Factorisation.");
          return new CholeskySolver().factor(matrix);
        });
  }
}
