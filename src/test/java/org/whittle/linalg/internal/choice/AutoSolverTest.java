package org.whittle.linalg.internal.choice;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.whittle.core.ComputationException;
import org.whittle.core.Notices;
import org.whittle.linalg.Block;
import org.whittle.linalg.Cholesky;
import org.whittle.linalg.PreparedSolver;
import org.whittle.linalg.SparseMatrix;

class AutoSolverTest {
  @Test
  void aFailedIterationIsAnnouncedAndTheMatrixFactoredOnce() {
    PreparedSolver failing =
        b -> {
          throw new ComputationException("No convergence.");
        };
    AtomicInteger factorisations = new AtomicInteger();
    PreparedSolver solver =
        new AutoSolver.Fallback(
            failing,
            () -> {
              factorisations.incrementAndGet();
              return Cholesky.of(SparseMatrix.diagonal(new double[] {4}));
            });
    Block b = Block.ofColumns(List.of(new double[] {8}, new double[] {2}));
    List<String> notices = new ArrayList<>();
    Block x = Notices.redirect(notices::add, () -> solver.solve(b));
    assertThat(x.toColumns()).containsExactly(new double[] {2}, new double[] {0.5});
    assertThat(factorisations).hasValue(1);
    assertThat(notices).anyMatch(notice -> notice.contains("factored after all"));
  }
}
