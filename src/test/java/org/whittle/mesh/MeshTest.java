package org.whittle.mesh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.TestMeshes;
import org.whittle.form.FeFunction;

class MeshTest {
  private static Set<Set<List<Long>>> cells(Mesh mesh) {
    return IntStream.range(0, mesh.numCells())
        .mapToObj(
            c ->
                IntStream.rangeClosed(0, mesh.tdim())
                    .mapToObj(
                        i ->
                            Arrays.stream(mesh.point(mesh.vertex(c, i)))
                                .mapToObj(x -> Math.round(x * 1e9))
                                .toList())
                    .collect(Collectors.toSet()))
        .collect(Collectors.toSet());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void refiningAGridGivesTheFinerGridAndItsTags(int dim) {
    Mesh refined = refine(refine(TestMeshes.unit(dim, 3)));
    Mesh grid = TestMeshes.unit(dim, 12);
    assertThat(cells(refined)).isEqualTo(cells(grid));
    assertThat(refined.tags().stream().map(t -> t + ":" + t.count()))
        .containsExactlyElementsOf(grid.tags().stream().map(t -> t + ":" + t.count()).toList());
    assertThat(assembleScalar(expression(refined, "x + 2").times(ds("right"))))
        .isCloseTo(3, within(1e-12));
  }

  @Test
  void aSubmeshKeepsOnlyItsOwnCellsAndVertices() {
    Mesh square = unitSquareMesh(4, 4);
    Mesh left = square.submesh(cell -> square.cellMidpoint(cell)[0] < 0.5);
    assertThat(cells(left)).isEqualTo(cells(rectangleMesh(0, 0, 0.5, 1, 2, 4)));
    assertThat(left.numVertices()).isEqualTo(15);
    assertThatThrownBy(() -> square.submesh(cell -> false)).hasMessageContaining("keeps no cell");
  }

  @Test
  void refinementKeepsTetrahedraInShape() {
    Mesh mesh = TestMeshes.irregular(3, 2, 1).refine();
    ToDoubleFunction<Mesh> worst =
        m -> IntStream.range(0, m.numCells()).mapToDouble(m::cellQuality).min().orElseThrow();
    assertThat(worst.applyAsDouble(mesh.refine().refine().refine()))
        .isGreaterThan(0.9 * worst.applyAsDouble(mesh));
    assertThat(mesh.measure()).isCloseTo(1, within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void verticesAndMidpointsAreFoundInMapCoordinates(int dim) {
    Mesh mesh =
        TestMeshes.mapped(
            TestMeshes.irregular(dim, 5, 2),
            x -> {
              double[] y = x.clone();
              y[0] = 6e6 + 0.6 * x[0] - 0.8 * x[1];
              y[1] = 6e6 + 0.8 * x[0] + 0.6 * x[1];
              return y;
            });
    FeFunction f = interpolate(expression(mesh, "x - 6e6"), functionSpace(mesh, "P", 2));
    for (double[] x : f.space().dofCoordinates()) {
      assertThat(f.at(x)).isCloseTo(x[0] - 6e6, within(1e-7));
    }
  }

  @Test
  void aPointOutsideIsAnErrorWithItsDistance() {
    FeFunction f = TestMeshes.random(functionSpace(unitIntervalMesh(4), "P", 1), 1);
    assertThatThrownBy(() -> f.at(-0.3)).hasMessageContainingAll("(-0.3)", "outside", "0.3 from");
    assertThatThrownBy(() -> f.at(1.5)).hasMessageContaining("(1.5)");
    PointLocator cube = TestMeshes.irregular(3, 3, 1).locator();
    assertThat(cube.nearest(0.4, 0.3, 3).distance()).isCloseTo(2, within(1e-12));
    assertThat(cube.nearest(-3, 5, 0.3).distance()).isCloseTo(5, within(1e-12));
  }

  @Test
  void pointsOfASphereAreFoundOnItsMesh() {
    PointLocator locator = TestMeshes.sphere(2).locator();
    assertThat(locator.find(0.6, 0.48, 0.64)).isPresent();
    assertThat(locator.find(0.1, 0.1, 0.1)).isEmpty();
  }

  @Test
  void unusedVerticesAreDroppedAndBadCellsNamed() {
    double[] x = {9, 9, 0, 0, 1, 0, 0, 1, 2, 0, Double.NaN, 0};
    assertThat(Mesh.builder(2, x, 2, new int[] {1, 2, 3}).build().numVertices()).isEqualTo(3);
    assertThatThrownBy(Mesh.builder(2, x, 2, new int[] {1, 2, 3, 1, 2, 4})::build)
        .hasMessageContainingAll("Cell 1", "degenerate");
    assertThatThrownBy(Mesh.builder(2, x, 2, new int[] {1, 2, 5})::build)
        .hasMessageContaining("not a finite number");
    assertThatThrownBy(Mesh.builder(2, x, 2, new int[] {1, 2, 7})::build)
        .hasMessageContaining("vertex 7");
    assertThatThrownBy(() -> readMesh("cube:5000")).hasMessageContaining("limit");
  }
}
