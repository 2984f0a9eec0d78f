package org.whittle.assembly;

import org.whittle.linalg.SparseMatrix;
import org.whittle.plugin.Registry;

/**
 * The {@code boundaryCondition} extension point: changes A x = b so that x takes given values at
 * some degrees of freedom, which are listed in ascending order. It leaves its arguments unchanged.
 */
public interface ConstraintMethod {
  SparseMatrix matrix(SparseMatrix a, int[] dofs);

  /** The right-hand side that goes with {@link #matrix}; a is the matrix before that change. */
  double[] rightHandSide(SparseMatrix a, double[] b, int[] dofs, double[] values);

  static ConstraintMethod named(String id) {
    return Registry.current().get("boundaryCondition", id, ConstraintMethod.class);
  }
}
