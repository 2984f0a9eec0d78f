package org.whittle.mesh;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.locationtech.jts.algorithm.locate.IndexedPointInAreaLocator;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.LineSegment;
import org.locationtech.jts.geom.LineString;
import org.locationtech.jts.geom.Location;
import org.locationtech.jts.geom.Polygon;
import org.locationtech.jts.noding.NodedSegmentString;
import org.locationtech.jts.noding.SegmentString;
import org.locationtech.jts.noding.snap.SnappingNoder;
import org.locationtech.jts.operation.distance.IndexedFacetDistance;
import org.locationtech.jts.operation.linemerge.LineMerger;
import org.whittle.core.InvalidInputException;

/** Meshes an outline along its named lines, and tags the edges that lie on them. */
final class OutlineLines {
  /** Lines that come within this share of an edge's length of each other meet. */
  private static final double SNAP = 1e-3;

  private static final GeometryFactory FACTORY = new GeometryFactory();

  /** A polyline, on the boundary or across the region. Several may share a name. */
  record Line(String name, List<double[]> points) {}

  private OutlineLines() {}

  static Mesh mesh(List<List<double[]>> rings, List<Line> lines, double edge) {
    List<SegmentString> strings = new ArrayList<>();
    for (int r = 0; r < rings.size(); r++) {
      strings.add(new NodedSegmentString(closed(rings.get(r)), r));
    }
    lines.forEach(line -> strings.add(new NodedSegmentString(coordinates(line.points()), -1)));
    SnappingNoder noder = new SnappingNoder(SNAP * edge);
    noder.computeNodes(strings);

    Map<Integer, List<double[]>> noded = new TreeMap<>();
    Set<LineSegment> segments = new TreeSet<>();
    for (Object item : noder.getNodedSubstrings()) {
      SegmentString string = (SegmentString) item;
      int ring = (Integer) string.getData();
      for (int i = 1; i < string.size(); i++) {
        LineSegment segment = new LineSegment(string.getCoordinate(i - 1), string.getCoordinate(i));
        if (ring >= 0) {
          noded
              .computeIfAbsent(ring, r -> new ArrayList<>())
              .add(new double[] {segment.p0.x, segment.p0.y});
        } else {
          segment.normalize();
          segments.add(segment);
        }
      }
    }
    List<List<double[]>> cut = List.copyOf(noded.values());
    double area = cut.stream().mapToDouble(Outline::signedArea).sum();
    return tagged(
        PolygonMesher.mesh(cut, inside(segments, cut, SNAP * edge), edge, area),
        lines,
        2 * SNAP * edge);
  }

  /**
   * A ring's four sides between its outermost corners along the diagonals. It runs anticlockwise.
   */
  static List<Line> fourSides(List<double[]> ring) {
    var x = ring.stream().mapToDouble(p -> p[0]).summaryStatistics();
    var y = ring.stream().mapToDouble(p -> p[1]).summaryStatistics();
    int[] ends = new int[4];
    for (int k = 0; k < 4; k++) {
      // Slightly off the diagonal, so that a side across it has one outermost end.
      double angle = Math.PI * (k / 2.0 - 0.75) + 1e-6;
      ToDoubleFunction<Integer> reach =
          i ->
              Math.cos(angle) * (ring.get(i)[0] - x.getMin()) / (x.getMax() - x.getMin())
                  + Math.sin(angle) * (ring.get(i)[1] - y.getMin()) / (y.getMax() - y.getMin());
      ends[k] =
          IntStream.range(0, ring.size())
              .boxed()
              .max(Comparator.comparingDouble(reach))
              .orElseThrow();
    }
    List<Line> sides = new ArrayList<>();
    for (int k = 0; k < 4; k++) {
      int from = ends[k];
      int count = Math.floorMod(ends[(k + 1) % 4] - from, ring.size());
      if (count > 0) {
        sides.add(
            new Line(
                List.of("bottom", "right", "top", "left").get(k),
                IntStream.rangeClosed(from, from + count)
                    .mapToObj(i -> ring.get(i % ring.size()))
                    .toList()));
      }
    }
    return sides;
  }

  /** The segments that lie inside the region and off its boundary, joined into polylines. */
  private static List<List<double[]>> inside(
      Set<LineSegment> segments, List<List<double[]>> rings, double near) {
    // The locator counts crossings of all rings, so holes need no polygon of their own.
    Geometry region =
        FACTORY.createMultiPolygon(
            rings.stream()
                .map(ring -> FACTORY.createPolygon(closed(ring)))
                .toArray(Polygon[]::new));
    var locator = new IndexedPointInAreaLocator(region);
    var boundary = new IndexedFacetDistance(region);
    LineMerger merger = new LineMerger();
    for (LineSegment segment : segments) {
      Coordinate middle = segment.midPoint();
      if (locator.locate(middle) == Location.INTERIOR
          && boundary.distance(FACTORY.createPoint(middle)) > near) {
        merger.add(segment.toGeometry(FACTORY));
      }
    }
    List<List<double[]>> polylines = new ArrayList<>();
    for (Object line : merger.getMergedLineStrings()) {
      polylines.add(
          Arrays.stream(((LineString) line).getCoordinates())
              .map(c -> new double[] {c.x, c.y})
              .toList());
    }
    return polylines;
  }

  private static Mesh tagged(Mesh mesh, List<Line> lines, double near) {
    Entities edges = mesh.entities(1);
    List<Tag> tags = new ArrayList<>();
    for (String name : lines.stream().map(Line::name).distinct().toList()) {
      var line =
          new IndexedFacetDistance(
              FACTORY.createMultiLineString(
                  lines.stream()
                      .filter(each -> each.name().equals(name))
                      .map(each -> FACTORY.createLineString(coordinates(each.points())))
                      .toArray(LineString[]::new)));
      Predicate<double[]> onLine =
          x -> line.isWithinDistance(FACTORY.createPoint(new Coordinate(x[0], x[1])), near);
      BitSet on = new BitSet();
      IntStream.range(0, mesh.numVertices())
          .filter(v -> onLine.test(mesh.point(v)))
          .forEach(on::set);
      int[] members =
          IntStream.range(0, edges.count())
              .filter(e -> on.get(edges.vertex(e, 0)) && on.get(edges.vertex(e, 1)))
              .filter(
                  e ->
                      onLine.test(
                          MathArrays.scale(
                              0.5,
                              MathArrays.ebeAdd(
                                  mesh.point(edges.vertex(e, 0)), mesh.point(edges.vertex(e, 1))))))
              .toArray();
      if (members.length == 0) {
        throw InvalidInputException.of(
            "The line %s has no part inside the outline or along it, which spans %s to %s. Check its coordinates.",
            name, mesh.lowerCorner(), mesh.upperCorner());
      }
      tags.add(new Tag(1, tags.size() + 1, name, members));
    }
    return mesh.withTags(tags);
  }

  private static Coordinate[] closed(List<double[]> ring) {
    return coordinates(Stream.concat(ring.stream(), Stream.of(ring.get(0))).toList());
  }

  private static Coordinate[] coordinates(List<double[]> points) {
    return points.stream().map(x -> new Coordinate(x[0], x[1])).toArray(Coordinate[]::new);
  }
}
