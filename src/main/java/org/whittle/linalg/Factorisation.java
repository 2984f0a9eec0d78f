package org.whittle.linalg;

/**
 * A symmetric positive definite matrix A that is factored, and so gives more than solves. A solver
 * says that it can do these things by returning one from {@link LinearSolver#prepare}.
 */
public interface Factorisation extends PreparedSolver {
  /** U z, for one square U with U U^T = A^-1. It turns standard normal columns into samples. */
  Block solveUpper(Block z);

  /** The entries of A^-1 on the pattern of A, which include its diagonal. */
  SparseMatrix selectedInverse();

  double logDeterminant();

  /** The factorisation by the solver {@code cholesky}, which a plug-in may have replaced. */
  static Factorisation of(SparseMatrix a) {
    return LinearSolver.named("cholesky").factor(a);
  }
}
