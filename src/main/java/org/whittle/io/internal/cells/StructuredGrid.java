package org.whittle.io.internal.cells;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memory;
import org.whittle.mesh.Mesh;

/** A box of points, x fastest, as VTK's and XDMF's structured formats describe it. */
public final class StructuredGrid {
  /** About what reading takes for each simplex. */
  private static final int BYTES_PER_SIMPLEX = 150;

  private final RawMesh raw;
  private final int[] counts;

  /** The axes that have more than one point. */
  private final int[] axes;

  public StructuredGrid(RawMesh raw, int[] counts) {
    this.raw = raw;
    this.counts = counts;
    this.axes = IntStream.range(0, 3).filter(axis -> counts[axis] > 1).toArray();
    double simplices =
        IntStream.range(0, axes.length)
            .mapToDouble(k -> (k + 1.0) * (counts[axes[k]] - 1))
            .reduce(1, (a, b) -> a * b);
    String grid =
        raw.file + ": a grid of " + counts[0] + " x " + counts[1] + " x " + counts[2] + " points";
    if (axes.length == 0
        || Arrays.stream(counts).anyMatch(n -> n < 1)
        || simplices > Mesh.MAX_CELLS) {
      throw new InvalidInputException(
          grid + " must give from 1 to " + Mesh.MAX_CELLS + " simplices.");
    }
    Memory.require(BYTES_PER_SIMPLEX * simplices, grid);
  }

  /** Evenly spaced coordinates along an axis. */
  public double[] axis(int axis, double origin, double spacing) {
    return IntStream.range(0, counts[axis]).mapToDouble(i -> origin + i * spacing).toArray();
  }

  /** Adds every combination of the axes' coordinates as a point. */
  public void addPoints(List<double[]> coordinates) {
    if (IntStream.range(0, 3).anyMatch(axis -> coordinates.get(axis).length != counts[axis])) {
      throw InvalidInputException.of(
          "%s: the coordinates along the axes do not fit the dimensions %s.",
          raw.file, Arrays.toString(counts));
    }
    for (double z : coordinates.get(2)) {
      for (double y : coordinates.get(1)) {
        for (double x : coordinates.get(0)) {
          raw.addPoints(new double[] {x, y, z}, 3);
        }
      }
    }
  }

  /** Adds the cells between the points, which must be all those from firstPoint on. */
  public void addCells(int firstPoint) {
    int[] stride = {1, counts[0], counts[0] * counts[1]};
    int points = stride[2] * counts[2];
    if (raw.pointCount() - firstPoint != points) {
      throw InvalidInputException.of(
          "%s has %s points, but its dimensions call for %s.",
          raw.file, raw.pointCount() - firstPoint, points);
    }
    int[] steps =
        Shape.fromTensorOrder(
            IntStream.range(0, 1 << axes.length)
                .map(
                    corner ->
                        IntStream.range(0, axes.length)
                            .map(k -> (corner >> k & 1) * stride[axes[k]])
                            .sum())
                .toArray());
    Shape shape = List.of(Shape.LINE, Shape.QUADRILATERAL, Shape.HEXAHEDRON).get(axes.length - 1);
    IntStream.range(0, points)
        .filter(
            p ->
                Arrays.stream(axes)
                    .allMatch(axis -> p / stride[axis] % counts[axis] < counts[axis] - 1))
        .forEach(
            p ->
                raw.addCell(
                    shape, Arrays.stream(steps).map(step -> firstPoint + p + step).toArray(), 0));
  }
}
