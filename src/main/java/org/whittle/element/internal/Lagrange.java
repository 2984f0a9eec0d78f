package org.whittle.element.internal;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.whittle.core.InvalidInputException;
import org.whittle.element.CellType;
import org.whittle.element.FiniteElement;
import org.whittle.element.Polynomials;

/**
 * Continuous polynomials on equispaced nodes: the vertices in order, then edges, faces, interior.
 */
public final class Lagrange extends Cached {
  /** Equispaced nodes lose digits beyond this. */
  static final int MAX_DEGREE = 10;

  @Override
  public final FiniteElement create(CellType cell, int degree) {
    return onAnyCell(cell, degree);
  }

  @Override
  FiniteElement build(int dim, int degree) {
    requireDegree("P", degree, 1);
    return FiniteElement.continuous(degree, nodes(dim, degree), Polynomials.exponents(dim, degree));
  }

  static void requireDegree(String family, int degree, int lowest) {
    if (degree < lowest || degree > MAX_DEGREE) {
      throw InvalidInputException.of(
          "The family %s has the degrees %s to %s, not %s.%s",
          family, lowest, MAX_DEGREE, degree, degree == 0 ? " Use DG for degree 0." : "");
    }
  }

  static List<double[]> nodes(int dim, int degree) {
    return Polynomials.exponents(dim, degree).stream()
        .sorted(Comparator.comparingLong(index -> Arrays.stream(index).filter(k -> k > 0).count()))
        .map(
            index ->
                Arrays.stream(index)
                    .mapToDouble(k -> degree == 0 ? 1.0 / (dim + 1) : (double) k / degree)
                    .toArray())
        .toList();
  }
}
