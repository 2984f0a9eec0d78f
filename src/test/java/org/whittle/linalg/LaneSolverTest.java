package org.whittle.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.linalg.DirectFixtures.grid;
import static org.whittle.linalg.DirectFixtures.operator;
import static org.whittle.linalg.DirectFixtures.randomBlock;
import static org.whittle.linalg.DirectFixtures.randomDefinite;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class LaneSolverTest {
  private static Block lanes(LaneSolver solver, List<SparseMatrix> matrices) {
    return Block.ofColumns(
        matrices.stream()
            .map(a -> Arrays.stream(solver.entries()).mapToDouble(k -> a.values()[k]).toArray())
            .toList());
  }

  private static SparseMatrix withDiagonalTimes(SparseMatrix a, double factor) {
    SparseMatrix result = a.copy();
    for (int i = 0; i < a.rows(); i++) {
      result.values()[a.pattern().find(i, i)] *= factor;
    }
    return result;
  }

  @Property(tries = 120, seed = "1")
  void agreesWithOneFactorAtATime(@ForAll long seed) {
    Random random = new Random(seed);
    SparseMatrix a = randomDefinite(random);
    List<SparseMatrix> matrices =
        IntStream.range(0, 1 + random.nextInt(8))
            .mapToObj(j -> withDiagonalTimes(a, 1 + j))
            .toList();
    Block b = randomBlock(a.rows(), matrices.size(), random);
    LaneSolver solver = LaneSolver.of(a.pattern(), () -> a).orElseThrow();

    Block x = b.copy();
    assertThat(solver.solve(lanes(solver, matrices), x).stream()).isEmpty();

    for (int j = 0; j < matrices.size(); j++) {
      assertThat(x.column(j))
          .containsExactly(Cholesky.of(matrices.get(j)).solve(b.column(j)), within(1e-11));
    }
  }

  @Property(tries = 30, seed = "2")
  void badMatricesAreNamedAndChangeNoDigitOfTheOthers(@ForAll long seed) {
    Random random = new Random(seed);
    SparseMatrix a = randomDefinite(random);
    LaneSolver solver = LaneSolver.of(a.pattern(), () -> a).orElseThrow();
    Block x = randomBlock(a.rows(), 4, random);
    Block alone = Block.ofColumns(List.of(x.column(2)));
    List<SparseMatrix> matrices =
        List.of(
            withDiagonalTimes(a, -1),
            withDiagonalTimes(a, Double.NaN),
            a,
            new SparseMatrix(a.pattern()));

    assertThat(solver.solve(lanes(solver, matrices), x).stream()).containsExactly(0, 1, 3);

    solver.solve(lanes(solver, List.of(a)), alone);
    assertThat(x.column(2)).containsExactly(alone.column(0));
  }

  /** Of a grid's columns, most are eliminated one by one and the rest in panels. */
  @Test
  void oneNegativePivotIsFoundInAnyColumn() {
    SparseMatrix a = operator(grid(2, 20), cell -> 1 + cell % 3, 1);
    LaneSolver solver = LaneSolver.of(a.pattern(), () -> a).orElseThrow();
    for (int i = 0; i < a.rows(); i++) {
      SparseMatrix bad = a.copy();
      bad.values()[a.pattern().find(i, i)] *= -1;
      Block x = randomBlock(a.rows(), 2, new Random(i));
      double[] b = x.column(0);

      assertThat(solver.solve(lanes(solver, List.of(a, bad)), x).stream()).containsExactly(1);
      assertThat(a.times(x.column(0))).containsExactly(b, within(1e-10));
    }
  }
}
