package org.whittle.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;
import static org.whittle.field.DenseKriging.scatter;
import static org.whittle.field.DenseKriging.simulate;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.whittle.field.MaternEstimator.Parameter;
import org.whittle.field.internal.kriging.StationaryLikelihood;

class MaternEstimatorTest {
  private static final Matern TRUTH = matern(0.8, 0.4).withSigma(2).withMean(5);

  @Test
  void noNearbyParametersAreMoreLikely() {
    Measurements data = simulate(TRUTH, scatter(80, 2, 1), 0.6, 2);
    MaternFit fit = estimateMatern(data).withNu(0.8).fit();
    Matern best = fit.model().prior();
    double noise = fit.model().noise();
    assertThat(fit.status()).isEqualTo(MaternFit.Status.CONVERGED);
    assertThat(fit.logLikelihood())
        .isCloseTo(new DenseKriging(fit.model()).logLikelihood, within(1e-5));
    for (double factor : new double[] {0.9, 1.1}) {
      assertThat(
              List.of(
                  conditioned(best.withShape(0.8, factor * best.range()), data, noise),
                  conditioned(best.withSigma(factor * best.sigma()), data, noise),
                  conditioned(best.withMean(factor * best.mean()), data, noise),
                  conditioned(best, data, factor * noise)))
          .allMatch(other -> new DenseKriging(other).logLikelihood < fit.logLikelihood());
    }
  }

  @Test
  void aFreeNuIsAtLeastAsLikelyAsTheTruthAndFixedValuesStay() {
    Measurements data = simulate(TRUTH, scatter(80, 1, 1), 0.1, 2);
    MaternFit fit =
        estimateMatern(data).withFixed(Parameter.NOISE, 0.1).withFixed(Parameter.MEAN, 5).fit();
    assertThat(fit.model().noise()).isEqualTo(0.1);
    assertThat(fit.model().prior().mean()).isEqualTo(5);
    assertThat(fit.model().prior().nu()).isBetween(0.5, 1.3);
    assertThat(new DenseKriging(fit.model()).logLikelihood)
        .isGreaterThan(new DenseKriging(conditioned(TRUTH, data, 0.1)).logLikelihood);
  }

  @Test
  void nearestNeighboursGiveNearlyTheExactLikelihood() {
    MaternFit fit =
        estimateMatern(simulate(TRUTH, scatter(StationaryLikelihood.EXACT + 200, 2, 1), 0.3, 2))
            .withNu(0.8)
            .withFixed(Parameter.RANGE, 0.4)
            .withFixed(Parameter.SIGMA, 2)
            .withFixed(Parameter.NOISE, 0.3)
            .fit();
    assertThat(fit.logLikelihood())
        .isCloseTo(new DenseKriging(fit.model()).logLikelihood, within(1.0));
  }
}
