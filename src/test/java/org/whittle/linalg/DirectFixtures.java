package org.whittle.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import no.uib.cipr.matrix.DenseMatrix;
import no.uib.cipr.matrix.DenseVector;
import no.uib.cipr.matrix.Matrix;
import org.whittle.mesh.Grids;
import org.whittle.mesh.Mesh;

/** Matrices and dense references for the tests of the direct solvers. */
final class DirectFixtures {
  private DirectFixtures() {}

  static Mesh grid(int dim, int cells) {
    double[] upper = new double[dim];
    int[] counts = new int[dim];
    Arrays.fill(upper, 1);
    Arrays.fill(counts, cells);
    return Grids.box(new double[dim], upper, counts);
  }

  /** The linear elements' matrix of -div(a grad u) + c u, with a given for each cell. */
  static SparseMatrix operator(Mesh mesh, IntToDoubleFunction a, double c) {
    int corners = mesh.tdim() + 1;
    Triplets sum = new Triplets(mesh.numVertices(), mesh.numVertices());
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      double[][] gradients = mesh.barycentricGradients(cell);
      double measure = mesh.cellMeasure(cell);
      double conductivity = a.applyAsDouble(cell);
      for (int i = 0; i < corners; i++) {
        for (int j = 0; j < corners; j++) {
          double entry =
              conductivity * dot(gradients[i], gradients[j])
                  + c * (i == j ? 2 : 1) / (corners * (corners + 1));
          sum.add(mesh.vertex(cell, i), mesh.vertex(cell, j), measure * entry);
        }
      }
    }
    double[][] coordinates = new double[mesh.gdim()][mesh.numVertices()];
    for (int axis = 0; axis < coordinates.length; axis++) {
      for (int v = 0; v < mesh.numVertices(); v++) {
        coordinates[axis][v] = mesh.coordinate(v, axis);
      }
    }
    SparseMatrix matrix = sum.toMatrix();
    return new SparseMatrix(matrix.pattern().withCoordinates(coordinates), matrix.values());
  }

  static SparseMatrix withoutCoordinates(SparseMatrix a) {
    return new SparseMatrix(a.pattern().withCoordinates(new double[0][]), a.values());
  }

  /**
   * A positive definite matrix that may be diagonal, disconnected, banded or nearly full, may have
   * a full row, zeros stored on one side only, and meaningless coordinates.
   */
  static SparseMatrix randomDefinite(Random random) {
    int n = 1 + random.nextInt(random.nextBoolean() ? 12 : 260);
    Triplets sum = new Triplets(n, n);
    int band = 1 + random.nextInt(n);
    boolean fullRow = random.nextInt(5) == 0;
    for (int i = 0; i < n; i++) {
      sum.add(i, i, 0.1 + random.nextDouble());
      if (fullRow) {
        addSquare(sum, i, n / 2, random);
      }
    }
    for (int edges = (int) (n * Math.pow(40, random.nextDouble()) / 4); edges > 0; edges--) {
      int i = random.nextInt(n);
      addSquare(sum, i, (i + random.nextInt(band)) % n, random);
    }
    for (int zeros = random.nextInt(3); zeros > 0; zeros--) {
      sum.add(random.nextInt(n), random.nextInt(n), 0);
    }
    double[][] coordinates = new double[random.nextInt(4)][];
    Arrays.setAll(coordinates, axis -> random.ints(n, 0, band).asDoubleStream().toArray());
    SparseMatrix matrix = sum.toMatrix();
    return new SparseMatrix(matrix.pattern().withCoordinates(coordinates), matrix.values());
  }

  private static void addSquare(Triplets sum, int i, int j, Random random) {
    double u = random.nextGaussian();
    double v = random.nextGaussian();
    sum.add(i, i, u * u);
    sum.add(j, j, v * v);
    sum.add(i, j, u * v);
    sum.add(j, i, u * v);
  }

  static SparseMatrix matrix(double[]... rows) {
    return SparseMatrix.fromMtj(new DenseMatrix(rows));
  }

  static Block randomBlock(int rows, int columns, Random random) {
    Block block = new Block(rows, columns);
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < columns; j++) {
        block.set(i, j, random.nextGaussian());
      }
    }
    return block;
  }

  static DenseMatrix dense(SparseMatrix a) {
    return new DenseMatrix(a.toMtj());
  }

  static DenseMatrix dense(Block block) {
    return new DenseMatrix(
        block.toColumns().stream().map(DenseVector::new).toArray(DenseVector[]::new));
  }

  static Matrix denseSolve(SparseMatrix a, Matrix b) {
    return dense(a).solve(b, new DenseMatrix(b.numRows(), b.numColumns()));
  }

  /** The largest difference, as a share of the largest expected entry. */
  static double difference(Matrix actual, Matrix expected) {
    return actual.copy().add(-1, expected).norm(Matrix.Norm.Maxvalue)
        / expected.norm(Matrix.Norm.Maxvalue);
  }

  /** The largest residual, each as a share of its row of |A| |x| + |b|. */
  static double backwardError(SparseMatrix a, double[] x, double[] b) {
    double[] image = a.times(x);
    double[] scale =
        new SparseMatrix(a.pattern(), Arrays.stream(a.values()).map(Math::abs).toArray())
            .times(Arrays.stream(x).map(Math::abs).toArray());
    double worst = 0;
    for (int i = 0; i < b.length; i++) {
      worst = Math.max(worst, Math.abs(image[i] - b[i]) / (scale[i] + Math.abs(b[i])));
    }
    return worst;
  }

  static void assertRefused(Runnable action, UnsuitableMatrixException.Reason reason) {
    assertThatThrownBy(action::run)
        .isInstanceOfSatisfying(
            UnsuitableMatrixException.class, e -> assertThat(e.reason()).isEqualTo(reason));
  }

  private static double dot(double[] x, double[] y) {
    return new DenseVector(x, false).dot(new DenseVector(y, false));
  }
}
