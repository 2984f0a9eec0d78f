package org.whittle.linalg;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.whittle.element.FiniteElement;
import org.whittle.element.QuadratureRule;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/** The stiffness and mass matrices of Lagrange elements, by a plain loop over cells. */
record EllipticMatrices(FunctionSpace space, SparseMatrix stiffness, SparseMatrix mass) {
  static EllipticMatrices of(int dim, int cells, int degree) {
    return of(DirectFixtures.grid(dim, cells), degree, cell -> 1);
  }

  static EllipticMatrices of(Mesh mesh, int degree, IntToDoubleFunction conductivity) {
    FunctionSpace space = FunctionSpace.of(mesh, "P", degree);
    FiniteElement element = space.element();
    int dim = mesh.tdim();
    int size = element.size();
    double[][][][] slopes = new double[size][size][dim][dim];
    double[][] overlaps = new double[size][size];
    QuadratureRule rule = QuadratureRule.of(dim, 2 * degree);
    for (int q = 0; q < rule.size(); q++) {
      double[] point = rule.point(q);
      double[] phi = element.values(point);
      double[][] grad = new double[dim][];
      Arrays.setAll(grad, axis -> element.derivatives(List.of(axis), point));
      for (int ij = 0; ij < size * size; ij++) {
        int i = ij / size;
        int j = ij % size;
        overlaps[i][j] += rule.weight(q) * phi[i] * phi[j];
        for (int ab = 0; ab < dim * dim; ab++) {
          slopes[i][j][ab / dim][ab % dim] +=
              rule.weight(q) * grad[ab / dim][i] * grad[ab % dim][j];
        }
      }
    }
    SparsityPattern pattern = space.pattern(space);
    var matrices =
        new EllipticMatrices(space, new SparseMatrix(pattern), new SparseMatrix(pattern));
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      matrices.addCell(cell, conductivity.applyAsDouble(cell), slopes, overlaps);
    }
    return matrices;
  }

  private void addCell(int cell, double conductivity, double[][][][] slopes, double[][] overlaps) {
    double[][] gradients = space.mesh().barycentricGradients(cell);
    double measure = space.mesh().cellMeasure(cell);
    int dim = gradients.length - 1;
    for (int i = 0; i < overlaps.length; i++) {
      for (int j = 0; j < overlaps.length; j++) {
        double sum = 0;
        for (int a = 0; a < dim; a++) {
          for (int b = 0; b < dim; b++) {
            for (int axis = 0; axis < dim; axis++) {
              sum += slopes[i][j][a][b] * gradients[a + 1][axis] * gradients[b + 1][axis];
            }
          }
        }
        int k = mass.pattern().find(space.node(cell, i), space.node(cell, j));
        stiffness.values()[k] += measure * conductivity * sum;
        mass.values()[k] += measure * overlaps[i][j];
      }
    }
  }

  /** The stiffness matrix with identity rows, and stored zeros, on the unit cube's boundary. */
  SparseMatrix dirichlet() {
    boolean[] fixed = boundary();
    SparseMatrix a = stiffness.copy();
    for (int i = 0; i < fixed.length; i++) {
      for (int k = a.pattern().rowStart()[i]; k < a.pattern().rowStart()[i + 1]; k++) {
        int j = a.pattern().columnIndices()[k];
        if (fixed[i] || fixed[j]) {
          a.values()[k] = i == j ? 1 : 0;
        }
      }
    }
    return a;
  }

  boolean[] boundary() {
    boolean[] fixed = new boolean[mass.rows()];
    for (double[] axis : mass.pattern().coordinates()) {
      for (int i = 0; i < fixed.length; i++) {
        fixed[i] |= Math.abs(axis[i] - 0.5) > 0.5 - 1e-12;
      }
    }
    return fixed;
  }

  /** The integral of each basis function. */
  double[] rowSums() {
    double[] ones = new double[mass.rows()];
    Arrays.fill(ones, 1);
    return mass.times(ones);
  }
}
