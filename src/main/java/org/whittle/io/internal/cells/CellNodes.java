package org.whittle.io.internal.cells;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.QRDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;

/**
 * Finds where a file has the nodes of its simplices of higher degree. VTK prescribes the {@link
 * Lattice}, but DOLFINx writes its element's own nodes, and curved cells move theirs.
 */
public final class CellNodes {
  private final RawMesh raw;
  private final int dim;

  /** The relative rounding of the file's coordinates. */
  private final double rounding;

  private final Map<Integer, Placement> regular = new HashMap<>();
  private @Nullable Placement latest;

  /** Barycentric coordinates, and the matrix from values there to values on the lattice. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Placement(Lattice lattice, double[][] nodes, @Nullable RealMatrix toLattice) {}

  public CellNodes(RawMesh raw, int dim) {
    this.raw = raw;
    this.dim = dim;
    boolean single =
        IntStream.range(0, raw.points.size())
            .allMatch(k -> (float) raw.points.get(k) == raw.points.get(k));
    rounding = single ? Math.ulp(1f) : 4 * Math.ulp(1.0);
  }

  /**
   * The values on a raw cell's lattice of the polynomial that has these values at its nodes. Each
   * row is a node, and each column a component.
   */
  public double[][] onLattice(int cell, int degree, double[][] values) {
    if (degree < 2 || raw.isOwn()) {
      return values;
    }
    RealMatrix matrix = placement(cell, degree).toLattice;
    return matrix == null
        ? values
        : matrix.multiply(new Array2DRowRealMatrix(values, false)).getData();
  }

  private Placement placement(int cell, int degree) {
    Placement even = regular.computeIfAbsent(degree, this::even);
    int[] points = raw.nodes(cell);
    double[][] offsets = new double[3][even.nodes.length];
    double largest = 0;
    for (int axis = 0; axis < 3; axis++) {
      for (int n = 0; n < even.nodes.length; n++) {
        double x = raw.points.get(3 * points[n] + axis);
        offsets[axis][n] = x - raw.points.get(3 * points[0] + axis);
        largest = Math.max(largest, Math.abs(x));
      }
    }
    double tolerance = 4 * rounding * largest;
    if (fits(even, offsets, tolerance)) {
      return even;
    }
    if (latest == null || latest.lattice != even.lattice || !fits(latest, offsets, tolerance)) {
      latest = measured(cell, even.lattice, new Array2DRowRealMatrix(offsets, false));
    }
    return latest;
  }

  private Placement even(int degree) {
    Lattice lattice = new Lattice(dim, degree);
    return new Placement(
        lattice,
        IntStream.range(0, lattice.size()).mapToObj(lattice::barycentric).toArray(double[][]::new),
        null);
  }

  private boolean fits(Placement placement, double[][] offsets, double tolerance) {
    for (double[] along : offsets) {
      for (int n = dim + 1; n < along.length; n++) {
        double miss = along[n];
        for (int i = 1; i <= dim; i++) {
          miss -= placement.nodes[n][i] * along[i];
        }
        if (!(Math.abs(miss) <= tolerance)) {
          return false;
        }
      }
    }
    return true;
  }

  /** A node off the cell's line or plane counts at its foot there. */
  private Placement measured(int cell, Lattice lattice, RealMatrix offsets) {
    RealMatrix local =
        new QRDecomposition(offsets.getSubMatrix(0, 2, 1, dim)).getSolver().solve(offsets);
    double[][] nodes = new double[lattice.size()][dim + 1];
    for (int n = 0; n < nodes.length; n++) {
      System.arraycopy(local.getColumn(n), 0, nodes[n], 1, dim);
      nodes[n][0] = 1 - Arrays.stream(nodes[n]).sum();
    }
    DecompositionSolver solver =
        new LUDecomposition(
                MatrixUtils.createRealMatrix(
                    Arrays.stream(nodes).map(lattice::basis).toArray(double[][]::new)))
            .getSolver();
    if (!solver.isNonSingular() || !Double.isFinite(local.getNorm())) {
      throw InvalidInputException.of(
          "%s has points that do not determine a polynomial of degree %s. Mend the cell, or save the function with degree 1.",
          raw.describe(cell), lattice.degree);
    }
    return new Placement(lattice, nodes, solver.getInverse());
  }
}
