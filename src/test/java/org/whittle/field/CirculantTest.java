package org.whittle.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Commands.whittle;
import static org.whittle.Whittle.*;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.whittle.Commands;
import org.whittle.core.Notices;
import org.whittle.core.Parallel;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;
import org.whittle.mesh.Grids;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Quantity;

class CirculantTest {
  private static FunctionSpace box(int degree, double[] upper, int... cells) {
    return functionSpace(Grids.box(new double[cells.length], upper, cells), "P", degree);
  }

  private static FunctionSpace square(int cells) {
    return functionSpace(unitSquareMesh(cells, cells), "P", 1);
  }

  private static GaussianField quietly(FieldModel model, FunctionSpace V) {
    return (GaussianField) Notices.redirect(notice -> {}, () -> model.on(V));
  }

  static Stream<Arguments> cases() {
    Mesh square = unitSquareMesh(6, 6);
    Mesh corner =
        square.submesh(c -> square.cellMidpoint(c)[0] < 0.5 || square.cellMidpoint(c)[1] < 0.5);
    Mesh far = Grids.box(new double[] {5e5, 6e6}, new double[] {5e5 + 700, 6e6 + 100}, 7, 3);
    double[][] tilted = {{1, 0.3, 0}, {0.3, 0.5, 0.2}, {0, 0.2, 0.8}};
    return Stream.of(
        Arguments.of(matern(0.05, 0.3), box(3, new double[] {2}, 11)),
        Arguments.of(matern(7.5, 4), box(1, new double[] {1}, 20)),
        Arguments.of(matern(1, 1), box(1, new double[] {1}, 1)),
        Arguments.of(matern(0.5, 0.2).withSigma(3), square(8)),
        Arguments.of(matern(2, 0.9), box(2, new double[] {1, 0.2}, 5, 2)),
        Arguments.of(matern(1.5, 0.06), square(13)),
        Arguments.of(matern(0.7, 0.5).withAnisotropy(4, 30), square(6)),
        Arguments.of(matern(0.7, 0.1).withAnisotropy(2, -50), square(12)),
        Arguments.of(matern(1, 0.4), functionSpace(corner, "DG", 1)),
        Arguments.of(matern(1, 0.4), functionSpace(square, "DG", 0)),
        Arguments.of(matern(1, 0.4), functionSpace(readMesh("quads:3"), "P", 2)),
        Arguments.of(matern(1, 0.4), functionSpace(readMesh("hexes:3"), "P", 1)),
        Arguments.of(matern(1, 250), functionSpace(far, "P", 1)),
        Arguments.of(matern(0.5, 0.4), box(1, new double[] {1, 0.5, 0.7}, 4, 3, 2)),
        Arguments.of(
            matern(1.2, 0.5).withAnisotropy(tilted), box(1, new double[] {1, 1, 1}, 3, 3, 4)));
  }

  /** A sample covariance of 4000 is off by 5.5 standard errors with a probability of 1e-7. */
  @ParameterizedTest
  @MethodSource("cases")
  void theCovarianceAndTheSamplesAreMaternAtTheNodes(Matern model, FunctionSpace V) {
    GaussianField field = quietly(circulant(model), V);
    double[][] nodes = V.dofCoordinates();
    double variance = model.sigma() * model.sigma();
    List<Block> blocks = field.draw(new Noise(5, 0, 4000));
    for (int from : new int[] {0, V.dim() / 3, V.dim() - 1}) {
      Block unit = new Block(V.dim(), 11);
      unit.set(from, 9, 1);
      double[] column = field.covarianceTimes(unit).column(9);
      for (int i = 0; i < V.dim(); i++) {
        double exact = model.covariance(nodes[from], nodes[i]);
        assertThat(column[i]).isCloseTo(exact, within(1e-6 * variance));
        double sum = 0;
        for (Block block : blocks) {
          for (int j = 0; j < block.columns(); j++) {
            sum += block.get(from, j) * block.get(i, j);
          }
        }
        assertThat(sum / 4000)
            .isCloseTo(exact, within(5.5 * Math.hypot(variance, exact) / Math.sqrt(4000)));
      }
      assertThat(field.nodalVariances().values()[from])
          .isCloseTo(column[from], within(1e-12 * variance));
    }
  }

  @Test
  void aShortRangeNeedsLittleMoreThanTheGrid() {
    var embedding = quietly(circulant(matern(1, 0.05)), square(100)).embedding().orElseThrow();
    assertThat(embedding.period()).containsExactly(144, 144);
  }

  @Test
  void whatIsDroppedIsWhatTheVarianceGains() {
    GaussianField field =
        quietly(circulant(gaussianCovariance(0.5)).withTolerance(0.05), square(8));
    double dropped = field.embedding().orElseThrow().dropped();
    assertThat(dropped).isBetween(1e-4, 0.05);
    assertThat(field.variance().value(7)).isCloseTo(1 + dropped, within(1e-12));
  }

  /** The two halves of a complex transform are samples 8 apart. */
  @Test
  void aSampleDependsOnlyOnItsIndexAndIsIndependentOfItsPartner() {
    GaussianField field = quietly(circulant(matern(0.5, 1e-3)), square(150));
    List<Block> blocks = Parallel.withThreads(3, () -> field.draw(new Noise(2, 13, 37)));
    double[] alone = Parallel.withThreads(1, () -> field.sample(2, 48).values());
    assertThat(blocks.get(1).column(3)).isEqualTo(alone);
    double product = MathArrays.linearCombination(alone, field.sample(2, 56).values());
    assertThat(product / 151).isBetween(-5.0, 5.0);
  }

  @Test
  void sigmaAndTheMeanMayVaryAndCoarseLevelsTakeTheFineValues() {
    FunctionSpace coarse = square(4);
    FunctionSpace fine = coarse.on(coarse.mesh().refine());
    Matern model =
        matern(1, 0.4)
            .withSigma(Expr.of(coarse.mesh(), "1 + x", Map.of()))
            .withMean(Expr.of(coarse.mesh(), "3 * y", Map.of()));
    Noise noise = new Noise(1, 0, 3);
    FeFunction upper =
        FeFunction.of(fine, quietly(circulant(model), fine).draw(noise).get(0).column(2));
    double[] lower = quietly(circulant(model), coarse).draw(noise).get(0).column(2);
    FeFunction unit = quietly(circulant(matern(1, 0.4)), fine).sample(1, 2);
    double[][] nodes = coarse.dofCoordinates();
    for (int i = 0; i < lower.length; i++) {
      double[] x = nodes[i];
      assertThat(lower[i])
          .isCloseTo(upper.at(x), within(1e-12))
          .isCloseTo((1 + x[0]) * unit.at(x) + 3 * x[1], within(1e-12));
    }
  }

  /**
   * One measurement at a node: the mean is y c / (1 + s^2), and the variance 1 - c^2 / (1 + s^2).
   */
  @Test
  void conditioningIsSimpleKriging() {
    double[] at = {0.25, 0.5};
    double[] to = {0.5, 0.625};
    Measurements data = Measurements.of(List.<double[]>of(at), new double[] {2});
    FieldModel model = circulant(matern(0.5, 0.5)).given(data, 0.5);
    double c = Math.exp(-4 * MathArrays.distance(at, to));
    GaussianField field = quietly(model, square(8));
    assertThat(field.mean().at(to)).isCloseTo(2 * c / 1.25, within(1e-6));
    assertThat(field.variance().at(to)).isCloseTo(1 - c * c / 1.25, within(1e-6));
    var run = monteCarlo(model, square(8), T -> T, Quantity.valueAt(to), sampling(2048).withQmc());
    assertThat(run.estimate().mean())
        .isCloseTo(2 * c / 1.25, within(5 * run.estimate().standardError()));
    assertThat(run.standardDeviation()).isCloseTo(Math.sqrt(1 - c * c / 1.25), within(0.05));
  }

  @Test
  void multilevelDiffusionAgreesWithTheSpde(@TempDir Path out) {
    String line = "diffusion --mesh interval:8 --nu 1 --range 0.4 --mlmc 0.002 --no-plots --json";
    Commands.Result solved = whittle(line + " --out", out.resolve("spde"));
    assertThat(solved.err()).contains("--method circulant");
    for (String qmc : List.of("", " --qmc")) {
      JsonNode embedded =
          whittle(line + qmc + " --method circulant --out", out.resolve("run" + qmc.length()))
              .json();
      assertThat(embedded.get("mean").asDouble())
          .isCloseTo(solved.json().get("mean").asDouble(), within(0.008));
      assertThat(embedded.get("rates").get("beta").asDouble()).isGreaterThan(1.5);
      assertThat(embedded.get("period").asInt()).isPositive();
    }
  }

  @Test
  void theCovarianceCommandGivesTheClosedForm(@TempDir Path out) {
    JsonNode result =
        whittle(
                "covariance --mesh square:10 --covariance exponential --length 0.3 --sigma 2 --method circulant --from 0,0 --to 0.3,0.4 --no-plots --json --out",
                out)
            .json();
    assertThat(result.get("covariance").get(0).asDouble())
        .isCloseTo(4 * Math.exp(-0.5 / 0.3), within(4e-6));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "sample --mesh square:4 --nu 1 --range 0.3 --boundary neumann; boundary neumann",
        "sample --mesh square:4 --nu 1 --range 0.3+x; range varies",
        "sample --mesh square:4 --beta 1; stationary covariance function",
        "sample --mesh square:4 --nu 1 --range 0.3 --lumped; --lumped",
        "sample --mesh square:4 --nu 1 --range 0.3 --family KMV --degree 3; not evenly spaced",
        "sample --mesh cube:8 --nu 1 --range 50; range is too long",
        "study --levels 1..3 --nu 1 --range 0.3; sample, diffusion and covariance"
      })
  void whatItCannotDrawIsRefusedWithTheReason(String line, String reason, @TempDir Path out) {
    Commands.Result result = whittle(line + " --method circulant --out", out);
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains(reason);
  }

  @Test
  void unevenGridsAndFalseCovariancesAreRefused() {
    FunctionSpace uneven =
        functionSpace(Grids.tensor(new double[] {0, 0.5, 1}, new double[] {0, 0.37, 1}), "P", 1);
    assertThatThrownBy(() -> circulant(matern(1, 1)).on(uneven))
        .hasMessageContaining("evenly spaced along y");
    assertThat(circulant(matern(1, 1)).suits(uneven)).isFalse();
    assertThatThrownBy(() -> circulant(matern(1, 1)).on(periodic(square(4), 0)))
        .hasMessageContaining("not periodic");
    assertThatThrownBy(() -> circulant((x, y) -> 1 + Math.min(x[0], y[0])).on(square(4)))
        .hasMessageContaining("stationary");
    assertThatThrownBy(
            () -> circulant((x, y) -> MathArrays.distance(x, y) < 0.3 ? 1 : 0).on(square(8)))
        .hasMessageContaining("positive semidefinite");
  }
}
