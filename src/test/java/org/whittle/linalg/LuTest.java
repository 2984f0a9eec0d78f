package org.whittle.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.whittle.linalg.DirectFixtures.assertRefused;
import static org.whittle.linalg.DirectFixtures.backwardError;
import static org.whittle.linalg.DirectFixtures.dense;
import static org.whittle.linalg.DirectFixtures.denseSolve;
import static org.whittle.linalg.DirectFixtures.difference;
import static org.whittle.linalg.DirectFixtures.grid;
import static org.whittle.linalg.DirectFixtures.matrix;
import static org.whittle.linalg.DirectFixtures.operator;
import static org.whittle.linalg.DirectFixtures.randomBlock;
import static org.whittle.linalg.DirectFixtures.randomDefinite;
import static org.whittle.linalg.UnsuitableMatrixException.Reason.INDEFINITE;
import static org.whittle.linalg.UnsuitableMatrixException.Reason.NOT_FINITE;
import static org.whittle.linalg.UnsuitableMatrixException.Reason.SINGULAR;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.whittle.core.Parallel;

class LuTest {
  private final LinearSolver lu = LinearSolver.named("lu");

  /**
   * Shuffling the rows of a dominant matrix leaves zeros on the diagonal but keeps it well
   * conditioned.
   */
  @Property(tries = 120, seed = "2")
  void agreesWithDenseAlgebraWhenPivotsAreOffTheDiagonal(@ForAll long seed) {
    Random random = new Random(seed);
    SparsityPattern pattern = randomDefinite(random).pattern();
    int n = pattern.rows();
    List<Integer> rows = new ArrayList<>(IntStream.range(0, n).boxed().toList());
    Collections.shuffle(rows.subList(0, random.nextInt(n + 1)), random);
    Triplets entries = new Triplets(n, n);
    for (int i = 0; i < n; i++) {
      int count = pattern.rowStart()[i + 1] - pattern.rowStart()[i];
      entries.add(rows.get(i), i, random.nextBoolean() ? count + 1 : -count - 1);
      for (int k = pattern.rowStart()[i]; k < pattern.rowStart()[i + 1]; k++) {
        entries.add(rows.get(i), pattern.columnIndices()[k], random.nextDouble(-1, 1));
      }
    }
    SparseMatrix a = entries.toMatrix();
    Block b = randomBlock(n, 2, random);
    assertThat(difference(dense(lu.prepare(a).solve(b)), denseSolve(a, dense(b))))
        .isLessThan(1e-12);
  }

  @Example
  void solvesHelmholtzWithTheSameDigitsOnAnyThreads() {
    SparseMatrix a = operator(grid(3, 17), cell -> 1, -500);
    double[] b = new Random(1).doubles(a.rows()).toArray();
    double[] x = Parallel.withThreads(1, () -> lu.prepare(a).solve(b));
    assertThat(backwardError(a, x, b)).isLessThan(1e-14);
    assertArrayEquals(x, Parallel.withThreads(3, () -> lu.prepare(a).solve(b)));
  }

  @Example
  void solvesANeumannProblemWithALagrangeMultiplier() {
    SparseMatrix k = operator(grid(2, 40), cell -> 1, 0);
    int n = k.rows();
    Triplets saddle = new Triplets(n + 1, n + 1);
    for (int i = 0; i < n; i++) {
      for (int e = k.pattern().rowStart()[i]; e < k.pattern().rowStart()[i + 1]; e++) {
        saddle.add(i, k.pattern().columnIndices()[e], k.values()[e]);
      }
      saddle.add(i, n, 1e-8);
      saddle.add(n, i, 1e-8);
    }
    SparseMatrix a = saddle.toMatrix();
    double[] b = new Random(2).doubles(n + 1).toArray();
    assertThat(backwardError(a, lu.prepare(a).solve(b), b)).isLessThan(1e-12);
    assertRefused(() -> Cholesky.of(a), INDEFINITE);
  }

  @Example
  void refusesSingularMatrices() {
    assertRefused(() -> lu.prepare(matrix(new double[] {1, 2}, new double[] {0, 0})), SINGULAR);
    assertRefused(
        () ->
            lu.prepare(
                matrix(
                    new double[] {0.1, 0.2, 0.3},
                    new double[] {0.4, 0.5, 0.6},
                    new double[] {0.7, 0.8, 0.9})),
        SINGULAR);
    assertRefused(() -> lu.prepare(matrix(new double[] {Double.NaN})), NOT_FINITE);

    // Convection and diffusion with no boundary condition: each row sums to zero.
    SparseMatrix a = operator(grid(2, 50), cell -> 1, 0);
    for (int i = 0; i < a.rows(); i++) {
      if (a.pattern().find(i, i + 1) >= 0) {
        a.values()[a.pattern().find(i, i + 1)] -= 0.7;
        a.values()[a.pattern().find(i, i)] += 0.7;
      }
    }
    assertRefused(() -> lu.prepare(a), SINGULAR);
  }

  @Example
  void takesAnEmptyMatrix() {
    assertThat(lu.prepare(SparseMatrix.diagonal(new double[0])).solve(new double[0])).isEmpty();
  }
}
