package org.whittle.field;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.whittle.mesh.Grids;
import org.whittle.mesh.Mesh;

/**
 * A grid around a mesh, on which a field can be solved for without feeling the mesh's boundary.
 * Over the mesh's bounding box it is as fine as the mesh, or is the mesh's own grid; beyond, its
 * cells grow. The surroundings of a refined mesh are its parent's, refined, which keeps their noise
 * coupled.
 *
 * @param margins how far the grid reaches beyond the bounding box, along each axis
 * @param resolution the cell size that the field deserves where the mesh has cells that small
 */
record Surroundings(List<Double> margins, double resolution) {
  private static final double GROWTH = 1.25;

  Mesh of(Mesh mesh) {
    return mesh.memo()
        .recent(
            this,
            () -> mesh.parent().map(parent -> of(parent).refine()).orElseGet(() -> build(mesh)));
  }

  private Mesh build(Mesh mesh) {
    int d = mesh.gdim();
    double[][] axes = new double[d][];
    for (int axis = 0; axis < d; axis++) {
      int along = axis;
      axes[axis] =
          IntStream.range(0, mesh.numVertices())
              .mapToDouble(v -> mesh.coordinate(v, along) + 0.0)
              .sorted()
              .distinct()
              .toArray();
    }
    double gridPoints =
        Arrays.stream(axes).mapToDouble(axis -> axis.length).reduce(1, (a, b) -> a * b);
    if (gridPoints != mesh.numVertices()) {
      double step = step(mesh);
      Arrays.setAll(axes, axis -> uniform(axes[axis][0], axes[axis][axes[axis].length - 1], step));
    }
    double box =
        Arrays.stream(axes)
            .mapToDouble(axis -> axis[axis.length - 1] - axis[0])
            .reduce(1, (a, b) -> a * b);
    Arrays.setAll(axes, axis -> padded(axes[axis], margins.get(axis)));
    Mesh grid = Grids.tensor(axes);
    return mesh.measure() > box / 3 ? grid : near(grid, mesh);
  }

  /** The side of a grid with the mesh's mean cell size, or finer where the mesh is graded. */
  private double step(Mesh mesh) {
    int d = mesh.tdim();
    DoubleUnaryOperator side = measure -> Math.pow(measure * (d == 3 ? 6 : d), 1.0 / d);
    double mean = side.applyAsDouble(mesh.measure() / mesh.numCells());
    double smallest =
        side.applyAsDouble(
            IntStream.range(0, mesh.numCells()).mapToDouble(mesh::cellMeasure).min().orElseThrow());
    // At most eight times the mesh's own density.
    return Math.min(mean, Math.max(Math.max(smallest, resolution), mean * Math.pow(8, -1.0 / d)));
  }

  private static double[] uniform(double from, double to, double step) {
    int n = (int) Math.max(1, Math.min(Mesh.MAX_CELLS, Math.ceil((to - from) / step - 1e-6)));
    return IntStream.rangeClosed(0, n)
        .mapToDouble(i -> i == n ? to : from + (to - from) * i / n)
        .toArray();
  }

  private static double[] padded(double[] axis, double margin) {
    int n = axis.length - 1;
    Deque<Double> points = new ArrayDeque<>(Arrays.stream(axis).boxed().toList());
    for (double step = axis[1] - axis[0]; axis[0] - points.getFirst() < margin; step *= GROWTH) {
      points.addFirst(points.getFirst() - step);
    }
    for (double step = axis[n] - axis[n - 1]; points.getLast() - axis[n] < margin; step *= GROWTH) {
      points.addLast(points.getLast() + step);
    }
    return points.stream().mapToDouble(x -> x).toArray();
  }

  /** Drops the cells that lie far from a mesh which fills little of its bounding box. */
  private Mesh near(Mesh grid, Mesh mesh) {
    double margin = Collections.max(margins);
    double[] distance =
        IntStream.range(0, grid.numVertices())
            .mapToDouble(v -> mesh.locator().nearest(grid.point(v)).distance())
            .toArray();
    return grid.submesh(cell -> distance[grid.vertex(cell, 0)] <= margin + grid.cellDiameter(cell));
  }
}
