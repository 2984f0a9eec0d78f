package org.whittle.report.internal.draw;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.whittle.mesh.Facets;
import org.whittle.mesh.Mesh;
import org.whittle.report.internal.draw.Raster.Corner;

/**
 * Puts a mesh into a raster. Of a solid it shows the boundary, with the octant that faces the
 * viewer cut away along three planes through a central point.
 */
public final class Scene {
  private static final double TUBE_RADIUS = 3.0 * Canvas.SCALE;

  private final Mesh mesh;
  private final View view;
  private final Raster raster;
  private final double[][] units;
  private final double[] centre;

  private Scene(Mesh mesh, View view) {
    this.mesh = mesh;
    this.view = view;
    raster = new Raster(view, mesh.tdim());
    units = new double[mesh.tdim() + 1][mesh.tdim() + 1];
    for (int i = 0; i < units.length; i++) {
      units[i][i] = 1;
    }
    centre = mesh.tdim() == 3 ? centreOf(mesh) : new double[0];
  }

  public static Raster rasterise(Mesh mesh, View view) {
    Scene scene = new Scene(mesh, view);
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      scene.add(cell);
    }
    if (mesh.tdim() == 3) {
      scene.addBoundary();
    }
    return scene.raster;
  }

  private void add(int cell) {
    switch (mesh.tdim()) {
      case 1 -> raster.tube(cell, corner(cell, 0).pixel(), corner(cell, 1).pixel(), TUBE_RADIUS);
      case 2 ->
          raster.triangle(
              cell, corner(cell, 0), corner(cell, 1), corner(cell, 2), mesh.gdim() == 3, null);
      default -> {
        for (int axis = 0; axis < 3; axis++) {
          addSlice(cell, axis);
        }
      }
    }
  }

  private void addBoundary() {
    Facets boundary = mesh.boundary();
    Raster.Mask kept = (cell, lambda) -> !isCut(cell, lambda, -1);
    for (int f = 0; f < boundary.count(); f++) {
      int cell = boundary.cell(f);
      int opposite = boundary.local(f);
      raster.triangle(
          cell,
          corner(cell, (opposite + 1) % 4),
          corner(cell, (opposite + 2) % 4),
          corner(cell, (opposite + 3) % 4),
          true,
          kept);
    }
  }

  /**
   * A plane meets a tetrahedron in a triangle, or in a quadrilateral whose corners come as a strip.
   */
  private void addSlice(int cell, int axis) {
    int beyond = 0;
    for (int i = 0; i < 4; i++) {
      beyond |= height(cell, i, axis) >= 0 ? 1 << i : 0;
    }
    if (beyond == 0 || beyond == 15) {
      return;
    }
    List<Corner> strip = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      for (int j = 0; j < 4; j++) {
        if ((beyond >> i & 1) == 1 && (beyond >> j & 1) == 0) {
          double[] lambda = new double[4];
          lambda[j] = height(cell, i, axis) / (height(cell, i, axis) - height(cell, j, axis));
          lambda[i] = 1 - lambda[j];
          strip.add(new Corner(view.project(mesh.point(cell, lambda)), lambda));
        }
      }
    }
    for (int k = 2; k < strip.size(); k++) {
      raster.triangle(
          cell,
          strip.get(k - 2),
          strip.get(k - 1),
          strip.get(k),
          true,
          (c, lambda) -> isCut(c, lambda, axis));
    }
  }

  /** Whether a point lies on the viewer's side of all the planes but the one ignored. */
  private boolean isCut(int cell, double[] lambda, int ignored) {
    for (int axis = 0; axis < 3; axis++) {
      double height = 0;
      for (int i = 0; i < 4; i++) {
        height += lambda[i] * height(cell, i, axis);
      }
      if (axis != ignored && height < 0) {
        return false;
      }
    }
    return true;
  }

  private double height(int cell, int local, int axis) {
    return view.facing(axis) * (mesh.coordinate(mesh.vertex(cell, local), axis) - centre[axis]);
  }

  private Corner corner(int cell, int local) {
    return new Corner(view.project(mesh.point(mesh.vertex(cell, local))), units[local]);
  }

  /**
   * The middle of the bounding box if the solid holds it, and otherwise that of the nearest cell.
   */
  private static double[] centreOf(Mesh mesh) {
    double[] middle = mesh.lowerCorner();
    double[] upper = mesh.upperCorner();
    Arrays.setAll(middle, axis -> (middle[axis] + upper[axis]) / 2);
    double[] nearest = middle;
    double least = Double.POSITIVE_INFINITY;
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      double[] x = mesh.cellMidpoint(cell);
      double distance = 0;
      boolean boxed = true;
      for (int axis = 0; axis < 3; axis++) {
        distance += (x[axis] - middle[axis]) * (x[axis] - middle[axis]);
        double low = Double.POSITIVE_INFINITY;
        double high = Double.NEGATIVE_INFINITY;
        for (int i = 0; i < 4; i++) {
          low = Math.min(low, mesh.coordinate(mesh.vertex(cell, i), axis));
          high = Math.max(high, mesh.coordinate(mesh.vertex(cell, i), axis));
        }
        boxed &= low <= middle[axis] && middle[axis] <= high;
      }
      if (boxed && Arrays.stream(mesh.barycentric(cell, middle)).allMatch(l -> l > -1e-9)) {
        return middle;
      }
      if (distance < least) {
        least = distance;
        nearest = x;
      }
    }
    return nearest;
  }
}
