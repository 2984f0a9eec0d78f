package org.whittle.study;

import static org.assertj.core.api.Assertions.*;
import static org.whittle.Whittle.*;

import java.util.List;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;

class ProbabilityTest {
  @Test
  void theIntervalKeepsItsWidthAtTheEnds() {
    double end = Math.pow(0.025, 1 / 50.0);
    assertThat(Probability.of(0, 50).high()).isCloseTo(1 - end, within(1e-10));
    assertThat(Probability.of(1, 50).low()).isCloseTo(end, within(1e-10));
  }

  @Test
  void plainQuasiAndMultilevelIntervalsHoldTheNormalTail() {
    var V = functionSpace(unitIntervalMesh(64), "P", 1);
    List<Quantity> middle = List.of(Quantity.valueAt(0.5));
    Response itself = T -> T;
    // The field solves -T'' = white noise, so the variance is the integral of G(1/2, y)^2.
    double sd = Math.sqrt(1 / 48.0);
    double tail = 1 - new NormalDistribution(0, sd).cumulativeProbability(0.1);
    Outcome plain = MonteCarlo.run(spde(1), V, itself, middle, sampling(1024)).outcomes().get(0);
    Outcome quasi =
        MonteCarlo.run(spde(1), V, itself, middle, sampling(1024).withQmc()).outcomes().get(0);
    Outcome levels =
        MultilevelMonteCarlo.run(
                spde(1),
                functionSpace(unitIntervalMesh(3), "P", 1),
                itself,
                middle,
                multilevel(0.004))
            .outcomes()
            .get(0);
    for (Outcome outcome : List.of(plain, quasi, levels)) {
      assertThat(tail).isBetween(outcome.exceedance(0.1).low(), outcome.exceedance(0.1).high());
      assertThat(outcome.exceedance(10).estimate()).isZero();
      assertThat(outcome.exceedance(10).high()).isBetween(0.003, 0.2);
      assertThat(outcome.exceedance(-10).low()).isBetween(0.8, 0.997);
    }
    assertThat(quasi.exceedance(0.1).high() - quasi.exceedance(0.1).low())
        .isLessThan(0.7 * (plain.exceedance(0.1).high() - plain.exceedance(0.1).low()));
  }
}
