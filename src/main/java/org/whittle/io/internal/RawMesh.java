package org.whittle.io.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.whittle.core.InvalidInputException;

/**
 * A mesh as a file gives it: points in 3D, and cells of any shape, order and dimension, each with
 * all its nodes.
 */
final class RawMesh {
  /** The most tag numbers in a file. */
  static final int MAX_TAGS = 100_000;

  final String file;

  /** Three coordinates for each point. */
  final Doubles points = new Doubles();

  /** The cells with each tag number, whatever their dimension. */
  final Map<Integer, Ints> tagged = new TreeMap<>();

  /** Each point's vertex, where several points are one vertex; otherwise empty. */
  int[] vertexOfPoint = new int[0];

  /** The fewest coordinates to keep, even if they are zero everywhere. */
  int minimumGdim = 1;

  /** Whether the format lists a cell again for each further tag. */
  boolean repeatsCells;

  private final Map<List<Integer>, String> names = new HashMap<>();
  private final List<Shape> shapes = new ArrayList<>();
  private final Ints nodes = new Ints();
  private final Ints ends = new Ints();
  private final Ints lines = new Ints();

  RawMesh(String file) {
    this.file = file;
  }

  int pointCount() {
    return points.size() / 3;
  }

  int cellCount() {
    return shapes.size();
  }

  /** Adds a cell from this line of the file, or 0 if lines do not apply, and returns its index. */
  int addCell(Shape shape, int[] cellNodes, int line) {
    shapes.add(shape);
    nodes.addAll(cellNodes);
    ends.add(nodes.size());
    lines.add(line);
    int cell = cellCount() - 1;
    if (cellNodes.length < shape.corners) {
      throw new InvalidInputException(
          describe(cell)
              + " has "
              + cellNodes.length
              + " points, but needs "
              + shape.corners
              + ".");
    }
    for (int node : cellNodes) {
      if (node < 0 || node >= pointCount()) {
        throw new InvalidInputException(
            describe(cell)
                + " uses point "
                + node
                + ", but the file has "
                + pointCount()
                + " points, numbered from 0.");
      }
    }
    return cell;
  }

  Shape shape(int cell) {
    return shapes.get(cell);
  }

  int[] nodes(int cell) {
    return nodes.range(cell == 0 ? 0 : ends.get(cell - 1), ends.get(cell));
  }

  int vertex(int point) {
    return vertexOfPoint.length == 0 ? point : vertexOfPoint[point];
  }

  /** A point's coordinates as a key, with -0 as 0. */
  List<Double> position(int point) {
    return List.of(
        points.get(3 * point) + 0.0,
        points.get(3 * point + 1) + 0.0,
        points.get(3 * point + 2) + 0.0);
  }

  void tag(int cell, int number) {
    tagged.computeIfAbsent(number, unused -> new Ints()).add(cell);
    if (tagged.size() > MAX_TAGS) {
      throw new InvalidInputException(
          file + " is past the limit of " + MAX_TAGS + " tags. Save it with fewer.");
    }
  }

  void nameTag(int dim, int number, String name) {
    names.put(List.of(dim, number), name);
  }

  String tagName(int dim, int number) {
    return names.getOrDefault(List.of(dim, number), "");
  }

  /** The start of a sentence about a cell, as in "a.msh, line 9: the triangle". */
  String describe(int cell) {
    return file
        + (lines.get(cell) > 0 ? ", line " + lines.get(cell) : ", cell " + cell)
        + ": the "
        + shape(cell).label();
  }
}
