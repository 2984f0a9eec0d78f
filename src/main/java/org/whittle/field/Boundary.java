package org.whittle.field;

/** What a field does at the edge of its mesh. */
public enum Boundary {
  /** It is zero there. */
  DIRICHLET,
  /**
   * No flux crosses. This doubles the variance on an edge, and quadruples it in a square's corner.
   */
  NEUMANN,
  /** The outward derivative is -kappa times the field, which lessens the edge's effect. */
  ROBIN,
  /** The field goes on beyond the mesh, so the edge has no effect. */
  STATIONARY
}
