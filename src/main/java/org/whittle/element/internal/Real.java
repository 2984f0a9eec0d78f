package org.whittle.element.internal;

import org.whittle.core.InvalidInputException;
import org.whittle.element.CellType;
import org.whittle.element.ElementFamily;
import org.whittle.element.FiniteElement;

/** One number for the whole mesh, such as a Lagrange multiplier. */
public final class Real implements ElementFamily {
  @Override
  public FiniteElement create(int dim, int degree) {
    return create(CellType.simplex(dim), degree);
  }

  @Override
  public FiniteElement create(CellType cell, int degree) {
    if (degree != 0) {
      throw InvalidInputException.of("The family R has the degree 0, not %s.", degree);
    }
    return FiniteElement.global(cell);
  }
}
