package org.whittle.study.internal.flow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.element.CellType;
import org.whittle.mesh.Mesh;

/**
 * A cell or one of its sides, or a part of either that bisection has made. On straight simplices
 * the corners are points in space, and otherwise points of the reference cell.
 *
 * @param side the {@link Sides side}, or -1 for the cell
 * @param scale the size on straight simplices, and otherwise the share of the reference shape
 */
record Patch(Mesh mesh, int cell, int side, CellType shape, List<double[]> corners, double scale) {
  static Patch ofCell(Mesh mesh, int cell) {
    CellType type = mesh.cellType();
    return whole(mesh, cell, -1, type, IntStream.range(0, type.numVertices()).toArray());
  }

  static Patch ofSide(Mesh mesh, int side) {
    return whole(
        mesh,
        Sides.cell(mesh, side),
        side,
        mesh.cellType().entityType(mesh.tdim() - 1),
        Sides.vertices(mesh, side));
  }

  private static Patch whole(Mesh mesh, int cell, int side, CellType shape, int[] vertices) {
    boolean straight = mesh.hasStraightSimplices();
    List<double[]> corners = new ArrayList<>(vertices.length);
    for (int i : vertices) {
      corners.add(straight ? mesh.point(mesh.vertex(cell, i)) : mesh.cellType().vertex(i));
    }
    return new Patch(
        mesh,
        cell,
        side,
        shape,
        corners,
        !straight ? 1 : side < 0 ? mesh.cellMeasure(cell) : Sides.size(mesh, side));
  }

  /** The corners in space, in a new list. */
  List<double[]> places() {
    List<double[]> places = new ArrayList<>(corners);
    places.replaceAll(this::inSpace);
    return places;
  }

  /** Where a point of the patch's own reference shape lies in space. */
  double[] place(double[] point) {
    return inSpace(blend(point));
  }

  double[] centre() {
    return place(shape.centroid());
  }

  double size() {
    return mesh.hasStraightSimplices() ? scale : sizeAt(shape.centroid());
  }

  /** The size that the patch would have if it were stretched everywhere as at this point. */
  double sizeAt(double[] point) {
    if (mesh.hasStraightSimplices()) {
      return scale;
    }
    return scale
        * (side < 0
            ? mesh.cellType().measure() * Math.abs(mesh.determinant(cell, blend(point)))
            : Sides.sizeAt(mesh, side, blend(point)));
  }

  /** The two parts on either side of the middle of the longest edge. */
  List<Patch> halves() {
    int[] edge = longestEdge();
    int axis = edge[0] ^ edge[1];
    List<Patch> halves = new ArrayList<>(2);
    for (int end : edge) {
      List<double[]> moved = new ArrayList<>(corners);
      for (int i = 0; i < moved.size(); i++) {
        if (shape.isSimplex() ? i == end : (i & axis) == (end & axis)) {
          double[] a = corners.get(i);
          double[] b = corners.get(i ^ axis);
          double[] middle = new double[a.length];
          Arrays.setAll(middle, k -> (a[k] + b[k]) / 2);
          moved.set(i, middle);
        }
      }
      halves.add(new Patch(mesh, cell, side, shape, moved, scale / 2));
    }
    return halves;
  }

  private int[] longestEdge() {
    List<double[]> places = places();
    int[] longest = {0, 1};
    double most = 0;
    for (int j = 1; j < places.size(); j++) {
      for (int i = 0; i < j; i++) {
        double length = MathArrays.distance(places.get(i), places.get(j));
        if (length > most && (shape.isSimplex() || Integer.bitCount(i ^ j) == 1)) {
          most = length;
          longest = new int[] {i, j};
        }
      }
    }
    return longest;
  }

  private double[] blend(double[] point) {
    double[] weights = shape.vertexWeights(point);
    double[] x = new double[corners.get(0).length];
    for (int i = 0; i < weights.length; i++) {
      for (int axis = 0; axis < x.length; axis++) {
        x[axis] += weights[i] * corners.get(i)[axis];
      }
    }
    return x;
  }

  private double[] inSpace(double[] x) {
    return mesh.hasStraightSimplices() ? x : mesh.point(cell, x);
  }
}
