package org.whittle.io.internal.cells;

import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.whittle.element.CellType;

/** The shapes of cells in files. Gmsh, VTK and XDMF all list the corners first, in this order. */
public enum Shape {
  POINT(0, 1),
  LINE(1, 2),
  TRIANGLE(2, 3),
  QUADRILATERAL(2, 4),
  /** Every node is a corner. */
  POLYGON(2, 3),
  TETRAHEDRON(3, 4),
  PYRAMID(3, 5),
  WEDGE(3, 6),
  HEXAHEDRON(3, 8);

  public final int dim;
  public final int corners;

  Shape(int dim, int corners) {
    this.dim = dim;
    this.corners = corners;
  }

  public static Shape of(CellType type) {
    return type.isSimplex()
        ? List.of(POINT, LINE, TRIANGLE, TETRAHEDRON).get(type.dim())
        : type.dim() == 2 ? QUADRILATERAL : HEXAHEDRON;
  }

  /** Reorders the corners of a square or cube from x-fastest order to going around. */
  public static int[] fromTensorOrder(int[] corners) {
    return IntStream.range(0, corners.length).map(i -> corners[i ^ (i >> 1 & 1)]).toArray();
  }

  /** Takes a cell's vertices to the order in which files list them, or back. */
  static int[] inFileOrder(CellType type, int[] vertices) {
    return type.isSimplex() ? vertices : fromTensorOrder(vertices);
  }

  public boolean isSimplex() {
    return corners == dim + 1 && this != POLYGON;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
