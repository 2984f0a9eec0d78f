package org.whittle.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.whittle.Whittle.*;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.TestMeshes;
import org.whittle.core.ComputationException;
import org.whittle.field.Boundary;
import org.whittle.field.FractionalOptions;
import org.whittle.field.Matern;
import org.whittle.field.Spde;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.space.FunctionSpace;

class ConvergenceStudyTest {
  /**
   * The study's block algebra against the framework's own transfers and norms, sample by sample.
   */
  @ParameterizedTest
  @CsvSource({"2,P,2", "2,KMV,2", "3,P,1"})
  void errorsAreThoseOfProjectAndInterpolate(int dim, String family, int degree) {
    Spde.WeakForm operator =
        V ->
            inner(grad(trialFunction(V)), grad(testFunction(V)))
                .times(expression(V.mesh(), "1 + x"))
                .times(dx);
    Response response =
        T ->
            solve(
                trialFunction(T.space()).times(testFunction(T.space())).times(dx),
                sin(T).times(testFunction(T.space())).times(dx));
    FractionalOptions options = fractionalOptions().withTolerance(1e-8);
    StudyResult result =
        convergenceStudy(TestMeshes.irregular(dim, 2, 1))
            .withFamily(family)
            .withDegrees(degree)
            .withLevels(0, 1)
            .withField(spde(1.2).withOperator(operator).withOptions(options))
            .withSolution(response)
            .run(sampling(1).withSeed(9));

    FeFunction fine = result.cases().get(0).fields().get(0);
    FunctionSpace V = functionSpace(result.mesh(), family, degree);
    FeFunction coarse =
        fractionalSpde(operator.on(V), 1.2, options, dirichletBC(V, 0.0, onBoundary()))
            .solve(whiteNoise(fine.space().mesh(), 9, 0).times(testFunction(V)).times(dx));
    for (StudyResult.StrongError row :
        result.errors().stream().filter(e -> e.level() == 0).toList()) {
      FeFunction reference = row.quantity().equals("field") ? fine : response.solve(fine);
      FeFunction level = row.quantity().equals("field") ? coarse : response.solve(coarse);
      Expr difference =
          switch (row.comparison()) {
            case INTERPOLATE -> reference.minus(interpolate(level, reference.space()));
            case PROJECT -> project(reference, V).minus(level);
            case RESTRICT -> interpolate(reference, V).minus(level);
          };
      assertThat(row.error())
          .as(row.toString())
          .isCloseTo(norm(difference, L2), withinPercentage(1e-6));
    }
  }

  /** 100 honest 95% intervals cover fewer than 86 times with a probability of 1e-4. */
  @Test
  void theRatesIntervalsCoverTheLongRunRate() {
    ConvergenceStudy study =
        convergenceStudy(unitIntervalMesh(2))
            .withField(spde(0.75))
            .withDegrees(1)
            .withLevels(0, 3)
            .withoutSolution();
    double truth = study.run(sampling(100_000).withSeed(0)).rates().get(0).rate();
    List<StudyResult.Rate> rates =
        IntStream.rangeClosed(1, 100)
            .mapToObj(seed -> study.run(sampling(200).withSeed(seed)).rates().get(0))
            .toList();
    assertThat(rates.stream().filter(rate -> rate.low() < truth && truth < rate.high()).count())
        .isGreaterThanOrEqualTo(86);
    double spread =
        Math.sqrt(
            rates.stream()
                .mapToDouble(rate -> Math.pow(rate.rate() - truth, 2))
                .average()
                .orElseThrow());
    assertThat((rates.get(0).high() - rates.get(0).low()) / 2 / 1.96)
        .isCloseTo(spread, withinPercentage(35));
  }

  @Test
  void aStationaryFieldConvergesAtItsRate() {
    StudyResult result =
        convergenceStudy(unitIntervalMesh(16))
            .withField(matern(1, 0.3))
            .withDegrees(1)
            .withLevels(0, 3)
            .withReference(7)
            .withoutSolution()
            .run(sampling(200));
    assertThat(result.rates().get(0).rate()).isCloseTo(1, within(0.05));
  }

  @Test
  void theDefaultPlanOnTheIntervalIsTheThesiss() {
    assertThat(convergenceStudy(unitIntervalMesh(1)).plan())
        .isEqualTo(new StudyPlan(1, 10, 11, 6, 9));
    assertThatThrownBy(
            convergenceStudy(unitIntervalMesh(1)).withLevels(1, 5).withReference(5)::plan)
        .hasMessageContaining("above the last level");
  }

  @Test
  void aSampleThatOverflowsIsNamed() {
    FunctionSpace V = functionSpace(unitIntervalMesh(50), "P", 1);
    Matern model = matern(1, 0.3);
    double marked = model.on(V).sample(Sampling.DEFAULT_SEED, 77).value(0);
    assertThatThrownBy(
            () ->
                monteCarlo(
                    model,
                    V,
                    logNormalDiffusion(),
                    (T, u) -> T.value(0) == marked ? Double.NaN : 1,
                    sampling(200)))
        .isInstanceOf(ComputationException.class)
        .hasMessageContaining("Sample 77");
    assertThatThrownBy(
            () ->
                monteCarlo(
                    model.withMean(800),
                    V,
                    logNormalDiffusion(),
                    Quantity.integral(),
                    sampling(200)))
        .isInstanceOf(ComputationException.class)
        .hasMessageContaining("Sample 0 failed");
  }

  @ParameterizedTest
  @CsvSource({"interval:2, 3", "square:2, 2"})
  void quadratureDoesNotShowInTheErrorsOfASteepField(String mesh, int degree) {
    ConvergenceStudy study =
        convergenceStudy(readMesh(mesh))
            .withField(matern(1, 0.5).withSigma(3).withBoundary(Boundary.NEUMANN))
            .withDegrees(degree)
            .withLevels(0, 1);
    Response finer =
        T -> {
          var V = T.space();
          var v = testFunction(V);
          return solve(
              exp(T).times(inner(grad(trialFunction(V)), grad(v))).times(dx.withDegree(30)),
              v.times(dx),
              dirichletBC(V, 0.0, onBoundary()));
        };
    var expected = study.withSolution(finer).run(sampling(32)).errors();
    var errors = study.run(sampling(32)).errors();
    for (int k = 0; k < errors.size(); k++) {
      assertThat(errors.get(k).error() / expected.get(k).error()).isBetween(0.99, 1.01);
    }
  }
}
