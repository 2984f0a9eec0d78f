package org.whittle.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import no.uib.cipr.matrix.DenseCholesky;
import no.uib.cipr.matrix.DenseMatrix;
import no.uib.cipr.matrix.Matrices;
import no.uib.cipr.matrix.Matrix;
import no.uib.cipr.matrix.NotConvergedException;
import no.uib.cipr.matrix.SymmDenseEVD;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.mesh.Grids;

class EigenboundsTest {
  /** Those of U^-T K U^-1 with M = U^T U, by LAPACK. */
  private static double[] eigenvalues(SparseMatrix K, SparseMatrix M) throws NotConvergedException {
    Lapack.prepare();
    int n = K.rows();
    Matrix inverse =
        DenseCholesky.factorize(DirectFixtures.dense(M))
            .getU()
            .solve(Matrices.identity(n), new DenseMatrix(n, n));
    Matrix half = DirectFixtures.dense(K).mult(inverse, new DenseMatrix(n, n));
    return SymmDenseEVD.factorize(inverse.transAmult(half, new DenseMatrix(n, n))).getEigenvalues();
  }

  @ParameterizedTest
  @CsvSource({
    "1, 1, 1, 3",
    "1, 150, 1, 1.5",
    "1, 30, 5, 1.5",
    "2, 13, 1, 2",
    "2, 6, 2, 2.5",
    "2, 3, 5, 6",
    "3, 5, 1, 2",
    "3, 2, 3, 8"
  })
  void enclosesTheSpectrum(int dim, int cells, int degree, double slack)
      throws NotConvergedException {
    double[][] axes = new double[dim][];
    Arrays.setAll(
        axes,
        d -> IntStream.rangeClosed(0, cells).mapToDouble(i -> Math.pow(i, 1 + d / 2.0)).toArray());
    Random random = new Random(1);
    var matrices = EllipticMatrices.of(Grids.tensor(axes), degree, cell -> 1 + random.nextDouble());
    SparseMatrix M = matrices.mass();
    SparseMatrix K = matrices.stiffness().plus(0.3, SparseMatrix.diagonal(M.diagonal()));
    double[] exact = eigenvalues(K, M);
    assertThat(Eigenbounds.upper(K, M) / exact[exact.length - 1]).isBetween(1.0, slack);
    for (double tolerance : new double[] {1e-2, 1e-10}) {
      assertThat(Eigenbounds.lowest(Cholesky.of(K), M, tolerance) / exact[0])
          .isCloseTo(1, within(tolerance));
    }
  }

  @Test
  void matchesTheClosedFormsOnAFineInterval() {
    int cells = 4096;
    var matrices = EllipticMatrices.of(1, cells, 1);
    int[] interior = IntStream.range(1, cells).toArray();
    SparseMatrix K = matrices.stiffness().submatrix(interior);
    SparseMatrix M = matrices.mass().submatrix(interior);
    double square = (double) cells * cells;
    double sine = Math.sin(Math.PI / (2 * cells));
    double lowest = 12 * square * sine * sine / (3 - 2 * sine * sine);
    assertThat(Eigenbounds.lowest(Cholesky.of(K), M, 1e-8) / lowest).isCloseTo(1, within(1e-8));
    assertThat(Eigenbounds.upper(K, M) / square).isBetween(12.0, 14.0);
    SparseMatrix lumped = SparseMatrix.diagonal(matrices.rowSums()).submatrix(interior);
    assertThat(Eigenbounds.upper(K, lumped) / square).isBetween(4.0, 4.001);
    // A large shift crowds the lowest eigenvalues together.
    assertThat(Eigenbounds.lowest(Cholesky.of(K.plus(1e6, M)), M, 1e-6) / (1e6 + lowest))
        .isCloseTo(1, within(1e-6));
  }

  @Test
  void oneUnknown() {
    SparseMatrix K = SparseMatrix.diagonal(new double[] {6e200});
    SparseMatrix M = SparseMatrix.diagonal(new double[] {2});
    assertThat(Eigenbounds.upper(K, M) / 3e200).isBetween(1.0, 1 + 1e-9);
    assertThat(Eigenbounds.lowest(Cholesky.of(K), M, 1e-8) / 3e200).isCloseTo(1, within(1e-14));
  }

  @Test
  void refusesAMassThatIsNotDefinite() {
    SparseMatrix M = DirectFixtures.matrix(new double[] {1, 2}, new double[] {2, 1});
    assertThatThrownBy(() -> Eigenbounds.upper(M, M)).hasMessageContaining("mass matrix");
    assertThatThrownBy(() -> Eigenbounds.upper(M, SparseMatrix.diagonal(new double[] {1, 0})))
        .hasMessageContaining("KMV");
  }
}
