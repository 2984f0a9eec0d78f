package org.whittle.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.whittle.Whittle.*;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.whittle.TestMeshes;
import org.whittle.field.internal.power.Diagonals;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

class VariancesTest {
  /** Each is a mesh and a range of at least 20 of its cells. */
  static Stream<Arguments> sites() {
    return Stream.of(
        Arguments.of("interval", unitIntervalMesh(100), 0.2),
        Arguments.of("square", unitSquareMesh(40, 40), 0.5),
        Arguments.of("irregular", TestMeshes.irregular(2, 40, 1), 0.5),
        Arguments.of("long range", unitSquareMesh(4, 4), 50.0),
        Arguments.of(
            "L with a hole",
            TestMeshes.outline(0, 0, 2, 0, 2, 1, 1, 1, 1, 2, 0, 2, 0, 0, .3, .3, .7, .3, .5, .7)
                .mesh(0.05),
            1.0),
        Arguments.of(
            "spike on a map",
            TestMeshes.outline(5e5, 6e6, 5e5 + 3000, 6e6 + 3000, 5e5, 6e6 + 400).mesh(50),
            1000.0),
        Arguments.of("cube", unitCubeMesh(3, 3, 3), 7.0),
        Arguments.of(
            "open surface",
            TestMeshes.mapped(unitSquareMesh(20, 20), x -> new double[] {x[0], x[1], x[0] * x[1]}),
            1.0));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("sites")
  void aStationaryFieldHasSigmaEverywhere(String name, Mesh mesh, double range) {
    GaussianField field = matern(1, range).withSigma(3).on(functionSpace(mesh, "P", 1));
    double[] middle = new double[mesh.tdim() + 1];
    Arrays.fill(middle, 1.0 / middle.length);
    List<double[]> points =
        Stream.concat(
                IntStream.range(0, mesh.numVertices()).mapToObj(mesh::point),
                IntStream.range(0, mesh.numCells()).mapToObj(cell -> mesh.point(cell, middle)))
            .toList();
    var sd = Arrays.stream(field.variancesAt(points).values()).map(Math::sqrt).summaryStatistics();

    assertThat(sd.getMin()).as(name).isCloseTo(3, withinPercentage(5));
    assertThat(sd.getMax()).as(name).isCloseTo(3, withinPercentage(5));
  }

  /**
   * On a uniform interval with Dirichlet ends the eigenvectors of K and M are sines, which gives
   * the discrete variance in closed form.
   */
  @ParameterizedTest
  @CsvSource({
    "0.3, 40, SOLVES",
    "1, 40, SOLVES",
    "0.3, 8000, SELECTED_INVERSE",
    "0.75, 8000, SELECTED_INVERSE",
    "1.6, 8000, SELECTED_INVERSE"
  })
  void variancesAreWithinTheirStatedError(double beta, int n, Variances.Method method) {
    Variances found =
        spde(beta)
            .withKappa(300)
            .withOptions(fractionalOptions().withTolerance(1e-9))
            .on(functionSpace(unitIntervalMesh(n), "P", 1))
            .nodalVariances();
    assertThat(found.method()).isEqualTo(method);
    for (int node : new int[] {0, 1, 7, n / 2}) {
      double expected = 0;
      for (int k = 1; k < n; k++) {
        double cos = Math.cos(Math.PI * k / n);
        double mass = (2 + cos) / 3;
        double lambda = 300 * 300 + 2.0 * n * n * (1 - cos) / mass;
        expected +=
            Math.pow(lambda, -2 * beta) * 2 * Math.pow(Math.sin(Math.PI * k * node / n), 2) / mass;
      }
      assertThat(found.values()[node]).isCloseTo(expected, within(found.error() + 3e-9 * expected));
    }
    assertThat(found.error()).isLessThan(1e-5 * found.values()[n / 2]);
  }

  @Test
  void withNoRoomForAFactorTheyComeFromSamples() {
    FunctionSpace V = functionSpace(unitSquareMesh(32, 32), "P", 1);
    Spde model = spde(0.8).withKappa(30).withOptions(fractionalOptions().lumped());
    double[] exact = model.on(V).nodalVariances().values();
    Variances sampled = model.withOptions(model.options().withMemory(1)).on(V).nodalVariances();
    assertThat(sampled.method()).isEqualTo(Variances.Method.MONTE_CARLO);
    assertThat(sampled.values()).containsExactly(exact, within(5 * sampled.error()));
    assertThat(sampled.error()).isLessThan(0.06 * Diagonals.largest(exact));
  }
}
