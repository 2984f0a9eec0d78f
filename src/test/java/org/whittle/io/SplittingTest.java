package org.whittle.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.whittle.core.Notices;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;

/** Cells that are not simplices split into conforming ones, however the vertices are numbered. */
class SplittingTest {
  @TempDir Path folder;

  /** Three unit cubes in a row: a hexahedron, two wedges, and three pyramids. */
  @Test
  void mixedSolidsConform() {
    int[][] cells = {
      {12, 0, 4, 5, 1, 2, 6, 7, 3},
      {13, 4, 8, 9, 6, 10, 11},
      {13, 4, 9, 5, 6, 11, 7},
      {14, 8, 9, 11, 10, 15},
      {14, 8, 12, 13, 9, 15},
      {14, 8, 10, 14, 12, 15},
      {9, 0, 1, 3, 2},
      {9, 0, 4, 5, 1}
    };
    Random random = new Random(4);
    for (int trial = 0; trial < 50; trial++) {
      List<Integer> order = new ArrayList<>(IntStream.range(0, 16).boxed().toList());
      Collections.shuffle(order, random);
      String points =
          order.stream()
              .map(p -> p / 4 + " " + p % 2 + " " + p / 2 % 2)
              .collect(Collectors.joining(" "));
      int[][] renumbered =
          Arrays.stream(cells)
              .map(
                  c ->
                      IntStream.range(0, c.length)
                          .map(i -> i == 0 ? c[0] : order.indexOf(c[i]))
                          .toArray())
              .toArray(int[][]::new);
      List<String> notices = new ArrayList<>();
      Path path = file(points, renumbered, "CELL_DATA 8\nSCALARS tag int\n1 2 2 3 3 3 4 4");
      Mesh mesh = Notices.redirect(notices::add, () -> MeshFiles.read(path));
      assertThat(mesh.measure()).isCloseTo(3, within(1e-14));
      assertThat(mesh.boundary().count()).isEqualTo(2 * 14);
      assertThat(Fixtures.tags(mesh)).containsExactly("4::2:4", "1::3:6", "2::3:6", "3::3:6");
      assertThat(String.join(" ", notices)).contains("1 hexahedron", "2 wedge", "3 pyramid");
    }
  }

  @Test
  void polygonsNeedNotBeConvex() {
    for (int start = 0; start < 4; start++) {
      List<String> dart = new ArrayList<>(List.of("0 0 0", "2 1 0", "4 0 0", "2 3 0"));
      Collections.rotate(dart, start);
      assertThat(
              Fixtures.read(file(String.join(" ", dart), new int[][] {{9, 0, 1, 2, 3}}, ""))
                  .measure())
          .isEqualTo(4);
    }
    assertThat(
            Fixtures.read(
                    file(
                        "2 1 0 1 1 0 1 2 0 0 2 0 0 0 0 1 0 0 2 0 0",
                        new int[][] {{7, 0, 1, 2, 3, 4, 5, 6}},
                        ""))
                .measure())
        .isEqualTo(3);
  }

  @Test
  void aHexahedronCollapsedToAWedge() {
    Mesh mesh =
        Fixtures.read(
            file(
                "0 0 0 1 0 0 0 1 0 0 0 1 1 0 1 0 1 1",
                new int[][] {{12, 0, 1, 2, 2, 3, 4, 5, 5}},
                ""));
    assertThat(mesh.numCells()).isEqualTo(3);
    assertThat(mesh.measure()).isCloseTo(0.5, within(1e-15));
  }

  /** The top's twist leaves a face that the first corner cannot see. */
  @Test
  void aDistortedHexahedronGetsACentre() {
    Path path =
        file(
            "0 0 0 1 0 0 1 1 0 0 1 0 1 0 1 0 0 2 1 1 3 0 1 2",
            new int[][] {{12, 0, 1, 2, 3, 5, 4, 6, 7}},
            "POINT_DATA 8\nSCALARS z float\n0 0 0 0 1 2 3 2");
    FeFunction z = Fixtures.quietly(() -> FunctionFiles.read(path, "z"));
    Mesh mesh = z.space().mesh();
    assertThat(mesh.numVertices()).isEqualTo(9);
    assertThat(mesh.measure()).isCloseTo(11.0 / 6, within(1e-14));
    assertThat(z.values())
        .containsExactly(
            IntStream.range(0, 9).mapToDouble(v -> mesh.coordinate(v, 2)).toArray(), within(1e-15));
  }

  @Test
  void crossedCornersAreRefused() {
    assertThatThrownBy(
            () -> Fixtures.read(file("0 0 0 1 0 0 0 1 0 2 1 0", new int[][] {{9, 0, 1, 2, 3}}, "")))
        .hasMessageContaining("out of order");
  }

  /** Each cell is its VTK type and then its points. */
  private Path file(String points, int[][] cells, String data) {
    StringBuilder text =
        new StringBuilder("# vtk DataFile Version 2.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\n");
    text.append(
        "POINTS "
            + points.split(" ", -1).length / 3
            + " double\n"
            + points
            + "\nCELLS "
            + cells.length
            + " "
            + Arrays.stream(cells).mapToInt(c -> c.length).sum()
            + "\n");
    for (int[] cell : cells) {
      text.append(cell.length - 1)
          .append(Arrays.stream(cell).skip(1).mapToObj(p -> " " + p).collect(Collectors.joining()))
          .append('\n');
    }
    text.append(
        "CELL_TYPES "
            + cells.length
            + Arrays.stream(cells).map(c -> " " + c[0]).collect(Collectors.joining())
            + "\n"
            + data);
    return Fixtures.write(folder, "a.vtk", text.toString());
  }
}
