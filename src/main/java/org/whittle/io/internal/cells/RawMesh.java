package org.whittle.io.internal.cells;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.whittle.core.InvalidInputException;
import org.whittle.io.internal.bytes.Doubles;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.io.internal.bytes.Ints;

/**
 * A mesh as a file gives it: points in 3D, and cells of any shape, order and dimension, each with
 * all its nodes, in the order of a {@link Lattice}.
 */
public final class RawMesh {
  /** The most tag numbers in a file. */
  static final int MAX_TAGS = 100_000;

  public final String file;

  /** Three coordinates for each point. */
  public final Doubles points = new Doubles();

  /** The cells with each tag number, whatever their dimension. */
  public final Map<Integer, Ints> tagged = new TreeMap<>();

  /** Each point's vertex, where several points are one vertex; otherwise empty. */
  public int[] vertexOfPoint = new int[0];

  /** The point that has each point's true values, where some are stale copies; otherwise empty. */
  public int[] ownerOfPoint = new int[0];

  /** The first point of each piece. */
  final Ints pieceStarts = new Ints();

  /** The cells that are no part of the mesh, such as ghosts. */
  final BitSet leftOut = new BitSet();

  /** Whether Gmsh wrote the file, so that a tag's sign is only an orientation. */
  public boolean isFromGmsh;

  /** The markers of a DOLFIN file, which make sense only once there is a mesh. */
  public final List<DolfinMarkers> markers = new ArrayList<>();

  /** The gdim that a file from Whittle states; 0 for other files. */
  public int statedGdim;

  /** Whether the cells are to be taken as they are, not as straight simplices. */
  public boolean isExact;

  /** The degree of the cells' maps, if a file from Whittle states it; otherwise 0. */
  int statedMapDegree;

  /** The cells that are known to have no nodes inside their faces, whatever their count. */
  public final BitSet edgesOnly = new BitSet();

  /** The cells whose nodes between the corners are not those of a {@link Lattice}. */
  public final BitSet unplaced = new BitSet();

  /** The number of each cell in a file that gives them numbers; otherwise empty. */
  public final Doubles numbers = new Doubles();

  /** Whether the format lists a cell again for each further tag. */
  public boolean repeatsCells;

  private final Map<List<Integer>, String> names = new HashMap<>();
  private final List<Shape> shapes = new ArrayList<>();
  private final Ints nodes = new Ints();
  private final Ints ends = new Ints();
  private final Ints lines = new Ints();
  private final Map<List<Object>, DataArray> arrays = new LinkedHashMap<>();

  /** Each cell's index as the file counts, where a chain is one cell. */
  private final Ints sources = new Ints();

  private int sourceCount;

  public RawMesh(String file) {
    this.file = file;
  }

  public boolean isOwn() {
    return statedGdim > 0;
  }

  /** The cells' highest dimension. */
  public int tdim() {
    return shapes.stream().mapToInt(shape -> shape.dim).max().orElse(0);
  }

  /** Adds points that have this many coordinates each. */
  public void addPoints(double[] coordinates, int width) {
    for (int k = 0; k < coordinates.length; k += width) {
      for (int axis = 0; axis < 3; axis++) {
        points.add(axis < width ? coordinates[k + axis] : 0);
      }
    }
  }

  /** Starts a piece with its own points, and returns the index of its first. */
  public int startPiece() {
    pieceStarts.add(pointCount());
    return pointCount();
  }

  /** Checks a range of a file's point numbers, to each of which the shift is added. */
  public int[] pointIndices(double[] numbers, int from, int to, int shift) {
    int[] indices = new int[to - from];
    for (int k = from; k < to; k++) {
      double index = numbers[k] + shift;
      if (!(index >= Math.max(0, shift) && index < pointCount() && index == Math.rint(index))) {
        throw error(
            "it uses point %s, but the points run from %s to %s.",
            numbers[k], Math.max(0, -shift), pointCount() - 1L - shift);
      }
      indices[k - from] = (int) index;
    }
    return indices;
  }

  /** A fault of the cell that is about to be added. */
  public InvalidInputException error(String cause, Object... values) {
    return InputFiles.fault(file + ", cell " + sourceCount, cause, values);
  }

  public int pointCount() {
    return points.size() / 3;
  }

  public int cellCount() {
    return shapes.size();
  }

  /** Adds a cell from this line of the file, or 0 if lines do not apply, and returns its index. */
  public int addCell(Shape shape, int[] cellNodes, int line) {
    int cell = addPart(shape, cellNodes, line);
    sourceCount++;
    return cell;
  }

  /** Adds one cell of the file as a simplex for each run of consecutive points. */
  public void addChain(Shape shape, int[] chain) {
    for (int k = 0; k + shape.corners <= chain.length; k++) {
      int[] run = Arrays.copyOfRange(chain, k, k + shape.corners);
      if (shape == Shape.TRIANGLE && k % 2 == 1) {
        run = new int[] {run[1], run[0], run[2]};
      }
      // Strips repeat a point to turn a corner.
      if (chain.length == shape.corners || Arrays.stream(run).distinct().count() == run.length) {
        addPart(shape, run, 0);
      }
    }
    sourceCount++;
  }

  private int addPart(Shape shape, int[] cellNodes, int line) {
    sources.add(sourceCount);
    shapes.add(shape);
    nodes.addAll(cellNodes);
    ends.add(nodes.size());
    lines.add(line);
    int cell = cellCount() - 1;
    if (cellNodes.length < shape.corners) {
      throw InvalidInputException.of(
          "%s has %s points, but needs %s.", describe(cell), cellNodes.length, shape.corners);
    }
    for (int node : cellNodes) {
      if (node < 0 || node >= pointCount()) {
        throw InvalidInputException.of(
            "%s uses point %s, but the file has %s points, numbered from 0.",
            describe(cell), node, pointCount());
      }
    }
    return cell;
  }

  public Shape shape(int cell) {
    return shapes.get(cell);
  }

  public int[] nodes(int cell) {
    return nodes.range(cell == 0 ? 0 : ends.get(cell - 1), ends.get(cell));
  }

  int nodeCount(int cell) {
    return ends.get(cell) - (cell == 0 ? 0 : ends.get(cell - 1));
  }

  int node(int cell, int index) {
    return nodes.get((cell == 0 ? 0 : ends.get(cell - 1)) + index);
  }

  public int[] corners(int cell) {
    return shape(cell) == Shape.POLYGON
        ? nodes(cell)
        : Arrays.copyOf(nodes(cell), shape(cell).corners);
  }

  public int source(int cell) {
    return sources.get(cell);
  }

  public int sourceCount() {
    return sourceCount;
  }

  /** The array like this one that an earlier piece began, or else this one, now registered. */
  public DataArray array(DataArray array) {
    return arrays.computeIfAbsent(
        List.of(array.name, array.onCells, array.components), unused -> array);
  }

  public List<DataArray> arrays() {
    return List.copyOf(arrays.values());
  }

  public int vertex(int point) {
    return vertexOfPoint.length == 0 ? point : vertexOfPoint[point];
  }

  public int owner(int point) {
    return ownerOfPoint.length == 0 ? point : ownerOfPoint[point];
  }

  /** A point's coordinates as a key, with -0 as 0. */
  public List<Double> position(int point) {
    return List.of(
        points.get(3 * point) + 0.0,
        points.get(3 * point + 1) + 0.0,
        points.get(3 * point + 2) + 0.0);
  }

  public void tag(int cell, int number) {
    if (leftOut.get(cell)) {
      return;
    }
    tagged.computeIfAbsent(number, unused -> new Ints()).add(cell);
    if (tagged.size() > MAX_TAGS) {
      throw new InvalidInputException(
          file + " is past the limit of " + MAX_TAGS + " tags. Save it with fewer.");
    }
  }

  public void nameTag(int dim, int number, String name) {
    names.put(List.of(dim, number), name);
  }

  public String tagName(int dim, int number) {
    return names.getOrDefault(List.of(dim, number), "");
  }

  /** The start of a sentence about a cell, as in "a.msh, line 9: the triangle". */
  public String describe(int cell) {
    return file
        + (lines.get(cell) > 0 ? ", line " + lines.get(cell) : ", cell " + source(cell))
        + (isExact && cell < numbers.size() ? ", element " + (long) numbers.get(cell) : "")
        + ": the "
        + shape(cell).label();
  }
}
