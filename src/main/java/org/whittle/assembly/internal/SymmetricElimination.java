package org.whittle.assembly.internal;

import org.whittle.assembly.ConstraintMethod;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.SparsityPattern;

/**
 * Zeroes the constrained rows and columns, and moves the known terms to the right-hand side. The
 * pattern stays, and so does the diagonal's size, which keeps the system's scaling.
 */
public final class SymmetricElimination implements ConstraintMethod {
  @Override
  public SparseMatrix matrix(SparseMatrix a, int[] dofs) {
    SparsityPattern pattern = a.pattern();
    SparseMatrix result = a.copy();
    for (int i : dofs) {
      for (int k = pattern.rowStart()[i]; k < pattern.rowStart()[i + 1]; k++) {
        int j = pattern.columnIndices()[k];
        result.values()[pattern.find(j, i)] = 0;
        result.values()[k] = i == j ? pivot(a, i) : 0;
      }
    }
    return result;
  }

  @Override
  public double[] rightHandSide(SparseMatrix a, double[] b, int[] dofs, double[] values) {
    SparsityPattern pattern = a.pattern();
    double[] result = b.clone();
    for (int d = 0; d < dofs.length; d++) {
      for (int k = pattern.rowStart()[dofs[d]];
          values[d] != 0 && k < pattern.rowStart()[dofs[d] + 1];
          k++) {
        int j = pattern.columnIndices()[k];
        result[j] -= a.get(j, dofs[d]) * values[d];
      }
    }
    for (int d = 0; d < dofs.length; d++) {
      result[dofs[d]] = pivot(a, dofs[d]) * values[d];
    }
    return result;
  }

  private static double pivot(SparseMatrix a, int dof) {
    double size = Math.abs(a.get(dof, dof));
    return size > 0 && Double.isFinite(size) ? size : 1;
  }
}
