package org.whittle.linalg;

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

  /** The solver with this id. {@code "auto"} picks one that suits each matrix. */
  static LinearSolver named(String id) {
    return Registry.current().get("solver", id, LinearSolver.class);
  }
}
