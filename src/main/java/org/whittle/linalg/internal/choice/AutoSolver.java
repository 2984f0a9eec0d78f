package org.whittle.linalg.internal.choice;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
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
import org.whittle.linalg.internal.direct.AxisCouplings;
import org.whittle.linalg.internal.direct.FactorEstimate;
import org.whittle.linalg.internal.multigrid.MultigridSolver;

/**
 * The solver {@code auto}: a factorisation that suits the matrix, or an iteration where that is
 * predicted to be faster or the factor too large. It reaches the others by id, so plug-ins that
 * replace them take effect.
 */
public final class AutoSolver implements LinearSolver {
  /** The iterations of a usual solve by multigrid, with its set-up counted as some. */
  private static final int USUAL_ITERATIONS = 60;

  @Override
  public PreparedSolver prepare(SparseMatrix matrix) {
    return prepare(matrix, FactorEstimate.USUAL_SOLVES);
  }

  @Override
  public PreparedSolver prepare(SparseMatrix given, int solves) {
    if (given.rows() != given.columns() || solves < 1) {
      throw solves < 1
          ? InvalidInputException.of("A solver cannot plan for %s solves: give 1 or more.", solves)
          : InvalidInputException.of(
              "A linear system needs a square matrix, but got %s. Use one space for the trial and test functions.",
              given);
    }
    DoubleSummaryStatistics diagonal = Arrays.stream(given.diagonal()).summaryStatistics();
    if (diagonal.getMin() <= 0 && diagonal.getMax() >= 0) {
      // No iteration here suits a saddle point.
      return LinearSolver.named("lu").prepare(given);
    }
    boolean mayBeDefinite = !(diagonal.getMax() < 0) && given.isSymmetric();
    int triangles = mayBeDefinite ? 1 : 2;
    // Only multigrid is reliable enough to be chosen for speed alone, and only on solids is it
    // faster.
    int uses =
        mayBeDefinite && given.pattern().coordinates().length == 3
            ? solves
            : Math.max(solves, FactorEstimate.USUAL_SOLVES);
    SparseMatrix matrix =
        FactorEstimate.isHopeless(given.pattern(), triangles, uses)
            ? given
            : AxisCouplings.trimmed(given);
    FactorEstimate estimate = FactorEstimate.of(matrix.pattern(), triangles, uses);
    if (estimate.isReasonable(triangles, uses)) {
      return factor(matrix, mayBeDefinite);
    }
    String id = mayBeDefinite ? "multigrid" : "bicgstab";
    if (uses >= FactorEstimate.USUAL_SOLVES) {
      Notices.say(
          "Factoring %s %s, so the solver \"%s\" is used. To factor it anyway, choose the solver \"%s\".",
          matrix, estimate.objection(triangles), id, mayBeDefinite ? "cholesky" : "lu");
    }
    try {
      LinearSolver iterative = LinearSolver.named(id);
      // An iteration that has taken twice as long as the factorisation would is given up.
      double patience =
          estimate.fitsHeap(triangles)
              ? 2 * USUAL_ITERATIONS * estimate.multigridSolves()
              : Integer.MAX_VALUE;
      return new Fallback(
          iterative instanceof MultigridSolver
              ? MultigridSolver.prepareSymmetric(given, (int) patience)
              : iterative.prepare(given),
          () -> factor(AxisCouplings.trimmed(matrix), mayBeDefinite));
    } catch (UnsuitableMatrixException e) {
      return afterIndefinite(e, matrix);
    }
  }

  @Override
  public boolean factorsInBatches() {
    return LinearSolver.named("cholesky").factorsInBatches();
  }

  private static PreparedSolver factor(SparseMatrix matrix, boolean mayBeDefinite) {
    if (!mayBeDefinite) {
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
        Notices.say(
            "The iteration converges too slowly or not at all, so the matrix is factored after all.");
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
