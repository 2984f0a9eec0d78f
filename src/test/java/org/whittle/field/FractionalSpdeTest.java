package org.whittle.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.assembly.Assembly;
import org.whittle.assembly.DirichletBC;
import org.whittle.core.Notices;
import org.whittle.core.Parallel;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

class FractionalSpdeTest {
  private static final int N = 16;

  private final Mesh mesh = unitIntervalMesh(N);
  private final FunctionSpace space = functionSpace(mesh, "P", 1);
  private final Expr u = trialFunction(space);
  private final Expr v = testFunction(space);
  private final Form laplace = inner(grad(u), grad(v)).times(dx);
  private final DirichletBC zero = dirichletBC(space, 0.0, onBoundary());

  /** On a uniform grid the sines are eigenvectors, with known eigenvalues. */
  private void assertPower(double beta, FractionalOptions options, double tolerance) {
    FractionalSpde spde = fractionalSpde(laplace, beta, options, zero);
    for (int k : beta < 2 ? new int[] {1, 4, N - 1} : new int[] {1}) {
      double cos = Math.cos(k * Math.PI / N);
      double consistent = (2 + cos) / 3;
      double mass = options.isLumped() ? 1 : consistent;
      double factor = Math.pow(2 * N * N * (1 - cos) / mass, -beta) * consistent / mass;
      FeFunction mode = interpolate(expression(mesh, "sin(" + k + "*pi*x)"), space);
      assertThat(norm(spde.solve(mode.times(v).times(dx)).dividedBy(factor).minus(mode), L2))
          .as("mode %d", k)
          .isLessThan(tolerance);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.05, 0.26, 0.75, 0.999999999, 1, 1.000000001, 1.25, 2, 3.5})
  void anyPowerMatchesTheDiscreteEigenvalues(double beta) {
    assertPower(beta, fractionalOptions(), 1e-6);
    assertPower(beta, fractionalOptions().lumped(), 1e-6);
  }

  @Test
  void everyMethodAndSolverGivesThatPower() {
    assertPower(0.75, fractionalOptions().withTolerance(1e-11), 2e-11);
    assertPower(0.75, fractionalOptions().withMethod("clenshaw-lord").withOrder(6), 1e-3);
    assertPower(1.25, fractionalOptions().withMethod("sinc").withStep(0.25), 1e-6);
    assertPower(1.25, fractionalOptions().withSolver("multigrid"), 1e-6);
    assertPower(0.75, fractionalOptions().withSolver("lu"), 1e-6);
    assertPower(0.75, fractionalOptions().lumped().withSolver("chebyshev"), 1e-6);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.3, 0.875, 1.6})
  void iteratedTermsStayWithinTheReportedError(double beta) {
    FunctionSpace V = functionSpace(unitCubeMesh(18, 18, 18), "P", 1);
    Form mass = trialFunction(V).times(testFunction(V)).times(dx);
    SparseMatrix m = Assembly.matrix(mass);
    SparseMatrix k =
        Assembly.matrix(inner(grad(trialFunction(V)), grad(testFunction(V))).times(dx))
            .plus(100, m);
    FractionalOperator fast =
        FractionalOperator.of(k, m, beta, fractionalOptions().withTolerance(1e-4));
    FractionalOperator exact =
        FractionalOperator.of(
            k, m, beta, fractionalOptions().withTolerance(1e-10).withSolver("cholesky"));
    assertThat(fast.summary().iterated()).isPositive();
    assertThat(fast.summary().solver()).isEqualTo(beta < 1 ? "chebyshev" : "cholesky");
    assertThat(exact.summary().iterated()).isZero();
    assertThat(fast.summary().rationalError()).isLessThan(1e-4);
    for (String load : List.of("1", "cos(pi*x)", "cos(18*pi*x)*cos(18*pi*y)*cos(18*pi*z)")) {
      double[] b = m.times(interpolate(expression(V.mesh(), load), V).values());
      FeFunction expected = FeFunction.of(V, exact.apply(b));
      FeFunction actual = FeFunction.of(V, fast.apply(b));
      assertThat(norm(actual.minus(expected), L2) / norm(expected, L2))
          .as(load)
          .isBetween(1e-12, fast.summary().rationalError());
    }
  }

  @Test
  void boundaryValuesAreExtendedHarmonically() {
    FeFunction T =
        fractionalSpde(laplace, 0.6, dirichletBC(space, expression(mesh, "1 + x"), onBoundary()))
            .solve(v.times(0).times(dx));
    assertThat(T.at(0.25)).isCloseTo(1.25, within(1e-12));
  }

  @Test
  void aSampleIsTheSameAloneInABatchAndOnAnyThreads() {
    FunctionSpace V = functionSpace(unitSquareMesh(40, 40), "P", 2);
    Spde model = spde(0.8).withKappa(3);
    double[] alone = Parallel.withThreads(1, () -> model.on(V).sample(5, 37).values());
    for (int threads : new int[] {1, 2, 7}) {
      assertThat(Parallel.withThreads(threads, () -> model.on(V).samples(5, 70).get(37).values()))
          .isEqualTo(alone);
    }
    RandomField frugal =
        Notices.redirect(
            notice -> {}, () -> model.withOptions(fractionalOptions().withMemory(3_000_000)).on(V));
    assertThat(frugal.batchSize()).isGreaterThan(Noise.BLOCK);
    assertThat(frugal.samples(5, 70).get(37).values()).isEqualTo(alone);
  }

  @Test
  void samplesSolveTheWeakFormWithWhiteNoise() {
    FractionalSpde spde = fractionalSpde(laplace, 0.625, zero);
    assertThat(spde.samples(7, 5).get(3).values())
        .containsExactly(
            spde.solve(whiteNoise(mesh, 7, 3).times(v).times(dx)).values(), within(1e-13));
  }

  @Test
  void unsuitableProblemsAreRefusedWithTheWayOut() {
    assertThatThrownBy(() -> fractionalSpde(laplace, 0.25, zero).samples(1, 1))
        .hasMessageContainingAll("beta = 0.25", "d/4", "Try");
    assertThatThrownBy(
            () ->
                fractionalSpde(laplace, 0.2, zero).solve(whiteNoise(mesh, 1, 0).times(v).times(dx)))
        .hasMessageContaining("too rough");
    assertThatThrownBy(() -> fractionalSpde(laplace, Double.NaN, zero))
        .hasMessageContaining("beta = NaN");
    assertThatThrownBy(() -> fractionalSpde(laplace, 0.75))
        .hasMessageContainingAll("singular", "kappa");
    assertThatThrownBy(
            () -> fractionalSpde(laplace.minus(u.times(v).times(50).times(dx)), 0.75, zero))
        .hasMessageContaining("indefinite");
    assertThatThrownBy(() -> fractionalSpde(laplace.plus(u.dx(0).times(v).times(dx)), 0.75, zero))
        .hasMessageContaining("not symmetric");
    assertThatThrownBy(() -> spde(0.75).withBoundary(Boundary.NEUMANN).on(space))
        .hasMessageContainingAll("singular", "positive kappa");
  }

  @Test
  void clenshawLordImprovesWithItsOrderOnAnyMesh() {
    for (int cells : new int[] {500, 5000}) {
      FunctionSpace V = functionSpace(unitIntervalMesh(cells), "P", 1);
      Matern model = Matern.ofKappa(0.8, 20).withBoundary(Boundary.NEUMANN);
      FeFunction exact =
          model.withOptions(fractionalOptions().withTolerance(1e-9)).on(V).covarianceWith(0.5);
      List<Double> errors =
          IntStream.rangeClosed(1, 4)
              .mapToObj(
                  m ->
                      errorNorm(
                          exact,
                          model
                              .withOptions(
                                  fractionalOptions().withMethod("clenshaw-lord").withOrder(m))
                              .on(V)
                              .covarianceWith(0.5),
                          L2))
              .toList();
      assertThat(errors).isSortedAccordingTo(Comparator.reverseOrder());
      assertThat(errors.get(3)).isLessThan(errors.get(0) / 10);
    }
  }
}
