package org.whittle.element;

import org.whittle.core.InvalidInputException;
import org.whittle.plugin.Registry;

/** The {@code element} extension point: one finite element for each dimension and degree. */
public interface ElementFamily {
  /**
   * Creates an element, usually with {@link FiniteElement#continuous}.
   *
   * @throws InvalidInputException if the family has none of this dimension and degree
   */
  FiniteElement create(int dim, int degree);

  /** The family with this id. FEniCS's names Lagrange and CG mean P. */
  static ElementFamily named(String id) {
    String known =
        switch (id) {
          case "Lagrange", "CG" -> "P";
          case "Discontinuous Lagrange" -> "DG";
          default -> id;
        };
    return Registry.current().get("element", known, ElementFamily.class);
  }
}
