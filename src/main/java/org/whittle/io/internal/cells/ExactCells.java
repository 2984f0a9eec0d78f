package org.whittle.io.internal.cells;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.element.CellType;
import org.whittle.io.internal.bytes.Doubles;
import org.whittle.mesh.CellMap;

/** The shape and the maps of a {@link RawMesh}'s highest-dimensional cells, taken as they are. */
public final class ExactCells {
  private static final int MAX_DEGREE = 10;

  /** Nodes this near to their places in a straight cell, for its size, do not make it curved. */
  private static final double STRAIGHT = 1e-10;

  final CellType type;
  private final RawMesh raw;
  private final Map<Integer, Optional<NodeBasis>> bases = new HashMap<>();

  ExactCells(RawMesh raw) {
    this.raw = raw;
    int tdim = raw.tdim();
    int first = -1;
    for (int cell = 0; cell < raw.cellCount(); cell++) {
      if (raw.shape(cell).dim == tdim && !raw.leftOut.get(cell)) {
        first = first < 0 ? cell : first;
        if (typeOf(raw, cell) == null) {
          throw refusal(cell, "is not one of Whittle's cells");
        } else if (typeOf(raw, cell) != typeOf(raw, first)) {
          throw refusal(
              cell,
              "is among " + requireType(first).plural() + ", but a mesh has cells of one shape");
        }
      }
    }
    type = first < 0 ? CellType.simplex(tdim) : requireType(first);
  }

  private CellType requireType(int cell) {
    return Objects.requireNonNull(typeOf(raw, cell));
  }

  public static @Nullable CellType typeOf(RawMesh raw, int cell) {
    Shape shape = raw.shape(cell);
    int corners = shape == Shape.POLYGON ? raw.nodeCount(cell) : shape.corners;
    return corners == shape.dim + 1
        ? CellType.simplex(shape.dim)
        : corners == 1 << shape.dim ? CellType.tensor(shape.dim) : null;
  }

  private InvalidInputException refusal(int cell, String cause) {
    return InvalidInputException.of(
        "%s %s. Leave out exact: to have the cells split into straight simplices, or mesh again with only triangles, quadrilaterals, tetrahedra or hexahedra.",
        raw.describe(cell), cause);
  }

  NodeBasis basis(int cell) {
    int count = raw.nodeCount(cell);
    boolean edgesOnly = raw.edgesOnly.get(cell);
    if (raw.unplaced.get(cell)) {
      throw InvalidInputException.of(
          "%s is a Bezier cell, or one of XDMF's above degree 2, whose map Whittle cannot read. Save the mesh with Gmsh's or VTK's Lagrange cells, or leave out exact: to take the cells by their corners.",
          raw.describe(cell));
    }
    return bases
        .computeIfAbsent(
            edgesOnly ? -count : count,
            unused ->
                NodeBasis.of(type, count, edgesOnly, raw.isOwn() ? Lattice.MAX_DEGREE : MAX_DEGREE))
        .orElseThrow(
            () ->
                InvalidInputException.of(
                    "%s has %s nodes, which make no Lagrange or serendipity cell of degree 1 to %s. Save the mesh with such cells, or leave out exact: to take the cells by their corners.",
                    raw.describe(cell), count, MAX_DEGREE));
  }

  /** The degree of the maps of these raw cells. */
  int degree(int[] cells) {
    int degree = Arrays.stream(cells).map(cell -> basis(cell).degree).max().orElseThrow();
    if (raw.isOwn()) {
      return raw.statedMapDegree > 0 ? raw.statedMapDegree : degree;
    }
    return degree == 1 || Arrays.stream(cells).allMatch(this::isStraight) ? 1 : degree;
  }

  private boolean isStraight(int cell) {
    int[] nodes = raw.nodes(cell);
    int[] corners = Shape.inFileOrder(type, raw.corners(cell));
    double size = 0;
    double miss = 0;
    for (int n = 1; n < nodes.length; n++) {
      double[] weights = basis(cell).vertexWeights(n);
      for (int axis = 0; axis < 3; axis++) {
        double origin = raw.points.get(3 * nodes[0] + axis);
        double gap = raw.points.get(3 * nodes[n] + axis) - origin;
        size = Math.max(size, Math.abs(gap));
        for (int i = 1; i < corners.length; i++) {
          gap -= weights[i] * (raw.points.get(3 * corners[i] + axis) - origin);
        }
        miss = Math.max(miss, Math.abs(gap) - 4 * Math.ulp(origin));
      }
    }
    return miss <= STRAIGHT * size;
  }

  /** The maps of these raw cells, in gdim coordinates, given the place of each vertex. */
  CellMap map(int[] cells, int gdim, Doubles vertices) throws IOException {
    for (DataArray array : raw.arrays()) {
      if (raw.statedMapDegree > 2 && array.onCells && array.name.equals(OwnFormat.MAP_ARRAY)) {
        return storedMap(cells, gdim, array);
      }
    }
    return (cell, point) ->
        combine(
            basis(cells[cell]).at(point),
            gdim,
            k ->
                k / gdim < type.numVertices()
                    ? vertices.get(3 * raw.vertex(raw.node(cells[cell], k / gdim)) + k % gdim)
                    : raw.points.get(3 * raw.node(cells[cell], k / gdim) + k % gdim));
  }

  private CellMap storedMap(int[] cells, int gdim, DataArray array) throws IOException {
    long count = Lattice.size(type, raw.statedMapDegree);
    if (array.components != count * gdim) {
      throw InvalidInputException.of(
          "%s: %s has %s numbers for each cell, but needs %s. Save the file again.",
          raw.file, array.name, array.components, count * gdim);
    }
    NodeBasis basis = NodeBasis.of(type, (int) count, false, MAX_DEGREE).orElseThrow();
    double[] all = array.values(raw);
    return (cell, point) ->
        combine(basis.at(point), gdim, k -> all[raw.source(cells[cell]) * array.components + k]);
  }

  /** Sums differences between the nodes that count, so that a flat side stays exactly flat. */
  private static double[] combine(double[] weights, int gdim, IntToDoubleFunction coordinates) {
    int first = 0;
    while (weights[first] == 0) {
      first++;
    }
    double[] x = new double[gdim];
    for (int axis = 0; axis < gdim; axis++) {
      double origin = coordinates.applyAsDouble(first * gdim + axis);
      for (int j = first + 1; j < weights.length; j++) {
        if (weights[j] != 0) {
          x[axis] += weights[j] * (coordinates.applyAsDouble(j * gdim + axis) - origin);
        }
      }
      x[axis] += origin;
    }
    return x;
  }
}
