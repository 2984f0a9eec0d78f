package org.whittle.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.whittle.TestMeshes;
import org.whittle.assembly.DirichletBC;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Measure;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * Seeded properties over degree, dimension, family and pairs of meshes, with data that are no
 * polynomials. The references use a rule that the test names, far finer than the defaults.
 */
class AccuracyPropertiesTest {
  static Stream<Arguments> elements() {
    List<Arguments> all = new ArrayList<>();
    for (int dim = 1; dim <= 3; dim++) {
      for (int p = 1; p <= 10; p++) {
        if (dim < 3 || p <= 5 || p == 10) {
          all.add(Arguments.of(dim, dim == 3 && p % 2 == 1 ? "DG" : "P", p));
        }
        if (dim < 3) {
          all.add(Arguments.of(dim, "DG", p));
        }
        if (dim == 1 || p <= 5 - dim) {
          all.add(Arguments.of(dim, "KMV", p));
        }
      }
      all.add(Arguments.of(dim, "DG", 0));
    }
    return all.stream();
  }

  private static Mesh mesh(int dim, int p, long seed) {
    return TestMeshes.irregular(dim, dim == 1 ? 3 : dim == 2 || p < 3 ? 2 : 1, seed);
  }

  private static Measure fine(int dim, int p) {
    return dx.withDegree(dim < 3 ? 60 : 2 * p + 20);
  }

  private static double distance(Expr a, Expr b, Measure measure) {
    return Math.sqrt(assembleScalar(inner(a.minus(b), a.minus(b)).times(measure)));
  }

  /** A formula, a lambda or a nonlinear function of a field, with random parameters. */
  private static Expr data(Mesh mesh, int kind, Random random) {
    double k = 3 + 4 * random.nextDouble();
    int last = mesh.gdim() - 1;
    return switch (kind % 3) {
      case 0 -> expression(mesh, "sin(k*x + 1) * exp(x[" + last + "])", Map.of("k", k));
      case 1 -> expression(mesh, x -> Math.cos(k * x[0] - x[last] * x[0]));
      default -> exp(TestMeshes.random(functionSpace(mesh, "P", 1), random.nextLong()).times(k));
    };
  }

  @ParameterizedTest
  @MethodSource("elements")
  void aProjectionIsTheBestApproximation(int dim, String family, int p) {
    Random random = new Random(100L * dim + p + family.hashCode());
    Mesh mesh = mesh(dim, p, random.nextLong());
    FunctionSpace V = functionSpace(mesh, family, p);
    Measure fine = fine(dim, p);
    for (int kind = p; kind < p + (dim == 3 ? 1 : 3); kind++) {
      Expr f = data(mesh, kind, random);
      double rounding = 1e-13 * norm(f, L2);
      FeFunction projection = project(f, V);
      double error = distance(f, projection, fine);
      assertThat(errorNorm(f, projection, L2)).isCloseTo(error, within(1e-3 * error + rounding));
      assertThat(error)
          .isLessThanOrEqualTo(1.0001 * distance(f, interpolate(f, V), fine) + rounding);
      // The error's own projection vanishes: it is orthogonal to the whole space.
      Expr v = testFunction(V);
      FeFunction left =
          solve(trialFunction(V).times(v).times(dx), f.minus(projection).times(v).times(fine));
      assertThat(norm(left, L2)).isLessThan(0.01 * error + rounding);
    }
  }

  @ParameterizedTest
  @MethodSource("elements")
  void solveAgreesWithAFarFinerRule(int dim, String family, int p) {
    if (family.equals("DG")) {
      family = "P";
      p = Math.max(1, p);
    }
    Mesh mesh = mesh(dim, p, p);
    FunctionSpace V = functionSpace(mesh, family, p);
    Expr exact = expression(mesh, "sin(5*x + 1) * exp(x[" + (dim - 1) + "])");
    Expr k = exp(interpolate(expression(mesh, "3*x"), functionSpace(mesh, "P", 1)));
    Expr v = testFunction(V);
    Expr a = k.times(inner(grad(trialFunction(V)), grad(v)));
    Expr load = div(k.times(grad(exact))).negate().times(v);
    DirichletBC bc = dirichletBC(V, exact, onBoundary());
    Measure fine = dx.withDegree(2 * p + 16);
    FeFunction u = solve(a.times(dx), load.times(dx), bc);
    FeFunction better = solve(a.times(fine), load.times(fine), bc);
    for (Norm norm : List.of(L2, H1)) {
      double error = errorNorm(exact, better, norm);
      assertThat(errorNorm(exact, u, norm)).isCloseTo(error, within(0.01 * error + 1e-12));
    }
  }

  @ParameterizedTest
  @MethodSource("elements")
  void ratesMatchTheory(int dim, String family, int p) {
    Mesh mesh = TestMeshes.unit(dim, dim == 1 ? 4 : dim == 2 || p < 3 ? 2 : 1);
    // A helix looks alike in every cell, so its rates settle early.
    Expr phase =
        expression(mesh, "x + x[" + (dim - 1) + "]/3").times((0.3 + p / 4.0) / mesh.hmax());
    Expr f = asVector(sin(phase), cos(phase));
    FunctionSpace V = vectorFunctionSpace(mesh, family, p, 2);
    FunctionSpace W = V.on(mesh.refine());
    for (Norm norm : dim == 3 && p > 4 ? List.of(L2) : List.of(L2, H1)) {
      double rate =
          Math.log(errorNorm(f, interpolate(f, V), norm) / errorNorm(f, interpolate(f, W), norm))
              / Math.log(2);
      assertThat(rate).isCloseTo(norm == L2 ? p + 1 : p, within(0.1));
    }
  }

  static Stream<Arguments> pairs() {
    Random random = new Random(15);
    return IntStream.range(0, 48)
        .mapToObj(
            k -> {
              int dim = 1 + k % 3;
              int most = new int[] {10, 7, 3}[dim - 1];
              return Arguments.of(
                  dim,
                  k / 3 % 4,
                  k / 12 % 2 == 0 ? "P" : "DG",
                  1 + random.nextInt(most),
                  1 + random.nextInt(most),
                  k);
            });
  }

  @ParameterizedTest
  @MethodSource("pairs")
  void aTransferAgreesWithPointValues(
      int dim, int relation, String family, int p, int q, int seed) {
    Mesh base = TestMeshes.irregular(dim, dim == 3 ? 1 : 2, seed);
    Mesh source = relation == 0 ? base.refine() : base;
    Mesh target =
        switch (relation) {
          case 0 -> base;
          case 1 -> base.refine();
          case 2 -> TestMeshes.shuffled(base, seed + 1);
          default -> TestMeshes.irregular(dim, dim == 3 ? 2 : 3, seed + 1);
        };
    FeFunction T =
        interpolate(
            expression(source, "sin(4*x) - x[" + (dim - 1) + "]^2"), functionSpace(source, "P", q));
    Expr f = exp(T.times(2)).plus(expression(source, "x"));
    FunctionSpace V = functionSpace(target, family, p);
    double[] expected =
        Arrays.stream(V.dofCoordinates()).mapToDouble(x -> Math.exp(2 * T.at(x)) + x[0]).toArray();
    assertThat(interpolate(f, V).values()).containsExactly(expected, within(1e-10));
    assertThat(interpolate(abs(T), V).values())
        .containsExactly(
            Arrays.stream(interpolate(T, V).values()).map(Math::abs).toArray(), within(1e-10));

    // A projection keeps the moments that its space holds, which the source's mesh gives directly.
    String weight = "(x - 0.3)^" + p;
    double moment =
        assembleScalar(
            f.times(expression(source, weight)).times(dx.withDegree(dim == 3 ? 30 : 60)));
    FeFunction projection = project(f, V);
    double slack =
        0.01 * norm(projection.minus(interpolate(f, V)), L2) * norm(expression(target, weight), L2);
    assertThat(assembleScalar(projection.times(expression(target, weight)).times(dx)))
        .isCloseTo(moment, within(slack + 1e-12));
  }
}
