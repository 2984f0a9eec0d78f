package org.whittle.mesh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.whittle.TestMeshes.outline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.Whittle;

class OutlineTest {
  static Stream<Arguments> shapes() {
    return Stream.of(
        Arguments.of(outline(0, 0, 0, 1, 1, 1, 1, 0), 0.1, 1, 4),
        Arguments.of(outline(0, 0, 1, 0, 1, 1, 0, 1), 100, 1, 4),
        Arguments.of(outline(0, 0, 2, 0, 2, 1, 1, 1, 1, 2, 0, 2, 0, 0), 0.13, 3, 8),
        // A hole with an island in it.
        Arguments.of(
            outline(
                0, 0, 5, 0, 5, 5, 0, 5, 0, 0, 1, 1, 4, 1, 4, 4, 1, 4, 1, 1, 2, 2, 3, 2, 3, 3, 2, 3),
            0.3,
            17,
            36),
        Arguments.of(outline(5e5, 6e6, 5e5 + 400, 6e6, 5e5, 6e6 + 300), 20, 60_000, 1200),
        Arguments.of(outline(0, 0, 100, 0, 100, 1), 0.7, 50, 101 + Math.hypot(100, 1)),
        Arguments.of(
            outline(0, 0, 1, 0, 1, 1, 1e-4, 1, 1e-4, 1.0001, 0, 1.0001), 0.1, 1 + 1e-8, 4.0002));
  }

  @ParameterizedTest
  @MethodSource("shapes")
  void theMeshFillsTheOutline(Outline outline, double edge, double area, double perimeter) {
    Mesh mesh = outline.mesh(edge);
    assertThat(outline.area()).isCloseTo(area, withinPercentage(1e-8));
    assertThat(mesh.measure()).isCloseTo(area, withinPercentage(1e-8));
    assertThat(Whittle.assembleScalar(Whittle.expression(mesh, "1").times(Whittle.ds)))
        .isCloseTo(perimeter, withinPercentage(1e-8));
    assertThat(mesh.hmax()).isLessThan(2 * edge);
    assertThat(outline.corners()).allMatch(x -> mesh.locator().find(x).isPresent());
  }

  @Test
  void cellsAreWellShapedAndOfTheSizeAskedFor() {
    Mesh mesh = outline(0, 0, 2, 0.3, 2, 1, 1, 1.01, 0.99, 1, 1, 2, 0, 2).mesh(0.05);
    assertThat(
            IntStream.range(0, mesh.numCells()).mapToDouble(mesh::cellQuality).min().orElseThrow())
        .isGreaterThan(0.2);
    assertThat(mesh.measure() / mesh.numCells())
        .isCloseTo(Math.sqrt(3) / 4 * 0.05 * 0.05, withinPercentage(20));
  }

  /** Each corner in turn, and the closing one, is doubled in each of eight directions. */
  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 1e-7, 1e-5})
  void cornersThatNearlyCoincideAreOne(double gap) {
    List<double[]> exact =
        Stream.of(0, 1, 3, 2, 0)
            .map(k -> new double[] {441871 + 400 * (k % 2), 6329700 + 300 * (k / 2)})
            .toList();
    for (int k = 0; k < 8 * exact.size(); k++) {
      double[] x = exact.get(k / 8);
      double angle = k * Math.PI / 4;
      double[] near = {x[0] + gap * Math.cos(angle), x[1] + gap * Math.sin(angle)};
      List<double[]> corners = new ArrayList<>(exact);
      corners.add(k / 8 + k % 3 % 2, near);
      Outline outline = Outline.of(corners);
      assertThat(outline.corners()).hasSize(4);
      Mesh mesh = outline.mesh(100);
      assertThat(mesh.measure()).isCloseTo(120_000, within(1000 * gap));
      assertThat(mesh.hmin()).isGreaterThan(30);
    }
  }

  @Test
  void aSmallHoleKeepsItsCorners() {
    assertThat(outline(0, 0, 1e6, 0, 0, 1e6, 0, 0, 9, 9, 9.1, 9, 9, 9.1).corners()).hasSize(6);
  }

  @Test
  void aBadOutlineIsRefused() {
    assertThatThrownBy(() -> outline(0, 0, 1, 1, 1, 0, 0, 1))
        .hasMessageContainingAll("crosses", "corner 0", "corner 2");
    assertThatThrownBy(() -> outline(0, 0, 1, 1, 2, 2)).hasMessageContaining("no area");
    assertThatThrownBy(() -> outline(0, 0)).hasMessageContaining("no area");
    assertThatThrownBy(() -> outline(0, 0, 1, Double.NaN, 2, 2)).hasMessageContaining("corner 1");
    assertThatThrownBy(() -> outline(0, 0, 1, 0, 0, 1).mesh(1e-9)).hasMessageContaining("heap");
  }

  @Test
  void thePointTreeAgreesWithSorting() {
    Random random = new Random(1);
    List<double[]> points = Stream.generate(() -> random.doubles(3).toArray()).limit(300).toList();
    PointTree tree = new PointTree(points);
    for (int limit : new int[] {3, 40, 300}) {
      double[] x = random.doubles(3).toArray();
      assertThat(tree.nearest(x, 7, limit))
          .containsExactly(
              IntStream.range(0, limit)
                  .boxed()
                  .sorted(Comparator.comparingDouble(i -> MathArrays.distance(x, points.get(i))))
                  .limit(7)
                  .mapToInt(i -> i)
                  .toArray());
    }
  }

  /** A hanging node would show as more boundary. */
  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void aGradedGridIsConforming(int dim) {
    double[] x = Arrays.copyOf(new double[] {0.3, 0.4, 0.6}, dim);
    Mesh mesh =
        GradedGrid.of(
                new double[dim],
                Arrays.copyOf(new double[] {1, 1, 1}, dim),
                Arrays.copyOf(new int[] {2, 2, 2}, dim),
                y -> 0.02 + MathArrays.distance(x, y),
                10_000)
            .orElseThrow();
    assertThat(mesh.measure()).isCloseTo(1, within(1e-12));
    assertThat(Whittle.assembleScalar(Whittle.expression(mesh, "1").times(Whittle.ds)))
        .isCloseTo(2 * dim, within(1e-12));
    assertThat(mesh.cellDiameter(mesh.locator().locate(x).cell())).isLessThan(0.05);
  }
}
