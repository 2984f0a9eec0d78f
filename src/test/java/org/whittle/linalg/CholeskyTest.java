package org.whittle.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.linalg.DirectFixtures.dense;
import static org.whittle.linalg.DirectFixtures.denseSolve;
import static org.whittle.linalg.DirectFixtures.difference;
import static org.whittle.linalg.DirectFixtures.randomBlock;
import static org.whittle.linalg.DirectFixtures.randomDefinite;

import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import no.uib.cipr.matrix.DenseCholesky;
import no.uib.cipr.matrix.DenseMatrix;
import no.uib.cipr.matrix.Matrices;
import no.uib.cipr.matrix.Matrix;

class CholeskyTest {
  @Property(tries = 120, seed = "1")
  void agreesWithDenseAlgebraOnRandomPatterns(@ForAll long seed) {
    Random random = new Random(seed);
    SparseMatrix a = randomDefinite(random);
    int n = a.rows();
    Block b = randomBlock(n, 1 + random.nextInt(70), random);
    Matrix inverse = denseSolve(a, Matrices.identity(n));
    try (Cholesky cholesky = Cholesky.of(a)) {
      Matrix expected = inverse.mult(dense(b), new DenseMatrix(n, b.columns()));
      assertThat(difference(dense(cholesky.solve(b)), expected)).isLessThan(1e-12);

      Matrix upper = DenseCholesky.factorize(dense(a)).getU();
      double logDeterminant =
          IntStream.range(0, n).mapToDouble(i -> 2 * Math.log(upper.get(i, i))).sum();
      assertThat(cholesky.logDeterminant()).isCloseTo(logDeterminant, within(1e-10));

      Block identity = new Block(n, n);
      IntStream.range(0, n).forEach(i -> identity.set(i, i, 1));
      Matrix root = dense(cholesky.solveUpper(identity));
      assertThat(difference(root.transBmult(root, new DenseMatrix(n, n)), inverse))
          .isLessThan(1e-12);

      SparseMatrix selected = cholesky.selectedInverse();
      assertThat(selected.pattern()).isSameAs(a.pattern());
      double[] entries = new double[a.pattern().entries()];
      for (int i = 0; i < n; i++) {
        for (int k = a.pattern().rowStart()[i]; k < a.pattern().rowStart()[i + 1]; k++) {
          entries[k] = inverse.get(i, a.pattern().columnIndices()[k]);
        }
      }
      assertThat(selected.values()).containsExactly(entries, within(1e-11));
    }
  }
}
