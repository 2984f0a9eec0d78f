package org.whittle.io.internal.cells;

import java.io.IOException;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.element.CellType;
import org.whittle.io.internal.bytes.Doubles;
import org.whittle.io.internal.bytes.Ints;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshBuilder;

/**
 * Turns a {@link RawMesh} into a mesh of its highest-dimensional cells. It merges repeated ones,
 * and drops coordinates that are zero everywhere. Unless they are to be {@link ExactCells}, it
 * splits them and takes curved ones by their corners.
 */
public final class FileCells {
  private final RawMesh raw;
  private final int tdim;
  private final Doubles xyz = new Doubles();
  private final Splitter splitter;
  private final @Nullable ExactCells exact;
  private final CellType type;
  private final int width;

  /** The parts before repeats are merged; raw cell c owns those from start[c] to start[c + 1]. */
  private final Ints all = new Ints();

  private final int[] start;
  private final Ints cells = new Ints();
  private final Ints origin = new Ints();
  private final Mesh mesh;

  public FileCells(RawMesh raw) throws IOException {
    this.raw = raw;
    tdim = raw.tdim();
    if (tdim == 0 || raw.leftOut.cardinality() == raw.cellCount()) {
      throw new InvalidInputException(
          raw.file
              + " has no lines, surface cells or volume cells. Generate the mesh before saving it.");
    }
    double[] given = new double[raw.points.size()];
    for (int k = given.length - 1; k >= 0; k--) {
      given[3 * raw.vertex(k / 3) + k % 3] = raw.points.get(k);
    }
    Arrays.stream(given).forEach(xyz::add);
    splitter = new Splitter(xyz, tdim);
    exact = raw.isExact ? new ExactCells(raw) : null;
    type = exact == null ? CellType.simplex(tdim) : exact.type;
    width = type.numVertices();
    start = new int[raw.cellCount() + 1];
    split();
    int[] cellOfPart = mergeRepeats();
    int[] origins = origin.toArray();
    int degree = exact == null ? 1 : exact.degree(origins);
    int gdim = gdim(degree > 1);
    double[] coordinates = new double[xyz.size() / 3 * gdim];
    Arrays.setAll(coordinates, k -> xyz.get(k / gdim * 3 + k % gdim));
    MeshBuilder builder =
        Mesh.builder(gdim, coordinates, type, cells.toArray())
            .nameCells(cell -> raw.describe(origin.get(cell)));
    if (exact != null) {
      builder.curved(degree, exact.map(origins, gdim, xyz));
      if (!raw.isOwn()) {
        builder.refuseOverlaps();
      }
    }
    raw.tagged.forEach((number, members) -> tag(builder, number, members, cellOfPart));
    mesh = builder.build();
    if (mesh.numCells() > 2
        && mesh.numVertices() == (long) width * mesh.numCells()
        && !raw.isOwn()) {
      Notices.say(
          raw.file
              + ": no two cells share a point, as in a file of a DG function, so every facet is boundary. If the element has no nodes at the corners, the cells are also too small: save it with equispaced or Gauss-Lobatto nodes.");
    }
  }

  public Mesh mesh() {
    return mesh;
  }

  /** The raw cell that a cell of the mesh came from. */
  public int origin(int cell) {
    return origin.get(cell);
  }

  /** The polynomials of a cell's nodes, if the cells are taken as they are. */
  public Optional<NodeBasis> basis(int cell) {
    return Optional.ofNullable(exact).map(all -> all.basis(origin(cell)));
  }

  /**
   * For each vertex of a simplex, in the mesh's order, its place among its raw cell's nodes; -1 for
   * a centre that splitting added.
   */
  public int[] cornerPlaces(int cell) {

    int[] nodes = raw.nodes(origin(cell));
    int[] places = sorted(cells, cell);
    for (int i = 0; i < width; i++) {
      int place = 0;
      while (place < nodes.length && raw.vertex(nodes[place]) != places[i]) {
        place++;
      }
      places[i] = place < nodes.length ? place : -1;
    }
    return places;
  }

  private int[] corners(int cell) {
    int[] corners = raw.corners(cell);
    Arrays.setAll(corners, i -> raw.vertex(corners[i]));
    return corners;
  }

  private void split() {
    int curved = 0;
    int whole = 0;
    Map<Shape, Integer> cut = new EnumMap<>(Shape.class);
    for (int cell = 0; cell < raw.cellCount(); cell++) {
      Shape shape = raw.shape(cell);
      if (shape.dim == tdim && !raw.leftOut.get(cell) && exact != null) {
        all.addAll(Shape.inFileOrder(type, corners(cell)));
      } else if (shape.dim == tdim && !raw.leftOut.get(cell)) {
        int[] corners = corners(cell);
        int before = all.size();
        if (!splitter.split(shape, corners, all) || all.size() == before) {
          throw new InvalidInputException(
              raw.describe(cell)
                  + " cannot be split into simplices: it is flat or partly inside out, or its corners are out of order. Mend it, or mesh again with simplices.");
        }
        whole++;
        curved += raw.nodes(cell).length > corners.length ? 1 : 0;
        if (!shape.isSimplex()) {
          cut.merge(shape, 1, Integer::sum);
        }
      }
      start[cell + 1] = all.size() / width;
    }
    if (xyz.size() > raw.points.size()) {
      Notices.say(
          "%s: %s distorted cells get a new vertex at their centre.",
          raw.file, (xyz.size() - raw.points.size()) / 3);
    }
    boolean oneShape = cut.isEmpty() || cut.equals(Map.of(Shape.of(CellType.tensor(tdim)), whole));
    String hint = oneShape ? " To keep them as they are, read exact:" + raw.file : "";
    if (curved > 0 && !raw.isOwn()) {
      Notices.say(
          "%s: %s higher-order cells are taken by their corners, with straight sides.%s",
          raw.file, curved, hint);
    }
    cut.forEach(
        (shape, count) ->
            Notices.say(
                "%s: %s %s cells are split into %s.%s",
                raw.file, count, shape.label(), type.plural(), hint));
  }

  /** Fills {@code cells} with the distinct parts, found by hashing, and returns each one's cell. */
  private int[] mergeRepeats() {
    int[] cellOfPart = new int[all.size() / width];
    int[] table = new int[Math.max(2, Math.multiplyExact(2, cellOfPart.length))];
    for (int cell = 0; cell < raw.cellCount(); cell++) {
      for (int s = start[cell]; s < start[cell + 1]; s++) {
        int[] key = sorted(all, s);
        long hash = 0;
        for (int vertex : key) {
          hash = (hash + vertex) * 0x9E3779B97F4A7C15L;
        }
        int slot = (int) (((hash >>> 32) * table.length) >>> 32);
        while (table[slot] > 0 && !Arrays.equals(key, sorted(cells, table[slot] - 1))) {
          slot = (slot + 1) % table.length;
        }
        if (table[slot] == 0) {
          cells.addAll(all.range(s * width, (s + 1) * width));
          origin.add(cell);
          table[slot] = origin.size();
        }
        cellOfPart[s] = table[slot] - 1;
      }
    }
    if (origin.size() < cellOfPart.length && !raw.repeatsCells) {
      Notices.say(
          "%s: %s cells repeat earlier ones, and count once.",
          raw.file, cellOfPart.length - origin.size());
    }
    return cellOfPart;
  }

  private int[] sorted(Ints parts, int index) {
    int[] vertices = parts.range(index * width, (index + 1) * width);
    Arrays.sort(vertices);
    return vertices;
  }

  /** Drops z, and then y, if it is zero up to the rounding of the mesh's extent at every node. */
  private int gdim(boolean curved) {
    double[] largest = new double[3];
    double extent = 0;
    for (int cell = 0; cell < origin.size(); cell++) {
      int[] nodes = curved ? raw.nodes(origin(cell)) : new int[0];
      for (int k = 0; k < 3 * Math.max(width, nodes.length); k++) {
        int axis = k % 3;
        double x =
            k / 3 < width
                ? xyz.get(3 * cells.get(cell * width + k / 3) + axis)
                : raw.points.get(3 * nodes[k / 3] + axis);
        if (!Double.isFinite(x)) {
          throw InvalidInputException.of(
              "%s has a %s with the coordinate %s, but coordinates must be finite.",
              raw.describe(origin(cell)), k / 3 < width ? "corner" : "node", x);
        }
        largest[axis] = Math.max(largest[axis], Math.abs(x));
        extent = Math.max(extent, Math.abs(x - xyz.get(3 * cells.get(0) + axis)));
      }
    }
    int gdim = 3;
    while (gdim > Math.max(tdim, raw.statedGdim) && largest[gdim - 1] <= 1e-14 * extent) {
      gdim--;
    }
    return gdim;
  }

  private void tag(MeshBuilder builder, int number, Ints members, int[] cellOfPart) {
    Map<Integer, Ints> byDim = new TreeMap<>();
    for (int cell : members.toArray()) {
      Shape shape = raw.shape(cell);
      Ints list = byDim.computeIfAbsent(shape.dim, unused -> new Ints());
      if (shape.dim < tdim && type.isSimplex()) {
        splitter.split(shape, corners(cell), list);
      } else if (shape.dim < tdim) {
        // A face of another shape is part of no cell, and the builder will say so.
        boolean fits = ExactCells.typeOf(raw, cell) == type.entityType(shape.dim);
        list.addAll(fits ? corners(cell) : new int[] {-1, -1, -1, -1});
      }
      for (int s = start[cell]; s < start[cell + 1]; s++) {
        list.add(cellOfPart[s]);
      }
    }
    byDim.forEach(
        (dim, list) -> {
          if (dim == tdim) {
            builder.tagCells(number, raw.tagName(dim, number), list.toArray());
          } else {
            builder.tagEntities(dim, number, raw.tagName(dim, number), list.toArray());
          }
        });
  }
}
