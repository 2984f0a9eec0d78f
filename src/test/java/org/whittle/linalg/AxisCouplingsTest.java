package org.whittle.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.linalg.DirectFixtures.assertRefused;
import static org.whittle.linalg.DirectFixtures.grid;
import static org.whittle.linalg.DirectFixtures.operator;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AxisCouplingsTest {
  /** A diffusion with strong contrasts, made definite on its diagonal. */
  private static SparseMatrix diffusion(int dim, int cells) {
    Random random = new Random(1);
    SparseMatrix a = operator(grid(dim, cells), cell -> Math.exp(3 * random.nextGaussian()), 0);
    for (int i = 0; i < a.rows(); i++) {
      a.values()[a.pattern().find(i, i)] *= 1.01;
    }
    return a;
  }

  @ParameterizedTest
  @CsvSource({"2, 37", "3, 11"})
  void aGridKeepsItsStencilAndItsSolution(int dim, int cells) {
    SparseMatrix a = diffusion(dim, cells);
    SparseMatrix trimmed = SolverChoice.trimmed(a);
    int edges = dim * cells * a.rows() / (cells + 1);
    assertThat(trimmed.pattern().entries()).isEqualTo(a.rows() + 2 * edges);
    assertThat(SolverChoice.trimmed(a.copy()).pattern()).isSameAs(trimmed.pattern());
    assertThat(Cholesky.cost(trimmed.pattern()).flops())
        .isLessThan(0.7 * Cholesky.cost(a.pattern()).flops());

    double[] x = new Random(2).doubles(a.rows()).toArray();
    for (String solver : new String[] {"auto", "cholesky"}) {
      assertThat(LinearSolver.named(solver).prepare(a).solve(a.times(x)))
          .containsExactly(x, within(1e-11));
    }
  }

  @Test
  void oneEntryOffTheAxesKeepsTheWholePattern() {
    SparseMatrix grid = diffusion(2, 12);
    int[] start = grid.pattern().rowStart();
    SparseMatrix stencil = SolverChoice.trimmed(grid);
    int tried = 0;
    for (int i = 0; i < grid.rows(); i++) {
      for (int k = start[i]; k < start[i + 1]; k++) {
        if (stencil.pattern().find(i, grid.pattern().columnIndices()[k]) < 0) {
          SparseMatrix a = grid.copy();
          a.values()[k] = 1e-13 * a.get(i, i);
          assertThat(SolverChoice.trimmed(a)).isSameAs(a);
          a.values()[k] = Double.NaN;
          assertRefused(
              () -> LinearSolver.named("cholesky").prepare(a),
              UnsuitableMatrixException.Reason.NOT_FINITE);
          tried++;
        }
      }
    }
    assertThat(tried).isEqualTo(2 * 12 * 12);
  }
}
