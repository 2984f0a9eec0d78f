package org.whittle.io.internal;

import java.util.function.IntToDoubleFunction;
import org.whittle.core.InvalidInputException;
import org.whittle.element.CellType;
import org.whittle.io.internal.cells.Lattice;
import org.whittle.io.internal.cells.RawMesh;
import org.whittle.io.internal.cells.Shape;

/** VTK's cell types, which its legacy and XML formats share. */
final class VtkCells {
  static final int POLY_VERTEX = 2;
  static final int POLY_LINE = 4;
  static final int STRIP = 6;
  static final int POLYGON = 7;

  private VtkCells() {}

  /** Adds cells whose points end at the offsets in the connectivity, and count from firstPoint. */
  static void addAll(
      RawMesh raw,
      double[] connectivity,
      double[] ends,
      IntToDoubleFunction types,
      int firstPoint) {
    for (int cell = 0; cell < ends.length; cell++) {
      double from = cell == 0 ? 0 : ends[cell - 1];
      if (!(from <= ends[cell] && ends[cell] <= connectivity.length)) {
        throw InvalidInputException.of(
            "%s, cell %s: its offset is %s, but offsets must ascend from 0 to %s.",
            raw.file, cell, ends[cell], connectivity.length);
      }
      int[] points = raw.pointIndices(connectivity, (int) from, (int) ends[cell], firstPoint);
      add(raw, (int) types.applyAsDouble(cell), points);
    }
  }

  private static void add(RawMesh raw, int type, int[] points) {
    switch (type) {
      case 0 -> raw.addChain(Shape.POINT, new int[0]);
      case 1, POLY_VERTEX -> raw.addChain(Shape.POINT, points);
      case POLY_LINE -> raw.addChain(Shape.LINE, points);
      case STRIP -> raw.addChain(Shape.TRIANGLE, points);
      case POLYGON -> raw.addCell(points.length == 3 ? Shape.TRIANGLE : Shape.POLYGON, points, 0);
      default -> {
        Shape shape = shape(raw, type);
        if (type <= 14 && points.length != shape.corners) {
          throw raw.error(
              "a %s has %s points, not %s.", shape.label(), shape.corners, points.length);
        }
        if (type == 72) {
          orderUprightEdges(raw, points);
        }
        int cell =
            raw.addCell(shape, type == 8 || type == 11 ? Shape.fromTensorOrder(points) : points, 0);
        raw.unplaced.set(cell, type >= 75 && points.length > shape.corners);
      }
    }
  }

  /**
   * VTK 9 swapped the last two edges of a Lagrange hexahedron. Not every file says which order it
   * has, but the points' places do.
   */
  private static void orderUprightEdges(RawMesh raw, int[] points) {
    int inner = Lattice.degreeWithin(CellType.HEXAHEDRON, points.length) - 1;
    int first = 8 + 10 * inner;
    double agreement = 0;
    for (int axis = 0; inner > 0 && axis < 3; axis++) {
      double[] x = new double[8];
      int[] chosen = {2, 6, 3, 7, first, first + inner - 1, first + inner, first + 2 * inner - 1};
      for (int i = 0; i < x.length; i++) {
        x[i] = raw.points.get(3 * points[chosen[i]] + axis);
      }
      agreement += (x[0] + x[1] - x[2] - x[3]) * (x[4] + x[5] - x[6] - x[7]);
    }
    for (int k = first; agreement < 0 && k < first + inner; k++) {
      int moved = points[k];
      points[k] = points[k + inner];
      points[k + inner] = moved;
    }
  }

  /** The linear, quadratic, Lagrange and Bezier types. */
  private static Shape shape(RawMesh raw, int type) {
    return switch (type) {
      case 3, 21, 35, 68, 75 -> Shape.LINE;
      case 5, 22, 34, 69, 76 -> Shape.TRIANGLE;
      case 8, 9, 23, 28, 30, 70, 77 -> Shape.QUADRILATERAL;
      case 10, 24, 71, 78 -> Shape.TETRAHEDRON;
      case 11, 12, 25, 29, 33, 72, 79 -> Shape.HEXAHEDRON;
      case 13, 26, 31, 32, 73, 80 -> Shape.WEDGE;
      case 14, 27, 37, 74, 81 -> Shape.PYRAMID;
      default ->
          throw raw.error(
              "VTK cell type %s is not supported. Convert the cells with ParaView's Tetrahedralize filter.",
              type);
    };
  }
}
