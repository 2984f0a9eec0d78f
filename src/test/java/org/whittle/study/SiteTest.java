package org.whittle.study;

import static org.assertj.core.api.Assertions.*;
import static org.whittle.Whittle.*;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.assembly.Assembly;
import org.whittle.core.Notices;
import org.whittle.field.Boundary;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Grids;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;

class SiteTest {
  private static FeFunction constant(FunctionSpace V, double value) {
    return FeFunction.of(V, new double[V.dim()]).map(zero -> value);
  }

  /** The unit square with the tag "river" on the line x = 1/2. */
  static Mesh withRiver(int n) {
    Mesh grid = unitSquareMesh(n, n);
    double[] coordinates =
        IntStream.range(0, grid.numVertices())
            .mapToObj(grid::point)
            .flatMapToDouble(Arrays::stream)
            .toArray();
    int[] cells =
        IntStream.range(0, 3 * grid.numCells()).map(k -> grid.vertex(k / 3, k % 3)).toArray();
    int[] line =
        IntStream.range(0, grid.numVertices()).filter(v -> grid.coordinate(v, 0) == 0.5).toArray();
    return Mesh.builder(2, coordinates, 2, cells)
        .tagEntities(1, 9, "river", IntStream.range(0, 2 * n).map(k -> line[(k + 1) / 2]).toArray())
        .build()
        .withFacetTag(1, "left", onBoundary(x -> x[0] == 0))
        .withFacetTag(2, "right", onBoundary(x -> x[0] == 1))
        .withFacetTag(3, "bottom", onBoundary(x -> x[1] == 0));
  }

  /** u is linear, and the aquifer and the bed are resistances in series. */
  @ParameterizedTest
  @ValueSource(strings = {"interval:3", "square:3", "cube:2", "quads:3", "hexes:2"})
  void aLeakyBoundaryIsAResistance(String mesh) {
    var V = functionSpace(readMesh(mesh), "P", 2);
    var flow =
        logNormalDiffusion().withHead(onBoundary("left"), 1).withLeak(onBoundary("right"), 3, 0.2);
    var T = constant(V, Math.log(2));
    var u = flow.solve(T);
    double q = 0.8 / (1 / 2.0 + 1 / 3.0);
    assertThat(flow.fluxThrough(onBoundary("left")).of(T, u)).isCloseTo(q, within(1e-12));
    assertThat(flow.fluxThrough(onBoundary("right")).of(T, u)).isCloseTo(-q, within(1e-12));
    assertThat(Quantity.integral().of(T, u)).isCloseTo(1 - q / 4, within(1e-12));
  }

  /** Each half conducts 2 for a unit of head, so the river stands at c s / (c + 4). */
  @Test
  void aRiverFeedsBothBanks() {
    var V = functionSpace(withRiver(4), "P", 1);
    var flow =
        logNormalDiffusion()
            .withHead(onBoundary("left"), 0)
            .withHead(onBoundary("right"), 0)
            .withLeak(onBoundary("river"), 6, 5);
    var T = constant(V, 0);
    var u = flow.solve(T);
    assertThat(u.at(0.5, 0.3)).isCloseTo(3, within(1e-12));
    assertThat(flow.fluxThrough(onBoundary("river")).of(T, u)).isCloseTo(12, within(1e-11));
  }

  static Diffusion everything(Mesh mesh) {
    return logNormalDiffusion()
        .withSource(0.7)
        .withHead(onBoundary("bottom"), expression(mesh, "x"))
        .withFlux(onBoundary("left"), expression(mesh, "y"))
        .withLeak(onBoundary("right"), expression(mesh, "1 + y"), expression(mesh, "cos(y)"))
        .withLeak(onBoundary("river"), 2, 0.5)
        .withWell(-2, 0.3, 0.1)
        .withWell(0.5, 0.75, 0.75);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void theResidualVanishesAtTheSolutionAndTheFlowsBalance(int degree) {
    var V = functionSpace(withRiver(4), "P", degree);
    var flow = everything(V.mesh());
    var T = matern(1, 0.7).withBoundary(Boundary.NEUMANN).on(V).sample(1, 0);
    var u = flow.solve(T);
    double[] residual = Assembly.vector(flow.residual(T, u));
    Arrays.stream(flow.conditions(V).get(0).dofs()).forEach(dof -> residual[dof] = 0);
    assertThat(residual).containsExactly(new double[V.dim()], within(1e-12));
    assertThat(Assembly.matrix(derivative(flow.residual(T, u), T)).values()).isNotEmpty();
    double inflow =
        Stream.of("bottom", "left", "right", "river")
            .mapToDouble(tag -> flow.fluxThrough(onBoundary(tag)).of(T, u))
            .sum();
    assertThat(inflow).isCloseTo(2 - 0.5 - 0.7, within(1e-12));
  }

  @Test
  void wellsAndLeaksAreSolvedSideBySide() {
    var V = functionSpace(withRiver(16), "P", 1);
    var fields = matern(1, 0.7).withBoundary(Boundary.NEUMANN).on(V).samples(1, 3);
    for (var coefficient : Diffusion.Coefficient.values()) {
      var flow = everything(V.mesh()).withCoefficient(coefficient);
      var together = flow.solveTogether(fields);
      assertThat(together).hasSize(3);
      together.forEach(
          (k, u) ->
              assertThat(u.values())
                  .containsExactly(flow.solve(fields.get(k)).values(), within(1e-11)));
    }
  }

  /** In 1D the Green's function is min(x, a) (1 - max(x, a)). */
  @Test
  void aWellAloneHasNoSourceBesideIt() {
    var V = functionSpace(unitIntervalMesh(8), "P", 1);
    var flow = logNormalDiffusion().withWell(-2, 0.3);
    var T = constant(V, 0);
    assertThat(flow.solve(T).at(0.75)).isCloseTo(-2 * 0.3 * 0.25, within(1e-13));
    var raised = flow.withHead(onBoundary(), 7).withSource(3);
    assertThat(raised.drawdownAt(0.75).of(T, raised.solve(T)))
        .isCloseTo(2 * 0.3 * 0.25, within(1e-13));
  }

  @Test
  void aPeriodicSpaceHasItsDefaultHeadOnTheOtherSides() {
    var V = periodic(functionSpace(unitSquareMesh(4, 4), "P", 2), 0);
    var flow = logNormalDiffusion();
    var T = constant(V, 0);
    var u = flow.solve(T);
    assertThat(u.at(0, 0.5)).isCloseTo(0.125, within(1e-12));
    assertThat(flow.fluxThrough(onBoundary("top")).of(T, u)).isCloseTo(-0.5, within(1e-12));
  }

  @Test
  void onQuadrilateralsTheBudgetClosesAndAHiddenWellIsFound() {
    var V = functionSpace(readMesh("quads:4"), "P", 1);
    Mesh mesh = V.mesh();
    var T = interpolate(expression(mesh, "x*y"), V);
    var flow =
        logNormalDiffusion()
            .withHead(onBoundary("left"), 1)
            .withHead(onBoundary("top"), 1)
            .withFlux(onBoundary("right"), expression(mesh, "y^2"))
            .withLeak(onBoundary("bottom"), 2, 0)
            .withSource(expression(mesh, "x + y"));
    List<String> notices = new CopyOnWriteArrayList<>();
    var u = Notices.redirect(notices::add, () -> flow.solve(T));
    assertThat(notices).isEmpty();
    assertThat(flow.budget().of(T, u)).isCloseTo(0, within(1e-12));
    assertThat(flow.fluxThrough(onBoundary("right")).of(T, u)).isCloseTo(1 / 3.0, within(1e-12));
    var narrow =
        flow.withSource(
            expression(mesh, "exp(-((x - 0.3)^2 + (y - 0.45)^2) / 1e-4) / (pi * 1e-4)"));
    Notices.redirect(notices::add, () -> narrow.solutionSpace(V));
    assertThat(notices).last().asString().containsPattern("as about (1|0.99\\d|1.0\\d)\\. ");
  }

  /** On a sector of one radian, u = ln(r) carries 1. */
  @Test
  void curvedSidesCarryTheirFlow() {
    Mesh grid = Grids.box(new double[] {1, 0}, new double[] {2, 1}, new int[] {4, 4});
    UnaryOperator<double[]> polar =
        x -> new double[] {x[0] * Math.cos(x[1]), x[0] * Math.sin(x[1])};
    double[] corners =
        IntStream.range(0, grid.numVertices())
            .mapToObj(grid::point)
            .map(polar)
            .flatMapToDouble(Arrays::stream)
            .toArray();
    int[] cells =
        IntStream.range(0, 3 * grid.numCells()).map(k -> grid.vertex(k / 3, k % 3)).toArray();
    Mesh sector =
        Mesh.builder(2, corners, 2, cells)
            .curved(3, (cell, at) -> polar.apply(grid.point(cell, at)))
            .build();
    Region inner = onBoundary(x -> Math.hypot(x[0], x[1]) < 1.01);
    Region outer = onBoundary(x -> Math.hypot(x[0], x[1]) > 1.99);
    var flow = logNormalDiffusion().withHead(inner, 0).withLeak(outer, 1, Math.log(2) + 0.5);
    var T = function(functionSpace(sector, "P", 3));
    var u = flow.solve(T);
    assertThat(flow.fluxThrough(inner).of(T, u)).isCloseTo(-1, within(1e-5));
    assertThat(flow.budget().of(T, u)).isCloseTo(0, within(1e-12));
  }
}
