package org.whittle.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.H10;
import static org.whittle.Whittle.L2;
import static org.whittle.Whittle.convergenceTable;
import static org.whittle.Whittle.dirichletBC;
import static org.whittle.Whittle.div;
import static org.whittle.Whittle.dx;
import static org.whittle.Whittle.expression;
import static org.whittle.Whittle.functionSpace;
import static org.whittle.Whittle.grad;
import static org.whittle.Whittle.inner;
import static org.whittle.Whittle.interpolate;
import static org.whittle.Whittle.onBoundary;
import static org.whittle.Whittle.plot;
import static org.whittle.Whittle.solve;
import static org.whittle.Whittle.testFunction;
import static org.whittle.Whittle.trialFunction;
import static org.whittle.Whittle.unitCubeMesh;
import static org.whittle.Whittle.unitIntervalMesh;
import static org.whittle.Whittle.unitSquareMesh;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;
import org.whittle.study.DegreeStudy.Approximation;

class DegreeStudyTest {
  /** The band is far narrower than the gap between two orders. */
  @ParameterizedTest
  @CsvSource({"1, 5, 4", "2, 5, 4", "3, 3, 3"})
  void smoothSolutionsConvergeAtTheRatesOfTheory(int dim, int highestDegree, int levels) {
    Mesh mesh =
        dim == 1 ? unitIntervalMesh(3) : dim == 2 ? unitSquareMesh(2, 2) : unitCubeMesh(2, 2, 2);
    Expr exact =
        expression(
            mesh,
            List.of("sin(3*x) * exp(x)", "sin(3*x) * exp(y)", "sin(x + z) * exp(y)").get(dim - 1));
    DegreeStudy table =
        convergenceTable(
            mesh,
            exact,
            V -> poisson(exact, V),
            levels,
            IntStream.rangeClosed(1, highestDegree).toArray());
    for (int p = 1; p <= highestDegree; p++) {
      DegreeStudy.Row finest = table.rows(p).get(levels - 1);
      for (Approximation of : Approximation.values()) {
        assertThat(finest.rate(of, L2))
            .as("%s of degree %d in L2", of, p)
            .isCloseTo(p + 1, within(0.25));
        assertThat(finest.rate(of, H10))
            .as("%s of degree %d in H10", of, p)
            .isCloseTo(p, within(0.25));
        assertThat(finest.error(Approximation.PROJECTION, L2))
            .isLessThanOrEqualTo(finest.error(of, L2));
      }
    }
  }

  @Test
  void theErrorsOfAParabolaAreThoseOnPaper(@TempDir Path folder) throws IOException {
    Mesh mesh = unitIntervalMesh(2);
    Expr exact = expression(mesh, "x^2");
    DegreeStudy table = convergenceTable(mesh, exact, V -> poisson(exact, V), 2, 1);
    DegreeStudy.Row row = table.rows().get(1);
    assertThat(row.dofs()).isEqualTo(5);
    assertThat(row.error(Approximation.INTERPOLANT, L2))
        .isCloseTo(1 / (16 * Math.sqrt(30)), within(1e-13));
    assertThat(row.error(Approximation.PROJECTION, L2))
        .isCloseTo(1 / (16 * Math.sqrt(180)), within(1e-11));
    assertThat(row.error(Approximation.SOLUTION, H10))
        .isCloseTo(1 / (4 * Math.sqrt(3)), within(1e-13));
    assertThat(table.toString())
        .containsPattern("1 +1 +2.500e-01 +5 +1.141e-02 +2.00 +4.658e-03 +2.00");

    table.writeCsv(folder.resolve("table.csv"));
    assertThat(Files.readAllLines(folder.resolve("table.csv")))
        .hasSize(13)
        .first()
        .isEqualTo("degree,level,h,dofs,approximation,norm,error,rate,theory");
    plot(folder.resolve("table.png").toString(), table);
    assertThat(ImageIO.read(folder.resolve("table.png").toFile()).getWidth()).isGreaterThan(2000);
  }

  @Test
  void mistakesAreNamed() {
    Mesh mesh = unitIntervalMesh(2);
    Expr exact = expression(mesh, "x^2");
    FeFunction fixed = interpolate(exact, functionSpace(mesh, "P", 1));
    assertThatThrownBy(() -> convergenceTable(mesh, exact, V -> fixed, 3))
        .hasMessageContaining("at least one of each");
    assertThatThrownBy(() -> convergenceTable(mesh, exact, V -> fixed, 2, 1))
        .hasMessageContaining("the space that it is given");
  }

  private static FeFunction poisson(Expr exact, FunctionSpace V) {
    Expr v = testFunction(V);
    Expr source = div(grad(exact.on(V.mesh()))).negate();
    return solve(
        inner(grad(trialFunction(V)), grad(v)).times(dx),
        source.times(v).times(dx),
        dirichletBC(V, exact, onBoundary()));
  }
}
