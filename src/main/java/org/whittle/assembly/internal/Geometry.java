package org.whittle.assembly.internal;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.whittle.form.UnaryOp;

/** Emits a cell's affine geometry: its measure, barycentric gradients, normals and points. */
final class Geometry {
  private final Program program;
  private final int tdim;
  private final int gdim;
  private final List<List<Integer>> vertices;

  /** The gradient of each barycentric coordinate, padded with zeros to three axes. */
  private final int[][] gradients;

  private final int cellMeasure;
  private final ReferenceTable barycentric;
  private final Map<Integer, Integer> coordinates = new HashMap<>();

  Geometry(Program program, int tdim, int gdim, List<double[]> points) {
    this.program = program;
    this.tdim = tdim;
    this.gdim = gdim;
    this.vertices = IntStream.rangeClosed(0, tdim).mapToObj(v -> program.vertex(v, gdim)).toList();
    this.barycentric =
        new ReferenceTable(points.size(), q -> Arrays.copyOfRange(points.get(q), 1, tdim + 1));
    // The gradients are dual to the edges, which a normal completes to a basis.
    int[] a = edge(1);
    int[][] dual = {gdim == 1 ? new int[] {program.one, program.zero, program.zero} : a};
    if (tdim > 1) {
      int[] b = edge(2);
      int[] c =
          tdim == 3
              ? edge(3)
              : gdim == 2 ? new int[] {program.zero, program.zero, program.one} : cross(a, b);
      dual = new int[][] {cross(b, c), cross(c, a), cross(a, b)};
    }
    int determinant = dot(a, dual[0]);
    int inverse = program.over(program.one, determinant);
    gradients = new int[tdim + 1][3];
    for (int axis = 0; axis < 3; axis++) {
      gradients[0][axis] = program.zero;
      for (int i = 1; i <= tdim; i++) {
        gradients[i][axis] = program.times(dual[i - 1][axis], inverse);
        gradients[0][axis] = program.minus(gradients[0][axis], gradients[i][axis]);
      }
    }
    cellMeasure =
        program.times(
            program.constant(tdim == 3 ? 1.0 / 6 : 1.0 / tdim),
            program.unary(tdim == gdim ? UnaryOp.ABS : UnaryOp.SQRT, determinant));
  }

  /** The measure of the facet opposite a vertex or, for a negative index, of the cell. */
  int measure(int facet) {
    return facet < 0
        ? cellMeasure
        : program.times(program.times(program.constant(tdim), cellMeasure), slope(facet));
  }

  /** The derivative of a reference coordinate along a physical axis. */
  int inverseJacobian(int reference, int axis) {
    return gradients[reference + 1][axis];
  }

  int normal(int facet, int axis) {
    return program.over(program.unary(UnaryOp.NEGATE, gradients[facet][axis]), slope(facet));
  }

  int tangent(int row, int column) {
    return program.sum(tdim, k -> program.times(edge(k + 1)[row], gradients[k + 1][column]));
  }

  /** Summed from edges, so that it is exact where the cell's vertices share the coordinate. */
  int coordinate(int axis) {
    return coordinates.computeIfAbsent(
        axis,
        key ->
            program.plus(
                vertices.get(0).get(axis),
                program.atPoints(
                    barycentric,
                    IntStream.rangeClosed(1, tdim).mapToObj(v -> edge(v)[axis]).toList())));
  }

  private int slope(int vertex) {
    return program.unary(UnaryOp.SQRT, dot(gradients[vertex], gradients[vertex]));
  }

  private int[] edge(int to) {
    return IntStream.range(0, 3)
        .map(
            axis ->
                axis < gdim
                    ? program.minus(vertices.get(to).get(axis), vertices.get(0).get(axis))
                    : program.zero)
        .toArray();
  }

  private int dot(int[] a, int[] b) {
    return program.sum(3, axis -> program.times(a[axis], b[axis]));
  }

  private int[] cross(int[] a, int[] b) {
    return IntStream.range(0, 3)
        .map(
            i ->
                program.minus(
                    program.times(a[(i + 1) % 3], b[(i + 2) % 3]),
                    program.times(a[(i + 2) % 3], b[(i + 1) % 3])))
        .toArray();
  }
}
