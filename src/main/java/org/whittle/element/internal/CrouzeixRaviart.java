package org.whittle.element.internal;

import java.util.Arrays;
import java.util.List;
import org.whittle.core.InvalidInputException;
import org.whittle.element.CellType;
import org.whittle.element.FiniteElement;
import org.whittle.element.Polynomials;

/** Linear functions that are continuous at the midpoints of facets. */
public final class CrouzeixRaviart extends Cached {
  @Override
  FiniteElement build(int dim, int degree) {
    if (degree != 1) {
      throw InvalidInputException.of("The family CR has the degree 1, not %s.", degree);
    }
    CellType cell = CellType.simplex(dim);
    List<double[]> nodes =
        Arrays.stream(cell.entities(dim - 1))
            .map(facet -> cell.fromEntity(facet, CellType.simplex(dim - 1).centroid()))
            .toList();
    return FiniteElement.continuous(1, nodes, Polynomials.exponents(dim, 1));
  }
}
