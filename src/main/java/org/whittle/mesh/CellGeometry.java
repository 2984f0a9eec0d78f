package org.whittle.mesh;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.core.Memory;
import org.whittle.element.CellType;
import org.whittle.element.FiniteElement;
import org.whittle.element.QuadratureRule;

/**
 * The geometry of one cell, from the derivatives of its map. A straight simplex's are the edges
 * that leave its first vertex.
 */
final class CellGeometry {
  /** The vertices of any cell, in order. */
  private static final int[] WHOLE = {0, 1, 2, 3, 4, 5, 6, 7};

  private CellGeometry() {}

  /** The images of each cell's Lagrange nodes, as [cell][node][axis]. */
  @SuppressWarnings("ArrayRecordComponent")
  record Curved(int degree, int perCell, double[] nodes) implements Serializable {
    /** Samples a map for cells whose vertices are not yet sorted. */
    static Curved of(CellType type, int gdim, int[] cells, int degree, CellMap map) {
      FiniteElement element = type.lagrange(degree);
      int n = type.numVertices();
      Memory.require(8.0 * cells.length / n * element.size() * gdim, "The curved mesh");
      double[] nodes = new double[Math.multiplyExact(cells.length / n, element.size() * gdim)];
      Map<List<Integer>, double[][]> places = new HashMap<>();
      for (int cell = 0; cell < cells.length / n; cell++) {
        int first = cell * n;
        List<Integer> order = new ArrayList<>(IntStream.range(0, n).boxed().toList());
        order.sort(Comparator.comparingInt(i -> type.isSimplex() ? cells[first + i] : i));
        double[][] given =
            places.computeIfAbsent(
                order,
                key ->
                    IntStream.range(0, element.size())
                        .mapToObj(
                            j ->
                                type.fromEntity(
                                    key.stream().mapToInt(i -> i).toArray(), element.node(j)))
                        .toArray(double[][]::new));
        for (int j = 0; j < element.size(); j++) {
          System.arraycopy(
              map.point(cell, given[j].clone()),
              0,
              nodes,
              (cell * element.size() + j) * gdim,
              gdim);
        }
      }
      return new Curved(degree, element.size(), nodes);
    }
  }

  static double measure(Mesh mesh, int cell) {
    int d = mesh.tdim();
    if (!mesh.hasStraightSimplices()) {
      return mesh.memo().get("cell measures", () -> measures(mesh))[cell];
    }
    if (d == 2 && mesh.gdim() == 2) {
      return Math.abs(
              edge(mesh, cell, 1, 0) * edge(mesh, cell, 2, 1)
                  - edge(mesh, cell, 1, 1) * edge(mesh, cell, 2, 0))
          / 2;
    }
    double[] a = edge(mesh, cell, 1);
    if (d == 1) {
      return Math.sqrt(dot(a, a));
    }
    double[] normal = cross(a, edge(mesh, cell, 2));
    return d == 2
        ? Math.sqrt(dot(normal, normal)) / 2
        : Math.abs(dot(normal, edge(mesh, cell, 3))) / 6;
  }

  private static double[] measures(Mesh mesh) {
    int d = mesh.tdim();
    QuadratureRule rule =
        QuadratureRule.of(
            mesh.cellType(),
            mesh.isAffine() ? 0 : d * mesh.mapDegree() + (d < mesh.gdim() ? 6 : -1));
    MapSlopes slopes =
        new MapSlopes(
            mesh, IntStream.range(0, rule.size()).mapToObj(rule::point).toArray(double[][]::new));
    double[] measures = new double[mesh.numCells()];
    for (int cell = 0; cell < measures.length; cell++) {
      double[][] offsets = slopes.offsets(cell);
      double mean = 0;
      for (int q = 0; q < rule.size(); q++) {
        mean += rule.weight(q) * determinant(slopes.tangents(offsets, q), mesh.gdim());
      }
      measures[cell] = mesh.cellType().measure() * Math.abs(mean);
    }
    return measures;
  }

  static double diameter(Mesh mesh, int cell) {
    double longest = 0;
    for (int i = 1; i < mesh.cellType().numVertices(); i++) {
      for (int j = 0; j < i; j++) {
        longest =
            Math.max(longest, squaredDistance(mesh, mesh.vertex(cell, i), mesh.vertex(cell, j)));
      }
    }
    return Math.sqrt(longest);
  }

  static double squaredDistance(Mesh mesh, int a, int b) {
    double sum = 0;
    for (int axis = 0; axis < mesh.gdim(); axis++) {
      double gap = mesh.coordinate(a, axis) - mesh.coordinate(b, axis);
      sum += gap * gap;
    }
    return sum;
  }

  /**
   * The map's derivative along some reference axes, summed from differences so that far coordinates
   * lose no digits.
   */
  static double[] mapped(Mesh mesh, int cell, List<Integer> axes, double[] point) {
    double[] basis =
        mesh.mapDegree() == 1
            ? multilinear(mesh.tdim(), axes, point)
            : mesh.cellType().lagrange(mesh.mapDegree()).derivatives(axes, point);
    double[] x = new double[mesh.gdim()];
    for (int axis = 0; axis < x.length; axis++) {
      double origin = mesh.mapCoordinate(cell, 0, axis);
      for (int j = 1; j < basis.length; j++) {
        x[axis] += basis[j] * (mesh.mapCoordinate(cell, j, axis) - origin);
      }
      x[axis] += axes.isEmpty() ? origin : 0;
    }
    return x;
  }

  /**
   * The shape functions of a tensor cell's vertices, or their derivative along one axis. Locating
   * points calls for many.
   */
  private static double[] multilinear(int dim, List<Integer> axes, double[] point) {
    int along = axes.isEmpty() ? -1 : axes.get(0);
    double[] basis = new double[1 << dim];
    basis[0] = 1;
    for (int k = 0; k < dim; k++) {
      for (int v = 0; v < 1 << k; v++) {
        basis[v + (1 << k)] = basis[v] * (k == along ? 1 : point[k + 1]);
        basis[v] *= k == along ? -1 : 1 - point[k + 1];
      }
    }
    return basis;
  }

  /** The map's derivative along each reference axis, padded to three coordinates. */
  static double[][] tangents(Mesh mesh, int cell, double[] point) {
    double[][] tangents = new double[mesh.tdim()][];
    for (int k = 0; k < tangents.length; k++) {
      tangents[k] =
          mesh.isAffine()
              ? edge(mesh, cell, mesh.cellType().isSimplex() ? k + 1 : 1 << k)
              : Arrays.copyOf(mapped(mesh, cell, List.of(k), point), 3);
    }
    return tangents;
  }

  static double determinant(double[][] tangents, int gdim) {
    double[] normal = tangents.length == 1 ? tangents[0] : cross(tangents[0], tangents[1]);
    return tangents.length < gdim
        ? Math.sqrt(dot(normal, normal))
        : gdim == 3 ? dot(normal, tangents[2]) : normal[gdim == 2 ? 2 : 0];
  }

  /**
   * The basis dual to the tangents, after minus its sum. A normal stands in for a missing third
   * tangent.
   */
  static double[][] gradients(double[][] tangents, int gdim) {
    int d = tangents.length;
    double[] a = tangents[0];
    double[][] dual = {a};
    if (d > 1) {
      double[] b = tangents[1];
      double[] c = d == 3 ? tangents[2] : cross(a, b);
      dual = new double[][] {cross(b, c), cross(c, a), cross(a, b)};
    }
    double determinant = dot(a, dual[0]);
    double[][] gradients = new double[d + 1][gdim];
    for (int i = 1; i <= d; i++) {
      for (int axis = 0; axis < gdim; axis++) {
        gradients[i][axis] = dual[i - 1][axis] / determinant;
        gradients[0][axis] -= gradients[i][axis];
      }
    }
    return gradients;
  }

  static double[] barycentric(Mesh mesh, int cell, double[] x) {
    if (!mesh.isAffine()) {
      return foot(mesh, cell, WHOLE, mesh.tdim(), x);
    }
    double[][] gradients = gradients(tangents(mesh, cell, x), mesh.gdim());
    double[] lambda = new double[mesh.tdim() + 1];
    lambda[0] = 1;
    for (int i = 1; i < lambda.length; i++) {
      for (int axis = 0; axis < mesh.gdim(); axis++) {
        lambda[i] += gradients[i][axis] * (x[axis] - mesh.coordinate(mesh.vertex(cell, 0), axis));
      }
      lambda[0] -= lambda[i];
    }
    return lambda;
  }

  /**
   * The point nearest to x of an entity's continuation, in the entity's own coordinates, by Gauss
   * and Newton's iteration. Far outside a cell its map may fold, so where that does not settle, the
   * first step must do.
   */
  static double[] foot(Mesh mesh, int cell, int[] entity, int dim, double[] x) {
    CellType type = mesh.cellType();
    double[] point = type.entityType(dim).centroid();
    double[] first = point;
    for (int step = 0; dim > 0 && step < 50; step++) {
      double[] inCell = dim == type.dim() ? point : type.fromEntity(entity, point);
      double[][] all = tangents(mesh, cell, inCell);
      double[][] gradients =
          gradients(dim == type.dim() ? all : along(type, entity, dim, all), x.length);
      double[] gap = MathArrays.ebeSubtract(x, mesh.point(cell, inCell));
      double[] move = new double[dim + 1];
      for (int m = 0; m < move.length * x.length; m++) {
        move[m / x.length] += gradients[m / x.length][m % x.length] * gap[m % x.length];
      }
      double length = MathArrays.safeNorm(move);
      first = step == 0 ? MathArrays.ebeAdd(point, move) : first;
      point = MathArrays.ebeAdd(point, MathArrays.scale(Math.min(1, 0.5 / length), move));
      // Where x can be reached, each step squares the error.
      if (length < 1e-14 || (length < 1e-8 && (dim == x.length || step > 12))) {
        return point;
      }
      if (!(type.entityType(dim).depth(point) > -2)) {
        break;
      }
    }
    // It must not pass for a point inside.
    return dim == 0 || type.entityType(dim).depth(first) < 0 || !Double.isFinite(point[0])
        ? first
        : point;
  }

  /** An entity's tangents, from the cell's. */
  private static double[][] along(CellType type, int[] entity, int dim, double[][] tangents) {
    double[] origin = type.vertex(entity[0]);
    double[][] along = new double[dim][3];
    for (int k = 0; k < dim; k++) {
      double[] end = type.vertex(entity[type.isSimplex() ? k + 1 : 1 << k]);
      for (int m = 0; m < 3 * tangents.length; m++) {
        along[k][m % 3] += (end[m / 3 + 1] - origin[m / 3 + 1]) * tangents[m / 3][m % 3];
      }
    }
    return along;
  }

  static boolean areParallelepipeds(Mesh mesh) {
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      double size = diameter(mesh, cell);
      for (int v = 3; v < mesh.cellType().numVertices(); v++) {
        for (int axis = 0; axis < mesh.gdim(); axis++) {
          double miss =
              edge(mesh, cell, v, axis)
                  - edge(mesh, cell, v & -v, axis)
                  - edge(mesh, cell, v & (v - 1), axis);
          if (Math.abs(miss) > 1e-14 * size) {
            return false;
          }
        }
      }
    }
    return true;
  }

  private static double edge(Mesh mesh, int cell, int to, int axis) {
    return axis >= mesh.gdim()
        ? 0
        : mesh.coordinate(mesh.vertex(cell, to), axis)
            - mesh.coordinate(mesh.vertex(cell, 0), axis);
  }

  private static double[] edge(Mesh mesh, int cell, int to) {
    return new double[] {edge(mesh, cell, to, 0), edge(mesh, cell, to, 1), edge(mesh, cell, to, 2)};
  }

  static double dot(double[] a, double[] b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }

  static double[] cross(double[] a, double[] b) {
    return new double[] {
      a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
    };
  }

  static double quality(Mesh mesh, int cell) {
    CellType type = mesh.cellType();
    int tdim = type.dim();
    double steepest =
        Arrays.stream(mesh.barycentricGradients(cell))
            .skip(type.isSimplex() ? 0 : 1)
            .mapToDouble(g -> Arrays.stream(g).map(x -> x * x).sum())
            .max()
            .orElseThrow();
    return Math.sqrt((type.isSimplex() ? 2.0 * tdim / (tdim + 1) : tdim) / steepest)
        / diameter(mesh, cell);
  }

  /** A corner of the bounding box of some points. */
  static double[] corner(double[] points, int gdim, DoubleBinaryOperator pick) {
    double[] corner = Arrays.copyOf(points, gdim);
    for (int k = 0; k < points.length; k += gdim) {
      for (int axis = 0; axis < gdim; axis++) {
        corner[axis] = pick.applyAsDouble(corner[axis], points[k + axis]);
      }
    }
    return corner;
  }
}
