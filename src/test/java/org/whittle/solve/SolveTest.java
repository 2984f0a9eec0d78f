package org.whittle.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.whittle.Whittle.*;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.TestMeshes;
import org.whittle.assembly.DirichletBC;
import org.whittle.core.Notices;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

class SolveTest {
  /** Dirichlet data on the left, Robin data elsewhere, a tensor coefficient and advection. */
  @ParameterizedTest
  @CsvSource({"1,1", "1,5", "2,1", "2,2", "2,3", "2,4", "2,5", "3,1", "3,2", "3,3", "3,4", "3,5"})
  void aPolynomialOfTheSpaceIsReproduced(int dim, int degree) {
    Mesh mesh =
        TestMeshes.irregular(dim, 2, degree)
            .withFacetTag(7, "inlet", onBoundary(x -> near(x[0], 0)));
    FunctionSpace V = functionSpace(mesh, "P", degree);
    Expr exact =
        expression(
            mesh,
            "(" + List.of("x", "x - y/2", "x - y/2 + z/3").get(dim - 1) + ")^" + degree + " + 1");
    Expr x = spatialCoordinate(mesh);
    Expr tensor = identity(dim).plus(outer(x, x));
    Expr u = trialFunction(V);
    Expr v = testFunction(V);
    Form a =
        dot(tensor.times(grad(u)), grad(v))
            .plus(u.dx(0).times(v))
            .times(dx)
            .plus(u.times(v).times(ds));
    Expr flux = tensor.times(grad(exact));
    Form load =
        exact
            .dx(0)
            .minus(div(flux))
            .times(v)
            .times(dx)
            .plus(dot(flux, facetNormal(mesh)).plus(exact).times(v).times(ds));
    assertThat(errorNorm(exact, solve(a, load, dirichletBC(V, exact, onBoundary("inlet"))), H1))
        .isLessThan(1e-10);
  }

  @Test
  void aStretchedBarNarrowsByPoissonsRatio() {
    Mesh mesh = unitCubeMesh(2, 2, 2);
    FunctionSpace V = vectorFunctionSpace(mesh, "P", 2);
    Expr u = trialFunction(V);
    Expr v = testFunction(V);
    // Lame constants 1 and 1: Young's modulus is 5/2 and Poisson's ratio 1/4.
    Expr stress = sym(grad(u)).times(2).plus(identity(3).times(div(u)));
    FeFunction displacement =
        solve(
            inner(stress, grad(v)).times(dx),
            v.get(0).times(ds("right")),
            dirichletBC(V.sub(0), 0.0, onBoundary("left")),
            dirichletBC(V.sub(1), 0.0, onBoundary("front")),
            dirichletBC(V.sub(2), 0.0, onBoundary("bottom")));
    assertThat(displacement.vectorAt(1, 1, 0.5))
        .containsExactly(new double[] {0.4, -0.1, -0.05}, within(1e-12));
  }

  @Test
  void layersInSeriesGiveTheHarmonicMean() {
    Mesh mesh =
        unitSquareMesh(4, 3)
            .withCellTag(1, "sand", x -> x[0] < 0.5)
            .withCellTag(2, "clay", x -> x[0] > 0.5)
            .refine();
    FunctionSpace V = functionSpace(mesh, "P", 1);
    Expr k = byCellTag(mesh, Map.of("sand", 1e-4, 2, 1e-10));
    FeFunction head =
        solve(
            k.times(inner(grad(trialFunction(V)), grad(testFunction(V)))).times(dx),
            testFunction(V).times(0).times(dx),
            dirichletBC(V, 5.0, onBoundary("left")),
            dirichletBC(V, 0.0, onBoundary("right")),
            dirichletBC(V, 1.0, onBoundary(1)));
    FeFunction darcy = project(k.times(grad(head)).negate(), vectorFunctionSpace(mesh, "DG", 0));
    assertThat(darcy.vectorAt(0.8, 0.4)[0]).isCloseTo(2 / (1e4 + 1e10), withinPercentage(1e-8));
    assertThat(assembleScalar(k.times(dx("clay")))).isCloseTo(0.5e-10, withinPercentage(1e-10));
    assertThatThrownBy(() -> byCellTag(mesh, Map.of("sand", 1)))
        .hasMessageContainingAll("48 cells", "clay");
  }

  @Test
  void aTimeLoopTakesNewBoundaryValues() {
    Mesh mesh = unitSquareMesh(4, 4);
    FunctionSpace V = functionSpace(mesh, "P", 2);
    Expr u = trialFunction(V);
    Expr v = testFunction(V);
    FeFunction now = interpolate(expression(mesh, "x^2"), V);
    try (LinearProblem step =
        linearProblem(
            u.times(v).plus(inner(grad(u), grad(v)).times(0.1)).times(dx),
            dirichletBC(V, now, onBoundary()))) {
      for (int k = 1; k <= 10; k++) {
        now =
            step.solve(
                now.times(v).times(dx),
                dirichletBC(V, expression(mesh, "x^2 + 2*t", Map.of("t", 0.1 * k)), onBoundary()));
      }
      assertThatThrownBy(() -> step.solve(v.times(dx), dirichletBC(V, 0.0, onBoundary("top"))))
          .hasMessageContaining("Only their values");
    }
    assertThat(errorNorm(expression(mesh, "x^2 + 2"), now, L2)).isLessThan(1e-12);
  }

  @ParameterizedTest
  @CsvSource({"1,1,1", "1,3,1000", "2,1,60", "2,4,5", "3,2,4"})
  void pureNeumannPoissonIsReportedAsSingular(int dim, int degree, int n) {
    FunctionSpace V = functionSpace(TestMeshes.irregular(dim, n, 1), "P", degree);
    Expr v = testFunction(V);
    Expr diffusion = inner(grad(trialFunction(V)), grad(v));
    assertThatThrownBy(() -> solve(diffusion.times(dx), v.times(dx)))
        .hasMessageContainingAll("singular", "Dirichlet");
    assertThatThrownBy(
            () -> solve(diffusion.plus(trialFunction(V).dx(0).times(v)).times(dx), v.times(dx)))
        .hasMessageContaining("singular");
  }

  @Test
  void anIndefiniteFormIsSolvedQuietlyOrRefusedByCholesky() {
    Mesh mesh = unitIntervalMesh(50);
    FunctionSpace V = functionSpace(mesh, "P", 4);
    Expr v = testFunction(V);
    Form a =
        inner(grad(trialFunction(V)), grad(v))
            .minus(trialFunction(V).times(v).times(100))
            .times(dx);
    Expr exact = expression(mesh, "sin(10*x)");
    DirichletBC bc = dirichletBC(V, exact, onBoundary());
    List<String> notices = new ArrayList<>();
    assertThat(
            errorNorm(
                exact,
                Notices.redirect(notices::add, () -> solve(a, v.times(0).times(dx), bc)),
                L2))
        .isLessThan(1e-7);
    assertThat(notices).isEmpty();
    assertThatThrownBy(() -> solve(a, v.times(dx), "cholesky", bc))
        .hasMessageContainingAll("not positive definite", "lu");
  }

  @Test
  void valuesThatAreNotFiniteAreRefused() {
    Mesh mesh = unitIntervalMesh(4);
    FunctionSpace V = functionSpace(mesh, "P", 1);
    Expr v = testFunction(V);
    Expr bad = expression(mesh, "sqrt(x - 0.5)");
    assertThatThrownBy(() -> solve(trialFunction(V).times(v).times(dx), bad.times(v).times(dx)))
        .hasMessageContaining("right-hand side is NaN");
    assertThatThrownBy(() -> solve(bad.times(trialFunction(V)).times(v).times(dx), v.times(dx)))
        .hasMessageContaining("NaN or infinite");
    assertThatThrownBy(() -> dirichletBC(V, bad, onBoundary())).hasMessageContaining("NaN at (0)");
  }

  @Test
  void resultsSurviveRenumberingAndRigidMotion() {
    ToDoubleFunction<Mesh> torsion =
        mesh -> {
          FunctionSpace V = functionSpace(mesh, "P", 3);
          return assembleScalar(
              solve(
                      inner(grad(trialFunction(V)), grad(testFunction(V))).times(dx),
                      testFunction(V).times(dx),
                      dirichletBC(V, 0.0, onBoundary()))
                  .times(dx));
        };
    for (int seed = 0; seed < 6; seed++) {
      Mesh mesh = TestMeshes.irregular(1 + seed % 3, 3, seed);
      double cos = Math.cos(seed);
      double sin = Math.sin(seed);
      Mesh moved =
          TestMeshes.shuffled(
              TestMeshes.mapped(
                  mesh,
                  p -> {
                    double[] x = Arrays.copyOf(p, 3);
                    return new double[] {
                      7 + cos * x[0] - sin * x[2], -x[1], sin * x[0] + cos * x[2]
                    };
                  }),
              seed + 10);
      assertThat(torsion.applyAsDouble(moved))
          .isCloseTo(torsion.applyAsDouble(mesh), withinPercentage(1e-9));
    }
  }
}
