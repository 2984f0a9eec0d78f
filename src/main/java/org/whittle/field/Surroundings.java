package org.whittle.field;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.random.HaltonSequenceGenerator;
import org.whittle.core.Parallel;
import org.whittle.mesh.GradedGrid;
import org.whittle.mesh.Grids;
import org.whittle.mesh.Mesh;

/**
 * A grid around a mesh, on which a field can be solved for without feeling the mesh's boundary.
 * Over the mesh's bounding box it is as fine as the mesh, or is the mesh's own grid; beyond, its
 * cells grow. Where that box would cost far more than the mesh, they grow from the mesh itself. The
 * surroundings of a refined mesh are its parent's, refined, which keeps their noise coupled.
 *
 * @param margins how far the grid reaches beyond the bounding box, along each axis
 * @param resolution the cell size that the field deserves where the mesh has cells that small
 * @hidden
 */
public record Surroundings(List<Double> margins, double resolution) {
  private static final double GROWTH = 1.25;

  /** What a graded cell's side may gain for each unit of its distance from the mesh. */
  private static final double SLOPE = 0.35;

  /** A box that costs no more than this many nodes is kept, and its realisations with it. */
  private static final double AFFORDABLE = 100_000;

  private static final String REDRAWN = "surroundings that are not the box's";

  /**
   * Whether a field on this mesh has been given other surroundings, and so other samples, than
   * version 0.1.0 gave it.
   */
  public static boolean areRedrawn(Mesh mesh) {
    return mesh.parent().map(Surroundings::areRedrawn).orElseGet(() -> redrawn(mesh).get());
  }

  /** Whether the mesh's vertices are those of a grid, and so among those of its surroundings. */
  public static boolean isGrid(Mesh mesh) {
    return mesh.parent()
        .map(parent -> !mesh.isLocalRefinement() && isGrid(parent))
        .orElseGet(() -> mesh.memo().get("is a grid", () -> isGrid(mesh, coordinates(mesh))));
  }

  public Mesh of(Mesh mesh) {
    return mesh.memo()
        .recent(
            this,
            () ->
                mesh.parent()
                    .map(parent -> following(of(parent), mesh))
                    .orElseGet(() -> build(mesh)));
  }

  /** The parent's surroundings, refined where the mesh was, until they are about as fine there. */
  private static Mesh following(Mesh around, Mesh mesh) {
    if (!mesh.isLocalRefinement()) {
      return around.refine();
    }
    Mesh parent = mesh.parent().orElseThrow();
    BitSet coarse = new BitSet();
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      int whole = mesh.ancestor(cell, parent);
      if (mesh.firstChild(whole + 1) - mesh.firstChild(whole) > 1) {
        int holder = around.locator().nearest(mesh.cellMidpoint(cell)).cell();
        if (around.cellMeasure(holder) > 1.5 * mesh.cellMeasure(cell)) {
          coarse.set(holder);
        }
      }
    }
    return coarse.isEmpty() ? around : following(around.refine(coarse::get), mesh);
  }

  private Mesh build(Mesh mesh) {
    double[][] axes = coordinates(mesh);
    double box = product(axes, axis -> axis[axis.length - 1] - axis[0]);
    if (mesh.memo().get("is a grid", () -> isGrid(mesh, axes))) {
      if (mesh.measure() < (1 - 1e-9) * box) {
        Arrays.setAll(axes, axis -> bridged(mesh, axis, axes[axis]));
      }
    } else {
      double step = step(mesh);
      Optional<Mesh> graded = mesh.measure() > box / 4 ? Optional.empty() : graded(mesh, step);
      if (graded.isPresent()) {
        redrawn(mesh).set(true);
        return near(graded.get(), mesh);
      }
      Arrays.setAll(axes, axis -> uniform(axes[axis][0], axes[axis][axes[axis].length - 1], step));
    }
    Arrays.setAll(axes, axis -> padded(axes[axis], margins.get(axis)));
    Mesh grid = mesh.cellType().isSimplex() ? Grids.tensor(axes) : Grids.uncutTensor(axes);
    return mesh.measure() > box / 3 ? grid : near(grid, mesh);
  }

  private static AtomicBoolean redrawn(Mesh mesh) {
    return mesh.memo().get(REDRAWN, AtomicBoolean::new);
  }

  /** The distinct coordinates of the vertices along each axis. */
  private static double[][] coordinates(Mesh mesh) {
    return IntStream.range(0, mesh.gdim())
        .mapToObj(
            axis ->
                IntStream.range(0, mesh.numVertices())
                    .mapToDouble(v -> mesh.coordinate(v, axis) + 0.0)
                    .sorted()
                    .distinct()
                    .toArray())
        .toArray(double[][]::new);
  }

  private static boolean isGrid(Mesh mesh, double[][] axes) {
    return product(axes, axis -> axis.length) == mesh.numVertices();
  }

  private static double product(double[][] axes, ToDoubleFunction<double[]> factor) {
    return Arrays.stream(axes).mapToDouble(factor).reduce(1, (a, b) -> a * b);
  }

  /** A grid's axis, with growing steps across each wide gap between the mesh's parts. */
  private static double[] bridged(Mesh mesh, int along, double[] axis) {
    BitSet covered = new BitSet();
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      int from = axis.length;
      int to = 0;
      for (int i = 0; i < mesh.cellType().numVertices(); i++) {
        int at = Arrays.binarySearch(axis, mesh.coordinate(mesh.vertex(cell, i), along) + 0.0);
        from = Math.min(from, at);
        to = Math.max(to, at);
      }
      covered.set(from, to);
    }
    DoubleStream.Builder points = DoubleStream.builder();
    Arrays.stream(axis).forEach(points);
    for (int i = covered.nextClearBit(0); i < axis.length - 1; i = covered.nextClearBit(i + 1)) {
      double left = axis[i];
      double right = axis[i + 1];
      double step = Math.min(left - axis[i - 1], axis[i + 2] - right);
      for (; right - left > 2.5 * step; step *= GROWTH) {
        left += step;
        right -= step;
        points.add(left).add(right);
        redrawn(mesh).set(true);
      }
    }
    return points.build().sorted().toArray();
  }

  /** A grid whose cells grow with the distance from the mesh, if it saves most of a large cost. */
  private Optional<Mesh> graded(Mesh mesh, double step) {
    double cost = costOfBox(mesh, step);
    if (cost <= AFFORDABLE) {
      return Optional.empty();
    }
    int d = mesh.gdim();
    double[] lower = mesh.lowerCorner();
    double[] upper = mesh.upperCorner();
    double side = step;
    for (int axis = 0; axis < d; axis++) {
      double margin = step * Math.ceil(margins.get(axis) / step);
      lower[axis] -= margin;
      while (lower[axis] + side < upper[axis] + margin) {
        side *= 2;
      }
    }
    double root = side;
    Arrays.setAll(upper, axis -> lower[axis] + root);
    double reach = Collections.max(margins);
    return GradedGrid.where(
        lower,
        upper,
        (middle, diameter) -> {
          double excess = diameter / Math.sqrt(d) - step;
          return excess > 0.01 * step
              && mesh.locator().isWithin(middle, Math.min(step + excess / SLOPE, reach + diameter));
        },
        (int) Math.min(cost / 3, Mesh.MAX_CELLS / 8));
  }

  /** The nodes of the box's grid that lie near the mesh, and a little for finding those. */
  private double costOfBox(Mesh mesh, double step) {
    double[] lower = mesh.lowerCorner();
    double[] upper = mesh.upperCorner();
    double nodes = 1;
    for (int axis = 0; axis < lower.length; axis++) {
      nodes *=
          (upper[axis] - lower[axis]) / step
              + padded(new double[] {0, step}, margins.get(axis)).length;
    }
    var spread = new HaltonSequenceGenerator(lower.length);
    int near = 0;
    for (int k = 0; k < 256; k++) {
      double[] x = spread.nextVector();
      Arrays.setAll(x, axis -> lower[axis] + x[axis] * (upper[axis] - lower[axis]));
      near += mesh.locator().isWithin(x, Collections.max(margins)) ? 1 : 0;
    }
    return nodes * (near / 256.0 + 0.05);
  }

  /** The side of a grid with the mesh's mean cell size, or finer where the mesh is graded. */
  private double step(Mesh mesh) {
    int d = mesh.tdim();
    DoubleUnaryOperator side =
        measure -> Math.pow(measure * Math.round(1 / mesh.cellType().measure()), 1.0 / d);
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
    boolean[] kept = new boolean[grid.numCells()];
    Parallel.forEach(
        kept.length / 1024 + 1,
        part -> {
          for (int c = 1024 * part; c < Math.min(kept.length, 1024 * (part + 1)); c++) {
            kept[c] =
                mesh.locator()
                    .isWithin(grid.point(grid.vertex(c, 0)), margin + grid.cellDiameter(c));
          }
        });
    return grid.submesh(cell -> kept[cell]);
  }
}
