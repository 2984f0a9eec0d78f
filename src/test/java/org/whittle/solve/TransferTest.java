package org.whittle.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.TestMeshes;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

class TransferTest {
  @Test
  void aParabolaMovesToOneCell() {
    Mesh three = unitIntervalMesh(3);
    FeFunction f = interpolate(expression(three, "x^2"), functionSpace(three, "P", 2));
    FunctionSpace one = functionSpace(unitIntervalMesh(1), "P", 1);
    assertThat(interpolate(f, one).values()).containsExactly(new double[] {0, 1}, within(1e-14));
    assertThat(project(f, one).values())
        .containsExactly(new double[] {-1.0 / 6, 5.0 / 6}, within(1e-14));
    assertThat(f.vertexValues())
        .containsExactly(new double[] {0, 1.0 / 9, 4.0 / 9, 1}, within(1e-14));
    assertThat(f.values())
        .containsExactly(
            Arrays.stream(f.space().dofCoordinates()).mapToDouble(x -> x[0] * x[0]).toArray(),
            within(1e-14));
  }

  @ParameterizedTest
  @CsvSource({"P, 1", "P, 3", "DG, 0", "DG, 2"})
  void aFunctionOfFunctionsInTheSpaceIsEvaluatedAtEachNode(String family, int degree) {
    FunctionSpace V = functionSpace(unitSquareMesh(25, 25), family, degree);
    FeFunction f = FeFunction.of(V, new Random(1).doubles(V.dim(), -1, 1).toArray());
    FeFunction g = FeFunction.of(V, new Random(2).doubles(V.dim(), 1, 2).toArray());
    double[] expected = new double[V.dim()];
    Arrays.setAll(
        expected,
        i -> f.value(i) < 0 ? Math.exp(f.value(i) / g.value(i)) : 3 * f.value(i) - g.value(i));
    Expr formula = conditional(lt(f, 0), exp(f.dividedBy(g)), f.times(3).minus(g));
    assertThat(interpolate(formula, V).values()).containsExactly(expected, within(1e-14));
  }

  @Test
  void theInterpolationErrorIsNotInterpolatedAway() {
    Mesh mesh = unitIntervalMesh(8);
    Expr f = expression(mesh, "x^2");
    assertThat(errorNorm(f, interpolate(f, functionSpace(mesh, "P", 1)), L2))
        .isCloseTo(1.0 / 64 / Math.sqrt(30), within(1e-15));
  }

  @ParameterizedTest
  @CsvSource({"1,P,3", "2,P,1", "2,DG,0", "2,KMV,2", "3,P,2", "3,DG,1"})
  void projectionIsOrthogonalAndIdempotent(int dim, String family, int degree) {
    Mesh coarse = TestMeshes.irregular(dim, 2, 3);
    Mesh fine = refine(coarse);
    FunctionSpace V = functionSpace(coarse, family, degree);
    FeFunction f = TestMeshes.random(functionSpace(fine, "P", 3), 1);
    FeFunction p = project(f, V);
    FunctionSpace both = functionSpace(fine, "DG", 3);
    Expr residual = f.minus(interpolate(p, both));
    assertThat(assembleScalar(residual.times(interpolate(TestMeshes.random(V, 2), both)).times(dx)))
        .isCloseTo(0, within(1e-13));
    assertThat(errorNorm(f, p, L2))
        .isCloseTo(norm(residual, L2), within(1e-13))
        .isGreaterThan(0.01);
    assertThat(project(p, V).values()).containsExactly(p.values(), within(1e-11));
    assertThat(errorNorm(p, project(p, both), L2)).isLessThan(1e-11);
    // A shuffled copy is the same shape, but is not known to be nested.
    FunctionSpace stranger = functionSpace(TestMeshes.shuffled(coarse, 9), family, degree);
    assertThat(norm(project(f, stranger), L2)).isCloseTo(norm(p, L2), within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void projectionBetweenUnrelatedMeshesIsExact(int dim) {
    FeFunction f = TestMeshes.random(functionSpace(TestMeshes.irregular(dim, 4, 1), "DG", 1), 1);
    Mesh other = TestMeshes.irregular(dim, 3, 2);
    FeFunction p = project(f, functionSpace(other, "P", 2));
    assertThat(assembleScalar(p.times(expression(other, "x^2")).times(dx)))
        .isCloseTo(
            assembleScalar(f.times(expression(f.space().mesh(), "x^2")).times(dx)), within(1e-12));
  }

  @Test
  void aLargerTargetIsRefusedUnlessNearestValuesAreAskedFor() {
    Mesh small = unitSquareMesh(3, 3);
    FeFunction f = interpolate(expression(small, "x + y"), functionSpace(small, "P", 1));
    FunctionSpace large = functionSpace(rectangleMesh(0, 0, 2, 1, 4, 2), "P", 1);
    assertThatThrownBy(() -> interpolate(f, large)).hasMessageContainingAll("outside", "nearest");
    assertThatThrownBy(() -> project(f, large)).hasMessageContainingAll("outside", "nearest");
    assertThat(transfer("nearest", f, large).at(2, 0.5)).isCloseTo(1.5, within(1e-14));
  }
}
