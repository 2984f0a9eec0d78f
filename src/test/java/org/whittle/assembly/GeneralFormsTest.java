package org.whittle.assembly;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.BentMeshes;
import org.whittle.Heard;
import org.whittle.TestMeshes;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Response;

/** Mixed spaces, interior facets, points and periodic spaces. */
class GeneralFormsTest {
  @ParameterizedTest
  @CsvSource({
    "interval:3, 2, RT",
    "square:2, 1, RT",
    "square:2, 2, N1curl",
    "cube:1, 1, BDM",
    "quads:2, 2, P",
    "hexes:2x1x1, 1, DG"
  })
  void theTwoAssemblersAgree(String grid, int bending, String family) {
    Mesh mesh = BentMeshes.box(grid, bending);
    FunctionSpace vectors =
        family.length() < 3 && !family.equals("RT")
            ? vectorFunctionSpace(mesh, family, 1)
            : functionSpace(mesh, family, 1);
    FunctionSpace W =
        mixedSpace(vectors, mixedSpace(functionSpace(mesh, "DG", 1), functionSpace(mesh, "R", 0)));
    Map<String, Object> names =
        Map.of(
            "u",
            trialFunctions(W).get(0),
            "p",
            trialFunctions(W).get(1),
            "v",
            testFunctions(W).get(0),
            "q",
            testFunctions(W).get(1),
            "w",
            split(TestMeshes.random(W, 1)).get(0),
            "at",
            dP(Arrays.copyOf(new double[] {0.3, 0.4, 0.6}, mesh.gdim())));
    Form a =
        form(
            "(dot(w, u)*div(v) + p[1]*q[0] + q[1]*u[0])*dx(degree=2) + (jump(p[0])*dot(avg(w), n('-'))*div(v)('-') + avg(q[1])*x[0]*jump(u, n))*dS(degree=2) + p[0]*dot(v, n)*ds(degree=2) + u[0]*q[0]*at",
            names);
    SparseMatrix plain = new SparseMatrix(a.pattern());
    Assembler.named("plain").matrix(a, plain);
    assertThat(Assembly.matrix(a).values()).containsExactly(plain.values(), within(1e-10));
    FeFunction z = TestMeshes.random(W, 2);
    assertThat(Assembly.vector(action(a, z)))
        .containsExactly(plain.times(z.values()), within(1e-10));
    assertThat(Assembly.vector(action(adjoint(a), z)))
        .containsExactly(plain.transpose().times(z.values()), within(1e-10));
  }

  @Test
  void aTaggedInteriorLineCarriesASource() {
    Mesh mesh =
        Mesh.builder(1, new double[] {0, 0.25, 0.5, 1}, 1, new int[] {0, 1, 1, 2, 2, 3})
            .tagEntities(0, 5, "river", new int[] {1})
            .build();
    FunctionSpace V = functionSpace(mesh, "P", 1);
    for (String source : List.of("avg(v)*dS(5)", "v('-')*dS('river')", "v*dP(0.25)")) {
      assertThat(
              solve(V, "u.dx(0)*v.dx(0)*dx == " + source, dirichletBC(V, 0.0, onBoundary()))
                  .at(0.25))
          .isCloseTo(3.0 / 16, within(1e-14));
    }
    assertThat(assembleScalar(constant(1).on(readMesh("square:4")).times(dS(x -> near(x[0], 0.5)))))
        .isCloseTo(1, within(1e-14));
    assertThatThrownBy(() -> constant(1).on(readMesh("square:2")).times(dS(1)))
        .hasMessageContaining("use ds");
  }

  @Test
  void conditionsReachPartsAndTheirComponents() {
    Mesh mesh = readMesh("square:2");
    FunctionSpace W = mixedSpace(functionSpace(mesh, "RT", 2), vectorFunctionSpace(mesh, "P", 1));
    FeFunction w =
        solve(
            W,
            "(dot(u, v) + dot(p, q))*dx == 0",
            dirichletBC(W.sub(0), expression(mesh, "1 + y", "7"), onBoundary("right")),
            dirichletBC(W.sub(1).sub(1), 3.0, onBoundary("top")));
    assertThat(split(w).get(0).vectorAt(1, 0.3)[0]).isCloseTo(1.3, within(1e-12));
    assertThat(split(w).get(1).vectorAt(0.3, 1))
        .containsExactly(new double[] {0, 3}, within(1e-12));
    assertThatThrownBy(() -> W.sub(0).sub(0)).hasMessageContaining("no space of their own");
    assertThatThrownBy(() -> W.sub(2)).hasMessageContaining("no part 2");
  }

  @ParameterizedTest
  @CsvSource({"square:8, P, 3, 576", "quads:8, P, 3, 576", "square:16, CR, 1, 768"})
  void aTorusHasTheFourierModes(String grid, String family, int degree, int dofs) {
    Mesh mesh = grid.startsWith("square") ? TestMeshes.shuffled(readMesh(grid), 3) : readMesh(grid);
    FunctionSpace V = periodic(periodic(functionSpace(mesh, family, degree), 1), 0);
    assertThat(V.dim()).isEqualTo(dofs);
    Map<String, ?> names = Map.of("u", trialFunction(V), "v", testFunction(V));
    double wave = 4 * Math.PI * Math.PI;
    assertThat(
            eigenpairs(form("dot(grad(u), grad(v))*dx", names), form("u*v*dx", names), 5, 0)
                .values())
        .containsExactly(
            new double[] {0, wave, wave, wave, wave}, within(degree == 1 ? 0.4 : 1e-3));
  }

  @Test
  void aPeriodicFluxLeavesAsItEnters() {
    FunctionSpace V = periodic(functionSpace(readMesh("cube:2"), "RT", 2), 1);
    assertThat(
            assembleScalar(
                form(
                    "(1 + x[0] + 3*x[2])*dot(f, n)*ds((3, 4))",
                    Map.of("f", TestMeshes.random(V, 1)))))
        .isCloseTo(0, within(1e-11));
    assertThatThrownBy(() -> periodic(functionSpace(BentMeshes.box("square:3", 1), "P", 1), 0))
        .hasMessageContaining("not periodic");
    assertThatThrownBy(
            () -> periodic(functionSpace(TestMeshes.shuffled(readMesh("square:5"), 1), "RT", 1), 0))
        .hasMessageContaining("same order");
    assertThatThrownBy(() -> periodic(functionSpace(readMesh("square:2"), "DG", 1), 0))
        .hasMessageContaining("none to join");
    assertThat(Heard.during(() -> jump(testFunction(V)).get(0).times(dS)))
        .anyMatch(notice -> notice.contains("dS leaves out"));
  }

  @Test
  void aPeriodicFieldIsTheSumOfItsFourierModes() {
    FunctionSpace V = periodic(functionSpace(readMesh("interval:64"), "P", 2), 0);
    double variance =
        IntStream.rangeClosed(-100_000, 100_000)
            .mapToDouble(k -> Math.pow(9 + Math.pow(2 * Math.PI * k, 2), -1.6))
            .sum();
    FeFunction found = spde(0.8).withKappa(3).on(V).variance();
    assertThat(new double[] {found.at(0), found.at(0.5)})
        .containsExactly(new double[] {variance, variance}, within(1e-4 * variance));
    assertThat(
            matern(1, 0.5)
                .withSigma(2)
                .on(periodic(functionSpace(readMesh("square:12"), "P", 1), 0))
                .variance()
                .at(0, 0.5))
        .isCloseTo(4, within(1e-6));
  }

  @Test
  void aSingularSaddlePointIsRefused() {
    Mesh mesh = readMesh("square:6");
    FunctionSpace W = mixedSpace(vectorFunctionSpace(mesh, "P", 2), functionSpace(mesh, "P", 1));
    assertThatThrownBy(
            () ->
                solve(
                    W,
                    "(inner(grad(u), grad(v)) - p*div(v) - q*div(u))*dx == x[1]*v[0]*dx",
                    dirichletBC(W.sub(0), 0.0, onBoundary())))
        .hasMessageContainingAll("singular", "pressure");
  }

  /** With a conductivity that is one log-normal number, the flux is that number. */
  @Test
  void aMixedSolutionHasPointwiseStatistics() {
    Response darcy =
        T -> {
          FunctionSpace W =
              mixedSpace(
                  functionSpace(T.space().mesh(), "RT", 1),
                  functionSpace(T.space().mesh(), "DG", 0));
          return solve(
              W,
              "(dot(u, v)/k - p*div(v) - q*div(u))*dx + dot(v, n)*ds(1) == 0",
              Map.of("k", Math.exp(T.at(0.5, 0.5))),
              dirichletBC(W.sub(0), 0.0, onBoundary(3)),
              dirichletBC(W.sub(0), 0.0, onBoundary(4)));
        };
    var run =
        monteCarlo(
            matern(1.5, 1),
            functionSpace(readMesh("square:4"), "P", 1),
            darcy,
            (T, w) -> Math.exp(T.at(0.5, 0.5)),
            sampling(20));
    assertThat(run.solutionMean().vectorAt(0.3, 0.6)[0])
        .isCloseTo(run.estimate().mean(), within(1e-10));
    assertThat(run.solutionStandardDeviation().vectorAt(0.3, 0.6)[0])
        .isCloseTo(run.outcomes().get(0).standardDeviation(), within(1e-10));
  }
}
