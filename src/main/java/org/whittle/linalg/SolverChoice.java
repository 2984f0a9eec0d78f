package org.whittle.linalg;

import org.whittle.core.InvalidInputException;
import org.whittle.linalg.internal.direct.AxisCouplings;
import org.whittle.linalg.internal.direct.FactorEstimate;

/**
 * The choice between factoring and iterating. It depends on the heap's limit, not on the threads.
 */
public final class SolverChoice {
  private SolverChoice() {}

  /**
   * Whether this many Cholesky factors on the pattern fit the heap together, and none is plainly
   * far slower than multigrid, as on a large 3D mesh. The solver {@code auto} asks this for one
   * copy.
   */
  public static boolean factorFits(SparsityPattern pattern, int copies) {
    if (copies < 0 || pattern.rows() != pattern.columns()) {
      throw InvalidInputException.of(
          "Cannot plan %s factors of a %s x %s pattern: the count must not be negative, and the pattern must be square.",
          copies, pattern.rows(), pattern.columns());
    }
    int solves = FactorEstimate.USUAL_SOLVES;
    return FactorEstimate.of(pattern, copies, solves).isReasonable(copies, solves);
  }

  /**
   * The matrix without the zeros that a grid leaves off its axes, if it has those and may be
   * factored; otherwise itself.
   */
  public static SparseMatrix trimmed(SparseMatrix a) {
    return AxisCouplings.trimmed(a);
  }
}
