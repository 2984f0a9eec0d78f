package org.whittle.mesh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.whittle.Whittle.*;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.BentMeshes;
import org.whittle.TestMeshes;
import org.whittle.assembly.Assembly;
import org.whittle.field.Noise;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.PreparedSolver;
import org.whittle.linalg.SparseMatrix;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Comparison;

/** Forms, transfers and fields on tensor and curved cells. */
class BentCellsTest {
  private static double error(Mesh mesh, String family, int degree) {
    FunctionSpace V = functionSpace(mesh, family, degree);
    Expr exact = expression(mesh, mesh.gdim() == 2 ? "sin(2*x + y)*exp(y)" : "sin(2*x + y)*exp(z)");
    return errorNorm(
        exact,
        solve(
            V,
            "dot(grad(u), grad(v))*dx == -div(grad(g))*v*dx",
            Map.of("g", exact),
            dirichletBC(V, exact, onBoundary())),
        L2);
  }

  @ParameterizedTest
  @CsvSource({
    "quads, 1, P, 1, 8",
    "quads, 1, P, 2, 6",
    "quads, 3, P, 3, 6",
    "quads, 1, KMV, 5, 4",
    "hexes, 1, P, 2, 3",
    "hexes, 2, KMV, 3, 2",
    "cube, 2, P, 2, 3"
  })
  void distortedCellsKeepTheRate(String grid, int bending, String family, int degree, int n) {
    double coarse = error(BentMeshes.box(grid + ":" + n, bending), family, degree);
    double fine = error(BentMeshes.box(grid + ":" + 2 * n, bending), family, degree);
    assertThat(Math.log(coarse / fine) / Math.log(2)).isCloseTo(degree + 1, within(0.3));
  }

  @Test
  void theHighestDegreesReachRounding() {
    assertThat(error(BentMeshes.box("quads:3", 1), "P", 10)).isLessThan(1e-10);
    assertThat(error(BentMeshes.box("hexes:2", 1), "P", 5)).isLessThan(1e-5);
  }

  /** The condition is zero on the mesh's own boundary, so straight cells stall at the rate 2. */
  @ParameterizedTest
  @CsvSource({"2, 2, 3", "3, 3, 4", "1, 3, 2"})
  void aCurvedDiscKeepsTheRate(int bending, int degree, int rate) {
    double[] errors =
        IntStream.of(3, 4)
            .mapToDouble(
                level -> {
                  FunctionSpace V = functionSpace(BentMeshes.disc(level, bending), "P", degree);
                  Expr exact = expression(V.mesh(), "cos(pi/2*(x^2 + y^2))");
                  return errorNorm(
                      exact,
                      solve(
                          V,
                          "dot(grad(u), grad(v))*dx == -div(grad(g))*v*dx",
                          Map.of("g", exact),
                          dirichletBC(V, 0.0, onBoundary())),
                      L2);
                })
            .toArray();
    assertThat(Math.log(errors[0] / errors[1]) / Math.log(2)).isCloseTo(rate, within(0.15));
  }

  @ParameterizedTest
  @CsvSource({"square:3, 2", "quads:3, 1", "quads:3, 3", "hexes:2, 1", "cube:2, 2"})
  void geometryAndSecondDerivativesAreExact(String grid, int bending) {
    Mesh mesh = BentMeshes.box(grid, bending);
    FunctionSpace V = functionSpace(mesh, "P", 2 * bending);
    Expr square = expression(mesh, "x^2 + 3*x*y");
    Map<String, ?> names = Map.of("f", interpolate(square, V), "r", TestMeshes.random(V, 1));
    assertThat(mesh.measure()).isCloseTo(1, within(1e-12));
    assertThat(
            assembleScalar(
                form(
                    "(div(grad(f)) - 2)**2*dx + (f.dx(0, 1) - 3)**2*dx + jump(r)**2*dS + (n('+') + n('-'))**2*dS",
                    names)))
        .isLessThan(1e-18);
    assertThat(assembleScalar(form("dot(x, n)*ds", names))).isCloseTo(mesh.tdim(), within(1e-11));
    Random random = new Random(2);
    for (int k = 0; k < 50; k++) {
      double[] x = random.doubles(mesh.gdim()).toArray();
      x[0] = k % 5 == 0 ? 1 : x[0];
      assertThat(((FeFunction) names.get("f")).at(x))
          .isCloseTo(x[0] * x[0] + 3 * x[0] * x[1], within(1e-10));
      x[0] = 1.25;
      assertThat(mesh.locator().nearest(x).distance()).isCloseTo(0.25, within(1e-9));
    }
    assertThat(norm((FeFunction) names.get("f"), LINF)).isCloseTo(4, within(1e-6));
  }

  @Test
  void aCurvedSphereHasItsAreaAndSpectrum() {
    Mesh mesh =
        BentMeshes.mapped(
            TestMeshes.sphere(3), 3, x -> MathArrays.scale(1 / MathArrays.safeNorm(x), x));
    FunctionSpace V = functionSpace(mesh, "P", 3);
    Map<String, ?> names = Map.of("u", trialFunction(V), "v", testFunction(V));
    assertThat(assembleScalar(form("1*dx", names))).isCloseTo(4 * Math.PI, within(4e-4));
    assertThat(
            eigenpairs(form("dot(grad(u), grad(v))*dx", names), form("u*v*dx", names), 3, 2.2)
                .values())
        .containsExactly(new double[] {2, 2, 2}, within(1e-3));
  }

  @ParameterizedTest
  @CsvSource({
    "quads:3, 1, square:4, 1",
    "square:3, 1, quads:2, 1",
    "quads:2, 2, square:3, 2",
    "hexes:2x1x1, 1, cube:1, 1"
  })
  void transfersCrossBetweenShapes(String from, int fromBending, String to, int toBending) {
    FunctionSpace source = functionSpace(BentMeshes.box(from, fromBending), "P", 2);
    FunctionSpace target = functionSpace(BentMeshes.box(to, toBending), "P", 2);
    Expr linear = expression(source.mesh(), "1 + x - 2*y");
    assertThat(errorNorm(linear, project(interpolate(linear, source), target), L2))
        .isLessThan(1e-7);
    assertThat(errorNorm(linear, interpolate(interpolate(linear, source), target), L2))
        .isLessThan(1e-11);
    FeFunction rough = TestMeshes.random(source, 1);
    assertThat(assembleScalar(project(rough, target).times(dx)))
        .isCloseTo(
            assembleScalar(rough.times(dx)),
            withinPercentage(source.mesh().tdim() == 2 && fromBending == 1 ? 1e-3 : 0.2));
  }

  @Test
  void lobattoElementsLumpAndVectorFamiliesAreRefused() {
    FunctionSpace V = functionSpace(BentMeshes.box("quads:2", 1), "KMV", 7);
    SparseMatrix mass = Assembly.matrix(Form.mass(V, V, dx.lumped()));
    assertThat(Arrays.stream(mass.diagonal()).sum()).isCloseTo(1, within(1e-12));
    assertThat(Arrays.stream(mass.values()).map(Math::abs).sum()).isCloseTo(1, within(1e-11));
    assertThatThrownBy(() -> functionSpace(V.mesh(), "RT", 1))
        .hasMessageContainingAll("RT", "quadrilaterals");
  }

  @ParameterizedTest
  @CsvSource({"quads:1, 2, 2", "square:1, 3, 2", "hexes:1, 2, 1"})
  void whiteNoiseHasTheMassMatrixAsItsCovariance(String grid, int bending, int degree) {
    FunctionSpace bent = functionSpace(BentMeshes.box(grid, bending), "DG", degree);
    FunctionSpace flat = functionSpace(readMesh(grid), "DG", degree);
    // b^T M^-1 c is the dot product of two samples' normal numbers only if b has the covariance M.
    List<double[]> products =
        Stream.of(bent, flat)
            .map(
                V -> {
                  List<double[]> loads = new Noise(3, 0, 32).load(V).get(0).toColumns();
                  PreparedSolver mass = LinearSolver.named("cholesky").prepare(Assembly.mass(V));
                  return loads.stream()
                      .map(mass::solve)
                      .flatMapToDouble(
                          x -> loads.stream().mapToDouble(b -> MathArrays.linearCombination(x, b)))
                      .toArray();
                })
            .toList();
    assertThat(products.get(0)).containsExactly(products.get(1), within(1e-9));

    FunctionSpace lower = functionSpace(bent.mesh(), "P", 1);
    double[] load = new Noise(3, 0, 1).load(lower).get(0).column(0);
    assertThat(Assembly.vector(whiteNoise(bent.mesh(), 3, 0).times(testFunction(lower)).times(dx)))
        .containsExactly(load, within(1e-11));
    assertThat(bent.restrictionTo(lower).times(new Noise(3, 0, 1).load(bent).get(0).column(0)))
        .containsExactly(load, within(1e-11));
  }

  @ParameterizedTest
  @CsvSource({"quads:12, 1", "square:12, 2"})
  void aMaternFieldHasItsVariance(String grid, int bending) {
    FeFunction variance =
        matern(1.5, 0.6).on(functionSpace(BentMeshes.box(grid, bending), "P", 2)).variance();
    assertThat(new double[] {variance.at(0.5, 0.5), variance.at(0, 0)})
        .containsExactly(new double[] {1, 1}, within(0.02));
  }

  @ParameterizedTest
  @CsvSource({"quads:2, 1", "square:2, 2"})
  void levelsShareTheirNoise(String grid, int bending) {
    FunctionSpace coarse = functionSpace(BentMeshes.box(grid, bending), "P", 2);
    FunctionSpace fine = coarse.on(coarse.mesh().refine());
    Noise noise = new Noise(1, 0, 1);
    noise.load(fine);
    assertThat(Assembly.vector(whiteNoise(fine.mesh(), 1, 0).times(testFunction(coarse)).times(dx)))
        .containsExactly(noise.load(coarse).get(0).column(0), within(1e-11));
  }

  /** With alpha = 2 in 2D, the field's strong rate is 1. */
  @ParameterizedTest
  @CsvSource({"quads:2, 1", "square:2, 2"})
  void aStudyFindsTheRateOfTheory(String grid, int bending) {
    var result =
        convergenceStudy(BentMeshes.box(grid, bending))
            .withField(spde(1))
            .withDegrees(1)
            .withLevels(1, 3)
            .withReference(5)
            .withFit(1, 3)
            .run(sampling(32));
    assertThat(result.rates())
        .filteredOn(rate -> rate.comparison() == Comparison.PROJECT)
        .hasSize(2)
        .allSatisfy(rate -> assertThat(rate.rate()).isCloseTo(rate.theory(), within(0.25)));
  }
}
