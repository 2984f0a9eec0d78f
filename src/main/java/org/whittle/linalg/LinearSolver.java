package org.whittle.linalg;

import org.whittle.linalg.internal.direct.CompletedSolver;
import org.whittle.plugin.Registry;

/** The {@code solver} extension point: a way to solve A x = b. */
public interface LinearSolver {
  /**
   * Does the work that all right-hand sides share. The matrix must not change afterwards.
   *
   * @throws UnsuitableMatrixException if the matrix is singular, or not of the kind this solver
   *     needs
   */
  PreparedSolver prepare(SparseMatrix matrix);

  /**
   * As {@link #prepare(SparseMatrix)}, for about this many right-hand sides. The count may decide
   * the method, but does not limit the solves.
   */
  default PreparedSolver prepare(SparseMatrix matrix, int solves) {
    return prepare(matrix);
  }

  /**
   * As {@link #prepare}, for a matrix that is known to be symmetric but for rounding. If {@code
   * prepare} gives no {@link Factorisation}, it still does every solve, and the built-in one does
   * the rest.
   */
  default Factorisation factor(SparseMatrix matrix) {
    return CompletedSolver.of(this, matrix);
  }

  /**
   * Whether {@link ShiftedSum} and {@link LaneSolver}, which factor many matrices at once, do the
   * work of this solver.
   */
  default boolean factorsInBatches() {
    return false;
  }

  /** The solver with this id. {@code "auto"} picks one that suits each matrix. */
  static LinearSolver named(String id) {
    return Registry.current().get("solver", id, LinearSolver.class);
  }
}
