package org.whittle.mesh;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tinfour.common.IConstraint;
import org.tinfour.common.LinearConstraint;
import org.tinfour.common.PolygonConstraint;
import org.tinfour.common.Vertex;
import org.tinfour.refinement.RuppertRefiner;
import org.tinfour.standard.IncrementalTin;
import org.tinfour.utils.TriangleCollector;
import org.whittle.core.ComputationException;

/**
 * Meshes polygons: Tinfour's constrained Delaunay triangulation of their divided sides and of a
 * lattice inside, with Ruppert's refinement of thin triangles. It works in units of the edge
 * length, from the first corner, so that map coordinates lose no digits.
 */
final class PolygonMesher {
  private static final double LEAST_DEGREES = 22;
  private static final double ROW = Math.sqrt(0.75);

  private PolygonMesher() {}

  /**
   * The mesh also follows polylines inside, which meet the rings and each other only at their
   * points.
   */
  static Mesh mesh(
      List<List<double[]>> rings, List<List<double[]>> lines, double wanted, double area) {
    double edge = Math.min(wanted, 2 * Math.sqrt(area));
    double[] origin = rings.get(0).get(0);
    UnaryOperator<List<double[]>> scaled =
        points ->
            points.stream()
                .map(x -> new double[] {(x[0] - origin[0]) / edge, (x[1] - origin[1]) / edge})
                .toList();
    List<List<double[]>> local =
        rings.stream().map(scaled).map(ring -> divided(ring, true)).toList();
    List<List<double[]>> inner =
        lines.stream().map(scaled).map(line -> divided(line, false)).toList();
    List<double[]> border =
        Stream.concat(local.stream(), inner.stream()).flatMap(List::stream).toList();
    IncrementalTin tin = new IncrementalTin(1e-3);
    tin.add(vertices(frame(border)), null);
    lattice(local, border).forEach(x -> tin.add(new Vertex(x[0], x[1], 0)));
    tin.addConstraints(
        Stream.<IConstraint>concat(
                local.stream().map(ring -> new PolygonConstraint(vertices(ring))),
                inner.stream().map(line -> new LinearConstraint(vertices(line))))
            .toList(),
        true);
    RuppertRefiner refiner = new RuppertRefiner(tin, LEAST_DEGREES, 1e-8);
    // A sharp corner can ask for points without end.
    int allowed = 20 * border.size();
    while (allowed > 0 && refiner.refineOnce() != null) {
      allowed--;
    }

    IdentityHashMap<Vertex, Integer> numbers = new IdentityHashMap<>();
    DoubleStream.Builder coordinates = DoubleStream.builder();
    IntStream.Builder cells = IntStream.builder();
    TriangleCollector.visitTrianglesConstrained(
        tin,
        triangle -> {
          for (Vertex vertex : triangle) {
            if (numbers.putIfAbsent(vertex, numbers.size()) == null) {
              coordinates
                  .add(origin[0] + edge * vertex.getX())
                  .add(origin[1] + edge * vertex.getY());
            }
            cells.add(Objects.requireNonNull(numbers.get(vertex)));
          }
        });
    Mesh mesh = Mesh.builder(2, coordinates.build().toArray(), 2, cells.build().toArray()).build();
    if (Math.abs(mesh.measure() - area) > 1e-6 * area) {
      throw ComputationException.of(
          "The outline's mesh has the area %s instead of %s. Remove corners that nearly coincide, or give a mesh.",
          mesh.measure(), area);
    }
    return mesh;
  }

  /** The polygon or polyline with no side longer than 1. */
  private static List<double[]> divided(List<double[]> ring, boolean closed) {
    List<double[]> points = new ArrayList<>();
    for (int i = 0; i < ring.size() - (closed ? 0 : 1); i++) {
      double[] a = ring.get(i);
      double[] b = ring.get((i + 1) % ring.size());
      int parts = (int) Math.max(1, Math.ceil(Math.hypot(b[0] - a[0], b[1] - a[1]) - 1e-6));
      for (int k = 0; k < parts; k++) {
        points.add(
            new double[] {a[0] + (b[0] - a[0]) * k / parts, a[1] + (b[1] - a[1]) * k / parts});
      }
    }
    if (!closed) {
      points.add(ring.get(ring.size() - 1));
    }
    return points;
  }

  /** A rectangle well around the points, so that no side lies on the triangulation's hull. */
  private static List<double[]> frame(List<double[]> points) {
    double reach = 3 * points.stream().mapToDouble(x -> Math.hypot(x[0], x[1])).max().orElseThrow();
    return List.of(
        new double[] {-reach, -reach},
        new double[] {reach, -reach},
        new double[] {reach, reach},
        new double[] {-reach, reach});
  }

  /** The corners of equilateral triangles that lie inside, clear of the border. */
  private static List<double[]> lattice(List<List<double[]>> rings, List<double[]> border) {
    PointTree tree = new PointTree(border);
    var heights = border.stream().mapToDouble(x -> x[1]).summaryStatistics();
    List<double[]> points = new ArrayList<>();
    for (int row = 1; heights.getMin() + row * ROW < heights.getMax(); row++) {
      double y = heights.getMin() + row * ROW;
      double offset = row % 2 / 2.0;
      double[] ends = Outline.crossings(rings, y);
      for (int k = 0; k < ends.length; k += 2) {
        for (long i = (long) Math.ceil(ends[k] - offset); i + offset < ends[k + 1]; i++) {
          double[] x = {i + offset, y};
          if (tree.distance(tree.nearest(x, 1)[0], x) > 0.72) {
            points.add(x);
          }
        }
      }
    }
    return points;
  }

  private static List<Vertex> vertices(List<double[]> points) {
    return points.stream().map(x -> new Vertex(x[0], x[1], 0)).toList();
  }
}
