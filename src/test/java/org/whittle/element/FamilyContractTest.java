package org.whittle.element;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.whittle.BentMeshes;
import org.whittle.TestMeshes;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.solve.Norm;
import org.whittle.space.FunctionSpace;

/** What every family must do, on meshes whose vertices and cells are in random order. */
class FamilyContractTest {
  static Stream<Arguments> cases() {
    List<Arguments> cases = new ArrayList<>();
    for (int dim = 1; dim <= 3; dim++) {
      for (String family : List.of("P", "DG", "KMV", "RT", "BDM", "N1curl")) {
        for (int degree :
            dim == 3 ? List.of(1, 2) : family.equals("KMV") ? List.of(1, 3) : List.of(1, 2, 4)) {
          cases.add(Arguments.of(family, degree, dim));
        }
      }
      cases.add(Arguments.of("CR", 1, dim));
      cases.add(Arguments.of("R", 0, dim));
    }
    Stream.of("RT", "BDM", "N1curl")
        .forEach(
            family ->
                cases.addAll(List.of(Arguments.of(family, 10, 2), Arguments.of(family, 3, 3))));
    return cases.stream();
  }

  @ParameterizedTest
  @MethodSource("cases")
  void holds(String family, int degree, int dim) {
    Mesh mesh = TestMeshes.irregular(dim, dim == 1 ? 3 : 2, 7);
    FunctionSpace V = functionSpace(mesh, family, degree);
    double tolerance = degree == 10 ? 1e-8 : 1e-10;

    // It holds the polynomials of its order, and both transfers find them.
    int order = family.equals("RT") || family.equals("N1curl") ? degree - 1 : degree;
    Expr polynomial = data(V, "(0.4 + x/2 - y/3 + z/5 + %d/7)^" + order);
    assertThat(errorNorm(polynomial, interpolate(polynomial, V), L2)).isLessThan(tolerance);
    assertThat(errorNorm(polynomial, project(polynomial, V), L2)).isLessThan(tolerance);

    // Interpolation is the identity on it, and it lies in its refinement's envelope and in its
    // nodal space.
    FeFunction f = TestMeshes.random(V, 3);
    double size = norm(f, L2);
    assertThat(interpolate(f.times(1 + 1e-15), V).values())
        .containsExactly(f.values(), within(tolerance));
    assertThat(errorNorm(f, f.nodal(), L2)).isLessThan(tolerance * size);
    if (dim < 3 || degree == 1) {
      assertThat(errorNorm(f, project(f, V.on(mesh.refine()).envelope()), L2))
          .isLessThan(tolerance * size);
    }

    // What should be continuous is.
    String jump =
        switch (family) {
          case "DG", "CR" -> "0*jump(f)";
          case "RT", "BDM" -> "jump(f, n)";
          case "N1curl" -> "jump(f) - dot(jump(f), n('+'))*n('+')";
          default -> "jump(f)";
        };
    assertThat(assembleScalar(form("(" + jump + ")**2*dS", Map.of("f", f))))
        .isLessThan(Math.pow(tolerance * size, 2));

    // Gauss's theorem ties the derivatives to the values, and points to both.
    Map<String, ?> vector = Map.of("g", V.shape().isEmpty() ? f.times(spatialCoordinate(mesh)) : f);
    assertThat(assembleScalar(form("div(g)*dx - dot(g, n)*ds - jump(g, n)*dS", vector)))
        .isCloseTo(0, within(100 * tolerance * size));
    double[] x = Arrays.copyOf(new double[] {0.31, 0.57, 0.43}, dim);
    assertThat(assembleScalar((V.shape().isEmpty() ? f : f.get(0)).times(dP(x))))
        .isCloseTo(f.vectorAt(x)[0], within(100 * tolerance * size));

    // A zero condition leaves no trace on the boundary.
    if (V.element().isContinuous()
        && !family.equals("CR")
        && !(family.equals("N1curl") && dim == 1)) {
      double[] values = f.values();
      Arrays.stream(dirichletBC(V, 0.0, onBoundary()).dofs()).forEach(dof -> values[dof] = 0);
      String trace =
          V.shape().isEmpty() ? "f" : family.equals("N1curl") ? "f - dot(f, n)*n" : "dot(f, n)";
      assertThat(assembleScalar(form("(" + trace + ")**2*ds", Map.of("f", function(V, values)))))
          .isLessThan(Math.pow(tolerance * size, 2));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "RT, 1, 1, HDIV, 1",
    "RT, 3, 3, HDIV, 3",
    "BDM, 2, 3, HDIV, 2",
    "N1curl, 2, 2, HCURL, 2",
    "CR, 1, 2, H1, 1"
  })
  void ratesMatchTheoryOnStraightAndCurvedCells(
      String family, int degree, int inL2, Norm energy, int inEnergy) {
    for (int bending : List.of(1, 2)) {
      double[][] errors = new double[2][];
      for (int level = 0; level < 2; level++) {
        FunctionSpace V =
            functionSpace(BentMeshes.box("square:" + (6 << level), bending), family, degree);
        Expr f = data(V, "sin(2*x + y + %d)");
        FeFunction g = interpolate(f, V);
        errors[level] = new double[] {errorNorm(f, g, L2), errorNorm(f, g, energy)};
      }
      assertThat(Math.log(errors[0][0] / errors[1][0]) / Math.log(2)).isCloseTo(inL2, within(0.15));
      assertThat(Math.log(errors[0][1] / errors[1][1]) / Math.log(2))
          .isCloseTo(inEnergy, within(0.15));
    }
  }

  @ParameterizedTest
  @CsvSource({"RT", "BDM", "N1curl"})
  void transfersFromAnUnrelatedMeshKeepWhatBothSpacesHold(String family) {
    FunctionSpace from = functionSpace(TestMeshes.irregular(2, 3, 1), family, 2);
    FunctionSpace to = functionSpace(TestMeshes.irregular(2, 4, 2), family, 2);
    Expr linear = data(from, "1 + x*%d - 2*y");
    FeFunction f = interpolate(linear, from);
    for (FeFunction g :
        List.of(interpolate(f, to), interpolate(f.plus(f).times(0.5), to), project(f, to))) {
      assertThat(errorNorm(linear, g, L2)).isLessThan(1e-11);
    }
  }

  private static Expr data(FunctionSpace V, String formula) {
    String text =
        (V.mesh().gdim() < 3 ? formula.replace("z", "0") : formula)
            .replace("y", V.mesh().gdim() < 2 ? "0" : "y");
    return V.shape().isEmpty()
        ? expression(V.mesh(), text.formatted(0))
        : asVector(
            IntStream.range(0, V.valueSize())
                .mapToObj(c -> expression(V.mesh(), text.formatted(c + 1)))
                .toArray(Expr[]::new));
  }
}
