package org.whittle.linalg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.whittle.core.Memory;
import org.whittle.core.Notices;
import org.junit.jupiter.api.Test;
import static org.assertj.core.api.Assertions.assertThat;
class SolverChoiceTest {
  /** Three dimensions in the pattern's seven-point stencil, with no coordinates. */
  private static SparseMatrix laplacian(int side) {
    int n = side * side * side;
    int[] start = new int[n + 1];
    int[] columns = new int[7 * n];
    double[] values = new double[7 * n];
    int count = 0;
    for (int i = 0; i < n; i++) {
      for (int offset : new int[] {-side * side, -side, -1, 0, 1, side, side * side}) {
        int position = offset == 0 ? 0 : i / Math.abs(offset) % side + Integer.signum(offset);
        if (position >= 0 && position < side) {
          columns[count] = i + offset;
          values[count++] = offset == 0 ? 6 : -1;
        }
      }
      start[i + 1] = count;
    }
    return new SparseMatrix(SparsityPattern.of(n, start, Arrays.copyOf(columns, count)), Arrays.copyOf(values, count));
  }

  @Test
  void theCopiesMustFitTheHeapTogether() {
    SparsityPattern pattern = laplacian(16).pattern();
    int filling = (int) (Memory.limit() / Cholesky.cost(pattern).bytes());
    assertThat(SolverChoice.factorFits(pattern, filling / 2)).isTrue();
    assertThat(SolverChoice.factorFits(pattern, filling)).isFalse();
    assertThat(SolverChoice.factorFits(laplacian(2).pattern(), 1000)).isTrue();
  }

  @Test
  void aLargeCubeGoesToMultigridAndSaysSo() {
    SparseMatrix a = laplacian(96);
    List<String> notices = new ArrayList<>();
    PreparedSolver solver = Notices.redirect(notices::add, () -> LinearSolver.named("auto").prepare(a));
    assertThat(notices).anyMatch(notice -> notice.matches(".*about .* GB.*\"multigrid\" is used.*\"cholesky\".*"));
    double[] ones = new double[a.rows()];
    Arrays.fill(ones, 1);
    assertThat(Arrays.stream(solver.solve(a.times(ones))).map(u -> Math.abs(u - 1)).max().orElseThrow()).isLessThan(1e-8);
  }
}
