package org.whittle.space;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.core.InvalidInputException;
import org.whittle.element.FiniteElement;
import org.whittle.mesh.Entities;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.PointTree;
import org.whittle.mesh.Region;

/** Joins the nodes that lie opposite each other on the two sides at the ends of an axis. */
final class Seams {
  /** As a share of the mesh's size. */
  private static final double TOLERANCE = 1e-8;

  private Seams() {}

  /** The new index of each node. */
  static int[] join(Mesh mesh, FiniteElement element, NodeNumbering plain, List<Integer> axes) {
    double[][] points = new double[plain.count()][];
    plain.visitPoints((x, node) -> points[node] = x);
    int[] image = IntStream.range(0, points.length).toArray();
    for (int axis : axes) {
      if (axis < 0 || axis >= mesh.gdim()) {
        throw InvalidInputException.of("There is no axis %s in %s. Axes start at 0.", axis, mesh);
      }
      requireMatchingCells(mesh, element, axis);
      int[] opposite = opposite(mesh, points, axis);
      Arrays.setAll(image, node -> opposite[image[node]]);
    }
    int[] index = new int[points.length];
    for (int node = 0, next = 0; node < index.length; node++) {
      index[node] = image[node] == node ? next++ : -1;
    }
    return Arrays.stream(image).map(node -> index[node]).toArray();
  }

  /**
   * Each edge on the upper side needs one opposite. A vector element's moments also need it to
   * point the same way.
   */
  private static void requireMatchingCells(Mesh mesh, FiniteElement element, int axis) {
    int[] opposite =
        opposite(
            mesh,
            IntStream.range(0, mesh.numVertices()).mapToObj(mesh::point).toArray(double[][]::new),
            axis);
    if (Region.boundaryExcept(mesh, List.of(axis)).map(rest -> rest.facets(mesh).count()).orElse(0)
        == mesh.boundary().count()) {
      throw InvalidInputException.of(
          "There are no flat sides to join at the ends of axis %s of %s.", axis, mesh);
    }
    Entities edges = mesh.entities(1);
    Set<List<Integer>> wanted = new HashSet<>();
    for (int edge = 0; edge < edges.count(); edge++) {
      int a = edges.vertex(edge, 0);
      int b = edges.vertex(edge, 1);
      if (opposite[a] != a && opposite[b] != b) {
        if (!element.isNodal() && opposite[a] > opposite[b]) {
          throw InvalidInputException.of(
              "A periodic vector element needs the vertices of the two sides numbered in the same order, as on a grid, but near %s they are not. Renumber them, or use a nodal family.",
              mesh.point(a));
        }
        wanted.add(List.of(Math.min(opposite[a], opposite[b]), Math.max(opposite[a], opposite[b])));
      }
    }
    for (int edge = 0; edge < edges.count() && !wanted.isEmpty(); edge++) {
      wanted.remove(
          List.of(
              Math.min(edges.vertex(edge, 0), edges.vertex(edge, 1)),
              Math.max(edges.vertex(edge, 0), edges.vertex(edge, 1))));
    }
    if (!wanted.isEmpty()) {
      throw unmatched(axis, mesh.point(wanted.iterator().next().get(0)));
    }
  }

  /**
   * For a point on the upper side, the one on the lower; for any other, itself. Points that
   * coincide pair off in order.
   */
  private static int[] opposite(Mesh mesh, double[][] points, int axis) {
    double low = mesh.lowerCorner()[axis];
    double high = mesh.upperCorner()[axis];
    double tolerance = TOLERANCE * (high - low);
    double size = MathArrays.distance(mesh.lowerCorner(), mesh.upperCorner());
    int[] lower =
        IntStream.range(0, points.length).filter(i -> points[i][axis] - low < tolerance).toArray();
    PointTree tree = new PointTree(Arrays.stream(lower).mapToObj(i -> points[i]).toList());
    int[] opposite = IntStream.range(0, points.length).toArray();
    BitSet taken = new BitSet();
    for (int i = 0; i < points.length; i++) {
      if (high - points[i][axis] < tolerance) {
        double[] x = points[i].clone();
        x[axis] = low;
        int[] near = tree.nearest(x, 1);
        if (near.length == 0 || tree.distance(near[0], x) > TOLERANCE * size) {
          throw unmatched(axis, points[i]);
        }
        int k = near[0];
        while (k > 0
            && !taken.get(k - 1)
            && Arrays.equals(points[lower[k - 1]], points[lower[near[0]]])) {
          k--;
        }
        k = taken.nextClearBit(k);
        if (k >= lower.length || !Arrays.equals(points[lower[k]], points[lower[near[0]]])) {
          throw unmatched(axis, points[i]);
        }
        taken.set(k);
        opposite[i] = lower[k];
      }
    }
    if (taken.cardinality() < lower.length) {
      throw unmatched(axis, points[lower[taken.nextClearBit(0)]]);
    }
    return opposite;
  }

  private static InvalidInputException unmatched(int axis, double[] x) {
    return InvalidInputException.of(
        "The mesh is not periodic along axis %s: near %s, the opposite side is divided differently. Mesh the two sides alike, as with Gmsh's Periodic command.",
        axis, x);
  }
}
