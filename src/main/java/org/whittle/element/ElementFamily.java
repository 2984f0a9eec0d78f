package org.whittle.element;

import org.whittle.core.InvalidInputException;
import org.whittle.plugin.Extension;
import org.whittle.plugin.Registry;

/** The {@code element} extension point: one finite element for each dimension and degree. */
public interface ElementFamily {
  /**
   * Creates an element, usually with {@link FiniteElement#continuous}.
   *
   * @throws InvalidInputException if the family has none of this dimension and degree
   */
  FiniteElement create(int dim, int degree);

  /**
   * The element on cells of any shape. A family that has tensor elements overrides this, usually
   * with {@link FiniteElement#power}.
   */
  default FiniteElement create(CellType cell, int degree) {
    if (!cell.isSimplex()) {
      throw InvalidInputException.of(
          "The family %s has no element on %s. Use P, DG, KMV or R, or a mesh of simplices.",
          Registry.current().extensions("element").stream()
              .filter(e -> e.className().equals(getClass().getName()))
              .map(Extension::id)
              .findFirst()
              .orElse(getClass().getSimpleName()),
          cell.plural());
    }
    return create(cell.dim(), degree);
  }

  /** The family with this id. FEniCS's other names, such as Lagrange and CG for P, work too. */
  static ElementFamily named(String id) {
    String known =
        switch (id) {
          case "Lagrange", "CG" -> "P";
          case "Discontinuous Lagrange" -> "DG";
          case "Raviart-Thomas", "N1div" -> "RT";
          case "Brezzi-Douglas-Marini", "N2div" -> "BDM";
          case "Nedelec 1st kind H(curl)", "N1E" -> "N1curl";
          case "Crouzeix-Raviart" -> "CR";
          case "Real" -> "R";
          default -> id;
        };
    // A plug-in may have one of the longer names as its id.
    boolean taken =
        !known.equals(id)
            && Registry.current().extensions("element").stream().anyMatch(e -> e.id().equals(id));
    return Registry.current().get("element", taken ? id : known, ElementFamily.class);
  }
}
