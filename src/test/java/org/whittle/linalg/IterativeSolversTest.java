package org.whittle.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Parallel;
import org.whittle.linalg.UnsuitableMatrixException.Reason;

class IterativeSolversTest {
  private static double[] random(int length, long seed) {
    return new Random(seed).doubles(length, -1, 1).toArray();
  }

  /** The solver must recover a solution, smooth plus rough, from its own load. */
  private static void assertSolves(String id, SparseMatrix a) {
    double[] expected = Arrays.stream(random(a.rows(), 1)).map(x -> x + 2).toArray();
    double[] b = a.times(expected);
    double[] given = b.clone();
    assertThat(LinearSolver.named(id).prepare(a).solve(given))
        .containsExactly(expected, within(1e-7));
    assertThat(given).isEqualTo(b);
  }

  private static void assertRefused(String id, SparseMatrix a, Reason reason) {
    DirectFixtures.assertRefused(
        () -> LinearSolver.named(id).prepare(a).solve(random(a.rows(), 1)), reason);
  }

  private static SparseMatrix convection(int n) {
    Triplets a = new Triplets(n * n, n * n);
    for (int i = 0; i < n * n; i++) {
      a.add(i, i, 7);
      if (i % n > 0) {
        a.add(i, i - 1, -4);
        a.add(i - 1, i, -1);
      }
      if (i >= n) {
        a.add(i, i - n, -1);
        a.add(i - n, i, -1);
      }
    }
    return a.toMatrix();
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "multigrid", "cg", "gmres", "bicgstab"})
  void solvesEllipticProblems(String id) {
    assertSolves(id, SparseMatrix.diagonal(new double[] {3}));
    assertSolves(id, EllipticMatrices.of(1, 2, 1).dirichlet());
    assertSolves(id, EllipticMatrices.of(1, 500, 2).dirichlet());
    assertSolves(id, EllipticMatrices.of(3, 6, 2).dirichlet());
    Random random = new Random(3);
    var rough =
        EllipticMatrices.of(
            DirectFixtures.grid(2, 14), 3, cell -> Math.exp(2 * random.nextGaussian()));
    assertSolves(id, rough.dirichlet());
    for (double shift : new double[] {1, 1e4, 1e120}) {
      assertSolves(id, rough.stiffness().plus(shift, rough.mass()));
    }
  }

  /** Identity rows are 1e20 times the others here, and must not decide when the iteration ends. */
  @ParameterizedTest
  @ValueSource(strings = {"multigrid", "cg", "gmres", "bicgstab"})
  void unitsDoNotMatter(String id) {
    SparseMatrix a = EllipticMatrices.of(DirectFixtures.grid(2, 32), 1, cell -> 1e-20).dirichlet();
    assertSolves(id, a);
    PreparedSolver solver = LinearSolver.named(id).prepare(a);
    double[] b = random(a.rows(), 2);
    double[] tiny = solver.solve(Arrays.stream(b).map(x -> Math.scalb(x, -700)).toArray());
    assertThat(Arrays.stream(tiny).map(x -> Math.scalb(x, 700)).toArray())
        .isEqualTo(solver.solve(b));
    assertThat(solver.solve(new double[a.rows()])).containsOnly(0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"gmres", "bicgstab"})
  void solvesUnsymmetricAndSaddlePointSystems(String id) {
    assertSolves(id, convection(30));
    assertSolves(
        id,
        DirectFixtures.matrix(
            new double[] {2, 0, 1}, new double[] {0, 3, 1}, new double[] {1, 1, 0}));
  }

  @ParameterizedTest
  @CsvSource({"multigrid, 36", "cg, 10", "gmres, 10", "bicgstab, 10"})
  void threadsAndBlocksChangeNoDigit(String id, int cells) {
    var matrices = EllipticMatrices.of(3, cells, 1);
    SparseMatrix a = matrices.stiffness().plus(10, matrices.mass());
    List<double[]> loads =
        List.of(
            random(a.rows(), 1),
            new double[a.rows()],
            matrices.rowSums(),
            random(a.rows(), 2),
            random(a.rows(), 3));
    PreparedSolver alone = Parallel.withThreads(1, () -> LinearSolver.named(id).prepare(a));
    PreparedSolver shared = Parallel.withThreads(7, () -> LinearSolver.named(id).prepare(a));
    Block block = Parallel.withThreads(2, () -> shared.solve(Block.ofColumns(loads)));
    for (int j = 0; j < loads.size(); j++) {
      double[] b = loads.get(j);
      assertThat(block.column(j)).isEqualTo(Parallel.withThreads(1, () -> alone.solve(b)));
    }
    assertThat(Parallel.withThreads(7, () -> shared.solve(loads.get(0))))
        .isEqualTo(block.column(0));
    assertThat(DoubleStream.of(block.column(2)).map(u -> Math.abs(u - 0.1)).max().orElseThrow())
        .isLessThan(1e-10);
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "multigrid", "cg", "gmres", "bicgstab"})
  void reportsSingularAndMalformedSystems(String id) {
    var matrices = EllipticMatrices.of(2, 16, 2);
    assertRefused(id, matrices.stiffness(), Reason.SINGULAR);
    assertRefused(id, SparseMatrix.diagonal(new double[] {1, 0}), Reason.SINGULAR);
    assertRefused(
        id,
        DirectFixtures.matrix(
            new double[] {1, 0, 0}, new double[] {0, 1, -1}, new double[] {0, -1, 1}),
        Reason.SINGULAR);
    assertRefused(id, SparseMatrix.diagonal(new double[] {1, Double.NaN}), Reason.NOT_FINITE);
    assertThatThrownBy(() -> LinearSolver.named(id).prepare(matrices.mass()).solve(new double[3]))
        .isInstanceOf(InvalidInputException.class);
    assertThatThrownBy(() -> LinearSolver.named(id).prepare(new Triplets(2, 3).toMatrix()))
        .isInstanceOf(InvalidInputException.class);
  }

  /** The null vector alternates in sign, so only the iteration can notice it. */
  @ParameterizedTest
  @ValueSource(strings = {"multigrid", "cg", "gmres", "bicgstab"})
  void anInconsistentSystemGetsNoAnswer(String id) {
    SparseMatrix a = EllipticMatrices.of(1, 900, 1).stiffness();
    Arrays.setAll(a.values(), k -> Math.abs(a.values()[k]));
    double[] b = new double[a.rows()];
    b[0] = 1;
    assertThatThrownBy(() -> LinearSolver.named(id).prepare(a).solve(b))
        .isInstanceOfAny(ComputationException.class, UnsuitableMatrixException.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"multigrid", "cg"})
  void conjugateGradientsRefuseOtherMatrices(String id) {
    assertRefused(id, convection(5), Reason.NOT_SYMMETRIC);
    assertRefused(id, SparseMatrix.diagonal(new double[] {1, -1}), Reason.INDEFINITE);
  }

  @Test
  void multigridNoticesAnIndefiniteMatrix() {
    var matrices = EllipticMatrices.of(2, 40, 1);
    assertRefused("multigrid", matrices.stiffness().plus(-50, matrices.mass()), Reason.INDEFINITE);
  }
}
