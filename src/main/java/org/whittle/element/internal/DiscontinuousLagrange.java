package org.whittle.element.internal;

import org.whittle.element.CellType;
import org.whittle.element.FiniteElement;
import org.whittle.element.Polynomials;

/** Lagrange's nodes, unshared; at degree 0, the centroid. */
public final class DiscontinuousLagrange extends Cached {
  @Override
  public final FiniteElement create(CellType cell, int degree) {
    return onAnyCell(cell, degree);
  }

  @Override
  FiniteElement build(int dim, int degree) {
    Lagrange.requireDegree("DG", degree, 0);
    return FiniteElement.discontinuous(
        degree, Lagrange.nodes(dim, degree), Polynomials.exponents(dim, degree));
  }
}
