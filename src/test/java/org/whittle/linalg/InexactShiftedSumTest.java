package org.whittle.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.whittle.linalg.DirectFixtures.assertRefused;
import static org.whittle.linalg.DirectFixtures.grid;
import static org.whittle.linalg.DirectFixtures.operator;
import static org.whittle.linalg.DirectFixtures.randomBlock;
import static org.whittle.linalg.DirectFixtures.randomDefinite;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.core.Parallel;
import org.whittle.linalg.internal.chebyshev.IteratedInverse;
import org.whittle.mesh.Mesh;

/** Terms that may have an error: iterated ones, and those whose factors are pruned. */
class InexactShiftedSumTest {
  private static ShiftedSum term(SparseMatrix k, SparseMatrix m, double shift, double tolerance) {
    return ShiftedSum.of(
        k, m, 0, new double[] {1}, new double[] {shift}, new double[] {tolerance}, 1L << 30);
  }

  private static UnaryOperator<List<Block>> solver(IteratedInverse inverse) {
    return b -> {
      Block x = new Block(b.get(0).rows(), b.get(0).columns());
      IteratedInverse.addSolutions(List.of(inverse), new double[] {1}, b.get(0), x, 0);
      return List.of(x);
    };
  }

  /** The worst relative error in the energy norm, for noise, a smooth load and a point load. */
  private static double error(UnaryOperator<List<Block>> term, SparseMatrix a) {
    Block b = randomBlock(a.rows(), 6, new Random(2));
    for (int i = 0; i < a.rows(); i++) {
      b.set(i, 0, a.get(i, i));
      b.set(i, 1, i == a.rows() / 3 ? 1 : 0);
    }
    Block exact = Cholesky.of(a).solve(b);
    Block difference = term.apply(List.of(b)).get(0);
    Arrays.setAll(difference.data(), i -> difference.data()[i] - exact.data()[i]);
    double[] errors = a.quadraticForms(difference);
    double[] norms = a.quadraticForms(exact);
    return IntStream.range(0, 6)
        .mapToDouble(j -> Math.sqrt(errors[j] / norms[j]))
        .max()
        .orElseThrow();
  }

  @ParameterizedTest
  @CsvSource({"1e-2, 1", "1e-3, 1", "1e-3, 100"})
  void aDominantMassIsIteratedWithinTheTolerance(double tolerance, double contrast) {
    Mesh mesh = grid(3, 22);
    SparseMatrix k = operator(mesh, cell -> cell % 7 == 0 ? 1 / contrast : 1, 1);
    SparseMatrix m = operator(mesh, cell -> 0, 1);
    for (double shift : new double[] {5e3, 1e5, 1e12}) {
      ShiftedSum term = term(k, m, shift, tolerance);
      assertThat(term.iteratedTerms()).isOne();
      assertThat(term.isExact()).isFalse();
      assertThat(error(term::apply, k.plus(shift, m))).isBetween(tolerance / 1000, tolerance);
    }
  }

  @ParameterizedTest
  @CsvSource({"1e-7, 1", "1e-7, 1e6", "1e-10, 1"})
  void aPrunedFactorSolvesWithinTheTolerance(double tolerance, double contrast) {
    Mesh mesh = grid(2, 100);
    SparseMatrix k = operator(mesh, cell -> cell / 3000 % 2 == 0 ? 1 / contrast : 1, 1);
    SparseMatrix m = operator(mesh, cell -> 0, 1);
    double worst = 0;
    for (double shift : new double[] {0, 300, 1e4, 1e6}) {
      ShiftedSum term = term(k, m, shift, tolerance);
      assertThat(term.iteratedTerms()).isZero();
      worst = Math.max(worst, error(term::apply, k.plus(shift, m)));
    }
    // Above rounding, so entries were dropped.
    assertThat(worst).isBetween(tolerance / 1e4, tolerance);
  }

  @Test
  void disconnectedAndIrregularMatricesAreIteratedWithinTheTolerance() {
    Random random = new Random(3);
    int iterated = 0;
    for (int trial = 0; trial < 200; trial++) {
      SparseMatrix k = randomDefinite(random);
      SparseMatrix m = SparseMatrix.diagonal(k.diagonal());
      double shift = Math.pow(10, 6 * random.nextDouble() - 1);
      SparseMatrix a = k.plus(shift, m);
      Optional<IteratedInverse> inverse = Eigenbounds.iteration(a, 1e-4, 100);
      if (inverse.isPresent()) {
        iterated++;
        assertThat(error(solver(inverse.get()), a)).as("trial %d", trial).isLessThan(1e-4);
      }
    }
    assertThat(iterated).isGreaterThan(150);
  }

  @Test
  void digitsDependOnNeitherMemoryNorWidthNorThreads() {
    Mesh mesh = grid(3, 16);
    SparseMatrix k = operator(mesh, cell -> 1, 1);
    SparseMatrix m = operator(mesh, cell -> 0, 1);
    double[] weights = {1, 2, 30, 400};
    double[] shifts = {1, 300, 1e4, 1e5};
    double[] tolerances = {1e-6, 1e-12, 1e-2, 1e-2};
    Block b = randomBlock(k.rows(), 41, new Random(1));
    ShiftedSum resident = ShiftedSum.of(k, m, 0, weights, shifts, tolerances, 1L << 30);
    assertThat(resident.iteratedTerms()).isEqualTo(2);
    List<double[]> expected =
        Parallel.withThreads(1, () -> resident.apply(List.of(b))).get(0).toColumns();
    List<Block> pieces = new ArrayList<>();
    for (int[] cut : new int[][] {{0, 1}, {1, 4}, {4, 9}, {9, 41}}) {
      pieces.add(Block.ofColumns(b.toColumns().subList(cut[0], cut[1])));
    }
    ShiftedSum frugal = ShiftedSum.of(k, m, 0, weights, shifts, tolerances, 0);
    assertThat(frugal.isResident()).isFalse();
    for (ShiftedSum sum : List.of(resident, frugal)) {
      List<Block> x = Parallel.withThreads(3, () -> sum.apply(pieces));
      assertArrayEquals(
          expected.toArray(), x.stream().flatMap(block -> block.toColumns().stream()).toArray());
    }
  }

  @ParameterizedTest
  @CsvSource({"1e-4, 1", "1e-8, 1", "1e-8, 30", "1e-12, 1"})
  void everyTermOnASolidIsIteratedWithinItsTolerance(double tolerance, double contrast) {
    Mesh mesh = grid(3, 24);
    SparseMatrix k = operator(mesh, cell -> cell % 7 == 0 ? 1 / contrast : 1, 200);
    SparseMatrix m = operator(mesh, cell -> 0, 1);
    for (double shift : new double[] {0, 1e5}) {
      IteratedTerms term =
          IteratedTerms.all(
                  k, m, new double[] {1}, new double[] {shift}, new double[] {tolerance}, 1L << 30)
              .orElseThrow();
      assertThat(error(term::apply, k.plus(shift, m))).isBetween(tolerance / 1000, tolerance);
    }
  }

  @Test
  void aLongIterationKeepsItsRoundingErrorsSmall() {
    SparseMatrix a = operator(grid(2, 40), cell -> 1, 40);
    var inverse = Eigenbounds.iteration(a, 1e-13, 100).orElseThrow();
    assertThat(Eigenbounds.iteration(a, 1e-13, 50)).isEmpty();
    assertThat(error(solver(inverse), a)).isLessThan(1e-13);
  }

  @ParameterizedTest
  @ValueSource(doubles = {10, 100})
  void theLoneSlowModeOfAStiffInclusionIsFound(double contrast) {
    Mesh mesh = grid(3, 16);
    SparseMatrix a = operator(mesh, cell -> cell / 12 == 1100 ? contrast : 1, 2000);
    var inverse = Eigenbounds.iteration(a, 1e-6, 1000).orElseThrow();
    assertThat(error(solver(inverse), a)).isLessThan(1e-6);
    SparseMatrix stiffer = operator(mesh, cell -> cell / 12 == 1100 ? 1e3 * contrast : 1, 2000);
    assertThat(Eigenbounds.iteration(stiffer, 1e-6, 100)).isEmpty();
  }

  @Test
  void allTermsAreIteratedOnlyIfEachIsFastInexactAndFits() {
    Mesh mesh = grid(3, 16);
    SparseMatrix k = operator(mesh, cell -> 1, 1e-3);
    SparseMatrix m = operator(mesh, cell -> 0, 1);
    double[] ones = {1, 1};
    double[] large = {1e3, 1e4};
    double[] loose = {1e-6, 1e-6};
    assertThat(IteratedTerms.all(k, m, ones, large, loose, 1L << 30)).isPresent();
    assertThat(IteratedTerms.all(k, m, ones, new double[] {1e4, 0}, loose, 1L << 30)).isEmpty();
    assertThat(IteratedTerms.all(k, m, ones, large, new double[] {1e-6, 0}, 1L << 30)).isEmpty();
    assertThat(IteratedTerms.all(k, m, ones, large, loose, 1000)).isEmpty();
  }

  @Test
  void anIndefiniteTermIsRefusedAndNotIterated() {
    Mesh mesh = grid(3, 16);
    SparseMatrix m = operator(mesh, cell -> 0, 1);
    SparseMatrix k = m.plus(0, m);
    k.values()[0] *= -1e6;
    assertRefused(() -> term(k, m, 1e3, 1e-2), UnsuitableMatrixException.Reason.INDEFINITE);
  }

  @Test
  void eachShiftNeedsATolerance() {
    SparseMatrix m = operator(grid(2, 2), cell -> 0, 1);
    assertThatThrownBy(() -> ShiftedSum.of(m, m, 0, new double[2], new double[2], new double[1], 0))
        .hasMessageContaining("1 tolerances do not fit 2 shifts");
  }
}
