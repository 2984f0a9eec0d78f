package org.whittle.field;

import static org.assertj.core.api.Assertions.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.whittle.Whittle.*;
import static org.whittle.field.DenseMatrices.*;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.TestMeshes;
import org.whittle.assembly.Assembly;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.core.Parallel;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.study.Quantity;
import org.whittle.study.RandomSourceProblem;

class KarhunenLoeveTest {
  private static final double[][] POINTS =
      functionSpace(unitSquareMesh(20, 20), "P", 1).dofCoordinates();

  @Test
  void toleranceZeroStopsAtRoundingLevel() {
    CovarianceFunction gaussian =
        (x, y) -> Math.exp(-Math.pow(x[0] - y[0], 2) - Math.pow(x[1] - y[1], 2));
    var factor = pivotedCholesky(gaussian, POINTS, 0);
    assertThat(factor.rank()).isBetween(60, 110);
    assertThat(factor.isCapped()).isFalse();
    assertClose(product(factor), matrix(gaussian, POINTS), 1e-13);
  }

  @ParameterizedTest
  @CsvSource({"1e-150", "1", "1e150"})
  void aPolynomialKernelHasItsRankInAnyUnits(double unit) {
    double[][] line = functionSpace(unitIntervalMesh(999), "P", 1).dofCoordinates();
    assertThat(
            pivotedCholesky((x, y) -> unit * (1 + x[0] * y[0] + Math.pow(x[0] * y[0], 2)), line, 0)
                .rank())
        .isEqualTo(3);
  }

  @Test
  void aRoughKernelStopsAtTheCapAndSaysWhatIsLeft() {
    AtomicInteger calls = new AtomicInteger();
    List<String> notices = new ArrayList<>();
    var factor =
        Notices.redirect(
            notices::add,
            () ->
                PivotedCholesky.of(
                    (x, y) -> {
                      calls.incrementAndGet();
                      return exponentialCovariance(0.2).at(x, y);
                    },
                    POINTS,
                    1e-9,
                    40));
    assertThat(calls.get()).isLessThanOrEqualTo(42 * POINTS.length);

    RealMatrix left = matrix(maternCovariance(0.5, 0.4), POINTS).subtract(product(factor));
    assertThat(factor.rank()).isEqualTo(40);
    assertThat(factor.isCapped()).isTrue();
    assertThat(factor.pivots()).hasSize(40).doesNotHaveDuplicates();
    for (int pivot : factor.pivots()) {
      assertThat(left.getRowVector(pivot).getNorm()).isLessThan(1e-12);
    }
    assertThat(factor.remainingTrace()).isCloseTo(left.getTrace(), within(1e-9));
    assertThat(factor.frobeniusError()).isCloseTo(left.getFrobeniusNorm(), within(1e-9));
    assertThat(notices)
        .singleElement()
        .asString()
        .contains("rank cap of 40", Numbers.format(left.getTrace(), 3));
  }

  @Test
  void whatIsNoCovarianceIsRefused() {
    List<CovarianceFunction> wrong =
        List.of(
            (x, y) -> Math.abs(x[0] - y[0]),
            (x, y) -> -1,
            (x, y) -> Math.abs(x[0] - y[0]) < 0.3 ? 1 : 0,
            (x, y) -> Math.exp(-Math.pow(x[0] - y[0] - 0.01, 2)));
    for (CovarianceFunction function : wrong) {
      assertThatThrownBy(() -> pivotedCholesky(function, POINTS, 1e-9))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContaining("no covariance");
    }
    assertThatThrownBy(() -> pivotedCholesky((x, y) -> 1 / (x[0] - y[0]), POINTS, 0))
        .hasMessageContaining("must be finite");
  }

  @Test
  void brownianMotionHasItsKnownEigenpairs() {
    var field =
        karhunenLoeve((x, y) -> Math.min(x[0], y[0]))
            .on(functionSpace(unitIntervalMesh(200), "P", 1));
    for (int k = 0; k < 3; k++) {
      double w = (k + 0.5) * Math.PI;
      assertThat(field.eigenvalues()[k]).isCloseTo(1 / (w * w), withinPercentage(0.05));
      assertThat(Math.abs(field.mode(k).at(0.3)))
          .isCloseTo(Math.sqrt(2) * Math.abs(Math.sin(0.3 * w)), within(1e-3));
    }
    assertThat(field.variance().at(0.35)).isCloseTo(0.35, within(1e-12));
    assertThat(field.realisation(0, 2).at(0.3))
        .isCloseTo(2 * Math.sqrt(field.eigenvalues()[1]) * field.mode(1).at(0.3), within(1e-12));
  }

  @ParameterizedTest
  @CsvSource({"1, 4, 5", "2, 2, 4", "3, 1, 3"})
  void aNonSymmetricProblemMatchesTheDenseCovariance(int dim, int degree, int n) {
    var mesh = TestMeshes.irregular(dim, n, 2);
    var V = functionSpace(mesh, "P", degree);
    var u = trialFunction(V);
    var v = testFunction(V);
    var a = inner(grad(u), grad(v)).plus(grad(u).get(0).times(v).times(5)).times(dx);
    var bc = dirichletBC(V, expression(mesh, "1e9 * (1 + x)"), onBoundary());
    var kernel = maternCovariance(1.5, 0.7).scaledBy(2);
    var solution =
        karhunenLoeve(kernel).withMean(3).withTolerance(0).on(V).solve(linearProblem(a, bc));

    RealMatrix M = dense(Assembly.matrix(u.times(v).times(dx)));
    RealMatrix A = dense(Assembly.matrix(a));
    RealMatrix B = M.copy();
    for (int dof : bc.dofs()) {
      A.setRow(dof, new double[V.dim()]);
      A.setEntry(dof, dof, 1);
      B.setRow(dof, new double[V.dim()]);
    }
    RealMatrix S = inverse(A).multiply(B);
    RealMatrix expected = S.multiply(matrix(kernel, V.dofCoordinates())).multiply(S.transpose());
    assertClose(covariance(solution), expected, 1e-10);
    double[] inside = Arrays.copyOf(new double[] {0.43, 0.51, 0.37}, dim);
    RealMatrix at = dense(V.evaluationAt(List.of(inside)));
    assertThat(solution.variancesAt(List.of(inside)).values()[0])
        .isCloseTo(
            at.multiply(expected).multiply(at.transpose()).getEntry(0, 0), withinPercentage(1e-7));
    assertThat(solution.mean().values())
        .containsExactly(solve(a, v.times(3).times(dx), bc).values(), within(1e-4));
    var mode = MatrixUtils.createColumnRealMatrix(solution.mode(1).values());
    assertClose(
        expected.multiply(M).multiply(mode), mode.scalarMultiply(solution.eigenvalues()[1]), 1e-9);
    assertThat(norm(solution.mode(1), L2)).isCloseTo(1, within(1e-10));
  }

  @Test
  void aScalarSourceCanLoadAVectorProblem() {
    var mesh = unitSquareMesh(4, 4);
    var W = vectorFunctionSpace(mesh, "P", 2);
    var F = functionSpace(mesh, "DG", 0);
    var w = testFunction(W);
    var a = inner(sym(grad(trialFunction(W))), sym(grad(w))).times(dx);
    var bc = dirichletBC(W, asVector(0, 0), onBoundary());
    var source = karhunenLoeve((x, y) -> 4).on(F);
    var solution = source.solve(linearProblem(a, bc), trialFunction(F).times(w.get(1)).times(dx));

    FeFunction response = solve(a, w.get(1).times(2).times(dx), bc);
    assertThat(solution.variance().values())
        .containsExactly(response.map(r -> r * r).values(), within(1e-14));
    // Four standard errors of the mean of 800 chi-squared numbers.
    assertThat(
            solution.samples(1, 800).stream()
                .mapToDouble(
                    s -> Math.pow(s.vectorAt(0.5, 0.5)[1] / response.vectorAt(0.5, 0.5)[1], 2))
                .average()
                .orElseThrow())
        .isCloseTo(1, within(0.2));
    assertThatThrownBy(() -> source.solve(linearProblem(a, bc)))
        .hasMessageContaining("form of the load");
  }

  @Test
  void samplesHaveTheCovariance() {
    var V = functionSpace(TestMeshes.irregular(2, 2, 1), "KMV", 2);
    var kernel = exponentialCovariance(0.5).scaledBy(2);
    var field = karhunenLoeve(kernel).on(V);
    // Samples are linear in the load, whose covariance is the mass matrix.
    Noise noise = new Noise(1, 0, V.dim());
    RealMatrix map =
        inverse(MatrixUtils.createRealMatrix(rows(noise.load(V))))
            .multiply(MatrixUtils.createRealMatrix(rows(field.draw(noise))));
    RealMatrix M = dense(Assembly.matrix(trialFunction(V).times(testFunction(V)).times(dx)));
    assertClose(
        map.transpose().multiply(M).multiply(map), matrix(kernel, V.dofCoordinates()), 1e-9);
  }

  @Test
  void levelsAreCoupled() {
    var model = karhunenLoeve(gaussianCovariance(0.3));
    Mesh coarse = unitSquareMesh(8, 8);
    double[] gaps = new double[2];
    for (int level = 0; level < 2; level++, coarse = refine(coarse)) {
      Noise noise = new Noise(1, 0, 1);
      List<FeFunction> pair =
          Stream.of(refine(coarse), coarse)
              .map(mesh -> functionSpace(mesh, "P", 1))
              .map(V -> FeFunction.of(V, model.on(V).draw(noise).get(0).column(0)))
              .toList();
      gaps[level] = errorNorm(pair.get(0), pair.get(1), L2);
    }
    assertThat(gaps[0]).isLessThan(0.1);
    assertThat(gaps[1]).isLessThan(0.025);
  }

  @Test
  void aClosedSurfaceHasNoPoissonProblem() {
    var V = functionSpace(TestMeshes.sphere(1), "P", 1);
    assertThatThrownBy(() -> RandomSourceProblem.solve(karhunenLoeve(gaussianCovariance(1)), V))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("needs a boundary");
  }

  @Test
  void anExpansionIsAModelThatTravels() throws Exception {
    var mesh = unitSquareMesh(6, 6);
    var field =
        karhunenLoeve((x, y) -> 1 + x[0] * y[0])
            .withMean(expression(mesh, "y"))
            .on(functionSpace(mesh, "P", 1));
    var bytes = new ByteArrayOutputStream();
    try (var out = new ObjectOutputStream(bytes)) {
      out.writeObject(field);
    }
    var copy =
        (KarhunenLoeveField)
            new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    var moved = copy.on(functionSpace(unitSquareMesh(5, 7), "P", 2));
    assertThat(moved.covarianceWith(0.3, 0.1).at(0.7, 0.9)).isCloseTo(1.21, within(1e-12));
    assertThat(moved.mean().at(0.2, 0.45)).isCloseTo(0.45, within(1e-12));
  }

  /** With T constant in space, u is exp(-T) times the Poisson solution. */
  @Test
  void itDrivesTheLogNormalDiffusion() {
    var V = functionSpace(unitIntervalMesh(4), "P", 2);
    var estimate =
        monteCarlo(
                karhunenLoeve((x, y) -> 0.25),
                V,
                logNormalDiffusion(),
                Quantity.integral(),
                sampling(2000))
            .estimate();
    assertThat(estimate.mean())
        .isCloseTo(Math.exp(0.125) / 12, within(4 * estimate.standardError()));
    assertThat(estimate.standardError()).isLessThan(0.0015);
  }

  @Test
  void aSampleDoesNotDependOnItsBatchOrTheThreads() {
    var model = karhunenLoeve(gaussianCovariance(0.4));
    var V = functionSpace(unitSquareMesh(50, 50), "P", 1);
    assertThat(Parallel.withThreads(7, () -> model.on(V).samples(3, 70).get(37).values()))
        .isEqualTo(Parallel.withThreads(1, () -> model.on(V).sample(3, 37).values()));
  }

  @Test
  void noVarianceLeavesTheMean() {
    var V = functionSpace(unitIntervalMesh(4), "P", 1);
    var field = karhunenLoeve((x, y) -> 0).withMean(2).on(V);
    assertThat(field.rank()).isZero();
    assertThat(field.sample(1, 0).values()).containsOnly(2);
    assertThat(
            field
                .solve(linearProblem(trialFunction(V).times(testFunction(V)).times(dx)))
                .variance()
                .values())
        .containsOnly(0);
  }

  private static RealMatrix matrix(CovarianceFunction function, double[][] points) {
    return MatrixUtils.createRealMatrix(
        Arrays.stream(points)
            .map(x -> Arrays.stream(points).mapToDouble(y -> function.at(x, y)).toArray())
            .toArray(double[][]::new));
  }

  private static RealMatrix product(PivotedCholesky factor) {
    RealMatrix transposed =
        MatrixUtils.createRealMatrix(
            IntStream.range(0, factor.rank()).mapToObj(factor::column).toArray(double[][]::new));
    return transposed.transpose().multiply(transposed);
  }
}
