package org.whittle.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.whittle.Whittle.*;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.assembly.Assembly;
import org.whittle.assembly.DirichletBC;
import org.whittle.core.ComputationException;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.space.FunctionSpace;

class NewtonTest {
  private final FunctionSpace V = functionSpace(readMesh("interval:8"), "P", 6);
  private final DirichletBC ends = dirichletBC(V, 0.0, onBoundary());

  private Function<FeFunction, Form> residual(String text) {
    return w -> form(text, Map.of("u", w, "v", testFunction(V)));
  }

  /** Bratu's problem has u(1/2) = 2 ln cosh(t / 4), where t = sqrt(2 lambda) cosh(t / 4). */
  @Test
  void convergesQuadraticallyToTheClosedForm() {
    double t = 0;
    for (int k = 0; k < 500; k++) {
      t = Math.sqrt(6) * Math.cosh(t / 4);
    }
    List<Double> history = new ArrayList<>();
    FeFunction u =
        Newton.DEFAULT
            .withMonitor((step, norm, damping) -> history.add(norm))
            .solve(function(V), residual("(u.dx(0)*v.dx(0) - 3*exp(u)*v)*dx"), List.of(ends));
    assertThat(u.at(0.5)).isCloseTo(2 * Math.log(Math.cosh(t / 4)), within(1e-11));
    assertThat(history).hasSizeBetween(4, 5);
    assertThat(history.get(3)).isLessThan(10 * Math.pow(history.get(2), 2));
  }

  @Test
  void theLineSearchSavesAStartFromWhichFullStepsDiverge() {
    FeFunction u = newton(interpolate(constant(20), V), residual("(atan(u - x[0]))*v*dx"));
    assertThat(u.at(0.3)).isCloseTo(0.3, within(1e-10));
    assertThat(newton(interpolate(constant(50), V), residual("(ln(u) - 1)*v*dx")).at(0.3))
        .isCloseTo(Math.E, within(1e-10));
  }

  @ParameterizedTest
  @CsvSource({"1e-12, 1", "1e12, 1", "1, 1e-9", "1, 1e9"})
  void unitsDoNotMatter(double equation, double unknown) {
    FeFunction u =
        solve(
            V,
            "c*(1 + u/s)*u.dx(0)*v.dx(0)*dx == 0",
            Map.of("c", equation, "s", unknown),
            dirichletBC(V, expression(V.mesh(), unknown + "*x"), onBoundary()));
    assertThat(u.at(0.5) / unknown).isCloseTo(Math.sqrt(2.5) - 1, within(1e-9));
  }

  /** The p-Laplacian with p = 5 has u(1/2) = (4 / 5) 2^(-5/4), and at 0 hardly a Jacobian. */
  @Test
  void aNearlyDegenerateStartIsLeft() {
    assertThat(
            newton(
                    function(V),
                    residual("((1e-6 + u.dx(0)**2)**1.5*u.dx(0)*v.dx(0) - v)*dx(degree=24)"),
                    ends)
                .at(0.5))
        .isCloseTo(0.8 * Math.pow(2, -1.25), withinPercentage(0.1));
  }

  @Test
  void aRootIsAcceptedAsAStart() {
    assertThat(newton(function(V), residual("u.dx(0)*v.dx(0)*dx + u**3*v*dx"), ends).values())
        .containsOnly(0);
    assertThat(newton(function(V), residual("u**3*v*dx")).values()).containsOnly(0);
  }

  @Test
  void aCoarseEstimateOfTheRuleIsCorrected() {
    FunctionSpace coarse = functionSpace(readMesh("interval:2"), "P", 1);
    assertThat(
            solve(
                    coarse,
                    "(1 + u**2)*u.dx(0)*v.dx(0)*dx == sin(25*x[0])*v*dx",
                    dirichletBC(coarse, 0.0, onBoundary()))
                .at(0.5))
        .isCloseTo((Math.sin(12.5) - Math.sin(25) / 2) / 625, withinPercentage(0.1));
  }

  @Test
  void aSwitchIsNotTakenForLinear() {
    // Taken for linear at u = 0, it would give 1, which is no root.
    assertThatThrownBy(() -> solve(V, "(u - conditional(u > 0.5, 0, 1))*v*dx == 0"))
        .hasMessageContaining("Newton's method failed");
  }

  @Test
  void failuresGiveTheirCauseAndHistory() {
    assertThatThrownBy(
            () -> newton(function(V), residual("(u.dx(0)*v.dx(0) - 5*exp(u)*v)*dx"), ends))
        .isInstanceOf(ComputationException.class)
        .hasMessageContainingAll(
            "Newton's method failed", "smaller stages", "The residuals were 0.8");
    assertThatThrownBy(() -> newton(function(V), residual("(u**3 - 1)*v*dx")))
        .hasMessageContaining("Jacobian");
    assertThatThrownBy(() -> newton(function(V), residual("ln(u)*v*dx")))
        .hasMessageContaining("not finite at the start");
    assertThatThrownBy(() -> newton(function(V), residual("u**2*dx")))
        .hasMessageContaining("linear form");
    assertThatThrownBy(() -> newton(function(V), residual("v*dx")))
        .hasMessageContaining("does not hold the function");
  }

  /**
   * Central differences check each function's derivative, as a Jacobian and in a known direction.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "sqrt(1 + u.dx(0)**2)",
        "u**0.7",
        "2**u",
        "u**u",
        "abs(u - 9)",
        "ln(u)*tan(u/3)",
        "asin(u/3) + acos(u/4) + atan(u)",
        "sinh(u)/cosh(u/2) + tanh(u)",
        "erf(u)",
        "atan2(u, 1 + u*u)",
        "max_value(u, 0.1)*min_value(u*u, 9)",
        "conditional(u > 0, u**3, ln(-u))",
        "inv(as_matrix([[u, 1], [0, u]]))[0, 1]",
        "sqrt(1 + u).dx(0)"
      })
  void derivativesMatchDifferences(String function) {
    FeFunction w = interpolate(expression(V.mesh(), "1 + x/2"), V);
    FeFunction step = interpolate(expression(V.mesh(), "cos(3*x)"), V);
    Function<FeFunction, Form> form = residual("(" + function + ")*v*dx(degree=12)");
    DoubleFunction<double[]> moved =
        t -> Assembly.vector(form.apply(interpolate(w.plus(step.times(t)), V)));
    double[] difference =
        MathArrays.scale(0.5e5, MathArrays.ebeSubtract(moved.apply(1e-5), moved.apply(-1e-5)));
    assertThat(Assembly.matrix(derivative(form.apply(w), w)).times(step.values()))
        .containsExactly(difference, within(1e-8));
    assertThat(Assembly.vector(derivative(form.apply(w), w, step)))
        .containsExactly(difference, within(1e-8));
  }
}
