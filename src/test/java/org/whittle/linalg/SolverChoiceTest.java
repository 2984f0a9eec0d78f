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
  void noKindOfMatrixDrawsANotice() {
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

    assertThat(solve.apply(DirectFixtures.matrix(new double[] {1, 2}, new double[] {2, 1})))
        .containsExactly(ones, within(1e-15));
    assertThat(notices).isEmpty();
  }

  @Test
  void aSolidIsIteratedForOneLoadAndFactoredForMany() {
    SparseMatrix small = DirectFixtures.operator(DirectFixtures.grid(3, 10), cell -> 1, 1);
    LinearSolver auto = LinearSolver.named("auto");
    assertThat(auto.prepare(small, 1)).isInstanceOf(Factorisation.class);
    SparseMatrix wide = laplacian(7);
    double[][] axes = new double[3][wide.rows()];
    for (int axis = 0, stride = 1; axis < 3; axis++, stride *= 7) {
      int step = stride;
      Arrays.setAll(axes[axis], i -> i / step % 7);
    }
    SparseMatrix a = new SparseMatrix(wide.pattern().withCoordinates(axes), wide.values());
    List<String> notices = new ArrayList<>();
    PreparedSolver once = Notices.redirect(notices::add, () -> auto.prepare(a, 1));
    assertThat(once).isNotInstanceOf(Factorisation.class);
    assertThat(notices).isEmpty();
    double[] ones = new double[a.rows()];
    Arrays.fill(ones, 1);
    assertThat(once.solve(a.times(ones))).containsExactly(ones, within(1e-10));
    assertThat(auto.prepare(a, 1000)).isInstanceOf(Factorisation.class);
  }
}
