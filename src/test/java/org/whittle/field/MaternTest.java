package org.whittle.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.whittle.Whittle.*;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.TestMeshes;
import org.whittle.core.Notices;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.study.FieldStatistics;

class MaternTest {
  private static double variance(GaussianField field, double... x) {
    return field.covarianceWith(x).at(x);
  }

  @ParameterizedTest
  @CsvSource({"NEUMANN, 2", "ROBIN, 1", "STATIONARY, 1", "DIRICHLET, 0"})
  void theBoundarySetsTheVarianceAtTheEnds(Boundary boundary, double expected) {
    GaussianField field =
        Matern.ofKappa(0.5, 20)
            .withSigma(2)
            .withBoundary(boundary)
            .on(functionSpace(unitIntervalMesh(4000), "P", 1));
    assertThat(variance(field, 0) / 4).isCloseTo(expected, within(0.01));
    assertThat(variance(field, 0.5) / 4).isCloseTo(1, within(0.01));
    assertThat(field.covarianceWith(0.5).at(0.55) / 4).isCloseTo(Math.exp(-1), within(0.001));
  }

  @Test
  void aStationaryFieldKeepsSigmaAtCornersInMapCoordinates() {
    Mesh mesh =
        TestMeshes.mapped(
            TestMeshes.irregular(2, 40, 1),
            x -> new double[] {5e5 + 600 * x[0] - 800 * x[1], 6e6 + 800 * x[0] + 600 * x[1]});
    Matern model = matern(1, 500).withSigma(3);
    GaussianField field = model.on(functionSpace(mesh, "P", 1));
    double[] corner = {5e5, 6e6};
    for (double[] x :
        new double[][] {
          corner, {5e5 + 600, 6e6 + 800}, {5e5 + 300, 6e6 + 400}, {5e5 - 100, 6e6 + 700}
        }) {
      assertThat(Math.sqrt(variance(field, x))).isCloseTo(3, withinPercentage(2));
      assertThat(field.covarianceWith(corner).at(x))
          .isCloseTo(model.covariance(corner, x), within(0.03 * 9));
    }
  }

  @Test
  void aStationaryFieldWorksOnAThinDiagonalStripAndIn3D() {
    Mesh strip =
        TestMeshes.mapped(
            rectangleMesh(0, 0, 10, 0.2, 200, 4),
            x -> new double[] {0.6 * x[0] - 0.8 * x[1], 0.8 * x[0] + 0.6 * x[1]});
    assertThat(variance(matern(1, 1).on(functionSpace(strip, "P", 1)), 3, 4))
        .isCloseTo(1, within(0.05));
    assertThat(variance(matern(2.5, 2).on(functionSpace(unitCubeMesh(8, 8, 8), "P", 1)), 0, 0, 1))
        .isCloseTo(1, within(0.05));
  }

  @Test
  void anisotropyStretchesTheRange() {
    Matern model = matern(1.5, 0.6).withAnisotropy(2, 30);
    FeFunction covariance =
        model.on(functionSpace(unitSquareMesh(32, 32), "P", 2)).covarianceWith(0.5, 0.5);
    // For nu = 3/2 the correlation is (1 + t) exp(-t).
    double t = Math.sqrt(12) / 0.6 * 0.3;
    double cos = Math.cos(Math.PI / 6);
    assertThat(covariance.at(0.5, 0.5)).isCloseTo(1, within(0.01));
    assertThat(covariance.at(0.5 + 0.3 * cos, 0.65))
        .isCloseTo((1 + t) * Math.exp(-t), within(0.005));
    assertThat(covariance.at(0.425, 0.5 + 0.15 * cos))
        .isCloseTo((1 + t) * Math.exp(-t), within(0.005));
    assertThat(model.covariance(new double[] {0, 0}, new double[] {-0.075, 0.15 * cos}))
        .isCloseTo((1 + t) * Math.exp(-t), within(1e-12));
  }

  @Test
  void rangeSigmaAndMeanMayVary() {
    Mesh mesh = unitIntervalMesh(2000);
    GaussianField field =
        matern(1.5, expression(mesh, "0.02 + 0.08 * x"))
            .withSigma(expression(mesh, "1 + x"))
            .withMean(expression(mesh, "x^2"))
            .on(functionSpace(mesh, "P", 1));
    for (double x : new double[] {0.1, 0.5, 0.9}) {
      assertThat(Math.sqrt(variance(field, x))).isCloseTo(1 + x, withinPercentage(1));
      assertThat(field.mean().at(x)).isCloseTo(x * x, within(1e-12));
      double half = (0.02 + 0.08 * x) / 4;
      double correlation =
          field.covarianceWith(x - half).at(x + half)
              / Math.sqrt(variance(field, x - half) * variance(field, x + half));
      assertThat(correlation).isCloseTo((1 + Math.sqrt(3)) * Math.exp(-Math.sqrt(3)), within(0.01));
    }
    assertThatThrownBy(() -> matern(1, expression(mesh, "x - 0.5")))
        .hasMessageContaining("least range");
  }

  @Test
  void aVerySmoothFieldInLargeUnitsDoesNotOverflow() {
    assertThat(
            variance(matern(49.7, 3e5).on(functionSpace(intervalMesh(200, 0, 1e6), "P", 2)), 5e5))
        .isCloseTo(1, within(0.01));
  }

  /**
   * The covariance is the sum of (2l + 1) / (4 pi) (kappa^2 + l (l + 1))^(-2 beta) P_l(cos theta).
   */
  @Test
  void aFieldOnTheSphereMatchesItsHarmonicSeries() {
    GaussianField field =
        spde(1.3)
            .withKappa(3)
            .withBoundary(Boundary.NEUMANN)
            .on(functionSpace(TestMeshes.sphere(5), "P", 1));
    FeFunction covariance = field.covarianceWith(0, 0, 1);
    DoubleUnaryOperator series =
        cos -> {
          double sum = 0;
          double previous = 0;
          double legendre = 1;
          for (int l = 0; l < 2000; l++) {
            sum += (2 * l + 1) / (4 * Math.PI) * Math.pow(9 + l * (l + 1.0), -2.6) * legendre;
            double next = ((2 * l + 1) * cos * legendre - l * previous) / (l + 1);
            previous = legendre;
            legendre = next;
          }
          return sum;
        };
    for (double theta : new double[] {0, 0.2, 0.5, 1, 2, Math.PI}) {
      assertThat(covariance.at(0.6 * Math.sin(theta), 0.8 * Math.sin(theta), Math.cos(theta)))
          .isCloseTo(series.applyAsDouble(Math.cos(theta)), within(0.01 * series.applyAsDouble(1)));
    }
  }

  @Test
  void aShortRangeRunsWithANotice() {
    List<String> notices = new ArrayList<>();
    Notices.redirect(
        notices::add,
        () -> matern(1, 0.2).on(functionSpace(unitSquareMesh(10, 10), "P", 1)).sample(1, 0));
    assertThat(notices).anyMatch(notice -> notice.contains("too coarse"));
  }

  @Test
  void aRangeOutOfAllProportionToTheMeshIsRefused() {
    var V = functionSpace(unitSquareMesh(4, 4), "P", 1);
    assertThatThrownBy(() -> matern(1, 1e300).on(V)).hasMessageContaining("billion times longer");
    assertThatThrownBy(() -> matern(1, 1e-300).on(V)).hasMessageContaining("billion times shorter");
  }

  @Test
  void aRunsSamplesAreTheFieldsWhetherKeptOrDrawnAgain() {
    var V = functionSpace(unitSquareMesh(6, 6), "P", 1);
    FieldStatistics run = fieldStatistics(matern(0.7, 0.5), V, sampling(40).withSeed(5));
    for (int count : new int[] {3, 4}) {
      assertThat(run.samples(count)).hasSize(count);
      assertThat(run.samples(count).get(2).values()).isEqualTo(run.field().sample(5, 2).values());
    }
  }

  @Test
  void samplesHaveTheStatedMeanAndVariance() {
    Mesh mesh = refine(TestMeshes.irregular(2, 6, 1));
    for (FractionalOptions options : List.of(fractionalOptions(), fractionalOptions().lumped())) {
      FieldStatistics statistics =
          fieldStatistics(
              matern(0.7, 0.5).withMean(4).withOptions(options),
              functionSpace(mesh, "P", 1),
              sampling(8000));
      double expected = variance((GaussianField) statistics.field(), 1, 1);
      assertThat(statistics.mean().at(1, 1)).isCloseTo(4, within(4.5 * Math.sqrt(expected / 8000)));
      assertThat(statistics.variance().at(1, 1))
          .isCloseTo(expected, within(4.5 * expected * Math.sqrt(2.0 / 8000)));
    }
  }
}
