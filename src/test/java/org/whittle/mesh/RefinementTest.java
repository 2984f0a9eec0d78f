package org.whittle.mesh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.TestMeshes;
import org.whittle.form.FeFunction;
import org.whittle.form.Measure;
import org.whittle.solve.Norm;

class RefinementTest {
  private static void assertNested(Mesh fine, Mesh coarse) {
    assertThat(fine.measure()).isCloseTo(1, within(1e-12));
    double[] point = fine.cellType().inset(fine.cellType().vertex(1), 0.3);
    double[] covered = new double[coarse.numCells()];
    for (int cell = 0; cell < fine.numCells(); cell++) {
      int holder = fine.ancestor(cell, coarse);
      covered[holder] += fine.cellMeasure(cell);
      assertThat(coarse.cellType().depth(coarse.barycentric(holder, fine.point(cell, point))))
          .isPositive();
    }
    for (int cell = 0; cell < covered.length; cell++) {
      assertThat(covered[cell]).isCloseTo(coarse.cellMeasure(cell), within(1e-12));
    }
    // A hanging vertex would leave a facet with one cell inside the mesh.
    for (Measure measure : List.of(ds, ds("top"), ds("right"), dx("first"))) {
      assertThat(assembleScalar(expression(fine, "2 + x").times(measure.withDegree(14))))
          .isCloseTo(
              assembleScalar(expression(coarse, "2 + x").times(measure.withDegree(14))),
              within(1e-8));
    }
    assertThat(fine.point(fine.tags().get(0).entities()[0])).containsOnly(0);
  }

  @ParameterizedTest
  @CsvSource({"quads:2,1", "quads:2,3", "hexes:1,1", "hexes:2,2", "square:2,3", "cube:1,2"})
  void childrenFollowTheirParentsMapAndKeepItsTags(String grid, int degree) {
    Mesh coarse = TestMeshes.bent(grid, degree);
    Mesh fine = refine(coarse);
    assertNested(fine, coarse);
    assertThat(fine.ancestor(fine.numCells() - 1, coarse)).isEqualTo(coarse.numCells() - 1);
    assertThat(fine.numCells()).isEqualTo(coarse.numCells() << coarse.tdim());
  }

  @ParameterizedTest
  @CsvSource({"square:2,1", "square:2,2", "cube:2,1", "cube:1,2"})
  void localRefinementConformsAndIsNested(String grid, int degree) {
    Mesh coarse = TestMeshes.bent(grid, degree);
    Random random = new Random(1);
    Mesh fine = coarse;
    for (int step = 0; step < 4; step++) {
      fine = refine(fine, cell -> cell == 0 || random.nextInt(5) == 0);
      assertThat(fine.firstChild(1)).isGreaterThan(1);
    }
    assertNested(fine, coarse);
    FeFunction f = interpolate(expression(coarse, "sin(3*x + y)"), functionSpace(coarse, "P", 2));
    FeFunction lifted = interpolate(f, functionSpace(fine, "P", 2));
    assertThat(Norm.H1.of(lifted)).isCloseTo(Norm.H1.of(f), within(1e-6));
    assertThat(interpolate(lifted, f.space()).values()).containsExactly(f.values(), within(1e-11));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void cellsKeepTheirShapeAroundAPoint(int dim) {
    Mesh mesh = TestMeshes.irregular(dim, 2, 1);
    ToDoubleFunction<Mesh> worst =
        m -> IntStream.range(0, m.numCells()).mapToDouble(m::cellQuality).min().orElseThrow();
    double start = worst.applyAsDouble(mesh);
    for (int step = 0; step < 12 * dim; step++) {
      int holder =
          mesh.locator().nearest(Arrays.copyOf(new double[] {0.3, 0.41, 0.57}, dim)).cell();
      mesh = refine(mesh, cell -> cell == holder);
    }
    assertThat(mesh.hmin()).isLessThan(1e-3);
    assertThat(worst.applyAsDouble(mesh)).isGreaterThan(start / 4);
    assertThat(assembleScalar(expression(mesh, "1 + 0*x").times(ds)))
        .isCloseTo(2 * dim, within(1e-11));
  }

  @Test
  void whatCannotBeHalvedIsRefused() {
    assertThatThrownBy(() -> refine(readMesh("quads:2"), cell -> true))
        .hasMessageContaining("Local refinement needs");
    assertThatThrownBy(
            () ->
                Stream.iterate(unitIntervalMesh(1), m -> refine(m, c -> c == m.numCells() - 1))
                    .limit(60)
                    .toList())
        .hasMessageContaining("too short to halve");
  }
}
