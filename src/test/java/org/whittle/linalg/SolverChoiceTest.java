package org.whittle.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.whittle.core.Memory;
import org.whittle.core.Notices;

class SolverChoiceTest {
  /** Finite differences on a lattice of five dimensions, whose fill is huge for its size. */
  private static SparseMatrix laplacian(int side) {
    int n = (int) Math.pow(side, 5);
    Triplets a = new Triplets(n, n);
    for (int i = 0; i < n; i++) {
      a.add(i, i, 100);
      for (int offset = 1; offset < n; offset *= side) {
        if (i / offset % side > 0) {
          a.add(i, i - offset, -1);
          a.add(i - offset, i, -1);
        }
      }
    }
    return a.toMatrix();
  }

  @Test
  void theCopiesMustFitTheHeapTogether() {
    SparsityPattern pattern = laplacian(5).pattern();
    int filling = (int) (Memory.limit() / Cholesky.cost(pattern).bytes());
    assertThat(SolverChoice.factorFits(pattern, filling / 2)).isTrue();
    assertThat(SolverChoice.factorFits(pattern, filling)).isFalse();
    assertThat(SolverChoice.factorFits(laplacian(2).pattern(), 1000)).isTrue();
  }

  @Test
  void aHugeFactorGoesToMultigridAndSaysSo() {
    SparseMatrix a = laplacian(12);
    List<String> notices = new ArrayList<>();
    PreparedSolver solver =
        Notices.redirect(notices::add, () -> LinearSolver.named("auto").prepare(a));
    assertThat(notices)
        .anyMatch(notice -> notice.matches(".*about .* GB.*\"multigrid\" is used.*\"cholesky\".*"));
    double[] ones = new double[a.rows()];
    Arrays.fill(ones, 1);
    assertThat(
            Arrays.stream(solver.solve(a.times(ones)))
                .map(u -> Math.abs(u - 1))
                .max()
                .orElseThrow())
        .isLessThan(1e-8);
  }

  @Test
  void onlyAnIndefiniteMatrixDrawsANotice() {
    double[] b = {3, 3};
    LinearSolver auto = LinearSolver.named("auto");
    List<String> notices = new ArrayList<>();
    Function<SparseMatrix, double[]> solve =
        a -> Notices.redirect(notices::add, () -> auto.prepare(a).solve(b));
    double[] ones = {1, 1};
    assertThat(solve.apply(DirectFixtures.matrix(new double[] {2, 1}, new double[] {1, 2})))
        .containsExactly(ones, within(1e-15));
    assertThat(solve.apply(DirectFixtures.matrix(new double[] {2, 1}, new double[] {0, 3})))
        .containsExactly(ones, within(1e-15));
    assertThat(notices).isEmpty();
    assertThat(solve.apply(DirectFixtures.matrix(new double[] {1, 2}, new double[] {2, 1})))
        .containsExactly(ones, within(1e-15));
    assertThat(notices).singleElement().asString().contains("not positive definite", "\"lu\"");
  }
}
