package org.whittle.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.whittle.Reference;
import org.whittle.core.Notices;
import org.whittle.field.Boundary;
import org.whittle.field.FieldModel;
import org.whittle.field.Matern;

class MultilevelTest {
  private static final Matern ROUGH = Matern.ofKappa(0.5, 10).withBoundary(Boundary.NEUMANN);

  private static MultilevelMonteCarlo run(FieldModel model, Quantity quantity, Multilevel goal) {
    return multilevelMonteCarlo(
        model, functionSpace(unitIntervalMesh(4), "P", 1), logNormalDiffusion(), quantity, goal);
  }

  /** The reference's own error, 0.00013, is far below the tolerance. */
  @Test
  void theErrorOverTwentySeedsIsTheOneAskedFor() {
    double exact = Reference.table("log-normal").get(0).number("mean_integral");
    double tolerance = 0.002;
    double squares = 0;
    for (int seed = 1; seed <= 20; seed++) {
      var run = run(ROUGH, Quantity.integral(), multilevel(tolerance).withSeed(seed));
      assertThat(run.converged()).isTrue();
      assertThat(run.rmse()).isLessThanOrEqualTo(tolerance);
      squares += Math.pow(run.estimate().mean() - exact, 2);
    }
    assertThat(Math.sqrt(squares / 20)).isBetween(0.3 * tolerance, 1.3 * tolerance);
  }

  /** E ||T||^2 is the sum of (pi j)^(-4 beta), which for beta = 3/4 is zeta(3) / pi^3. */
  @Test
  void aUsersOwnQuantityOfAFractionalFieldHasItsClosedForm() {
    double tolerance = 5e-4;
    var run =
        multilevelMonteCarlo(
            spde(0.75),
            functionSpace(unitIntervalMesh(2), "P", 1),
            T -> T,
            (T, same) -> assembleScalar(T.times(T).times(dx)),
            multilevel(tolerance));
    assertThat(run.estimate().mean())
        .isCloseTo(1.2020569031595942 / Math.pow(Math.PI, 3), within(3 * tolerance));
    var levels = run.levels();
    assertThat(levels.get(levels.size() - 1).variance()).isLessThan(levels.get(0).variance() / 100);
    assertThat(run.rates().alpha()).isBetween(1.3, 2.3);
  }

  @Test
  void tooFewLevelsAreSaid() {
    List<String> notices = new ArrayList<>();
    var run =
        Notices.redirect(
            notices::add, () -> run(ROUGH, Quantity.integral(), multilevel(1e-4).withMaxLevel(2)));
    assertThat(run.status()).isEqualTo(MultilevelMonteCarlo.Status.LEVEL_LIMIT);
    assertThat(notices).anyMatch(notice -> notice.contains("NOT reached"));
  }

  @Test
  void aQuantityWithNoLimitIsSaid() {
    Quantity diverging = (T, u) -> Math.log(T.space().dim());
    var run = Notices.redirect(notice -> {}, () -> run(spde(1), diverging, multilevel(0.01)));
    assertThat(run.converged()).isFalse();
  }
}
