package org.example.whittle;

import java.util.Arrays;
import org.whittle.core.InvalidInputException;
import org.whittle.element.ElementFamily;
import org.whittle.element.FiniteElement;
import org.whittle.element.Polynomials;
import org.whittle.element.QuadratureRule;

/** Linear polynomials with one shared node at the midpoint of each facet. */
public final class CrouzeixRaviart implements ElementFamily {
  @Override
  public FiniteElement create(int dim, int degree) {
    if (degree != 1) {
      throw new InvalidInputException("The family CR has only degree 1, not " + degree + ".");
    }
    double[] midpoint = new double[dim + 1];
    Arrays.fill(midpoint, 1, dim + 1, 1.0 / dim);
    return FiniteElement.continuous(
        1, QuadratureRule.orbit(midpoint), Polynomials.exponents(dim, 1));
  }
}
