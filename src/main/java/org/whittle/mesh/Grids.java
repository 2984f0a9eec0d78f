package org.whittle.mesh;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;
import org.whittle.element.CellType;

/**
 * Meshes of tensor grids, cut as DOLFIN cuts them: each box into the simplices around its main
 * diagonal. Vertices are numbered along x first. The sides are tagged 1 to 6, as left and right
 * (x), bottom and top (the last axis), and in 3D front and back (y).
 */
public final class Grids {
  private Grids() {}

  /** The box between two corners, with {@code cells[axis]} equal steps along each axis. */
  public static Mesh box(double[] lower, double[] upper, int... cells) {
    return box(lower, upper, true, cells);
  }

  /** The same box, with each step a quadrilateral or hexahedron. */
  public static Mesh uncutBox(double[] lower, double[] upper, int... cells) {
    return box(lower, upper, false, cells);
  }

  private static Mesh box(double[] lower, double[] upper, boolean cut, int[] cells) {
    if (lower.length != cells.length || upper.length != cells.length) {
      throw InvalidInputException.of(
          "The corners %s and %s need %s coordinates each.", lower, upper, cells.length);
    }
    if (Arrays.stream(cells).anyMatch(n -> n < 1)) {
      throw new InvalidInputException(
          "A mesh needs at least 1 cell along each axis, not " + Arrays.toString(cells) + ".");
    }
    requireRoom(cells);
    double[][] axes = new double[cells.length][];
    for (int axis = 0; axis < cells.length; axis++) {
      int n = cells[axis];
      double from = lower[axis];
      double to = upper[axis];
      axes[axis] =
          IntStream.rangeClosed(0, n)
              .mapToDouble(i -> i == n ? to : from + (to - from) * i / n)
              .toArray();
    }
    return tensor(axes, cut);
  }

  /** The grid with these ascending coordinates along each of one to three axes. */
  public static Mesh tensor(double[]... axes) {
    return tensor(axes, true);
  }

  /** The same grid, with each step a quadrilateral or hexahedron. */
  public static Mesh uncutTensor(double[]... axes) {
    return tensor(axes, false);
  }

  private static Mesh tensor(double[][] axes, boolean cut) {
    int d = axes.length;
    for (double[] axis : axes) {
      if (axis.length < 2
          || IntStream.range(1, axis.length)
              .anyMatch(i -> !(axis[i] > axis[i - 1] && Double.isFinite(axis[i] - axis[i - 1])))) {
        throw new InvalidInputException(
            "A grid's coordinates must be finite and ascend along each axis, from the lower corner to the upper.");
      }
    }
    int[] n = Arrays.stream(axes).mapToInt(axis -> axis.length - 1).toArray();
    requireRoom(n);
    int[] step = new int[d + 1];
    step[0] = 1;
    for (int axis = 0; axis < d; axis++) {
      step[axis + 1] = step[axis] * axes[axis].length;
    }
    double[] coordinates = new double[step[d] * d];
    // Each vertex of a box's cells, as the steps from its lowest corner.
    int[] offsets =
        (cut
                ? Arrays.stream(paths(d))
                    .flatMapToInt(
                        path ->
                            IntStream.rangeClosed(0, d)
                                .map(i -> Arrays.stream(path, 0, i).map(axis -> 1 << axis).sum()))
                : IntStream.range(0, 1 << d))
            .map(
                corner ->
                    IntStream.range(0, d).map(axis -> (corner >> axis & 1) * step[axis]).sum())
            .toArray();
    int[] cells = new int[Arrays.stream(n).reduce(1, (a, b) -> a * b) * offsets.length];
    int[] index = new int[d];
    for (int v = 0, at = 0; v < step[d]; v++) {
      boolean inner = true;
      for (int axis = 0; axis < d; axis++) {
        coordinates[v * d + axis] = axes[axis][index[axis]];
        inner &= index[axis] < n[axis];
      }
      for (int k = 0; inner && k < offsets.length; k++) {
        cells[at++] = v + offsets[k];
      }
      for (int axis = 0; axis < d && ++index[axis] > n[axis]; axis++) {
        index[axis] = 0;
      }
    }
    return new Mesh(
        d,
        coordinates,
        cut ? CellType.simplex(d) : CellType.tensor(d),
        cells,
        null,
        Grids::sideTags,
        null);
  }

  private static void requireRoom(int[] n) {
    if (n.length < 1 || n.length > 3) {
      throw new InvalidInputException("A grid has 1, 2 or 3 axes, not " + n.length + ".");
    }
    MeshBuilder.requireRoom(
        Arrays.stream(n).asDoubleStream().reduce(paths(n.length).length, (a, b) -> a * b),
        n.length);
  }

  /** The orders in which a path along the edges can cross a box; each spans one simplex. */
  private static int[][] paths(int d) {
    return switch (d) {
      case 1 -> new int[][] {{0}};
      case 2 -> new int[][] {{0, 1}, {1, 0}};
      default -> new int[][] {{0, 1, 2}, {0, 2, 1}, {2, 0, 1}, {1, 0, 2}, {2, 1, 0}, {1, 2, 0}};
    };
  }

  /** The tags of the sides of a box-shaped mesh. */
  private static List<Tag> sideTags(Mesh mesh) {
    int d = mesh.tdim();
    List<String> names =
        d == 3
            ? List.of("left", "right", "front", "back", "bottom", "top")
            : List.of("left", "right", "bottom", "top");
    double[][] corners = {mesh.lowerCorner(), mesh.upperCorner()};
    Entities facets = mesh.entities(d - 1);
    Facets boundary = mesh.boundary();
    List<Tag> tags = new ArrayList<>();
    for (int side = 0; side < 2 * d; side++) {
      int axis = side / 2;
      double level = corners[side % 2][axis];
      int[] members =
          IntStream.range(0, boundary.count())
              .map(f -> facets.ofCell(boundary.cell(f), boundary.local(f)))
              .filter(
                  f ->
                      IntStream.range(0, d)
                          .allMatch(i -> mesh.coordinate(facets.vertex(f, i), axis) == level))
              .toArray();
      tags.add(new Tag(d - 1, side + 1, names.get(side), members));
    }
    return List.copyOf(tags);
  }
}
