package org.whittle.form;

import java.util.List;
import org.whittle.core.InvalidInputException;

/** Checks that an integrand has one value on what it is integrated over. */
final class Restrictions {
  private Restrictions() {}

  static void check(Scalar integrand, Measure measure) {
    List<Scalar> nodes = Scalar.postOrder(List.of(integrand));
    if (measure.kind() == Measure.Kind.INTERIOR_FACETS) {
      String loose =
          Scalars.<String>fold(
                  List.of(integrand),
                  (node, found) ->
                      node instanceof Scalar.Restricted
                          ? ""
                          : found.stream()
                              .filter(name -> !name.isEmpty())
                              .findFirst()
                              .orElseGet(() -> twoValued(node)))
              .get(0);
      if (!loose.isEmpty()) {
        throw InvalidInputException.of(
            "In an integral with dS, %s has a value on each side of the facet, and needs a restriction. Use jump, avg, or a side as in f('+'), which in Java is f.side(\"+\").",
            loose);
      }
    } else if (nodes.stream().anyMatch(Scalar.Restricted.class::isInstance)) {
      throw InvalidInputException.of(
          "jump, avg and the sides '+' and '-' exist only on interior facets: integrate them with dS, not %s.",
          measure);
    } else if (!measure.isBoundary() && nodes.stream().anyMatch(Scalar.Normal.class::isInstance)) {
      throw InvalidInputException.of(
          "facetNormal exists only on facets: integrate it with ds, not %s.", measure);
    }
  }

  private static String twoValued(Scalar node) {
    if (node instanceof Scalar.Argument u) {
      return u.trial() ? "the trial function" : "the test function";
    } else if (node instanceof Scalar.Coefficient f
        && (!f.axes().isEmpty() || f.space().element().mayJump())) {
      return (f.axes().isEmpty() ? "" : "the derivative of ")
          + (f.space().embeddedDegree() == 0
              ? "a cellwise constant such as h"
              : "a function of " + f.space());
    }
    return node instanceof Scalar.Normal
        ? "the normal"
        : node instanceof Scalar.Tangent ? "the surface's tangent" : "";
  }
}
