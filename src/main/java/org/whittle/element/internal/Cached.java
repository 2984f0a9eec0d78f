package org.whittle.element.internal;

import java.util.List;
import org.whittle.core.Memo;
import org.whittle.element.CellType;
import org.whittle.element.ElementFamily;
import org.whittle.element.FiniteElement;

/** A family that builds each element once. */
abstract class Cached implements ElementFamily {
  private final Memo elements = new Memo();

  abstract FiniteElement build(int dim, int degree);

  @Override
  public final FiniteElement create(int dim, int degree) {
    return elements.get(List.of(dim, degree), () -> build(dim, degree));
  }

  /** On a tensor cell, the power of the interval's element. */
  final FiniteElement onAnyCell(CellType cell, int degree) {
    return cell.isSimplex()
        ? create(cell.dim(), degree)
        : elements.get(List.of(cell, degree), () -> create(1, degree).power(cell.dim()));
  }
}
