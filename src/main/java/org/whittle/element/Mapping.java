package org.whittle.element;

/**
 * How a basis function on the reference cell becomes one on a cell whose map has the Jacobian J.
 */
public enum Mapping {
  /** It keeps its values. */
  IDENTITY,
  /** J / det J, with the determinant's sign, which keeps the flux through facets: H(div). */
  CONTRAVARIANT,
  /** J^-T, which keeps integrals along edges: H(curl). */
  COVARIANT
}
