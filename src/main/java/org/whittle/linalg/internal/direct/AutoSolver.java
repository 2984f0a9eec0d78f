package org.whittle.linalg.internal.direct;

import java.util.function.Supplier;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memo;
import org.whittle.core.Notices;
import org.whittle.linalg.Block;
import org.whittle.linalg.Factorisation;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.PreparedSolver;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.UnsuitableMatrixException;

/**
 * The solver {@code auto}: a factorisation that suits the matrix, or an iteration where that would
 * be too large. It reaches the others by id, so plug-ins that replace them take effect.
 */
public final class AutoSolver implements LinearSolver {
  @Override
  public PreparedSolver prepare(SparseMatrix given) {
    SparseMatrix matrix = AxisCouplings.trimmed(given);
    if (matrix.rows() != matrix.columns()) {
      throw InvalidInputException.of(
          "A linear system needs a square matrix, but got %s. Use one space for the trial and test functions.",
          matrix);
    }
    boolean symmetric = matrix.isSymmetric();
    int triangles = symmetric ? 1 : 2;
    FactorEstimate estimate = FactorEstimate.of(matrix.pattern(), triangles);
    if (estimate.isReasonable(triangles)) {
      return factor(matrix, symmetric);
    }
    String iterative = symmetric ? "multigrid" : "bicgstab";
    Notices.say(
        "Factoring %s %s, so the solver \"%s\" is used. To factor it anyway, choose the solver \"%s\".",
        matrix, estimate.objection(triangles), iterative, symmetric ? "cholesky" : "lu");
    try {
      return new Fallback(
          LinearSolver.named(iterative).prepare(matrix), () -> factor(matrix, symmetric));
    } catch (UnsuitableMatrixException e) {
      return afterIndefinite(e, matrix);
    }
  }

  @Override
  public boolean factorsInBatches() {
    return LinearSolver.named("cholesky").factorsInBatches();
  }

  private static PreparedSolver factor(SparseMatrix matrix, boolean symmetric) {
    if (!symmetric) {
      return LinearSolver.named("lu").prepare(matrix);
    }
    try {
      return Factorisation.of(matrix);
    } catch (UnsuitableMatrixException e) {
      return afterIndefinite(e, matrix);
    }
  }

  private static PreparedSolver afterIndefinite(UnsuitableMatrixException e, SparseMatrix matrix) {
    if (e.reason() != UnsuitableMatrixException.Reason.INDEFINITE) {
      throw e;
    }
    Notices.say(
        "The matrix is symmetric but not positive definite, so the slower solver \"lu\" is used. If the"
            + " form should be definite, check the signs of its coefficients.");
    return LinearSolver.named("lu").prepare(matrix);
  }

  /**
   * Iterates, and factors after all for a right-hand side on which the iteration fails. Each one is
   * tried by iteration first, so that its digits do not depend on the others.
   */
  static final class Fallback implements PreparedSolver {
    private final PreparedSolver iteration;
    private final Supplier<PreparedSolver> factorisation;
    private final Memo factor = new Memo();

    Fallback(PreparedSolver iteration, Supplier<PreparedSolver> factorisation) {
      this.iteration = iteration;
      this.factorisation = factorisation;
    }

    @Override
    public double[] solve(double[] b) {
      try {
        return iteration.solve(b);
      } catch (ComputationException | UnsuitableMatrixException e) {
        Notices.say("The iteration failed, so the matrix is factored after all.");
        return factor.get(this, factorisation).solve(b);
      }
    }

    @Override
    public Block solve(Block b) {
      try {
        return iteration.solve(b);
      } catch (ComputationException | UnsuitableMatrixException e) {
        return PreparedSolver.super.solve(b);
      }
    }

    @Override
    public void close() {
      iteration.close();
    }
  }
}
