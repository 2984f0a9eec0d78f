package org.whittle.space;

import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.element.Mapping;
import org.whittle.mesh.Mesh;

/**
 * A vector element's {@link Mapping} at a point of a cell, as [reference axis][axis].
 *
 * @hidden
 */
public final class Piola {
  private Piola() {}

  /** The images of the reference axes. */
  static double[][] forward(FunctionSpace space, int cell, double[] point) {
    return space.element().mapping() == Mapping.COVARIANT
        ? gradients(space.mesh(), cell, point, 1)
        : scaled(space.mesh().tangents(cell, point), 1 / space.mesh().determinant(cell, point));
  }

  /** The vectors whose dot products with a value are its reference components. */
  public static double[][] backward(FunctionSpace space, int cell, double[] point) {
    return space.element().mapping() == Mapping.COVARIANT
        ? space.mesh().tangents(cell, point)
        : gradients(space.mesh(), cell, point, space.mesh().determinant(cell, point));
  }

  private static double[][] gradients(Mesh mesh, int cell, double[] point, double factor) {
    return scaled(
        Arrays.copyOfRange(mesh.barycentricGradients(cell, point), 1, mesh.tdim() + 1), factor);
  }

  private static double[][] scaled(double[][] rows, double factor) {
    for (double[] row : rows) {
      MathArrays.scaleInPlace(factor, row);
    }
    return rows;
  }
}
