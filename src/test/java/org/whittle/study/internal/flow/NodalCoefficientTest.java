package org.whittle.study.internal.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.whittle.core.ComputationException;
import org.whittle.core.Notices;
import org.whittle.form.FeFunction;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Diffusion;

/**
 * One quadratic cell with the nodal values (a, 1, 1). The interpolant is 1 + (a - 1)(1 - x)(1 -
 * 2x), which is negative somewhere once a exceeds 9.
 */
class NodalCoefficientTest {
  private static final Diffusion NODAL =
      logNormalDiffusion().withCoefficient(Diffusion.Coefficient.NODAL);

  private final List<String> notices = new CopyOnWriteArrayList<>();

  @Test
  void aPositiveInterpolantIsUsedInSilence() {
    assertThat(middle(NODAL, 8)).isCloseTo(exactMiddle(8), within(1e-12));
    assertThat(notices).isEmpty();
  }

  @Test
  void aNegativeOneDrawsANoticeWhileTheMatrixIsDefinite() {
    assertThat(middle(NODAL, 50)).isCloseTo(exactMiddle(50), within(1e-12));
    assertThat(notices).singleElement().asString().contains("negative", "--coefficient pointwise");
  }

  @Test
  void anIndefiniteProblemFailsWithTheWayOut() {
    Diffusion open = NODAL.withHead(onBoundary("left"), 0).withSource(1);
    assertThatThrownBy(() -> middle(open, 1000))
        .isInstanceOf(ComputationException.class)
        .hasMessageContainingAll("not positive definite", "--coefficient pointwise");
    assertThat(middle(open.withCoefficient(Diffusion.Coefficient.POINTWISE), 1000)).isPositive();
  }

  private double middle(Diffusion problem, double a) {
    FunctionSpace V = functionSpace(unitIntervalMesh(1), "P", 2);
    FeFunction field = interpolate(expression(V.mesh(), x -> x[0] < 0.25 ? Math.log(a) : 0), V);
    return Notices.redirect(notices::add, () -> problem.solve(field).at(0.5));
  }

  /** The bubble's load 2/3 over its stiffness. */
  private static double exactMiddle(double a) {
    return 2.0 / 3 / (16.0 / 3 + 1.6 * (a - 1));
  }
}
