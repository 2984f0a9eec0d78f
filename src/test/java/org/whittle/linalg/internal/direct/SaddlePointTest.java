package org.whittle.linalg.internal.direct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.assembly.Assembly;
import org.whittle.assembly.ConstraintMethod;
import org.whittle.core.Notices;
import org.whittle.core.Parallel;
import org.whittle.form.Expr;
import org.whittle.form.Form;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.UnsuitableMatrixException;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;

class SaddlePointTest {
  private static final Mesh SQUARE = unitSquareMesh(12, 12);
  private static final LinearSolver AUTO = LinearSolver.named("auto");

  private static Form mixed(FunctionSpace space, String text) {
    Map<String, Expr> names = new HashMap<>();
    for (int i = 0; i < space.parts().size(); i++) {
      names.put("upr".substring(i, i + 1), trialFunctions(space).get(i));
      names.put("vqs".substring(i, i + 1), testFunctions(space).get(i));
    }
    return form(text + " - p*div(v)*dx - q*div(u)*dx", names);
  }

  /** Taylor-Hood flow in a wind, with a multiplier for the pressure's mean if asked. */
  private static SparseMatrix stokes(
      Mesh mesh, double viscosity, double wind, Region walls, boolean zeroMean) {
    FunctionSpace velocities = vectorFunctionSpace(mesh, "P", 2);
    FunctionSpace pressures = functionSpace(mesh, "P", 1);
    FunctionSpace space =
        zeroMean
            ? mixedSpace(velocities, pressures, functionSpace(mesh, "R", 0))
            : mixedSpace(velocities, pressures);
    String text = viscosity + "*inner(grad(u), grad(v))*dx + " + wind + "*u[0].dx(0)*v[0]*dx";
    return ConstraintMethod.named("elimination")
        .matrix(
            Assembly.matrix(mixed(space, text + (zeroMean ? " + r*q*dx + p*s*dx" : ""))),
            dirichletBC(space.sub(0), 0.0, walls).dofs());
  }

  /** With no row exchange and no notice, a solution in the matrix's own units comes back. */
  private static void assertSolvedInOrder(SparseMatrix a) {
    ExpectedPivots pivots = new ExpectedPivots(a);
    StaticFactor factor = Objects.requireNonNull(StaticFactor.of(a, pivots.analysis(), pivots));
    double[] expected = new Random(1).doubles(a.rows(), 1, 2).toArray();
    double[] x = new double[expected.length];
    Arrays.setAll(x, i -> expected[i] * pivots.scale[i]);
    double[] b = a.times(x);
    List<String> notices = new ArrayList<>();
    double[] refined = Notices.redirect(notices::add, () -> AUTO.prepare(a).solve(b));
    double[] unrefined = factor.solve(b);
    Arrays.setAll(refined, i -> refined[i] / pivots.scale[i]);
    Arrays.setAll(unrefined, i -> unrefined[i] / pivots.scale[i]);
    assertThat(refined).containsExactly(expected, within(1e-9));

    assertThat(unrefined).containsExactly(expected, within(1e-8));
    assertThat(notices).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1e-18, 1e21})
  void flowsAreSolvedInAnyUnits(double viscosity) {
    assertSolvedInOrder(stokes(SQUARE, viscosity, 0, onBoundary("left"), false));
    assertSolvedInOrder(stokes(SQUARE, viscosity, 0, Region.all(), true));
    assertSolvedInOrder(stokes(SQUARE, viscosity, 300 * viscosity, Region.all(), true));
  }

  @ParameterizedTest
  @CsvSource({"RT, 1", "RT, 2", "BDM, 1"})
  void aPressureInEachCellNeedsNoExchange(String family, int degree) {
    Mesh mesh = unitSquareMesh(24, 24);
    FunctionSpace space =
        mixedSpace(functionSpace(mesh, family, degree), functionSpace(mesh, "DG", degree - 1));
    assertSolvedInOrder(
        Assembly.matrix(
            mixed(space, "1e12*exp(3*sin(9*x[0])*sin(7*x[1]))*dot(u, v)*dx(degree=4)")));
  }

  @Test
  void aRefusalNamesTheLikelyCause() {
    FunctionSpace unstable =
        mixedSpace(
            vectorFunctionSpace(SQUARE, "P", 1),
            functionSpace(SQUARE, "P", 1),
            functionSpace(SQUARE, "R", 0));
    Form a = mixed(unstable, "inner(grad(u), grad(v))*dx + r*q*dx + p*s*dx");
    assertThatThrownBy(() -> linearProblem(a, dirichletBC(unstable.sub(0), 0.0, onBoundary())))
        .hasMessageContainingAll("saddle point", "up to a constant", "unstable");
    FunctionSpace edges = functionSpace(SQUARE, "N1curl", 1);
    assertThatThrownBy(
            () ->
                linearProblem(
                    curl(trialFunction(edges)).times(curl(testFunction(edges))).times(dx)))
        .hasMessageContainingAll("singular", "dot(u, v)*dx");
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "1, 300", "1e-18, 0", "1e-18, 300", "1e21, 0", "1e21, 300"})
  void aFreePressureIsRefusedWithAndWithoutExchanges(double viscosity, double wind) {
    SparseMatrix a = stokes(SQUARE, viscosity, wind * viscosity, Region.all(), false);
    assertSingular(() -> AUTO.prepare(a));
    assertSingular(() -> LuSolver.withExchanges(a, Analysis.of(a.pattern())));
    SparseMatrix regular = stokes(SQUARE, viscosity, wind * viscosity, Region.all(), true);

    assertThatCode(() -> LuSolver.withExchanges(regular, Analysis.of(regular.pattern())))
        .doesNotThrowAnyException();
  }

  private static void assertSingular(Runnable action) {
    assertThatThrownBy(action::run)
        .isInstanceOfSatisfying(
            UnsuitableMatrixException.class,
            e -> assertThat(e.reason()).isEqualTo(UnsuitableMatrixException.Reason.SINGULAR));
  }

  /** The largest fronts of these are shared among threads. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 10})
  void threadsChangeNoDigit(double wind) {
    SparseMatrix a = stokes(unitCubeMesh(6, 6, 6), 1, wind, Region.all(), true);
    Parallel.withThreads(
        3,
        () -> {
          assertSolvedInOrder(a);
          return a;
        });
    double[] b = new Random(1).doubles(a.rows()).toArray();
    assertThat(Parallel.withThreads(3, () -> AUTO.prepare(a).solve(b)))
        .isEqualTo(Parallel.withThreads(1, () -> AUTO.prepare(a).solve(b)));
  }

  @Test
  void theFullRowCostsOneRowAndTheAnalysisIsKept() {
    Mesh mesh = unitSquareMesh(24, 24);
    SparseMatrix a = stokes(mesh, 1, 0, Region.all(), true);
    Analysis analysis = new ExpectedPivots(a).analysis();
    long without = Analysis.of(stokes(mesh, 1, 0, Region.all(), false).pattern()).entries();
    assertThat(analysis.entries()).isLessThan((long) (1.1 * without) + a.rows());
    assertThat(analysis.panels.position[a.rows() - 1])
        .isGreaterThanOrEqualTo(analysis.fronts.firstColumn(analysis.fronts.count - 1));
    assertThat(new ExpectedPivots(a.plus(2, a)).analysis()).isSameAs(analysis);
  }
}
