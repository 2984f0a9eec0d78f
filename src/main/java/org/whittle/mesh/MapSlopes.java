package org.whittle.mesh;

import java.util.List;
import org.whittle.element.FiniteElement;

/** The derivatives of a mesh's maps at fixed points of the reference cell. */
final class MapSlopes {
  private final Mesh mesh;

  /** Those of the basis, as [point][reference axis][node]. */
  private final double[][][] slopes;

  MapSlopes(Mesh mesh, double[][] points) {
    this.mesh = mesh;
    int d = mesh.tdim();
    FiniteElement element = mesh.cellType().lagrange(mesh.mapDegree());
    slopes = new double[points.length][d][];
    for (int k = 0; k < points.length * d; k++) {
      slopes[k / d][k % d] = element.derivatives(List.of(k % d), points[k / d]);
    }
  }

  /** A map's nodes relative to the first, as [axis][node]. */
  double[][] offsets(int cell) {
    double[][] offsets = new double[mesh.gdim()][slopes[0][0].length];
    for (int axis = 0; axis < offsets.length; axis++) {
      for (int j = 1; j < offsets[axis].length; j++) {
        offsets[axis][j] = mesh.mapCoordinate(cell, j, axis) - mesh.mapCoordinate(cell, 0, axis);
      }
    }
    return offsets;
  }

  /** That map's derivative along each reference axis, padded to three coordinates. */
  double[][] tangents(double[][] offsets, int point) {
    double[][] tangents = new double[mesh.tdim()][3];
    for (int k = 0; k < tangents.length; k++) {
      double[] slope = slopes[point][k];
      for (int axis = 0; axis < offsets.length; axis++) {
        double[] along = offsets[axis];
        double sum = 0;
        for (int j = 1; j < slope.length; j++) {
          sum += slope[j] * along[j];
        }
        tangents[k][axis] = sum;
      }
    }
    return tangents;
  }
}
