package org.whittle.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.whittle.linalg.DirectFixtures.dense;
import static org.whittle.linalg.DirectFixtures.denseSolve;
import static org.whittle.linalg.DirectFixtures.difference;
import static org.whittle.linalg.DirectFixtures.grid;
import static org.whittle.linalg.DirectFixtures.operator;
import static org.whittle.linalg.DirectFixtures.randomBlock;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import no.uib.cipr.matrix.Matrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.core.Parallel;
import org.whittle.mesh.Mesh;

class ShiftedSumTest {
  private static final double[] WEIGHTS = {0.5, 2, -1, 30, 4, 1, 7, 0.1, 900, 5};
  private static final double[] SHIFTS = {0, 0.3, 2, 10, 70, 400, 3e3, 1e4, 1e6, 1e12};

  private final Mesh mesh = grid(2, 12);
  private final SparseMatrix k = operator(mesh, cell -> 1, 2);
  private final SparseMatrix consistent = operator(mesh, cell -> 0, 1);
  private final Block b = randomBlock(k.rows(), 45, new Random(1));

  @ParameterizedTest
  @CsvSource({"0, false", "0.01, false", "0, true", "0.01, true"})
  void equalsTheDenseSum(double constant, boolean lumped) {
    SparseMatrix m = lumped ? SparseMatrix.diagonal(consistent.diagonal()) : consistent;
    Matrix expected = denseSolve(m, dense(b)).scale(constant);
    for (int j = 0; j < SHIFTS.length; j++) {
      expected.add(WEIGHTS[j], denseSolve(k.plus(SHIFTS[j], m), dense(b)));
    }
    ShiftedSum sum = ShiftedSum.of(k, m, constant, WEIGHTS, SHIFTS, Long.MAX_VALUE);
    assertThat(difference(dense(sum.apply(List.of(b)).get(0)), expected)).isLessThan(1e-12);
  }

  @Test
  void digitsDependOnNeitherMemoryNorWidthNorThreads() {
    ShiftedSum resident = ShiftedSum.of(k, consistent, 0.5, WEIGHTS, SHIFTS, 1L << 30);
    assertThat(resident.isResident()).isTrue();
    List<double[]> expected =
        Parallel.withThreads(1, () -> resident.apply(List.of(b))).get(0).toColumns();
    int[] cuts = {0, 1, 3, 12, 45};
    List<Block> pieces =
        IntStream.range(1, cuts.length)
            .mapToObj(i -> Block.ofColumns(b.toColumns().subList(cuts[i - 1], cuts[i])))
            .toList();
    for (int factors : new int[] {0, 3, 10, 20}) {
      long bytes = factors * 8L * Cholesky.cost(k.pattern()).entries();
      ShiftedSum sum = ShiftedSum.of(k, consistent, 0.5, WEIGHTS, SHIFTS, bytes);
      assertThat(sum.isResident()).isEqualTo(factors > SHIFTS.length);
      for (List<Block> x : Parallel.withThreads(3, () -> Parallel.map(3, i -> sum.apply(pieces)))) {
        assertArrayEquals(
            expected.toArray(), x.stream().flatMap(block -> block.toColumns().stream()).toArray());
      }
    }
  }

  @Test
  void refusesMismatchedInput() {
    assertThatThrownBy(() -> ShiftedSum.of(k, consistent, 0, WEIGHTS, new double[2], 0))
        .hasMessageContaining("10 weights do not fit 2 shifts");
    ShiftedSum sum = ShiftedSum.of(k, consistent, 0, WEIGHTS, SHIFTS, 0);
    assertThatThrownBy(() -> sum.apply(List.of(new Block(5, 1)))).hasMessageContaining("5 x 1");
  }
}
