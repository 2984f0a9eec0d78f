package org.whittle.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.whittle.linalg.DirectFixtures.assertRefused;
import static org.whittle.linalg.DirectFixtures.backwardError;
import static org.whittle.linalg.DirectFixtures.grid;
import static org.whittle.linalg.DirectFixtures.matrix;
import static org.whittle.linalg.DirectFixtures.operator;
import static org.whittle.linalg.DirectFixtures.randomBlock;
import static org.whittle.linalg.DirectFixtures.withoutCoordinates;
import static org.whittle.linalg.UnsuitableMatrixException.Reason.INDEFINITE;
import static org.whittle.linalg.UnsuitableMatrixException.Reason.NOT_FINITE;
import static org.whittle.linalg.UnsuitableMatrixException.Reason.NOT_SYMMETRIC;
import static org.whittle.linalg.UnsuitableMatrixException.Reason.SINGULAR;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.assembly.Assembly;
import org.whittle.core.Parallel;
import org.whittle.form.Expr;
import org.whittle.form.Measure;
import org.whittle.form.Operators;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

class CholeskyOnMeshesTest {
  @ParameterizedTest
  @CsvSource({"1, 4096, true", "2, 150, true", "2, 100, false", "3, 20, true", "3, 12, false"})
  void solvesToRoundingWithTheSameDigitsOnAnyThreads(int dim, int cells, boolean coordinates) {
    SparseMatrix operator = operator(grid(dim, cells), cell -> 1 + cell % 7, 1);
    Block b = randomBlock(operator.rows(), 37, new Random(1));
    List<double[]> solutions = new ArrayList<>();
    List<double[]> inverses = new ArrayList<>();
    for (int threads : new int[] {1, 2, 5}) {
      SparseMatrix a =
          new SparseMatrix(
              operator
                  .pattern()
                  .withCoordinates(
                      coordinates ? operator.pattern().coordinates() : new double[0][]),
              operator.values());
      Cholesky cholesky = Parallel.withThreads(threads, () -> Cholesky.of(a));
      Block x = Parallel.withThreads(threads, () -> cholesky.solve(b));
      for (int column : new int[] {0, 31, 36}) {
        assertThat(backwardError(a, x.column(column), b.column(column))).isLessThan(1e-13);
        assertArrayEquals(x.column(column), cholesky.solve(b.column(column)));
      }
      solutions.add(x.data());
      inverses.add(Parallel.withThreads(threads, cholesky::selectedInverse).values());
    }
    solutions.forEach(x -> assertArrayEquals(solutions.get(0), x));
    inverses.forEach(z -> assertArrayEquals(inverses.get(0), z));

    // Row i of A and of its inverse have the dot product 1.
    int[] start = operator.pattern().rowStart();
    double[] dots = new double[operator.rows()];
    Arrays.setAll(
        dots,
        i ->
            IntStream.range(start[i], start[i + 1])
                .mapToDouble(k -> operator.values()[k] * inverses.get(0)[k])
                .sum());
    assertThat(dots)
        .containsExactly(DoubleStream.generate(() -> 1).limit(dots.length).toArray(), within(1e-9));
  }

  @Test
  void threadsFactorOnePatternAtOnceAndReuseItsStorage() {
    Mesh mesh = grid(2, 40);
    SparseMatrix stiffness = operator(mesh, cell -> 1, 0);
    SparseMatrix mass = operator(mesh, cell -> 0, 1);
    double[] b = new Random(2).doubles(mass.rows()).toArray();
    List<Double> errors =
        Parallel.withThreads(
            4,
            () ->
                Parallel.map(
                    60,
                    i -> {
                      SparseMatrix a = stiffness.plus(1 + i, mass);
                      try (Cholesky cholesky = Cholesky.of(a)) {
                        return backwardError(a, cholesky.solve(b), b);
                      }
                    }));
    assertThat(errors).allMatch(error -> error < 1e-14);
  }

  @Test
  void closingTwiceGivesTheStorageAwayOnce() {
    SparseMatrix a = SparseMatrix.diagonal(new double[] {4});
    Cholesky closed = Cholesky.of(a);
    closed.close();
    closed.close();
    Cholesky first = Cholesky.of(a);
    Cholesky second = Cholesky.of(a.plus(3, a));
    assertThat(first.solve(new double[] {8})).containsExactly(2);
    assertThat(second.solve(new double[] {8})).containsExactly(0.5);
    assertThatThrownBy(() -> closed.solve(new double[1])).hasMessageContaining("closed");
  }

  @Test
  void takesAnEmptyMatrix() {
    Cholesky empty = Cholesky.of(SparseMatrix.diagonal(new double[0]));
    assertThat(empty.solve(new double[0])).isEmpty();
    assertThat(empty.solve(new Block(0, 9)).columns()).isEqualTo(9);
    assertThat(empty.logDeterminant()).isZero();
    assertThat(empty.selectedInverse().values()).isEmpty();
  }

  @Test
  void fillIsBelowGeorgesCountForNestedDissection() {
    SparseMatrix a = operator(grid(2, 127), cell -> 1, 1);
    double george = 31.0 / 4 * 128 * 128 * 7;
    assertThat((double) Cholesky.cost(a.pattern()).entries()).isLessThan(0.75 * george);
    assertThat((double) Cholesky.cost(withoutCoordinates(a).pattern()).entries())
        .isLessThan(0.75 * george);
  }

  @Test
  void aShuffledChainKeepsOneRowBelowEachPanel() {
    List<Integer> names = new ArrayList<>(IntStream.range(0, 1000).boxed().toList());
    Collections.shuffle(names, new Random(3));
    Triplets chain = new Triplets(1000, 1000);
    for (int i = 1; i < 1000; i++) {
      chain.add(names.get(i), names.get(i - 1), 1);
    }
    assertThat(Cholesky.cost(chain.toMatrix().pattern()).entries())
        .isLessThanOrEqualTo(250 * (10 + 4) + 8);
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "1, 7", "1, 3000", "2, 1", "2, 30", "2, 77", "3, 2", "3, 11"})
  void pureNeumannIsSingularInAnyUnits(int dim, int cells) {
    for (double unit : new double[] {1, 0.3, 1e-17, 7e21}) {
      for (double spread : new double[] {0, 3}) {
        Random random = new Random(cells);
        SparseMatrix a =
            operator(grid(dim, cells), cell -> unit * Math.exp(spread * random.nextGaussian()), 0);
        assertRefused(() -> Cholesky.of(a), SINGULAR);
        assertRefused(() -> LinearSolver.named("lu").prepare(a), SINGULAR);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 777, 5", "2, 20, 2", "2, 6, 5", "3, 3, 3"})
  void pureNeumannIsSingularAtHigherDegrees(int dim, int cells, int degree) {
    FunctionSpace space = FunctionSpace.of(grid(dim, cells), "P", degree);
    Expr product =
        Operators.inner(
            Operators.grad(Expr.trialFunction(space)), Operators.grad(Expr.testFunction(space)));
    SparseMatrix a = Assembly.matrix(product.times(Measure.CELLS));
    assertRefused(() -> Cholesky.of(a), SINGULAR);
    assertRefused(() -> LinearSolver.named("lu").prepare(a), SINGULAR);
  }

  @ParameterizedTest
  @CsvSource({
    "cholesky, 1, 4096",
    "cholesky, 2, 100",
    "cholesky, 3, 10",
    "lu, 1, 4096",
    "lu, 2, 100"
  })
  void aWeakReactionStillSolves(String solver, int dim, int cells) {
    Mesh mesh = grid(dim, cells);
    double[] ones = DoubleStream.generate(() -> 1).limit(mesh.numVertices()).toArray();
    double[] load = operator(mesh, cell -> 0, 1e-6).times(ones);
    assertThat(LinearSolver.named(solver).prepare(operator(mesh, cell -> 1, 1e-6)).solve(load))
        .containsExactly(ones, within(0.01));
  }

  @ParameterizedTest
  @CsvSource({"cholesky, 1e10", "cholesky, 1e-10", "lu, 1e10", "lu, 1e-10"})
  void aFloatingInclusionOfHighContrastStillSolves(String solver, double contrast) {
    Mesh mesh = grid(2, 64);
    SparseMatrix whole =
        operator(
            mesh,
            cell ->
                Arrays.stream(mesh.point(cell, new double[] {0.3, 0.3, 0.4}))
                        .allMatch(x -> Math.abs(x - 0.5) < 0.25)
                    ? contrast
                    : 1,
            0);
    SparseMatrix a =
        whole.submatrix(
            IntStream.range(0, whole.rows()).filter(v -> mesh.coordinate(v, 0) > 0).toArray());
    double[] b = new Random(4).doubles(a.rows()).toArray();
    assertThat(backwardError(a, LinearSolver.named(solver).prepare(a).solve(b), b))
        .isLessThan(1e-13);
  }

  @Test
  void saysWhyAMatrixIsUnsuitable() {
    SparseMatrix helmholtz = operator(grid(2, 30), cell -> 1, -0.01);
    assertRefused(() -> Cholesky.of(helmholtz), INDEFINITE);
    assertRefused(() -> Cholesky.of(matrix(new double[] {0, 1}, new double[] {1, 0})), INDEFINITE);
    assertRefused(
        () ->
            Cholesky.of(
                matrix(new double[] {1, 1, 0}, new double[] {1, 1, 1}, new double[] {0, 1, 1})),
        INDEFINITE);
    assertRefused(
        () -> Cholesky.of(SparseMatrix.diagonal(new double[] {1e30, -1e-30})), INDEFINITE);
    assertRefused(() -> Cholesky.of(matrix(new double[] {1, 0}, new double[] {0, 0})), SINGULAR);
    assertRefused(
        () -> Cholesky.of(matrix(new double[] {1, Double.NaN}, new double[] {0, 1})), NOT_FINITE);
    assertRefused(
        () -> Cholesky.of(SparseMatrix.diagonal(new double[] {Double.POSITIVE_INFINITY})),
        NOT_FINITE);
    assertRefused(
        () ->
            LinearSolver.named("cholesky")
                .prepare(matrix(new double[] {2, 1}, new double[] {0, 2})),
        NOT_SYMMETRIC);
    assertThatThrownBy(() -> Cholesky.of(matrix(new double[] {1, 2})))
        .hasMessageContaining("1 x 2");
    assertThatThrownBy(() -> Cholesky.of(matrix(new double[] {1})).solve(new double[3]))
        .hasMessageContaining("3 rows");
  }

  @Test
  void extremeScalesAndDecayingFactorsLoseNothing() {
    Mesh mesh = grid(2, 60);
    double[] b = new Random(5).doubles(mesh.numVertices(), 1, 2).toArray();
    for (double scale : new double[] {1e-200, 1, 1e200}) {
      SparseMatrix a =
          operator(mesh, cell -> 1e-9 * scale, 0).plus(scale, SparseMatrix.diagonal(b));
      assertThat(backwardError(a, Cholesky.of(a).solve(b), b)).isLessThan(1e-15);
    }
  }
}
