package org.whittle.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.whittle.Whittle.*;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.Reference;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Parallel;
import org.whittle.field.Noise;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;
import org.whittle.study.internal.rates.SineSeries;
import org.whittle.study.internal.rates.SineSum;

class SineSeriesTest {
  /** The modes lie below, at and beyond the grid's own, on both sides of each mirror. */
  @ParameterizedTest
  @CsvSource({
    "5,2", "5,7", "5,10", "5,13", "4,1 2", "4,5 3", "3,7 3", "3,4 6", "3,1 2 1", "3,4 1 5",
    "3,2 3 7"
  })
  void aModeHasTheLoadsThatQuadratureGivesAndItsOwnValues(int cells, String numbers) {
    int[] mode = Arrays.stream(numbers.split(" ", -1)).mapToInt(Integer::parseInt).toArray();
    FunctionSpace V = functionSpace(SineSeriesStudy.grid(mode.length, cells), "P", 1);
    Expr e = product(V.mesh(), mode);
    double[] coefficients = new double[Noise.BLOCK];
    coefficients[1] = 0.5;
    SineSum loads = SineSum.ofLoads(mode.length, cells, 13);
    SineSum values = SineSum.ofValues(mode.length, cells);
    loads.add(mode, 2, coefficients);
    values.add(mode, 2, coefficients);

    assertThat(loads.on(V, 2).column(1))
        .containsExactly(
            interior(
                V, assembleVector(e.times(testFunction(V)).times(dx.withDegree(32))).getData()),
            within(1e-11));
    assertThat(values.on(V, 2).column(1))
        .containsExactly(interior(V, interpolate(e, V).values()), within(1e-12));
  }

  /** The series is rebuilt as an expression, solved for as a form, and measured by quadrature. */
  @Test
  void theErrorsAreThoseOfTheSeriesWrittenOut() {
    int modes = 5;
    var found =
        SineSeriesStudy.of(2, 0.75)
            .withKappa(2)
            .withGrids(2, 2)
            .withModes(modes)
            .strongErrors(sampling(1).withSeed(7));
    Block xi = new Noise(7, 0, 1).normals("sine 0", modes * modes).get(0);
    for (SineSeriesStudy.Level level : found.levels()) {
      FunctionSpace V = functionSpace(unitSquareMesh(level.cells(), level.cells()), "P", 1);
      Expr noise = constant(0);
      Expr exact = constant(0);
      double tail = SineSeries.secondMoment(2, 2, 0.75);
      for (int row = 0; row < modes * modes; row++) {
        int[] mode = {row % modes + 1, row / modes + 1};
        double lambda = 4 + Math.PI * Math.PI * (mode[0] * mode[0] + mode[1] * mode[1]);
        Expr term = product(V.mesh(), mode).times(xi.get(row, 0));
        noise = noise.plus(term);
        exact = exact.plus(term.times(Math.pow(lambda, -0.75)));
        tail -= Math.pow(lambda, -1.5);
      }
      Expr u = trialFunction(V);
      Expr v = testFunction(V);
      FeFunction uh =
          fractionalSpde(
                  inner(grad(u), grad(v)).plus(u.times(v).times(4)).times(dx),
                  0.75,
                  fractionalOptions().withMethod("sinc"),
                  dirichletBC(V, 0.0, onBoundary()))
              .solve(noise.times(v).times(dx.withDegree(40)));
      double square = assembleScalar(exact.minus(uh).pow(2).times(dx.withDegree(50)));

      assertThat(level.nodal().mean())
          .isCloseTo(errorNorm(interpolate(exact, V), uh, L2), within(1e-10));
      assertThat(level.truncated().mean()).isCloseTo(Math.sqrt(square), within(1e-10));
      assertThat(level.full().mean()).isCloseTo(Math.sqrt(square + tail), within(1e-10));
    }
  }

  @Test
  void theSecondMomentMatchesClosedForms() {
    double pi = Math.PI;
    double zetaOfThreeHalves = 2.612375348685488;
    double catalan = 0.915965594177219;
    assertThat(SineSeries.secondMoment(1, 0, 0.375))
        .isCloseTo(zetaOfThreeHalves / Math.pow(pi, 1.5), withinPercentage(1e-10));
    assertThat(SineSeries.secondMoment(1, 3, 0.5))
        .isCloseTo((3 / Math.tanh(3) - 1) / 18, withinPercentage(1e-10));
    assertThat(SineSeries.secondMoment(1, 0, 2)).isCloseTo(1 / 9450.0, withinPercentage(1e-10));
    // The sum of (j^2 + k^2)^-2 is zeta(2) beta(2) - zeta(4).
    assertThat(SineSeries.secondMoment(2, 0, 1))
        .isCloseTo(catalan / (6 * pi * pi) - 1 / 90.0, withinPercentage(1e-10));
    // zeta(1 + x) = 1/x + Euler's constant + 0.0728 x - 0.0048 x^2.
    assertThat(SineSeries.secondMoment(1, 0, 0.2501))
        .isCloseTo(
            (2500 + 0.5772156649 + 0.0728158 * 4e-4) / Math.pow(pi, 1.0004),
            withinPercentage(1e-8));
  }

  @Test
  void theSecondMomentOnTheCubeMatchesItsSum() {
    double sum = 0;
    for (int i = 0; i < 60 * 60 * 60; i++) {
      sum +=
          Math.pow(
              0.25
                  + Math.PI
                      * Math.PI
                      * StatUtils.sumSq(new double[] {i % 60 + 1, i / 60 % 60 + 1, i / 3600 + 1}),
              -5);
    }
    assertThat(SineSeriesStudy.of(3, 2.5).secondMoment()).isCloseTo(sum, withinPercentage(1e-7));
  }

  @Test
  void theIntervalHasThePapersNodeCountsAndRates() {
    var rows =
        Reference.table("sinc-study").stream()
            .filter(row -> row.number("dim") == 1 && row.number("beta") <= 0.5)
            .toList();
    for (List<Reference.Row> grids : List.of(rows.subList(0, 4), rows.subList(4, 8))) {
      var found =
          SineSeriesStudy.of(1, grids.get(0).number("beta"))
              .withModes(1 << 15)
              .strongErrors(sampling(32));
      for (int l = 0; l < 4; l++) {
        assertThat(found.levels().get(l).unknowns())
            .isEqualTo((int) grids.get(l).number("unknowns"));
        assertThat(found.levels().get(l).solves())
            .isEqualTo((int) grids.get(l).number("quadrature_nodes"));
      }
      assertThat(found.nodalRate().mean())
          .isCloseTo(grids.get(0).number("published_rate"), within(0.06));
      assertThat(found.fullRate().mean())
          .isCloseTo(grids.get(0).number("theory_rate"), within(0.02));
    }
  }

  @Test
  void anotherMethodHasTheSameRateWithFewerSolves() {
    var found =
        SineSeriesStudy.of(1, 0.75)
            .withOptions(fractionalOptions().withTolerance(1e-8))
            .withGrids(32, 3)
            .withModes(2048)
            .strongErrors(sampling(64));
    assertThat(found.levels()).allMatch(level -> level.solves() < 16);
    assertThat(found.fullRate().mean()).isCloseTo(1, within(4 * found.fullRate().standardError()));
  }

  @Test
  void threadsChangeNoDigit() {
    SineSeriesStudy study = SineSeriesStudy.of(2, 0.75).withGrids(3, 2);
    assertThat(Parallel.withThreads(3, () -> study.strongErrors(sampling(70))))
        .isEqualTo(Parallel.withThreads(1, () -> study.strongErrors(sampling(70))));
  }

  @Test
  void badSettingsAreRefused() {
    SineSeriesStudy study = SineSeriesStudy.of(3, 0.875);
    assertThatThrownBy(() -> SineSeriesStudy.of(4, 2)).hasMessageContaining("1, 2 or 3");
    assertThatThrownBy(() -> SineSeriesStudy.of(3, 0.75)).hasMessageContaining("too rough");
    assertThatThrownBy(() -> study.withGrids(8, 1)).hasMessageContaining("two or more");
    assertThatThrownBy(() -> study.withModes(0)).hasMessageContaining("modes = 0");
    assertThatThrownBy(() -> study.withGrids(1024, 2).strongErrors(sampling(1)))
        .hasMessageContaining("heap");
    assertThatThrownBy(() -> study.withGrids(1024, 2).weakErrors(sampling(1)))
        .isInstanceOf(InvalidInputException.class);
  }

  private static Expr product(Mesh mesh, int[] mode) {
    return IntStream.range(0, mode.length)
        .mapToObj(k -> expression(mesh, "sqrt(2)*sin(pi*" + mode[k] + "*x[" + k + "])"))
        .reduce(Expr::times)
        .orElseThrow();
  }

  private static double[] interior(FunctionSpace space, double[] values) {
    for (int dof : dirichletBC(space, 0.0, onBoundary()).dofs()) {
      values[dof] = 0;
    }
    return values;
  }
}
