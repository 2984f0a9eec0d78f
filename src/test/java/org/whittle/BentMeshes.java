package org.whittle;

import static org.whittle.Whittle.*;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.whittle.element.CellType;
import org.whittle.mesh.Mesh;

/** Distorted, turned and curved cells for tests. */
public final class BentMeshes {
  private BentMeshes() {}

  /**
   * The unit box under a smooth map that keeps its sides, with cells of this degree in random
   * orientations.
   */
  public static Mesh box(String grid, int degree) {
    return mapped(
        readMesh(grid),
        degree,
        x -> {
          double[] moved = x.clone();
          for (int axis = 0; axis < x.length; axis++) {
            moved[axis] +=
                0.3 * x[axis] * (1 - x[axis]) * Math.cos(1 + axis + 2.5 * x[(axis + 1) % x.length]);
          }
          return moved;
        });
  }

  /** The unit disc, from four sectors of a square refined this often. */
  public static Mesh disc(int refinements, int degree) {
    Mesh square =
        Mesh.builder(
                2,
                new double[] {0, 0, 1, 0, 0, 1, -1, 0, 0, -1},
                2,
                new int[] {0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 1})
            .build();
    for (int level = 0; level < refinements; level++) {
      square = square.refine();
    }
    return mapped(
        square,
        degree,
        x -> {
          double sides = Math.abs(x[0]) + Math.abs(x[1]);
          // Smooth in each sector, and the identity on the axes.
          double t = Math.abs(x[1]) + (1 - sides) / 2;
          double[] arc = {Math.cos(Math.PI * t / 2) - (1 - t), Math.sin(Math.PI * t / 2) - t};
          double blend = t <= 0 || t >= 1 ? 0 : Math.abs(x[0] * x[1]) / (t * (1 - t));
          return new double[] {
            x[0] + Math.signum(x[0]) * blend * arc[0], x[1] + Math.signum(x[1]) * blend * arc[1]
          };
        });
  }

  public static Mesh mapped(Mesh mesh, int degree, UnaryOperator<double[]> map) {
    Random random = new Random(5);
    CellType type = mesh.cellType();
    List<Integer> numbers = shuffled(mesh.numVertices(), random);
    double[][] points = new double[mesh.numVertices()][];
    IntStream.range(0, points.length)
        .forEach(v -> points[numbers.get(v)] = map.apply(mesh.point(v)));
    int[][] turns =
        IntStream.range(0, mesh.numCells())
            .mapToObj(cell -> turn(type, random))
            .toArray(int[][]::new);
    int[] cells =
        IntStream.range(0, turns.length)
            .flatMap(cell -> Arrays.stream(turns[cell]).map(v -> numbers.get(mesh.vertex(cell, v))))
            .toArray();
    return Mesh.builder(
            points[0].length,
            Arrays.stream(points).flatMapToDouble(Arrays::stream).toArray(),
            type,
            cells)
        .curved(degree, (cell, at) -> map.apply(mesh.point(cell, type.fromEntity(turns[cell], at))))
        .build();
  }

  /** A symmetry of the reference cell, as the images of its vertices. */
  private static int[] turn(CellType type, Random random) {
    List<Integer> order = shuffled(type.isSimplex() ? type.numVertices() : type.dim(), random);
    int flips = random.nextInt(type.numVertices());
    return IntStream.range(0, type.numVertices())
        .map(
            v ->
                type.isSimplex()
                    ? order.get(v)
                    : flips
                        ^ IntStream.range(0, type.dim())
                            .map(k -> (v >> k & 1) << order.get(k))
                            .sum())
        .toArray();
  }

  private static List<Integer> shuffled(int n, Random random) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, n).boxed().toList());
    Collections.shuffle(order, random);
    return order;
  }
}
