package org.whittle.mesh;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/**
 * A grid that is refined where small cells are wanted, such as around a cloud of points. It uses
 * Maubach's bisection: a cell (x_0, ..., x_d) of type k is cut between x_0 and x_k, and so is every
 * cell that has a cut edge. Cells keep one of d shapes, and d cuts halve the grid.
 */
public final class GradedGrid {
  /** Which cells to cut. */
  @FunctionalInterface
  public interface Sizing {
    boolean isTooLarge(double[] middle, double diameter);
  }

  private final int dim;
  private final Sizing sizing;
  private final List<double[]> points = new ArrayList<>();
  private final Map<Long, Integer> midpoints = new HashMap<>();

  private GradedGrid(int dim, Sizing sizing) {
    this.dim = dim;
    this.sizing = sizing;
  }

  /**
   * Refines the box of {@link Grids#box} until no cell's diameter exceeds the function's value at
   * its midpoint. The result is empty if that takes more than {@code mostVertices}.
   */
  public static Optional<Mesh> of(
      double[] lower,
      double[] upper,
      int[] cells,
      ToDoubleFunction<double[]> diameter,
      int mostVertices) {
    return new GradedGrid(
            cells.length, (middle, longest) -> longest > diameter.applyAsDouble(middle))
        .refine(Grids.box(lower, upper, cells), mostVertices);
  }

  /** As {@link #of}, from the simplices of one box. */
  public static Optional<Mesh> where(
      double[] lower, double[] upper, Sizing sizing, int mostVertices) {
    int[] cells = new int[lower.length];
    Arrays.fill(cells, 1);
    return new GradedGrid(cells.length, sizing)
        .refine(Grids.box(lower, upper, cells), mostVertices);
  }

  /** A cell is its vertices in order, and then its type. */
  private Optional<Mesh> refine(Mesh grid, int mostVertices) {
    IntStream.range(0, grid.numVertices()).forEach(v -> points.add(grid.point(v)));
    List<int[]> cells =
        IntStream.range(0, grid.numCells())
            .mapToObj(
                cell ->
                    IntStream.range(0, dim + 2)
                        .map(i -> i <= dim ? grid.vertex(cell, i) : dim)
                        .toArray())
            .toList();
    boolean first = true;
    int before;
    do {
      before = points.size();
      List<int[]> leaves = new ArrayList<>();
      Deque<int[]> pending = new ArrayDeque<>(cells);
      while (!pending.isEmpty()) {
        int[] cell = pending.pop();
        if (hasCutEdge(cell) || (first && isTooLarge(cell))) {
          bisect(cell, pending);
        } else {
          leaves.add(cell);
        }
        if (points.size() > mostVertices) {
          return Optional.empty();
        }
      }
      cells = leaves;
      first = false;
    } while (points.size() > before);
    return Optional.of(
        Mesh.builder(
                dim,
                points.stream().flatMapToDouble(Arrays::stream).toArray(),
                dim,
                cells.stream().flatMapToInt(cell -> Arrays.stream(cell, 0, dim + 1)).toArray())
            .build());
  }

  private void bisect(int[] cell, Deque<int[]> pending) {
    int type = cell[dim + 1];
    int[] first = cell.clone();
    first[type] =
        midpoints.computeIfAbsent(
            key(cell[0], cell[type]), edge -> addMidpoint(cell[0], cell[type]));
    first[dim + 1] = type > 1 ? type - 1 : dim;
    int[] second = first.clone();
    System.arraycopy(cell, 1, second, 0, type);
    pending.push(second);
    pending.push(first);
  }

  private int addMidpoint(int a, int b) {
    double[] middle = new double[dim];
    Arrays.setAll(middle, axis -> (points.get(a)[axis] + points.get(b)[axis]) / 2);
    points.add(middle);
    return points.size() - 1;
  }

  private boolean hasCutEdge(int[] cell) {
    for (int i = 0; i < dim; i++) {
      for (int j = i + 1; j <= dim; j++) {
        if (midpoints.containsKey(key(cell[i], cell[j]))) {
          return true;
        }
      }
    }
    return false;
  }

  private boolean isTooLarge(int[] cell) {
    double[] middle = new double[dim];
    double longest = 0;
    for (int i = 0; i <= dim; i++) {
      double[] x = points.get(cell[i]);
      for (int axis = 0; axis < dim; axis++) {
        middle[axis] += x[axis] / (dim + 1);
      }
      for (int j = 0; j < i; j++) {
        longest = Math.max(longest, MathArrays.distance(x, points.get(cell[j])));
      }
    }
    return sizing.isTooLarge(middle, longest);
  }

  /** The odd factor spreads the keys' hash codes, and keeps them distinct. */
  private static long key(int a, int b) {
    return ((long) Math.min(a, b) << 32 | Math.max(a, b)) * 0x9e3779b97f4a7c15L;
  }
}
