package org.example.whittle;

import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.whittle.core.Memory;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.PreparedSolver;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.SparsityPattern;
import org.whittle.linalg.UnsuitableMatrixException;

/** Copies the matrix into a dense one, and factors that with Commons Math. */
public final class DenseSolver implements LinearSolver {
  @Override
  public PreparedSolver prepare(SparseMatrix matrix) {
    int n = matrix.rows();
    Memory.require(16.0 * n * n, "A dense factor of " + matrix);
    RealMatrix dense = MatrixUtils.createRealMatrix(n, n);
    SparsityPattern pattern = matrix.pattern();
    for (int i = 0; i < n; i++) {
      for (int k = pattern.rowStart()[i]; k < pattern.rowStart()[i + 1]; k++) {
        dense.setEntry(i, pattern.columnIndices()[k], matrix.values()[k]);
      }
    }
    DecompositionSolver lu = new LUDecomposition(dense, 1e-15 * n * dense.getNorm()).getSolver();
    if (!lu.isNonSingular()) {
      throw new UnsuitableMatrixException(
          UnsuitableMatrixException.Reason.SINGULAR, "A pivot of the dense LU vanished.");
    }
    return b -> lu.solve(new ArrayRealVector(b)).toArray();
  }
}
