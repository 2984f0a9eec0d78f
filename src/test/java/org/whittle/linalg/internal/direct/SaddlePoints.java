package org.whittle.linalg.internal.direct;

import static org.whittle.Whittle.*;

import java.util.Random;
import org.whittle.assembly.Assembly;
import org.whittle.assembly.ConstraintMethod;
import org.whittle.form.Expr;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.Triplets;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;

/** Matrices [A B^T; B 0], built by hand so that they depend on no mixed space. */
final class SaddlePoints {
  private SaddlePoints() {}

  /** Taylor-Hood flow with a viscosity and a wind, in a box whose walls are the region. */
  static SparseMatrix stokes(
      Mesh mesh, double viscosity, double wind, Region walls, boolean zeroMean) {
    FunctionSpace velocities = vectorFunctionSpace(mesh, "P", 2);
    FunctionSpace pressures = functionSpace(mesh, "P", 1);
    Expr u = trialFunction(velocities);
    Expr v = testFunction(velocities);
    Expr q = testFunction(pressures);
    Expr flow =
        inner(grad(u), grad(v))
            .times(viscosity)
            .plus(grad(u.get(0)).get(0).times(v.get(0)).times(wind));
    SparseMatrix a = Assembly.matrix(flow.times(dx));
    SparseMatrix b = Assembly.matrix(div(u).times(q).times(dx));
    int n = a.rows() + b.rows() + (zeroMean ? 1 : 0);
    Triplets all = new Triplets(n, n);
    add(all, a, 0, 0);
    add(all, b, a.rows(), 0);
    add(all, b.transpose(), 0, a.rows());
    add(all, new SparseMatrix(pressures.pattern(pressures)), a.rows(), a.rows());
    double[] weights = Assembly.vector(q.times(dx));
    for (int i = 0; zeroMean && i < n - 1; i++) {
      all.add(i, n - 1, i < a.rows() ? 0 : weights[i - a.rows()]);
      all.add(n - 1, i, i < a.rows() ? 0 : weights[i - a.rows()]);
    }
    double[][] axes = new double[mesh.gdim()][n];
    for (int axis = 0; axis < axes.length; axis++) {
      axes[axis][n - 1] = 0.5;
      System.arraycopy(a.pattern().coordinates()[axis], 0, axes[axis], 0, a.rows());
      System.arraycopy(b.pattern().coordinates()[axis], 0, axes[axis], a.rows(), b.rows());
    }
    return ConstraintMethod.named("elimination")
        .matrix(placed(all, axes), dirichletBC(velocities, 0.0, walls).dofs());
  }

  /** The lowest Raviart-Thomas squares, with a log-normal conductivity that is new in each cell. */
  static SparseMatrix darcy(int side, double deviation) {
    int edges = side * (side + 1);
    int n = 2 * edges + side * side;
    Triplets all = new Triplets(n, n);
    double[][] axes = new double[2][n];
    Random random = new Random(1);
    for (int cell = 0; cell < side * side; cell++) {
      int[] at = {cell % side, cell / side};
      int p = 2 * edges + cell;
      double resistance = Math.exp(deviation * random.nextGaussian());
      for (int axis = 0; axis < 2; axis++) {
        axes[axis][p] = at[axis] + 0.5;
        int first = axis * edges + at[1 - axis] * (side + 1) + at[axis];
        for (int end = 0; end < 2; end++) {
          all.add(first + end, first + end, resistance / 3);
          all.add(first + end, first + 1 - end, resistance / 6);
          all.add(first + end, p, 2 * end - 1);
          all.add(p, first + end, 2 * end - 1);
          axes[axis][first + end] = at[axis] + end;
          axes[1 - axis][first + end] = at[1 - axis] + 0.5;
        }
      }
    }
    return placed(all, axes);
  }

  private static void add(Triplets all, SparseMatrix block, int top, int left) {
    for (int i = 0; i < block.rows(); i++) {
      for (int k = block.pattern().rowStart()[i]; k < block.pattern().rowStart()[i + 1]; k++) {
        all.add(top + i, left + block.pattern().columnIndices()[k], block.values()[k]);
      }
    }
  }

  private static SparseMatrix placed(Triplets all, double[][] axes) {
    SparseMatrix matrix = all.toMatrix();
    return new SparseMatrix(matrix.pattern().withCoordinates(axes), matrix.values());
  }
}
