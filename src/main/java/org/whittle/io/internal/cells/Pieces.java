package org.whittle.io.internal.cells;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.whittle.core.Notices;

/**
 * Makes one mesh of the pieces that the ranks of a parallel program write. Ghost cells are left
 * out, the points at which pieces touch become one vertex, and a ghost point takes its values from
 * the piece that owns it.
 */
public final class Pieces {
  /** VTK's bits for a duplicate, a refined and a hidden cell. */
  private static final int ABSENT_CELL = 1 | 8 | 32;

  private static final int DUPLICATE_POINT = 1;
  private static final int HIDDEN_POINT = 2;

  /** The width of the boxes in which points are looked up, in tolerances. */
  private static final double BOX = 61.8;

  private final RawMesh raw;

  private record Box(long x, long y, long z, double id) {}

  private Pieces(RawMesh raw) {
    this.raw = raw;
  }

  public static void join(RawMesh raw) throws IOException {
    Pieces pieces = new Pieces(raw);
    pieces.leaveOutGhostCells();
    if (raw.pieceStarts.size() > 1) {
      pieces.joinPoints();
      pieces.findOwners();
      raw.repeatsCells = true;
      Notices.say(
          "%s: its %s pieces are joined where their points coincide.",
          raw.file, raw.pieceStarts.size());
    }
  }

  private void leaveOutGhostCells() throws IOException {
    BitSet ghosts = flagged(true, ABSENT_CELL);
    BitSet hidden = flagged(false, HIDDEN_POINT);
    for (int cell = 0; cell < raw.cellCount(); cell++) {
      if (ghosts.get(raw.source(cell))
          || (!hidden.isEmpty() && Arrays.stream(raw.nodes(cell)).anyMatch(hidden::get))) {
        raw.leftOut.set(cell);
      }
    }
    if (!raw.leftOut.isEmpty()) {
      Notices.say(
          raw.file + ": " + raw.leftOut.cardinality() + " ghost or hidden cells are left out.");
    }
  }

  /** The cells or points with one of these bits. Older conventions only mark duplicates. */
  private BitSet flagged(boolean onCells, int bits) throws IOException {
    BitSet found = new BitSet();
    for (DataArray array : raw.arrays()) {
      boolean hasBits = array.name.equals("vtkGhostType");
      boolean hasLevels = array.name.matches("vtkGhostLevels|avtGhost(Zones|Nodes)");
      if (array.onCells == onCells && array.components == 1 && (hasBits || hasLevels)) {
        double[] values = array.values(raw);
        IntStream.range(0, values.length)
            .filter(k -> (bits & (hasBits ? (int) values[k] : values[k] > 0 ? 1 : 0)) != 0)
            .forEach(found::set);
      }
    }
    return found;
  }

  private void joinPoints() throws IOException {
    double tolerance = tolerance();
    double[] ids = globalIds(tolerance);
    raw.vertexOfPoint = new int[raw.pointCount()];
    Map<Box, List<Integer>> boxes = new HashMap<>();
    for (int point = 0, piece = 0; point < raw.pointCount(); point++) {
      while (piece + 1 < raw.pieceStarts.size() && raw.pieceStarts.get(piece + 1) <= point) {
        piece++;
      }
      int twin = point;
      Box low = box(point, -1, tolerance, ids[point]);
      Box high = box(point, 1, tolerance, ids[point]);
      for (int corner = 0; corner < (low.equals(high) ? 1 : 8); corner++) {
        Box box =
            new Box(
                ((corner & 1) == 0 ? low : high).x,
                ((corner & 2) == 0 ? low : high).y,
                ((corner & 4) == 0 ? low : high).z,
                low.id);
        for (int other : boxes.getOrDefault(box, List.of())) {
          twin = other < twin && distance(point, other) <= tolerance ? other : twin;
        }
      }
      if (twin == point) {
        boxes
            .computeIfAbsent(box(point, 0, tolerance, ids[point]), unused -> new ArrayList<>(1))
            .add(point);
      }
      raw.vertexOfPoint[point] = twin < raw.pieceStarts.get(piece) ? twin : point;
    }
  }

  /** The box of a point that is shifted by this many tolerances. No border lies at 0. */
  private Box box(int point, int shift, double tolerance, double id) {
    long[] at = new long[3];
    Arrays.setAll(
        at, axis -> Math.round((raw.points.get(3 * point + axis) / tolerance + shift) / BOX));
    return new Box(at[0], at[1], at[2], id);
  }

  /** Wide enough for coordinates of six digits, but far below the gaps between a cell's nodes. */
  private double tolerance() {
    double largest = 0;
    double shortest = Double.POSITIVE_INFINITY;
    for (int cell = 0; cell < raw.cellCount(); cell++) {
      int[] corners = raw.corners(cell);
      for (int i = 0; i < corners.length; i++) {
        for (int axis = 0; axis < 3; axis++) {
          largest = Math.max(largest, Math.abs(raw.points.get(3 * corners[i] + axis)));
        }
        for (int j = Math.max(0, i - 7); j < i; j++) {
          double gap = distance(corners[i], corners[j]);
          shortest = gap > 0 ? Math.min(shortest, gap) : shortest;
        }
      }
    }
    return Math.max(4 * Math.ulp(largest), Math.min(1e-5 * largest, 1e-3 * shortest));
  }

  private double distance(int a, int b) {
    double distance = 0;
    for (int axis = 0; axis < 3; axis++) {
      distance =
          Math.max(distance, Math.abs(raw.points.get(3 * a + axis) - raw.points.get(3 * b + axis)));
    }
    return distance;
  }

  /**
   * Numbers that tell the two sides of a slit or a jump apart, or else zeros. Some programs number
   * each piece by itself, so the numbers count only if they recur, and always at the same place.
   */
  private double[] globalIds(double tolerance) throws IOException {
    for (DataArray array : raw.arrays()) {
      if (!array.onCells
          && array.components == 1
          && array.name.matches("vtkOriginalPointIds|Global(Node|Point)Ids?")) {
        double[] ids = array.values(raw);
        Map<Double, Integer> firstWith = new HashMap<>();
        boolean global = true;
        for (int point = 0; global && point < ids.length; point++) {
          Integer first = firstWith.putIfAbsent(ids[point], point);
          global = ids[point] >= 0 && (first == null || distance(first, point) <= tolerance);
        }
        if (global && firstWith.size() < ids.length) {
          return ids;
        }
      }
    }
    return new double[raw.pointCount()];
  }

  private void findOwners() throws IOException {
    BitSet ghosts = flagged(false, DUPLICATE_POINT);
    BitSet used = new BitSet();
    IntStream.range(0, raw.cellCount())
        .filter(cell -> !raw.leftOut.get(cell))
        .forEach(cell -> Arrays.stream(raw.nodes(cell)).forEach(used::set));
    int[] ownerOfVertex = IntStream.range(0, raw.pointCount()).toArray();
    for (int point = 0; point < raw.pointCount(); point++) {
      int known = ownerOfVertex[raw.vertex(point)];
      if (!ghosts.get(point) && (ghosts.get(known) || !used.get(known))) {
        ownerOfVertex[raw.vertex(point)] = point;
      }
    }
    raw.ownerOfPoint =
        IntStream.range(0, raw.pointCount())
            .map(point -> ghosts.get(point) ? ownerOfVertex[raw.vertex(point)] : point)
            .toArray();
  }
}
