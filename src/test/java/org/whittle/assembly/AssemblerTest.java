package org.whittle.assembly;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import no.uib.cipr.matrix.sparse.CompRowMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.TestMeshes;
import org.whittle.core.Parallel;
import org.whittle.form.Expr;
import org.whittle.form.Form;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.CellOrder;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

class AssemblerTest {
  private static double[] assemble(String id, Form form) {
    Assembler assembler = Assembler.named(id);
    if (form.rank() < 2) {
      return form.rank() == 0 ? new double[] {assembler.scalar(form)} : assembler.vector(form);
    }
    SparseMatrix matrix =
        new SparseMatrix(form.arguments().get(0).pattern(form.arguments().get(1)));
    assembler.matrix(form, matrix);
    return matrix.values();
  }

  private static List<Form> forms(FunctionSpace V) {
    Mesh mesh = V.mesh();
    Expr u = trialFunction(V);
    Expr v = testFunction(V);
    Expr U = trialFunction(V.vector(mesh.gdim()));
    Expr W = testFunction(V.vector(mesh.gdim()));
    Expr f = TestMeshes.random(functionSpace(mesh, "P", 2), 1);
    Expr g = TestMeshes.random(functionSpace(mesh, "DG", 0), 2);
    Expr b = TestMeshes.random(vectorFunctionSpace(mesh, "P", 1), 3);
    Expr x = spatialCoordinate(mesh);
    Expr n = facetNormal(mesh);
    Expr lambda = expression(mesh, 2, p -> Math.cos(p[0]));
    return List.of(
        inner(grad(u), grad(v)).times(g).plus(u.times(v).times(3)).times(dx),
        exp(f).times(inner(grad(u), grad(v))).times(dx).plus(lambda.times(u).times(v).times(ds)),
        dot(outer(b, x).plus(identity(mesh.gdim())).times(grad(u)), grad(v))
            .minus(dot(b, grad(u)).times(v).dividedBy(f.plus(2)))
            .times(dx.withDegree(3)),
        div(grad(u)).times(v).times(dx).minus(dot(grad(u), n).times(v).times(ds(p -> p[0] < 0.8))),
        conditional(lt(x.get(0), 0.4), u.times(f), u.dx(0).negate())
            .times(v)
            .times(dx(p -> p[0] < 0.7).withDegree(2)),
        inner(sym(grad(U)), grad(W))
            .plus(tr(grad(U)).times(div(W)).times(g))
            .times(dx.withDegree(2)),
        div(U).times(testFunction(functionSpace(mesh, "DG", 1))).times(dx),
        dot(grad(f), grad(v)).plus(div(grad(f)).times(v)).times(dx).plus(v.times(lambda).times(ds)),
        dot(b, W).times(dx).plus(dot(n, W).times(ds)),
        sqrt(f.pow(2).plus(1)).plus(div(x)).times(dx).plus(dot(b, n).times(ds)));
  }

  @ParameterizedTest
  @CsvSource({
    "1,1,P,1,300",
    "1,1,P,5,7",
    "1,3,P,2,5",
    "2,2,P,1,13",
    "2,2,P,3,2",
    "2,2,KMV,2,2",
    "2,2,DG,1,2",
    "2,3,P,2,3",
    "3,3,P,1,2",
    "3,3,P,2,1"
  })
  void tunedAgreesWithPlain(int tdim, int gdim, String family, int degree, int n) {
    Mesh mesh =
        TestMeshes.mapped(
            TestMeshes.irregular(tdim, n, n),
            p ->
                IntStream.range(0, gdim)
                    .mapToDouble(
                        axis -> axis < tdim ? p[axis] : Math.sin(axis * p[0]) + p[tdim - 1])
                    .toArray());
    assertAgreement(forms(functionSpace(mesh, family, degree)));
  }

  private static void assertAgreement(List<Form> forms) {
    for (Form form : forms) {
      double[] plain = assemble("plain", form);
      double size = Arrays.stream(plain).map(Math::abs).max().orElseThrow();
      assertThat(size).isPositive();
      assertThat(assemble("tuned", form))
          .as("form %d", forms.indexOf(form))
          .containsExactly(plain, within(1e-11 * size));
    }
  }

  @Test
  void aLargeMeshInRandomOrderAgreesToo() {
    Mesh mesh = TestMeshes.irregular(2, 72, 4);
    assertThat(CellOrder.local(mesh)).isNotSameAs(CellOrder.numbered(mesh));
    assertAgreement(forms(functionSpace(mesh, "P", 1)));
  }

  @Test
  void theThreadCountChangesNoDigit() {
    for (Mesh mesh :
        List.of(
            unitSquareMesh(100, 80),
            TestMeshes.irregular(2, 72, 1),
            refine(unitCubeMesh(5, 5, 5)))) {
      for (Form form : forms(functionSpace(mesh, "P", 1))) {
        double[] one = Parallel.withThreads(1, () -> assemble("tuned", form));
        assertThat(Arrays.equals(Parallel.withThreads(7, () -> assemble("tuned", form)), one))
            .isTrue();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void theDivergenceTheoremHolds(int dim) {
    Mesh mesh = TestMeshes.irregular(dim, 3, 5);
    Expr flux = spatialCoordinate(mesh).times(expression(mesh, "x^3"));
    assertThat(assembleScalar(div(flux).times(dx))).isCloseTo((dim + 3) / 4.0, within(1e-13));
    assertThat(assembleScalar(dot(flux, facetNormal(mesh)).times(ds)))
        .isCloseTo((dim + 3) / 4.0, within(1e-13));
  }

  @Test
  void aMatrixIsAssembledAgainInPlace() {
    FunctionSpace V = functionSpace(unitIntervalMesh(2), "P", 1);
    Expr mass = trialFunction(V).times(testFunction(V));
    CompRowMatrix matrix = assembleMatrix(mass.times(dx));
    assertThat(assembleMatrix(mass.times(12).times(dx), matrix).getData())
        .containsExactly(new double[] {2, 1, 1, 4, 1, 1, 2}, within(1e-14));
    assertThat(assembleMatrix(mass.times(4).times(dx.lumped()), matrix).getData())
        .containsExactly(1, 0, 0, 2, 0, 0, 1);
    FunctionSpace W = functionSpace(V.mesh(), "P", 2);
    assertThatThrownBy(
            () -> assembleMatrix(trialFunction(W).times(testFunction(W)).times(dx), matrix))
        .hasMessageContaining("pattern");
  }
}
