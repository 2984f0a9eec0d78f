package org.whittle.io.internal;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.TreeMap;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshBuilder;

/**
 * Turns a {@link RawMesh} into a mesh of its highest-dimensional cells: splits them, takes curved
 * ones by their corners, merges repeated ones, and drops coordinates that are zero everywhere.
 */
final class Simplices {
  private final RawMesh raw;
  private final int tdim;
  private final Doubles xyz = new Doubles();
  private final Splitter splitter;

  /**
   * The simplices before repeats are merged; raw cell c owns those from start[c] to start[c + 1].
   */
  private final Ints all = new Ints();

  private final int[] start;
  private final Ints cells = new Ints();
  private final Ints origin = new Ints();
  private final Mesh mesh;

  Simplices(RawMesh raw) {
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
    start = new int[raw.cellCount() + 1];
    split();
    int[] cellOfSimplex = mergeRepeats();
    int gdim = gdim();
    double[] coordinates = new double[xyz.size() / 3 * gdim];
    Arrays.setAll(coordinates, k -> xyz.get(k / gdim * 3 + k % gdim));
    MeshBuilder builder =
        Mesh.builder(gdim, coordinates, tdim, cells.toArray())
            .nameCells(cell -> raw.describe(origin.get(cell)));
    raw.tagged.forEach((number, members) -> tag(builder, number, members, cellOfSimplex));
    mesh = builder.build();
    if (mesh.numCells() > 2
        && mesh.numVertices() == (tdim + 1L) * mesh.numCells()
        && !raw.isOwn()) {
      Notices.say(
          raw.file
              + ": no two cells share a point, as in a file of a DG function, so every facet is boundary. If the element has no nodes at the corners, the cells are also too small: save it with equispaced or Gauss-Lobatto nodes.");
    }
  }

  Mesh mesh() {
    return mesh;
  }

  /** The raw cell that a cell of the mesh came from. */
  int origin(int cell) {
    return origin.get(cell);
  }

  /**
   * For each vertex of a cell, in the mesh's order, its place among its raw cell's nodes; -1 for a
   * centre that splitting added.
   */
  int[] cornerPlaces(int cell) {
    int[] nodes = raw.nodes(origin(cell));
    int[] places = sorted(cells, cell);
    for (int i = 0; i <= tdim; i++) {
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
    Map<Shape, Integer> cut = new EnumMap<>(Shape.class);
    for (int cell = 0; cell < raw.cellCount(); cell++) {
      Shape shape = raw.shape(cell);
      if (shape.dim == tdim && !raw.leftOut.get(cell)) {
        int[] corners = corners(cell);
        int before = all.size();
        if (!splitter.split(shape, corners, all) || all.size() == before) {
          throw new InvalidInputException(
              raw.describe(cell)
                  + " cannot be split into simplices: it is flat or partly inside out, or its corners are out of order. Mend it, or mesh again with simplices.");
        }
        curved += raw.nodes(cell).length > corners.length ? 1 : 0;
        if (!shape.isSimplex()) {
          cut.merge(shape, 1, Integer::sum);
        }
      }
      start[cell + 1] = all.size() / (tdim + 1);
    }
    if (xyz.size() > raw.points.size()) {
      Notices.say(
          "%s: %s distorted cells get a new vertex at their centre.",
          raw.file, (xyz.size() - raw.points.size()) / 3);
    }
    if (curved > 0 && !raw.isOwn()) {
      Notices.say(
          "%s: %s higher-order cells are taken by their corners, with straight sides.",
          raw.file, curved);
    }
    cut.forEach(
        (shape, count) ->
            Notices.say(
                "%s: %s %s cells are split into %s",
                raw.file, count, shape.label(), tdim == 2 ? "triangles." : "tetrahedra."));
  }

  /**
   * Fills {@code cells} with the distinct simplices, found by hashing, and returns each one's cell.
   */
  private int[] mergeRepeats() {
    int[] cellOfSimplex = new int[all.size() / (tdim + 1)];
    int[] table = new int[Math.max(2, Math.multiplyExact(2, cellOfSimplex.length))];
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
          cells.addAll(all.range(s * (tdim + 1), (s + 1) * (tdim + 1)));
          origin.add(cell);
          table[slot] = origin.size();
        }
        cellOfSimplex[s] = table[slot] - 1;
      }
    }
    if (origin.size() < cellOfSimplex.length && !raw.repeatsCells) {
      Notices.say(
          "%s: %s cells repeat earlier ones, and count once.",
          raw.file, cellOfSimplex.length - origin.size());
    }
    return cellOfSimplex;
  }

  private int[] sorted(Ints simplices, int index) {
    int[] vertices = simplices.range(index * (tdim + 1), (index + 1) * (tdim + 1));
    Arrays.sort(vertices);
    return vertices;
  }

  /** Drops z, and then y, if it is zero up to the rounding of the mesh's extent at every vertex. */
  private int gdim() {
    double[] largest = new double[3];
    double extent = 0;
    for (int k = 0; k < cells.size(); k++) {
      for (int axis = 0; axis < 3; axis++) {
        double x = xyz.get(3 * cells.get(k) + axis);
        if (!Double.isFinite(x)) {
          throw InvalidInputException.of(
              "%s has a corner with the coordinate %s, but coordinates must be finite.",
              raw.describe(origin(k / (tdim + 1))), x);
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

  private void tag(MeshBuilder builder, int number, Ints members, int[] cellOfSimplex) {
    Map<Integer, Ints> byDim = new TreeMap<>();
    for (int cell : members.toArray()) {
      Shape shape = raw.shape(cell);
      Ints list = byDim.computeIfAbsent(shape.dim, unused -> new Ints());
      if (shape.dim < tdim) {
        splitter.split(shape, corners(cell), list);
      }
      for (int s = start[cell]; s < start[cell + 1]; s++) {
        list.add(cellOfSimplex[s]);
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
