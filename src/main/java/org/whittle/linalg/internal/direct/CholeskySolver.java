package org.whittle.linalg.internal.direct;

import org.whittle.linalg.Cholesky;
import org.whittle.linalg.Factorisation;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.PreparedSolver;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.UnsuitableMatrixException;

/** The solver {@code cholesky}. */
public final class CholeskySolver implements LinearSolver {
  @Override
  public PreparedSolver prepare(SparseMatrix matrix) {
    if (!matrix.isSymmetric()) {
      Diagnosis.requireFinite(matrix);
      throw new UnsuitableMatrixException(
          UnsuitableMatrixException.Reason.NOT_SYMMETRIC,
          "The solver \"cholesky\" needs a symmetric matrix, but got "
              + matrix
              + " that is not. Use the solver \"lu\".");
    }
    return factor(AxisCouplings.trimmed(matrix));
  }

  @Override
  public Factorisation factor(SparseMatrix matrix) {
    return Cholesky.of(matrix);
  }

  @Override
  public boolean factorsInBatches() {
    return true;
  }
}
