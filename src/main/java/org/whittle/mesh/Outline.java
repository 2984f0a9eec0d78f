package org.whittle.mesh;

import java.awt.geom.Line2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memory;
import org.whittle.core.Numbers;

/**
 * A region of the plane, bounded by closed polygons that neither cross nor touch. A polygon inside
 * another is a hole. Immutable.
 */
public final class Outline {
  private static final double NEAR = 1e-6;

  /** Each polygon's corners, with the region on their left. */
  private final List<List<double[]>> rings;

  private final List<OutlineLines.Line> lines;

  private Outline(List<List<double[]>> rings, List<OutlineLines.Line> lines) {
    this.rings = rings;
    this.lines = lines;
  }

  /**
   * The corners in order, either way round. A polygon ends where its first corner is repeated, or
   * where the list does; further corners start another. Successive corners are one if they are a
   * millionth of their polygon's size apart, or differ only by rounding.
   */
  public static Outline of(List<double[]> corners) {
    return of(corners, i -> "corner " + i);
  }

  /** With the name that messages give each corner, such as its file and row. */
  public static Outline of(List<double[]> corners, IntFunction<String> where) {
    return of(corners, where, i -> "");
  }

  /**
   * With the name of the side that starts at each corner, which tags it in the mesh unless it is
   * empty.
   */
  public static Outline of(
      List<double[]> corners, IntFunction<String> where, IntFunction<String> sideName) {
    List<List<Integer>> rings = new ArrayList<>();
    List<Integer> ring = new ArrayList<>();
    double size = 0;
    for (int i = 0; i < corners.size(); i++) {
      double[] x = corners.get(i);
      if (x.length != 2 || !Double.isFinite(x[0] + x[1])) {
        throw InvalidInputException.of(
            "An outline's corners need two finite coordinates, but %s is %s.", where.apply(i), x);
      }
      if (ring.isEmpty()) {
        if (i > 0 && same(x, corners.get(i - 1), size)) {
          continue;
        }
        rings.add(ring);
        size = 0;
      } else if (size > 0 && same(x, corners.get(ring.get(0)), size)) {
        ring = new ArrayList<>();
        continue;
      }
      ring.add(i);
      double[] first = corners.get(ring.get(0));
      size = same(x, first, 0) ? size : Math.max(size, MathArrays.distance(x, first));
    }
    rings.replaceAll(indices -> merged(indices, corners));
    if (rings.isEmpty()) {
      throw new InvalidInputException("The outline has no corners. Give at least three.");
    }
    requireSimple(rings, corners, where);
    List<List<double[]>> polygons =
        rings.stream()
            .map(indices -> indices.stream().map(i -> corners.get(i).clone()).toList())
            .toList();
    List<List<double[]>> oriented = new ArrayList<>();
    for (int r = 0; r < polygons.size(); r++) {
      List<double[]> polygon = new ArrayList<>(polygons.get(r));
      if (signedArea(polygon) == 0) {
        throw InvalidInputException.of(
            "The outline that starts at %s encloses no area. Give at least three corners that are not on one line.",
            where.apply(rings.get(r).get(0)));
      }
      List<List<double[]>> others = new ArrayList<>(polygons);
      others.remove(r);
      double[] x = polygon.get(0);
      boolean hole =
          Arrays.stream(crossings(others, x[1])).filter(at -> at < x[0]).count() % 2 == 1;
      if (hole == (signedArea(polygon) > 0)) {
        Collections.reverse(polygon);
      }
      oriented.add(polygon);
    }
    List<OutlineLines.Line> sides = new ArrayList<>();
    for (List<Integer> indices : rings) {
      for (int k = 0; k < indices.size(); k++) {
        int from = indices.get(k);
        while (from + 1 < corners.size() && same(corners.get(from), corners.get(from + 1), 0)) {
          from++;
        }
        double[] to = corners.get(indices.get((k + 1) % indices.size()));
        sides.add(
            new OutlineLines.Line(
                sideName.apply(from), List.of(corners.get(from).clone(), to.clone())));
      }
    }
    sides.removeIf(side -> side.name().isEmpty());
    return new Outline(oriented, sides);
  }

  /**
   * Unless some sides have names already, names them left, right, bottom and top, between the
   * corners that lie furthest out along the diagonals. Holes are hole1, hole2 and so on.
   */
  public Outline withNamedSides() {
    List<OutlineLines.Line> sides = new ArrayList<>();
    int holes = 0;
    for (List<double[]> ring : rings) {
      if (signedArea(ring) > 0) {
        sides.addAll(OutlineLines.fourSides(ring));
      } else {
        sides.add(
            new OutlineLines.Line(
                "hole" + ++holes, Stream.concat(ring.stream(), Stream.of(ring.get(0))).toList()));
      }
    }
    return lines.isEmpty() ? new Outline(rings, sides) : this;
  }

  /**
   * Adds a polyline, such as a river, that the mesh follows and tags with this name. Parts outside
   * the region are cut off, and parts along the boundary tag it. Several lines may share a name.
   */
  public Outline withLine(String name, List<double[]> points) {
    if (name.isBlank()
        || points.stream().anyMatch(x -> x.length != 2 || !Double.isFinite(x[0] + x[1]))
        || points.stream().allMatch(x -> Arrays.equals(x, points.get(0)))) {
      throw InvalidInputException.of(
          "The line '%s' needs a name, and at least two different points with two finite coordinates each.",
          name);
    }
    var line = new OutlineLines.Line(name, points.stream().map(double[]::clone).toList());
    return new Outline(rings, Stream.concat(lines.stream(), Stream.of(line)).toList());
  }

  public List<double[]> corners() {
    return rings.stream().flatMap(List::stream).map(double[]::clone).toList();
  }

  public double area() {
    return rings.stream().mapToDouble(Outline::signedArea).sum();
  }

  /**
   * Triangles with edges of about this length, and shorter ones where the outline has finer detail.
   */
  public Mesh mesh(double edge) {
    double cells = area() / (0.43 * Numbers.requirePositive("The edge length", edge) * edge);
    Memory.require(500 * cells, "A mesh of " + Numbers.format(cells, 2) + " cells");
    return lines.isEmpty()
        ? PolygonMesher.mesh(rings, List.of(), edge, area())
        : OutlineLines.mesh(rings, lines, Math.min(edge, 2 * Math.sqrt(area())));
  }

  /** Where the polygons cross the line at this y, in ascending order. */
  static double[] crossings(List<List<double[]>> polygons, double y) {
    DoubleStream.Builder found = DoubleStream.builder();
    for (List<double[]> polygon : polygons) {
      double[] a = polygon.get(polygon.size() - 1);
      for (double[] b : polygon) {
        if ((a[1] > y) != (b[1] > y)) {
          found.add(a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]));
        }
        a = b;
      }
    }
    return found.build().sorted().toArray();
  }

  /** The ring without the corners that repeat the one before. */
  private static List<Integer> merged(List<Integer> ring, List<double[]> corners) {
    double[] first = corners.get(ring.get(0));
    double size =
        ring.stream().mapToDouble(i -> MathArrays.distance(first, corners.get(i))).max().orElse(0);
    List<Integer> kept = new ArrayList<>();
    for (int i : ring) {
      if (kept.isEmpty() || !same(corners.get(i), corners.get(kept.get(kept.size() - 1)), size)) {
        kept.add(i);
      }
    }
    return kept;
  }

  private static boolean same(double[] a, double[] b, double size) {
    double rounding = 8 * Math.ulp(Math.max(Math.abs(a[0]), Math.abs(a[1])));
    return MathArrays.distance(a, b) <= Math.max(rounding, NEAR * size);
  }

  static double signedArea(List<double[]> polygon) {
    double[] o = polygon.get(0);
    double sum = 0;
    for (int i = 2; i < polygon.size(); i++) {
      double[] a = polygon.get(i - 1);
      double[] b = polygon.get(i);
      sum += (a[0] - o[0]) * (b[1] - o[1]) - (a[1] - o[1]) * (b[0] - o[0]);
    }
    return sum / 2;
  }

  private record Side(int from, int to, Line2D line, double left, double right) {}

  /** Sweeps from left to right, and compares the sides that overlap in x. */
  private static void requireSimple(
      List<List<Integer>> rings, List<double[]> corners, IntFunction<String> where) {
    List<Side> sides = new ArrayList<>();
    for (List<Integer> ring : rings) {
      for (int k = 0; k < ring.size(); k++) {
        int to = ring.get((k + 1) % ring.size());
        double[] a = corners.get(ring.get(k));
        double[] b = corners.get(to);
        sides.add(
            new Side(
                ring.get(k),
                to,
                new Line2D.Double(a[0], a[1], b[0], b[1]),
                Math.min(a[0], b[0]),
                Math.max(a[0], b[0])));
      }
    }
    sides.sort(Comparator.comparingDouble(Side::left));
    for (int i = 0; i < sides.size(); i++) {
      Side a = sides.get(i);
      for (int j = i + 1; j < sides.size() && sides.get(j).left() <= a.right(); j++) {
        Side b = sides.get(j);
        if (a.to() != b.from() && b.to() != a.from() && a.line().intersectsLine(b.line())) {
          throw InvalidInputException.of(
              "The outline crosses or touches itself: the sides that start at %s and at %s meet. List the corners in order along the boundary.",
              where.apply(Math.min(a.from(), b.from())), where.apply(Math.max(a.from(), b.from())));
        }
      }
    }
  }
}
