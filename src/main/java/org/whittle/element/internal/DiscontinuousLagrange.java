package org.whittle.element.internal;

import java.util.List;
import org.whittle.core.Memo;
import org.whittle.element.ElementFamily;
import org.whittle.element.FiniteElement;
import org.whittle.element.Polynomials;

/** Lagrange's nodes, unshared; at degree 0, the centroid. */
public final class DiscontinuousLagrange implements ElementFamily {
  private final Memo elements = new Memo();

  @Override
  public FiniteElement create(int dim, int degree) {
    Lagrange.requireDegree("DG", degree, 0);
    return elements.get(
        List.of(dim, degree),
        () ->
            FiniteElement.discontinuous(
                degree, Lagrange.nodes(dim, degree), Polynomials.exponents(dim, degree)));
  }
}
