package org.whittle.form;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.whittle.Whittle.*;

import java.util.Map;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.whittle.core.InvalidInputException;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/** A mistake fails where it is written, and the message names both sides. */
class MistakesTest {
  private final Mesh mesh = unitSquareMesh(2, 2);
  private final FunctionSpace space = functionSpace(mesh, "P", 1);
  private final Expr u = trialFunction(space);
  private final Expr v = testFunction(space);

  private static void refused(ThrowingCallable code, String... words) {
    assertThatThrownBy(code)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll(words);
  }

  @Test
  void shapes() {
    refused(() -> grad(u).plus(u), "a vector of 2", "a scalar");
    refused(() -> inner(grad(grad(u)), grad(v)), "2 x 2 matrix", "vector of 2");
    refused(() -> grad(u).times(grad(v)), "inner");
    refused(() -> grad(v).times(dx), "Only a scalar");
    refused(() -> div(u), "a scalar");
    refused(() -> grad(u).get(2), "index 2");
    refused(() -> project(spatialCoordinate(mesh), space), "vector of 2", "P1");
  }

  @Test
  void ranks() {
    refused(
        () -> assembleMatrix(u.times(v).times(dx).plus(v.times(dx))),
        "trial function",
        "lhs and rhs");
    refused(() -> v.times(dx).plus(constant(1).on(mesh).times(dx)), "same test function");
    refused(() -> v.times(v), "linear");
    refused(() -> exp(u), "exp", "trial function");
    refused(() -> v.dividedBy(u), "divisor");
    refused(() -> u.times(dx), "no test function");
    refused(() -> solve(v.times(dx), v.times(dx)), "bilinear");
    refused(() -> assembleScalar(v.times(dx)), "functional");
  }

  @Test
  void meshes() {
    FunctionSpace other = functionSpace(refine(mesh), "P", 1);
    refused(() -> u.times(testFunction(other)), "8 triangles", "32 triangles", "interpolate");
    refused(
        () -> solve(u.times(v).times(dx), v.times(dx), dirichletBC(other, 0.0, onBoundary())),
        "8 triangles",
        "32 triangles");
    refused(() -> whiteNoise(mesh, 1, 0).times(testFunction(other)), "8 triangles", "32 triangles");
    refused(() -> constant(1).times(dx), "without a mesh");
  }

  @Test
  void regions() {
    refused(() -> v.times(ds("inlet")), "\"inlet\"", "1 \"left\"", "4 \"top\"");
    refused(() -> v.times(dx(1)), "No cell has the tag 1");
    refused(() -> dirichletBC(space, 0.0, onBoundary(x -> x[0] > 2)), "no facet", "\"left\"");
    refused(() -> facetNormal(mesh).get(0).times(dx), "ds");
  }

  @Test
  void aTagsNumberIsNotTakenForAnothersName() {
    Mesh tagged = mesh.withCellTag(1, "2", x -> x[0] < 0.5).withCellTag(2, "1", x -> x[0] > 0.5);
    assertThat(byCellTag(tagged, Map.of(1, 10, 2, 20)).at(0.1, 0.2)).isEqualTo(10);
    assertThat(byCellTag(tagged, Map.of("1", 10, "2", 20)).at(0.1, 0.2)).isEqualTo(20);
  }

  @Test
  void noise() {
    Expr noise = whiteNoise(mesh, 1, 0);
    refused(() -> exp(noise), "white noise");
    refused(() -> noise.times(noise), "white noise");
    refused(() -> noise.times(v).times(ds), "only with dx");
    refused(() -> interpolate(noise, space), "no point values");
  }
}
