package org.whittle.io.internal;

import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.whittle.core.InvalidInputException;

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
      add(
          raw,
          (int) types.applyAsDouble(cell),
          raw.pointIndices(connectivity, (int) from, (int) ends[cell], firstPoint),
          0);
    }
  }

  static void add(RawMesh raw, int type, int[] points, int line) {
    switch (type) {
      case 0 -> raw.addChain(Shape.POINT, new int[0], line);
      case 1, POLY_VERTEX -> raw.addChain(Shape.POINT, points, line);
      case POLY_LINE -> raw.addChain(Shape.LINE, points, line);
      case STRIP -> raw.addChain(Shape.TRIANGLE, points, line);
      case POLYGON ->
          raw.addCell(points.length == 3 ? Shape.TRIANGLE : Shape.POLYGON, points, line);
      default -> {
        Shape shape =
            shape(type)
                .orElseThrow(
                    () ->
                        InvalidInputException.of(
                            "%s, cell %s: VTK cell type %s is not supported. Convert the cells with ParaView's Tetrahedralize filter.",
                            raw.file, raw.sourceCount(), type));
        if (type <= 14 && points.length != shape.corners) {
          throw InvalidInputException.of(
              "%s, cell %s: a %s has %s points, not %s.",
              raw.file, raw.sourceCount(), shape.label(), shape.corners, points.length);
        }
        raw.hasControlPoints |= type >= 75;
        raw.addCell(shape, type == 8 || type == 11 ? Shape.fromTensorOrder(points) : points, line);
      }
    }
  }

  /** The linear, quadratic, Lagrange and Bezier types. */
  private static Optional<Shape> shape(int type) {
    return Optional.ofNullable(
        switch (type) {
          case 3, 21, 35, 68, 75 -> Shape.LINE;
          case 5, 22, 34, 69, 76 -> Shape.TRIANGLE;
          case 8, 9, 23, 28, 30, 70, 77 -> Shape.QUADRILATERAL;
          case 10, 24, 71, 78 -> Shape.TETRAHEDRON;
          case 11, 12, 25, 29, 33, 72, 79 -> Shape.HEXAHEDRON;
          case 13, 26, 31, 32, 73, 80 -> Shape.WEDGE;
          case 14, 27, 37, 74, 81 -> Shape.PYRAMID;
          default -> null;
        });
  }
}
