package org.whittle.linalg;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.BiPredicate;
import no.uib.cipr.matrix.*;
import no.uib.cipr.matrix.sparse.*;
import org.junit.jupiter.api.Test;

class MtjTest {
  private static final int N = 5;

  /** Distinct entries, symmetric in the places where they are. */
  private static Matrix dense(int rows, int columns, BiPredicate<Integer, Integer> where) {
    Matrix dense = new DenseMatrix(rows, columns);
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < columns; j++) {
        dense.set(i, j, !where.test(i, j) ? 0 : i == j ? 1 : 2 + i * j + 10 * (i + j));
      }
    }
    return dense;
  }

  private static void assertCopies(Matrix expected, Matrix... matrices) {
    for (Matrix matrix : matrices) {
      assertThat(Matrices.getArray(SparseMatrix.fromMtj(matrix).toMtj()))
          .as(matrix.getClass().getName())
          .isDeepEqualTo(Matrices.getArray(expected));
    }
  }

  @Test
  void symmetricClassesGiveBothTrianglesOnce() {
    for (int width : new int[] {0, 1, 2, N - 1}) {
      Matrix a = dense(N, N, (i, j) -> Math.abs(i - j) <= width);
      assertCopies(
          a,
          new UpperSymmBandMatrix(a, width),
          new LowerSymmBandMatrix(a, width),
          new UpperSPDBandMatrix(a, width),
          new LowerSPDBandMatrix(a, width),
          new UpperSymmBandMatrix(a, width) {},
          new UpperSymmPackMatrix(a),
          new LowerSymmPackMatrix(a),
          new UpperSPDPackMatrix(a),
          new LowerSPDPackMatrix(a),
          new UpperSymmDenseMatrix(a),
          new LowerSymmDenseMatrix(a),
          new UpperSPDDenseMatrix(a),
          new LowerSPDDenseMatrix(a));
    }
    Matrix a = dense(N, N, (i, j) -> Math.abs(i - j) <= 1);
    assertCopies(a, new SymmTridiagMatrix(a), new SPDTridiagMatrix(a), new TridiagMatrix(a));
  }

  @Test
  void triangularClassesKeepTheirUnitDiagonals() {
    Matrix u = dense(N, N, (i, j) -> i <= j && j <= i + 2);
    assertCopies(
        u,
        new BandMatrix(u, 0, 2),
        new UpperTriangBandMatrix(u, 2),
        new UnitUpperTriangBandMatrix(u, 2),
        new UpperTriangPackMatrix(u),
        new UnitUpperTriangPackMatrix(u),
        new UpperTriangDenseMatrix(u),
        new UnitUpperTriangDenseMatrix(u));
    Matrix l = dense(N, N, (i, j) -> j <= i && i <= j + 2);
    assertCopies(
        l,
        new BandMatrix(l, 2, 0),
        new LowerTriangBandMatrix(l, 2),
        new UnitLowerTriangBandMatrix(l, 2),
        new LowerTriangPackMatrix(l),
        new UnitLowerTriangPackMatrix(l),
        new LowerTriangDenseMatrix(l),
        new UnitLowerTriangDenseMatrix(l));
  }

  @Test
  void generalClassesMayBeOblongWithEmptyRowsAndColumns() {
    for (int rows : new int[] {3, N, 7}) {
      Matrix a = dense(rows, N, (i, j) -> i != 0 && j != 2 && (i + 2 * j) % 3 != 0);
      assertCopies(
          a,
          a,
          new CompRowMatrix(a),
          new CompColMatrix(a),
          new CompDiagMatrix(a),
          new FlexCompRowMatrix(a),
          new FlexCompColMatrix(a),
          new LinkedSparseMatrix(a),
          Matrices.synchronizedMatrix(a));
    }
    int[] order = {2, 0, 1, 4, 3};
    Matrix permutation = new DenseMatrix(N, N);
    for (int i = 0; i < N; i++) {
      permutation.set(i, order[i], 1);
    }
    assertCopies(permutation, new PermutationMatrix(order));
  }
}
