package org.whittle.space;

import java.util.stream.IntStream;
import org.whittle.element.FiniteElement;
import org.whittle.element.Polynomials;

/**
 * Finds the discontinuous space that holds a space's functions, and tells when refinement needs it.
 */
final class Envelopes {
  private Envelopes() {}

  /** Whether a mesh's functions are also functions of the element on its refinement. */
  static boolean isNested(FiniteElement e) {
    if (!e.isNodal() || !e.cellType().isSimplex()) {
      return true;
    }
    long onFacet = IntStream.range(0, e.size()).filter(i -> Math.abs(e.node(i)[0]) < 1e-12).count();
    return e.size() == Polynomials.count(e.dim(), e.embeddedDegree())
        && (!e.isContinuous() || onFacet == Polynomials.count(e.dim() - 1, e.embeddedDegree()));
  }

  static FunctionSpace broken(FunctionSpace space) {
    FunctionSpace broken = FunctionSpace.of(space.mesh(), "DG", space.embeddedDegree());
    return space.shape().isEmpty() ? broken : broken.vector(space.valueSize());
  }
}
