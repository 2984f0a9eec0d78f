package org.whittle.mesh;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memory;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.element.CellType;

/**
 * Checks vertices, cells and tags, and makes a {@link Mesh} of them. Vertices that no cell uses are
 * dropped; the others, and the cells, keep their order.
 */
public final class MeshBuilder {
  private final int gdim;
  private final double[] coordinates;
  private final CellType type;
  private final int tdim;
  private final int[] cells;
  private final List<Pending> pending = new ArrayList<>();
  private int degree = 1;
  private boolean overlapsRefused;
  private @Nullable CellMap map;
  private IntFunction<String> cellName = cell -> "Cell " + cell;

  MeshBuilder(int gdim, double[] coordinates, CellType type, int[] cells) {
    this.type = type;
    tdim = type.dim();
    if (tdim < 1 || tdim > gdim || gdim > 3) {
      throw new InvalidInputException(
          "A mesh needs 1 <= tdim <= gdim <= 3, but has tdim " + tdim + " and gdim " + gdim + ".");
    }
    if (coordinates.length % gdim != 0
        || cells.length % type.numVertices() != 0
        || cells.length == 0) {
      throw InvalidInputException.of(
          "A mesh needs %s coordinates for each vertex and %s vertices for each of at least one cell, but the arrays have the lengths %s and %s.",
          gdim, type.numVertices(), coordinates.length, cells.length);
    }
    requireRoom((double) cells.length / type.numVertices(), tdim);
    this.gdim = gdim;
    this.coordinates = coordinates;

    this.cells = cells;
  }

  /**
   * Curves the cells: each becomes the polynomial of this degree that agrees with the map at
   * Lagrange's nodes.
   */
  public MeshBuilder curved(int mapDegree, CellMap cellMap) {
    type.lagrange(mapDegree);
    degree = mapDegree;
    map = cellMap;
    return this;
  }

  /** Tags cells, given by index. The name may be empty. */
  public MeshBuilder tagCells(int number, String name, int[] indices) {
    pending.add(new Pending(tdim, number, name, indices));
    return this;
  }

  /**
   * Tags entities of a dimension below the cells', each given by its vertices. Those that are part
   * of no cell are left out, with a notice.
   */
  public MeshBuilder tagEntities(int dim, int number, String name, int[] vertices) {
    if (dim < 0 || dim >= tdim || vertices.length % type.entityType(dim).numVertices() != 0) {
      throw InvalidInputException.of(
          "Tag %s needs a dimension from 0 to %s and all the vertices of each entity, but has dimension %s and %s vertices.",
          number, tdim - 1, dim, vertices.length);
    }
    pending.add(new Pending(dim, number, name, vertices));
    return this;
  }

  /**
   * Sets how messages name a cell, such as by its file and line.
   *
   * @hidden
   */
  public MeshBuilder nameCells(IntFunction<String> name) {
    cellName = name;
    return this;
  }

  /**
   * Refuses straight simplices that overlap a neighbour, as is always done for other cells.
   *
   * @hidden
   */
  public MeshBuilder refuseOverlaps() {
    overlapsRefused = true;
    return this;
  }

  public Mesh build() {
    int[] renumbered = renumberUsedVertices();
    double[] used = new double[coordinates.length];
    int count = 0;
    for (int v = 0; v < renumbered.length; v++) {
      if (renumbered[v] >= 0) {
        System.arraycopy(coordinates, v * gdim, used, gdim * count++, gdim);
      }
    }
    Mesh mesh =
        new Mesh(
            gdim,
            Arrays.copyOf(used, gdim * count),
            type,
            Arrays.stream(cells).map(v -> renumbered[v]).toArray(),
            map == null || degree == 1
                ? null
                : CellGeometry.Curved.of(type, gdim, cells, degree, map),
            unused -> List.of(),
            null);
    for (int cell = 0; mesh.hasStraightSimplices() && cell < mesh.numCells(); cell++) {
      requireProper(mesh, cell, mesh.cellMeasure(cell));
    }
    if (overlapsRefused || !mesh.hasStraightSimplices()) {
      requireUnfolded(mesh);
    }
    if (pending.isEmpty()) {
      return mesh;
    }
    Map<List<Integer>, Tag> tags = new HashMap<>();
    for (Pending tag : pending) {
      int[] members = tag.dim == tdim ? tag.cells(mesh) : tag.entities(mesh, renumbered);
      if (members.length > 0) {
        tags.merge(
            List.of(tag.dim, tag.number),
            new Tag(tag.dim, tag.number, tag.name, members),
            MeshBuilder::union);
      }
    }
    return mesh.withTags(List.copyOf(tags.values()));
  }

  private static Tag union(Tag a, Tag b) {
    int[] members =
        IntStream.concat(Arrays.stream(a.entities()), Arrays.stream(b.entities())).toArray();
    return new Tag(a.dim(), a.number(), a.name().isEmpty() ? b.name() : a.name(), members);
  }

  private int[] renumberUsedVertices() {
    int[] renumbered = new int[coordinates.length / gdim];
    for (int k = 0; k < cells.length; k++) {
      if (cells[k] < 0 || cells[k] >= renumbered.length) {
        throw InvalidInputException.of(
            "%s uses vertex %s, but the vertices run from 0 to %s.",
            cellName.apply(k / type.numVertices()), cells[k], renumbered.length - 1);
      }
      renumbered[cells[k]] = 1;
    }
    for (int v = 0, next = 0; v < renumbered.length; v++) {
      renumbered[v] = renumbered[v] == 1 ? next++ : -1;
    }
    return renumbered;
  }

  private void requireUnfolded(Mesh mesh) {
    Folds folds = new Folds(mesh);
    for (int cell = 0; !mesh.hasStraightSimplices() && cell < mesh.numCells(); cell++) {
      requireCorners(mesh, cell);
      double measure = Math.abs(folds.determinant(cell));
      Optional<double[]> fold = Double.isFinite(measure) ? folds.within(cell) : Optional.empty();
      if (fold.isPresent()) {
        throw InvalidInputException.of(
            "%s is tangled: it turns inside out near %s. Its vertices are %s. Check their order, move its nodes, or mesh again more finely there.",
            cellName.apply(cell), fold.get(), corners(mesh, cell));
      }
      requireProper(mesh, cell, measure);
    }
    int[] pair = gdim == tdim ? folds.overlap() : new int[0];
    if (pair.length > 0) {
      throw InvalidInputException.of(
          "%s near %s is inverted: it overlaps its neighbour near %s. Its vertices are %s. Move them apart, or mesh again.",
          cellName.apply(pair[0]),
          mesh.cellMidpoint(pair[0]),
          mesh.cellMidpoint(pair[1]),
          corners(mesh, pair[0]));
    }
  }

  /** A cell's vertices must differ, and its map must pass through them. */
  private void requireCorners(Mesh mesh, int cell) {
    for (int i = 0; i < type.numVertices(); i++) {
      int vertex = mesh.vertex(cell, i);
      for (int j = 0; j < i; j++) {
        if (mesh.vertex(cell, j) == vertex) {
          throw InvalidInputException.of(
              "%s is degenerate: it has the vertex at %s twice. Mesh again without collapsed cells, or with simplices.",
              cellName.apply(cell), mesh.point(vertex));
        }
      }
      // Along each axis of a tensor cell, the nodes at the two ends come first.
      int n = mesh.mapDegree() + 1;
      int node = type.isSimplex() ? i : (i & 1) + (i >> 1 & 1) * n + (i >> 2) * n * n;
      for (int axis = 0; axis < gdim; axis++) {
        double x = mesh.coordinate(vertex, axis);
        double miss = Math.abs(mesh.mapCoordinate(cell, node, axis) - x);
        if (miss > 64 * Math.ulp(x) && miss > 1e-6 * mesh.cellDiameter(cell)) {
          throw InvalidInputException.of(
              "%s has a vertex at %s, but its map puts that corner at %s. Give the vertices of the curved shape.",
              cellName.apply(cell), mesh.point(vertex), mesh.point(cell, type.vertex(i)));
        }
      }
    }
  }

  private String corners(Mesh mesh, int cell) {
    return IntStream.range(0, type.numVertices())
        .mapToObj(i -> Numbers.format(mesh.point(mesh.vertex(cell, i))))
        .collect(Collectors.joining(", "));
  }

  private void requireProper(Mesh mesh, int cell, double measure) {
    if (Double.isFinite(measure) && measure > 1e-14 * Math.pow(mesh.cellDiameter(cell), tdim)) {
      return;
    }
    String corners = corners(mesh, cell);
    throw new InvalidInputException(
        cellName.apply(cell)
            + (Double.isFinite(measure)
                ? " is degenerate: its vertices "
                    + corners
                    + " span no "
                    + List.of("length", "area", "volume").get(tdim - 1)
                    + ". Remove it or mesh again."
                : " has a coordinate that is not a finite number, or is too large: "
                    + corners
                    + "."));
  }

  /** A tag as it was given. */
  private static final class Pending {
    final int dim;
    final int number;
    final String name;
    final int[] members;

    Pending(int dim, int number, String name, int[] members) {
      this.dim = dim;
      this.number = number;
      this.name = name;
      this.members = members.clone();
    }

    int[] cells(Mesh mesh) {
      for (int cell : members) {
        if (cell < 0 || cell >= mesh.numCells()) {
          throw new InvalidInputException(
              "Tag " + number + " marks cell " + cell + ", which is not in " + mesh + ".");
        }
      }
      return members;
    }

    int[] entities(Mesh mesh, int[] renumbered) {
      Entities all = mesh.entities(dim);
      int corners = mesh.cellType().entityType(dim).numVertices();
      int given = members.length / corners;
      int[] found =
          IntStream.range(0, given)
              .map(
                  e ->
                      all.find(
                          Arrays.stream(members, e * corners, (e + 1) * corners)
                              .map(v -> v >= 0 && v < renumbered.length ? renumbered[v] : -1)
                              .toArray()))
              .filter(e -> e >= 0)
              .toArray();
      if (found.length < given) {
        Notices.say(
            "Tag %s: %s of its %s entities of dimension %s are part of no cell, and are left out.",
            number, given - found.length, given, dim);
      }
      return found;
    }
  }

  /** Refuses a mesh that is past the limits, before any of it is made. */
  static void requireRoom(double cellCount, int tdim) {
    String mesh = String.format(Locale.ROOT, "A mesh of %,.0f cells", cellCount);
    if (cellCount > Mesh.MAX_CELLS) {
      throw new InvalidInputException(
          mesh
              + String.format(
                  Locale.ROOT, " is past the limit of %,d. Use fewer cells.", Mesh.MAX_CELLS));
    }
    Memory.require(cellCount * (4 * (tdim + 1) + 8), mesh);
  }

  /** The mesh of some cells of another, whose coordinates these are. */
  static Mesh part(Mesh whole, double[] coordinates, int[] kept) {
    int n = whole.cellType().numVertices();
    int[] cells = new int[kept.length * n];
    Arrays.setAll(cells, k -> whole.vertex(kept[k / n], k % n));
    return new MeshBuilder(whole.gdim(), coordinates, whole.cellType(), cells)
        .curved(whole.mapDegree(), (cell, at) -> whole.point(kept[cell], at))
        .build();
  }
}
