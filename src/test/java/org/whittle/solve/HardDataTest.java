package org.whittle.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.whittle.Whittle.*;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.TestMeshes;
import org.whittle.core.Notices;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/** High degrees, jumps, singularities and steep data, against closed forms. */
class HardDataTest {
  @ParameterizedTest
  @CsvSource({"4, 7.3904e-5", "6, 2.6488e-7", "10, 7.8e-13"})
  void theProjectionOfASineKeepsImproving(int degree, double error) {
    Mesh mesh = unitIntervalMesh(4);
    for (Expr f :
        List.of(
            expression(mesh, "sin(2*pi*x)"), expression(mesh, x -> Math.sin(2 * Math.PI * x[0])))) {
      assertThat(errorNorm(f, project(f, functionSpace(mesh, "P", degree)), L2))
          .isCloseTo(error, withinPercentage(1));
    }
  }

  @Test
  void aStatedDegreeIsKept() {
    Mesh mesh = unitIntervalMesh(1);
    assertThat(assembleScalar(expression(mesh, "exp(x)").times(dx.withDegree(1))))
        .isEqualTo(Math.exp(0.5));
    assertThat(assembleScalar(expression(mesh, 1, x -> Math.exp(x[0])).times(dx)))
        .isEqualTo(Math.exp(0.5));
  }

  @Test
  void aPolynomialOfHighDegreeIsIntegrated() {
    assertThat(assembleScalar(expression(unitCubeMesh(1, 1, 1), "x^40").times(dx)))
        .isCloseTo(1.0 / 41, withinPercentage(1e-3));
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "1, 1000", "2, 1", "2, 40", "3, 4"})
  void aJumpInsideCellsIsIntegrated(int dim, int n) {
    Mesh mesh = TestMeshes.unit(dim, n);
    // In 1D the search ends at its tolerance. The finest rules have 130 points across a triangle
    // and
    // 25 across a tetrahedron.
    double resolution = new double[] {2e-3, 8e-3, 4e-2}[dim - 1] / n;
    Expr step = expression(mesh, "x < 1/3 ? 1 : 0");
    FeFunction means = project(step, functionSpace(mesh, "DG", 0));
    assertThat(assembleScalar(means.times(dx))).isCloseTo(1.0 / 3, within(resolution / 2));
    double squares = norm(step, L2);
    assertThat(squares * squares).isCloseTo(1.0 / 3, within(resolution / 2));
    Expr sliver = expression(mesh, x -> x[0] < 0.025 / n ? 1 : 0);
    assertThat(Math.pow(norm(sliver, L2), 2)).isCloseTo(0.025 / n, within(resolution / 2));
  }

  @Test
  void aSingularCellAmongManyIsFound() {
    Mesh mesh = unitIntervalMesh(1000);
    assertThat(norm(expression(mesh, "x^0.75"), H10))
        .isCloseTo(Math.sqrt(1.125), withinPercentage(0.01));
  }

  @Test
  void anIntegralThatDoesNotExistDrawsANotice() {
    List<String> notices = new ArrayList<>();
    Mesh mesh = unitIntervalMesh(8);
    Notices.redirect(notices::add, () -> norm(expression(mesh, "sin(40*x)"), H1));
    assertThat(notices).isEmpty();
    Notices.redirect(notices::add, () -> norm(expression(mesh, "sqrt(x)"), H1));
    assertThat(notices).singleElement().asString().contains("uncertain", "withDegree");
  }

  @Test
  void anExpressionIsEvaluatedOnTheTargetsMesh() {
    Mesh one = unitIntervalMesh(1);
    FeFunction T = interpolate(expression(one, "8*x - 4"), functionSpace(one, "P", 1));
    for (Mesh target : List.of(unitIntervalMesh(16), one.refine().refine())) {
      FunctionSpace V = functionSpace(target, "P", 2);
      assertThat(interpolate(exp(T), V).at(0.5)).isCloseTo(1, within(1e-13));
      assertThat(interpolate(conditional(gt(T, 1), T, T.negate()), V).at(0.25))
          .isCloseTo(2, within(1e-13));
      assertThat(project(abs(T), V).at(0.5)).isCloseTo(0, within(1e-12));
      assertThat(assembleScalar(project(exp(T), V).times(dx)))
          .isCloseTo(Math.sinh(4) / 4, withinPercentage(1e-4));
    }
    FeFunction zero = interpolate(constant(0), functionSpace(one.refine(), "P", 1));
    assertThat(errorNorm(exp(T), zero, L2))
        .isCloseTo(Math.sqrt(Math.sinh(8) / 8), withinPercentage(1e-3));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void aNodeOnAJumpTakesItsOwnCellsSide(int dim) {
    Mesh mesh = TestMeshes.unit(dim, 4);
    FeFunction k = interpolate(expression(mesh, "x < 0.5 ? 1 : 10"), functionSpace(mesh, "DG", 0));
    Mesh right = mesh.submesh(cell -> mesh.cellMidpoint(cell)[0] > 0.5);
    Expr slope =
        interpolate(expression(mesh, "max(x, 10*x - 4.5)"), functionSpace(mesh, "P", 1)).dx(0);
    for (Expr f : List.of(k, exp(ln(k)), slope)) {
      assertThat(Arrays.stream(interpolate(f, functionSpace(right, "P", 2)).values()).boxed())
          .allSatisfy(value -> assertThat(value).isCloseTo(10, within(1e-12)));
    }
    for (Expr f :
        List.of(
            k,
            exp(ln(k)),
            slope,
            expression(mesh, "x < 0.5 ? 1 : 10"),
            expression(mesh, x -> x[0] <= 0.5 ? 1 : 10))) {
      for (Mesh target :
          List.of(mesh, TestMeshes.shuffled(mesh, 1), TestMeshes.unit(dim, 2), mesh.refine())) {
        FunctionSpace V = functionSpace(target, "DG", 1);
        assertThat(assembleScalar(interpolate(f, V).times(dx))).isCloseTo(5.5, within(1e-12));
        assertThat(assembleScalar(transfer("nearest", f, V).times(dx)))
            .isCloseTo(5.5, within(1e-12));
      }
    }
  }

  @Test
  void aPowerOfZeroHasAGradient() {
    Mesh mesh = unitIntervalMesh(4);
    Map<String, Double> rises =
        Map.of(
            "max(x - 0.5, 0)^(2 + x)",
            0.125,
            "sqrt(max(x - 0.5, 0)^4)",
            0.25,
            "(max(x - 0.5, 0)^4)^0.75",
            0.125,
            "(x < 0.5 ? 0 : 2)^x",
            2 - Math.sqrt(2));
    rises.forEach(
        (formula, rise) ->
            assertThat(assembleScalar(expression(mesh, formula).dx(0).times(dx)))
                .as(formula)
                .isCloseTo(rise, within(1e-5)));
    FunctionSpace V = functionSpace(mesh, "P", 1);
    assertThat(interpolate(expression(mesh, "sqrt(1 + x^2)").dx(0).dx(0), V).at(0))
        .isCloseTo(1, within(1e-14));
    assertThat(interpolate(expression(mesh, "(x^2)^0.75").dx(0), V).at(0)).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void theMaximumNormFindsPeaksBetweenNodes(int dim) {
    Mesh mesh = TestMeshes.irregular(dim, 3, 1);
    Expr x = spatialCoordinate(mesh);
    Expr offset = x.minus(asVector(Arrays.copyOf(new double[] {0.413, 0.77, 0.2}, dim)));
    assertThat(norm(exp(dot(offset, offset).times(-300)).times(-2), LINF))
        .isCloseTo(2, within(1e-6));
    assertThat(norm(x, LINF)).isCloseTo(Math.sqrt(dim), within(1e-8));
    Mesh grid = TestMeshes.unit(dim, 5);
    Expr f = expression(grid, "x^3");
    // The error of quadratic interpolation is t (t - h/2) (t - h), largest at h^3 sqrt(3) / 36.
    assertThat(errorNorm(f, interpolate(f, functionSpace(grid, "P", 2)), LINF))
        .isCloseTo(Math.sqrt(3) / 36 / 125, withinPercentage(1e-3));
  }
}
