package org.whittle.linalg.internal.chebyshev;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.whittle.linalg.internal.multigrid.Rows;

class ClenshawStepTest {
  @Test
  void plainAndVectorLoopsFollowTheFormula() {
    Rows t = new Rows(2, new int[] {0, 2, 3}, new int[] {1, 0, 0}, new double[] {0.3, -1.7, 0.9});
    int length = ClenshawStep.MARGIN + 2 * ClenshawStep.WIDTH;
    Random random = new Random(1);
    double[] b = random.doubles(length).toArray();
    double[] x = random.doubles(length).toArray();
    double[] old = random.doubles(length).toArray();
    double[] expected = old.clone();
    for (int top = ClenshawStep.MARGIN, bottom = top + ClenshawStep.WIDTH;
        bottom < length;
        top++, bottom++) {
      expected[top] = 0.7 * b[top] - old[top] + 0.3 * x[bottom] - 1.7 * x[top];
      expected[bottom] = 0.7 * b[bottom] - old[bottom] + 0.9 * x[top];
    }
    for (ClenshawStep step : List.of(new ClenshawStep(), ClenshawStep.best())) {
      double[] y = old.clone();
      step.run(t, 0, 2, 0.7, b, x, y);
      assertThat(y).isEqualTo(expected);
    }
  }
}
