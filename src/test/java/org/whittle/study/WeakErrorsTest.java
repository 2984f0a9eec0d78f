package org.whittle.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.whittle.Whittle.*;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.whittle.Reference;
import org.whittle.core.Notices;
import org.whittle.field.Spde;
import org.whittle.space.FunctionSpace;
import org.whittle.study.internal.rates.Slope;

/** Statistical bounds are four standard errors: a false alarm once in about 10,000 each. */
class WeakErrorsTest {
  private static final Spde MODEL =
      spde(0.375).withOptions(fractionalOptions().withTolerance(1e-10));

  @Test
  void theTraceMatchesTheReferenceTable() {
    Reference.Row row = Reference.table("mean-square").get(0);
    assertThat(row.text("mesh")).isEqualTo("square:32");
    Spde model = spde(row.number("beta")).withKappa(row.number("kappa"));
    WeakErrors errors =
        WeakErrors.ofSecondMoment(
            model, functionSpace(unitSquareMesh(16, 16), "P", 1), 2, 1, sampling(1));
    assertThat(errors.levels().get(1).value().mean())
        .isCloseTo(row.number("mean_square_norm"), withinPercentage(1e-3));
  }

  @Test
  void tracedAndSampledLevelsMatchTheDiscreteEigenvalues() {
    double exact = 2.612375348685488 / Math.pow(Math.PI, 1.5);
    WeakErrors errors = WeakErrors.ofSecondMoment(MODEL, interval(512), 4, exact, sampling(96));
    for (int l = 0; l < 4; l++) {
      Estimate error = errors.levels().get(l).error();
      assertThat(error.mean())
          .isCloseTo(exact - discreteMoment(512 << l), within(1e-9 + 4 * error.standardError()));
      assertThat(error.standardError()).isLessThanOrEqualTo(l < 2 ? 0 : error.mean() / 50);
    }
    assertThat(errors.rate().mean()).isCloseTo(0.5, within(0.02));
  }

  @Test
  void theRoughestFieldsHaveTheirSecondMoment() {
    Estimate moment =
        WeakErrors.of(spde(0.26), interval(16), 3, u -> Math.pow(norm(u, L2), 2), sampling(256))
            .levels()
            .get(2)
            .value();
    assertThat(moment.mean())
        .isCloseTo(discreteMoment(64, 0.26), within(4 * moment.standardError()));
    assertThat(moment.standardError()).isLessThan(moment.mean() / 30);
  }

  /** The mean for the source sin(pi x) is sin(pi x) / pi^(2 beta). */
  @Test
  void aSourceAddsTheSquareOfItsMean() {
    FunctionSpace V = interval(64);
    Spde model = MODEL.withSource(expression(V.mesh(), "sin(pi*x)"));
    double moment =
        WeakErrors.ofSecondMoment(model, V, 2, 1, sampling(1)).levels().get(1).value().mean();
    assertThat(moment - discreteMoment(128))
        .isCloseTo(0.5 / Math.pow(Math.PI, 1.5), withinPercentage(0.01));
  }

  @Test
  void aFunctionalIsComparedWithTheFinestLevelAndItsRateIsNotBiased() {
    WeakErrors errors =
        WeakErrors.of(
            MODEL, interval(32), 4, u -> assembleScalar(u.times(u).times(dx)), sampling(640));
    for (int l = 0; l < 3; l++) {
      WeakErrors.Level level = errors.levels().get(l);
      assertThat(level.error().mean())
          .isCloseTo(
              discreteMoment(256) - discreteMoment(32 << l),
              within(4 * level.error().standardError()));
      assertThat(level.error().standardError()).isLessThan(level.value().standardError() / 10);
    }
    assertThat(errors.rate().mean()).isCloseTo(0.5, within(4 * errors.rate().standardError()));
    assertThat(errors.rate().standardError()).isLessThan(0.03);
  }

  @Test
  void anErrorThatIsOnlyNoiseDrawsANotice() {
    List<String> notices = new CopyOnWriteArrayList<>();
    Notices.redirect(
        notices::add, () -> WeakErrors.of(MODEL, interval(4), 3, u -> u.at(0.3), sampling(64)));
    assertThat(notices).anyMatch(notice -> notice.contains("mostly noise"));
  }

  @Test
  void theSlopesStandardErrorAllowsForCorrelation() {
    double[] h = {1, 0.5};
    Estimate proportional = Slope.fit(h, new double[][] {{4, 12}, {1, 3}});
    assertThat(proportional.mean()).isCloseTo(2, within(1e-14));
    assertThat(proportional.standardError()).isCloseTo(0, within(1e-14));
    assertThat(Slope.fit(h, new double[][] {{8, 8}, {1, 3}}).standardError())
        .isCloseTo(0.5 / Math.log(2), within(1e-14));
  }

  @Test
  void badSettingsAreRefused() {
    assertThatThrownBy(() -> WeakErrors.of(MODEL, interval(4), 2, u -> 0, sampling(2)))
        .hasMessageContaining("at least 3");
    assertThatThrownBy(() -> WeakErrors.of(MODEL, interval(4), 60, u -> 0, sampling(2)))
        .hasMessageContaining("heap");
    assertThatThrownBy(
            () -> WeakErrors.ofSecondMoment(MODEL, interval(4), 2, Double.NaN, sampling(2)))
        .hasMessageContaining("NaN");
  }

  private static FunctionSpace interval(int cells) {
    return functionSpace(unitIntervalMesh(cells), "P", 1);
  }

  private static double discreteMoment(int cells) {
    return discreteMoment(cells, MODEL.beta());
  }

  /** The sum of lambda^(-2 beta) over the eigenvalues of P1 elements with a consistent mass. */
  private static double discreteMoment(int cells, double beta) {
    return IntStream.range(1, cells)
        .mapToDouble(j -> Math.cos(Math.PI * j / cells))
        .map(c -> Math.pow(6.0 * cells * cells * (1 - c) / (2 + c), -2 * beta))
        .sum();
  }
}
