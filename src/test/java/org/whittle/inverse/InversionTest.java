package org.whittle.inverse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.field.Boundary;
import org.whittle.field.Matern;
import org.whittle.field.Measurements;
import org.whittle.form.FeFunction;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Diffusion;
import org.whittle.study.FieldStatistics;

class InversionTest {
  static final Diffusion FLOW =
      logNormalDiffusion().withHead(onBoundary("left"), 1).withHead(onBoundary("right"), 0);
  static final Matern PRIOR = matern(1, 0.4).withBoundary(Boundary.NEUMANN);

  static FunctionSpace square(int n) {
    return functionSpace(unitSquareMesh(n, n), "P", 1);
  }

  /** A function's values at random points, with errors. */
  static Measurements observe(FeFunction u, int count, double noise) {
    Random random = new Random(5);
    List<double[]> points =
        Stream.generate(() -> random.doubles(2, 0.05, 0.95).toArray()).limit(count).toList();
    return Measurements.of(
        points,
        points.stream()
            .mapToDouble(x -> u.vectorAt(x)[0] + noise * random.nextGaussian())
            .toArray());
  }

  /** u = T, so that the posterior is Gaussian, and kriging gives it. */
  static ForwardModel identity(FunctionSpace V) {
    return forwardModel(function(V), (T, u) -> u.minus(T).times(testFunction(V)).times(dx));
  }

  static Stream<Arguments> models() {
    var V = square(6);
    var U = functionSpace(V.mesh(), "P", 2);
    var W = mixedSpace(functionSpace(V.mesh(), "DG", 0), functionSpace(V.mesh(), "RT", 1));
    var site = FLOW.withWell(-0.5, 0.4, 0.6).withLeak(onBoundary("top"), 2, 0.3);
    ForwardModel.Residual carried =
        (T, u) ->
            form(
                "exp(T)*(1 + u**2)*dot(grad(u), grad(v))*dx + 3*u.dx(0)*v*dx - (4 + T)*v*dx",
                Map.of("T", T, "u", u, "v", testFunction(U)));
    ForwardModel.Residual mixed =
        (T, w) ->
            form(
                "(exp(-T)*dot(q, r) - u*div(r) + (div(q) - 1)*v)*dx",
                Map.of(
                    "T",
                    T,
                    "u",
                    split(w).get(0),
                    "q",
                    split(w).get(1),
                    "v",
                    testFunctions(W).get(0),
                    "r",
                    testFunctions(W).get(1)));
    return Stream.of(
        Arguments.of("wells and leaks", V, ForwardModel.of(site)),
        Arguments.of(
            "nodal", V, ForwardModel.of(site.withCoefficient(Diffusion.Coefficient.NODAL))),
        Arguments.of(
            "nonlinear and unsymmetric",
            V,
            forwardModel(function(U), carried, dirichletBC(U, 1.0, onBoundary("left")))),
        Arguments.of("mixed", V, forwardModel(function(W), mixed)));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("models")
  void theGradientLeavesATaylorRemainderOfSecondOrder(
      String name, FunctionSpace V, ForwardModel model) {
    List<FeFunction> fields = PRIOR.on(V).samples(1, 3);
    var problem =
        inversion(PRIOR, model, observe(model.solve(fields.get(0)), 9, 0.01), 0.01).observing(0);
    FeFunction T = fields.get(1);
    double cost = problem.cost(T);
    double slope = MathArrays.linearCombination(problem.gradient(T), fields.get(2).values());
    DoubleUnaryOperator remainder =
        h -> problem.cost(interpolate(T.plus(fields.get(2).times(h)), V)) - cost - h * slope;
    for (double h : new double[] {1e-2, 1e-3}) {
      assertThat(Math.log10(remainder.applyAsDouble(h) / remainder.applyAsDouble(h / 10)))
          .isCloseTo(2, within(0.03));
    }
  }

  @Test
  void theModeAndItsSpreadAreThoseOfADenseGaussNewtonWithFiniteDifferences() {
    var V = square(5);
    var boreholes = Measurements.of(List.of(new double[] {0.3, 0.3}), new double[] {1});
    var prior = conditioned(PRIOR, boreholes, 0.1).on(V);
    var heads = observe(FLOW.solve(prior.sample(3, 0)), 7, 0.02);
    Posterior posterior = inversion(space -> prior, FLOW, heads, 0.02).on(V);

    int n = V.dim();
    RealMatrix C = MatrixUtils.createRealMatrix(n, n);
    for (int i = 0; i < n; i++) {
      C.setColumn(i, prior.covarianceWith(V.dofCoordinates()[i]).values());
    }
    Function<RealVector, RealVector> h =
        T ->
            MatrixUtils.createRealVector(
                V.evaluationAt(heads.points())
                    .times(FLOW.solve(function(V, T.toArray())).values()));
    RealVector mode = MatrixUtils.createRealVector(posterior.mean().values());
    RealMatrix J = MatrixUtils.createRealMatrix(heads.size(), n);
    for (int i = 0; i < n; i++) {
      RealVector step =
          MatrixUtils.createRealIdentityMatrix(n).getColumnVector(i).mapMultiply(1e-5);
      J.setColumnVector(
          i, h.apply(mode.add(step)).subtract(h.apply(mode.subtract(step))).mapDivide(2e-5));
    }
    RealMatrix precision = new LUDecomposition(C).getSolver().getInverse();
    RealMatrix covariance =
        new LUDecomposition(precision.add(J.transpose().multiply(J).scalarMultiply(1 / 4e-4)))
            .getSolver()
            .getInverse();
    RealVector gradient =
        J.preMultiply(
                h.apply(mode)
                    .subtract(MatrixUtils.createRealVector(heads.values()))
                    .mapDivide(4e-4))
            .add(
                precision.operate(
                    mode.subtract(MatrixUtils.createRealVector(prior.mean().values()))));

    assertThat(Math.sqrt(gradient.dotProduct(covariance.operate(gradient)))).isLessThan(1.1e-3);
    assertThat(posterior.variance().values())
        .containsExactly(
            IntStream.range(0, n).mapToDouble(i -> covariance.getEntry(i, i)).toArray(),
            within(1e-6));
    assertThat(posterior.covarianceWith(V.dofCoordinates()[8]).values())
        .containsExactly(covariance.getColumn(8), within(1e-6));
    assertThat(posterior.fitted()).containsExactly(h.apply(mode).toArray(), within(1e-12));

    int count = 4000;
    FieldStatistics sampled =
        Notices.redirect(
            notice -> {}, () -> fieldStatistics(space -> posterior, V, sampling(count)));
    for (int i = 0; i < n; i++) {
      double variance = covariance.getEntry(i, i);
      assertThat(sampled.mean().value(i))
          .isCloseTo(mode.getEntry(i), within(4.5 * Math.sqrt(variance / count)));
      assertThat(sampled.variance().value(i) / variance)
          .isCloseTo(1, within(4.5 * Math.sqrt(2.0 / count)));
    }
  }

  @Test
  void theStepsDoNotGrowWithTheMesh() {
    var fine = square(128);
    var heads = observe(FLOW.solve(PRIOR.on(fine).sample(2, 0)), 8, 0.02);
    var problem = inversion(PRIOR, FLOW, heads, 0.02);
    Posterior coarse = problem.on(square(32));
    assertThat(coarse.converged() && problem.on(fine).converged()).isTrue();
    assertThat(problem.on(fine).iterations()).isBetween(2, coarse.iterations());
  }

  @Test
  void manyObservationsAreCompressedAndStillGiveKriging() {
    var V = square(24);
    var smooth = matern(3, 1).withBoundary(Boundary.NEUMANN);
    var data = observe(smooth.on(V).sample(1, 0), 600, 0.1);
    Posterior posterior = inversion(smooth, identity(V), data, 0.1).on(V);
    var kriged = conditioned(smooth, data, 0.1).on(V);
    assertThat(posterior.rank()).isLessThan(data.size() / 2);
    FeFunction variance = posterior.variance();
    FeFunction exact = kriged.variance();
    for (int i = 0; i < V.dim(); i++) {
      assertThat(posterior.mean().value(i))
          .isCloseTo(kriged.mean().value(i), within(2e-3 * Math.sqrt(exact.value(i))));
      assertThat(variance.value(i) / exact.value(i)).isCloseTo(1, within(0.01));
    }
  }

  @Test
  void anInversionTravelsToAnotherMachine() throws Exception {
    var V = square(6);
    var problem =
        inversion(PRIOR, FLOW, observe(FLOW.solve(PRIOR.on(V).sample(4, 0)), 3, 0.1), 0.1);
    double[] here = problem.on(V).sample(1, 5).values();
    var bytes = new ByteArrayOutputStream();
    try (var out = new ObjectOutputStream(bytes)) {
      out.writeObject(problem);
      out.writeObject(V);
    }
    try (var in = new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray()))) {
      Posterior there = ((Inversion) in.readObject()).on((FunctionSpace) in.readObject());
      assertThat(there.sample(1, 5).values()).isEqualTo(here);
    }
  }

  @Test
  void nearlyExactHeadsAreMet() {
    var V = square(12);
    var heads = observe(FLOW.solve(PRIOR.on(V).sample(4, 0)), 20, 1e-5);
    Posterior posterior = inversion(PRIOR, FLOW, heads, 1e-5).on(V);
    assertThat(posterior.converged() && posterior.fits()).isTrue();
    assertThat(posterior.fitted()).containsExactly(heads.values(), within(1e-5));
    assertThat(posterior.iterations()).isLessThan(20);
  }

  @Test
  void aFormThatHidesPartOfItsDependenceIsRefused() {
    var V = square(4);
    var v = testFunction(V);
    var hidden =
        forwardModel(function(V), (T, u) -> u.minus(T).minus(T.map(Math::sin)).times(v).times(dx));
    var data = observe(PRIOR.on(V).sample(1, 0), 3, 0.1);
    assertThatThrownBy(() -> inversion(PRIOR, hidden, data, 0.1).on(V))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("misses a finite difference by 50%");
  }
}
