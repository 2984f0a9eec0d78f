package org.whittle.study.internal.travel;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;
import org.whittle.study.internal.flow.ConservedFlux;

/**
 * A {@link ConservedFlux} raised to the second order. Each side keeps its total, and so each cell
 * its balance, but the flow now varies linearly along the side, as in the Brezzi-Douglas-Marini
 * element. The slope is that of the linear field which best fits the totals nearby. It is limited
 * so that the flow nowhere falls below half of the side's mean, which leaves no room for false
 * eddies or points of rest.
 */
public final class LinearFlux {
  /** How many plain facets the fit reaches across. */
  private static final int REACH = 2;

  private final ConservedFlux flux;
  private final ConservedFlux.Sample totals;
  private final Mesh mesh;
  private final int d;
  private final Map<Integer, Face> faces = new ConcurrentHashMap<>();

  /**
   * A side's total outflow, its middle, and its outward normal, which is as long as the side is
   * large.
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Face(double outflow, double[] middle, double[] normal) {}

  public LinearFlux(ConservedFlux flux, ConservedFlux.Sample totals) {
    this.flux = flux;
    this.totals = totals;
    mesh = flux.mesh;
    d = mesh.tdim();
  }

  /** The total flow out of a cell through one side. */
  double outflow(int side) {
    return face(side).outflow;
  }

  /**
   * The matrix A for which a particle's barycentric coordinates obey c lambda' = A lambda, where c
   * is d times the cell's pore volume. Off the diagonal, -A[j][i] is the outflow of side j at
   * vertex i.
   */
  double[][] motion(int cell) {
    double[][] a = new double[d + 1][d + 1];
    for (int j = 0; j <= d; j++) {
      double[] profile = profile(cell * (d + 1) + j);
      for (int k = 0; k < d; k++) {
        int i = k < j ? k : k + 1;
        a[j][i] = -profile[k];
        a[i][i] += profile[k];
      }
    }
    return a;
  }

  public FeFunction function() {
    int g = mesh.gdim();
    FunctionSpace vectors = FunctionSpace.of(mesh, "DG", 1).vector(g);
    double[] values = new double[vectors.dim()];
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      double[][] a = motion(cell);
      double size = d * mesh.cellMeasure(cell);
      for (int i = 0; i <= d; i++) {
        for (int j = 0; j <= d; j++) {
          for (int axis = 0; axis < g; axis++) {
            double edge =
                mesh.coordinate(mesh.vertex(cell, j), axis)
                    - mesh.coordinate(mesh.vertex(cell, i), axis);
            values[vectors.node(cell, i) * g + axis] += a[j][i] * edge / size;
          }
        }
      }
    }
    return FeFunction.of(vectors, values);
  }

  /** The outflow at each of a side's vertices, scaled so that their mean is the total. */
  private double[] profile(int side) {
    if (across(side) < side) {
      return MathArrays.scale(-1, profile(across(side)));
    }
    Face face = face(side);
    double[] profile = new double[d];
    double worst = Math.abs(face.outflow);
    if (worst > 0 && d > 1 && d == mesh.gdim()) {
      double[] fit = fit(side);
      for (int k = 0; k < d; k++) {
        double[] vertex = mesh.point(mesh.vertex(side / (d + 1), k < side % (d + 1) ? k : k + 1));
        double[] row = row(face.normal, vertex, side);
        for (int m = d; m < row.length; m++) {
          profile[k] += row[m] * fit[m];
        }
        worst = Math.max(worst, -2 * Math.signum(face.outflow) * profile[k]);
      }
    }
    for (int k = 0; k < d; k++) {
      profile[k] = worst == 0 ? 0 : face.outflow + profile[k] * Math.abs(face.outflow) / worst;
    }
    return profile;
  }

  /** The other side of a plain facet between two cells, and otherwise the side itself. */
  private int across(int side) {
    int other = flux.next(side);
    return flux.label(side).isEmpty() && flux.next(other) == side ? other : side;
  }

  /** The value and then the gradient of the linear field, by least squares. */
  private double[] fit(int side) {
    Set<Integer> cells = new TreeSet<>(List.of(side / (d + 1), across(side) / (d + 1)));
    for (int ring = 0; ring < REACH; ring++) {
      for (int cell : List.copyOf(cells)) {
        IntStream.rangeClosed(0, d).forEach(j -> cells.add(across(cell * (d + 1) + j) / (d + 1)));
      }
    }
    int n = d + d * d;
    double[][] gram = new double[n][n];
    double[] right = new double[n];
    for (int cell : cells) {
      for (int j = 0; j <= d; j++) {
        Face face = face(cell * (d + 1) + j);
        double weight = 1 / MathArrays.linearCombination(face.normal, face.normal);
        double[] row = row(face.normal, face.middle, side);
        for (int p = 0; p < n; p++) {
          right[p] += weight * row[p] * face.outflow;
          for (int q = 0; q < n; q++) {
            gram[p][q] += weight * row[p] * row[q];
          }
        }
      }
    }
    // What too few cells leave open stays zero.
    IntStream.range(d, n).forEach(p -> gram[p][p] += 1e-9);
    return new LUDecomposition(new Array2DRowRealMatrix(gram, false), 0)
        .getSolver()
        .solve(new ArrayRealVector(right, false))
        .toArray();
  }

  /** How a normal flow at a point depends on the linear field about a side's middle. */
  private double[] row(double[] normal, double[] point, int side) {
    Face origin = face(side);
    double length = Math.pow(MathArrays.safeNorm(origin.normal), 1.0 / (d - 1));
    double[] row = Arrays.copyOf(normal, d + d * d);
    for (int m = 0; m < d * d; m++) {
      row[d + m] = normal[m / d] * (point[m % d] - origin.middle[m % d]) / length;
    }
    return row;
  }

  private Face face(int side) {
    return faces.computeIfAbsent(
        side,
        unused -> {
          int cell = side / (d + 1);
          double[] middle = new double[d + 1];
          Arrays.setAll(middle, j -> j == side % (d + 1) ? 0 : 1.0 / d);
          double[] inward = mesh.barycentricGradients(cell)[side % (d + 1)];
          return new Face(
              totals.outflow(side),
              mesh.point(cell, middle),
              MathArrays.scale(-d * mesh.cellMeasure(cell), inward));
        });
  }
}
