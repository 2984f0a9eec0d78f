package org.whittle.linalg.internal.multigrid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.whittle.assembly.Assembly;
import org.whittle.assembly.ConstraintMethod;
import org.whittle.core.ComputationException;
import org.whittle.core.Parallel;
import org.whittle.form.Expr;
import org.whittle.linalg.Cholesky;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.UnsuitableMatrixException;
import org.whittle.mesh.Grids;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

class RigidMotionsTest {
  private static SparseMatrix elasticity(FunctionSpace space, double lambda, int[] fixed) {
    Expr u = trialFunction(space);
    Expr v = testFunction(space);
    Expr energy =
        inner(sym(grad(u)), sym(grad(v))).times(2).plus(div(u).times(div(v)).times(lambda));
    return ConstraintMethod.named("elimination").matrix(Assembly.matrix(energy.times(dx)), fixed);
  }

  private static SparseMatrix clamped(Mesh mesh, int degree, double lambda) {
    FunctionSpace space = vectorFunctionSpace(mesh, "P", degree);
    return elasticity(space, lambda, dirichletBC(space, 0.0, onBoundary("left")).dofs());
  }

  private static void assertSolvesWithin(int iterations, SparseMatrix a) {
    double[] b = new Random(1).doubles(a.rows()).toArray();
    double[] expected = Cholesky.of(a).solve(b);
    double size = Arrays.stream(expected).map(Math::abs).max().orElseThrow();
    assertThat(MultigridSolver.prepareSymmetric(a, iterations).solve(b))
        .containsExactly(expected, within(1e-8 * size));
  }

  /** The beams lie far from the origin, as in a map's coordinates. */
  @Test
  void beamsBendInFewIterationsOnlyWithTheMotions() {
    SparseMatrix solid =
        clamped(
            Grids.box(
                new double[] {4e5, 5e6, 0},
                new double[] {4e5 + 10, 5e6 + 1, 1},
                new int[] {50, 5, 5}),
            1,
            1.5);
    assertSolvesWithin(50, solid);
    assertSolvesWithin(
        70, clamped(Grids.box(new double[2], new double[] {10, 1}, new int[] {60, 6}), 2, 1.5));
    SparseMatrix blind =
        new SparseMatrix(solid.pattern().withCoordinates(new double[0][]), solid.values());
    assertThatThrownBy(() -> assertSolvesWithin(100, blind))
        .isInstanceOf(ComputationException.class);
  }

  @Test
  void solvesOnRollersAndWithMoreComponentsThanAxes() {
    FunctionSpace space = vectorFunctionSpace(unitCubeMesh(5, 5, 5), "P", 2);
    double[][] x = space.dofCoordinates();
    assertSolvesWithin(
        60,
        elasticity(
            space, 1.5, IntStream.range(0, x.length).filter(i -> x[i][i % 3] == 0).toArray()));
    FunctionSpace four = functionSpace(unitSquareMesh(24, 24), "P", 1).vector(4);
    Expr u = trialFunction(four);
    Expr v = testFunction(four);
    assertSolvesWithin(40, Assembly.matrix(inner(grad(u), grad(v)).plus(inner(u, v)).times(dx)));
    assertSolvesWithin(40, Assembly.matrix(inner(u, v).times(dx)));
  }

  @Test
  void aBodyThatCanTurnIsRefusedBeforeAnyLoad() {
    for (Mesh mesh : List.of(unitCubeMesh(8, 8, 8), unitSquareMesh(40, 40))) {
      SparseMatrix pinned =
          elasticity(
              vectorFunctionSpace(mesh, "P", 1), 1.5, IntStream.range(0, mesh.gdim()).toArray());
      assertThatThrownBy(() -> LinearSolver.named("multigrid").prepare(pinned))
          .isInstanceOf(UnsuitableMatrixException.class);
    }
  }

  @Test
  void threadsChangeNoDigit() {
    SparseMatrix a = clamped(unitCubeMesh(14, 14, 14), 1, 1.5);
    double[] b = new Random(1).doubles(a.rows()).toArray();
    LinearSolver multigrid = LinearSolver.named("multigrid");
    assertThat(Parallel.withThreads(5, () -> multigrid.prepare(a).solve(b)))
        .isEqualTo(Parallel.withThreads(1, () -> multigrid.prepare(a).solve(b)));
  }
}
