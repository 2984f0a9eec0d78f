package org.whittle.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import no.uib.cipr.matrix.DenseMatrix;
import no.uib.cipr.matrix.Matrices;
import no.uib.cipr.matrix.sparse.CompRowMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.whittle.TestMeshes;
import org.whittle.assembly.DirichletBC;
import org.whittle.form.Expr;
import org.whittle.form.Form;
import org.whittle.io.MatrixFiles;
import org.whittle.linalg.SparseMatrix;
import org.whittle.space.FunctionSpace;

class ForeignMatricesTest {
  private final FunctionSpace space = functionSpace(TestMeshes.irregular(2, 4, 1), "P", 1);
  private final Expr u = trialFunction(space);
  private final Expr v = testFunction(space);
  private final Form form = inner(grad(u), grad(v)).times(dx);
  private final DirichletBC zero = dirichletBC(space, 0.0, onBoundary());
  private final CompRowMatrix stiffness = assembleMatrix(form);
  private final CompRowMatrix mass = assembleMatrix(u.times(v).times(dx));

  @Test
  void everyKindOfMatrixGivesTheWeakFormsSolution(@TempDir Path folder) {
    write(folder.resolve("k.mtx").toString(), stiffness);
    write(folder.resolve("m.mtx").toString(), mass);
    Function<CompRowMatrix, SparseMatrix> csr =
        a ->
            SparseMatrix.fromCsr(
                a.numColumns(), a.getRowPointers(), a.getColumnIndices(), a.getData());
    for (FractionalOptions options : List.of(fractionalOptions(), fractionalOptions().lumped())) {
      double[] expected = fractionalSpde(form, 0.7, options, zero).solve(v.times(dx)).values();
      for (FractionalOperator operator :
          List.of(
              FractionalOperator.of(
                  new DenseMatrix(stiffness), new DenseMatrix(mass), 0.7, options, zero.dofs()),
              FractionalOperator.of(
                  csr.apply(stiffness), csr.apply(mass), 0.7, options, zero.dofs()),
              FractionalOperator.of(
                  MatrixFiles.read(folder.resolve("k.mtx")),
                  MatrixFiles.read(folder.resolve("m.mtx")),
                  0.7,
                  options,
                  zero.dofs()))) {
        assertThat(operator.apply(assembleVector(v.times(dx)).getData()))
            .containsExactly(expected, within(1e-12));
      }
    }
  }

  @Test
  void samplesHaveTheWeakFormsCovariance() {
    int count = 20_000;
    double[][] samples =
        FractionalOperator.of(stiffness, mass, 0.7, fractionalOptions(), zero.dofs())
            .samples(2, 1, 0, count);
    FractionalSpde spde = fractionalSpde(form, 0.7, zero);
    for (int dof = 0; dof < space.dim(); dof++) {
      int i = dof;
      double expected = spde.covarianceWith(space.dofCoordinates()[i]).value(i);
      assertThat(Arrays.stream(samples).mapToDouble(x -> x[i] * x[i]).average().orElseThrow())
          .isCloseTo(expected, within(4.5 * expected * Math.sqrt(2.0 / count) + 1e-20));
    }
  }

  @Test
  void matricesThatDoNotFitAreRefused() {
    assertThatThrownBy(
            () -> FractionalOperator.of(stiffness, Matrices.identity(3), 0.7, fractionalOptions()))
        .hasMessageContainingAll("25 x 25", "3 x 3");
    assertThatThrownBy(() -> FractionalOperator.of(stiffness, mass, 0.7, fractionalOptions()))
        .hasMessageContaining("singular");
    assertThatThrownBy(
            () ->
                FractionalOperator.of(
                    stiffness, mass.copy().scale(-1), 0.7, fractionalOptions(), 0))
        .hasMessageContaining("must be positive");
  }
}
