package org.whittle.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.assembly.DirichletBC;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

class EigenpairsTest {
  private static final double PI2 = Math.PI * Math.PI;

  private static Eigenpairs laplace(
      FunctionSpace V, int count, double near, DirichletBC... conditions) {
    return eigenpairs(
        inner(grad(trialFunction(V)), grad(testFunction(V))).times(dx),
        trialFunction(V).times(testFunction(V)).times(dx),
        count,
        near,
        conditions);
  }

  /** On n equal linear cells the eigenvalues are known exactly. */
  @ParameterizedTest
  @CsvSource({"4, 3, 0", "400, 5, 0", "400, 6, 5e4", "400, 40, -3", "60, 4, 1e7"})
  void anIntervalHasItsDiscreteSpectrum(int n, int count, double near) {
    FunctionSpace V = functionSpace(unitIntervalMesh(n), "P", 1);
    double[] all =
        IntStream.range(1, n)
            .mapToDouble(
                k ->
                    6.0 * n * n * (1 - Math.cos(Math.PI * k / n)) / (2 + Math.cos(Math.PI * k / n)))
            .toArray();
    for (double shift : new double[] {near, all[1], all[1] * (1 + 1e-11)}) {
      double[] expected =
          Arrays.stream(all)
              .boxed()
              .sorted(Comparator.comparingDouble(lambda -> Math.abs(lambda - shift)))
              .limit(count)
              .sorted()
              .mapToDouble(x -> x)
              .toArray();
      assertThat(laplace(V, count, shift, dirichletBC(V, 0.0, onBoundary())).values())
          .as("near " + shift)
          .containsExactly(expected, within(1e-9 * expected[count - 1]));
    }
  }

  @Test
  void multipleEigenvaluesComeWithOrthonormalFunctions() {
    FunctionSpace V = functionSpace(readMesh("hexes:2"), "P", 5);
    Eigenpairs modes = laplace(V, 7, 0);
    assertThat(modes.values())
        .containsExactly(new double[] {0, PI2, PI2, PI2, 2 * PI2, 2 * PI2, 2 * PI2}, within(1e-5));
    for (int i = 0; i < 7; i++) {
      FeFunction f = modes.functions().get(i);
      assertThat(Math.pow(norm(f, H10), 2)).isCloseTo(modes.values()[i], within(1e-7));
      for (int j = 0; j <= i; j++) {
        assertThat(assembleScalar(f.times(modes.functions().get(j)).times(dx)))
            .isCloseTo(i == j ? 1 : 0, within(1e-8));
      }
    }
  }

  /** The first eigenvalue of Stokes's operator on the unit square is 52.3447. */
  @Test
  void theMassMayVanishOnAMultiplier() {
    Mesh mesh = readMesh("square:8");
    FunctionSpace W =
        mixedSpace(
            vectorFunctionSpace(mesh, "P", 3),
            functionSpace(mesh, "P", 2),
            functionSpace(mesh, "R", 0));
    Map<String, ?> names =
        Map.of(
            "U",
            trialFunction(W),
            "V",
            testFunction(W),
            "u",
            trialFunctions(W).get(0),
            "v",
            testFunctions(W).get(0));
    Form a =
        form(
            "(inner(grad(u), grad(v)) - U[2]*div(v) - V[2]*div(u) + U[3]*V[2] + U[2]*V[3])*dx",
            names);
    assertThat(
            eigenpairs(
                    a, form("dot(u, v)*dx", names), 3, 0, dirichletBC(W.sub(0), 0.0, onBoundary()))
                .values()[0])
        .isCloseTo(52.3447, within(3e-3));
  }

  @Test
  void badInputIsRefused() {
    FunctionSpace V = functionSpace(unitIntervalMesh(4), "P", 1);
    Map<String, ?> names = Map.of("u", trialFunction(V), "v", testFunction(V));
    assertThatThrownBy(() -> laplace(V, 6, 0)).hasMessageContaining("only 5");
    assertThatThrownBy(() -> laplace(V, 1, 0, dirichletBC(V, 1.0, onBoundary())))
        .hasMessageContaining("zero");
    assertThatThrownBy(() -> eigenpairs(form("u.dx(0)*v*dx", names), form("u*v*dx", names), 1, 0))
        .hasMessageContaining("symmetric");
    assertThatThrownBy(() -> eigenpairs(form("u*v*dx", names), form("-u*v*dx", names), 1, 0))
        .hasMessageContaining("sign");
    assertThatThrownBy(() -> eigenpairs(form("u*v*dx", names), form("u*v*ds", names), 3, 0))
        .hasMessageContaining("only 2 finite");
  }
}
