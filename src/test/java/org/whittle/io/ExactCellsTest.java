package org.whittle.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.TestMeshes;
import org.whittle.core.Notices;
import org.whittle.element.CellType;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/** Gmsh 4.8 and VTK 9.7 wrote the files in cells/. */
class ExactCellsTest {
  @TempDir Path folder;

  private static Mesh exact(String name) {
    return readMesh("exact:" + Fixtures.resource("cells/" + name));
  }

  private static double[] probe(Mesh mesh) {
    return CellType.point(Arrays.copyOf(new double[] {0.21, 0.37, 0.13}, mesh.tdim()));
  }

  /** A node out of order would curve the cell. */
  @ParameterizedTest
  @ValueSource(strings = {"tet35", "hex125", "tri15"})
  void gmshsStraightCellsOfHighDegreeAreStraight(String cell) {
    Mesh mesh = exact("gmsh-straight-" + cell + ".msh");
    assertThat(mesh.mapDegree()).isEqualTo(1);
    assertThat(mesh.measure()).isCloseTo(2.48, within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(strings = {"hex64", "hex20", "quad36"})
  void vtksCellsHaveTheMapThatTheyWereGiven(String cell) {
    Mesh mesh = exact("vtk-bent-" + cell + ".vtk");
    double[] expected = {0.21, 0.37 + 0.3 * 0.21 * 0.21, 0.13};
    assertThat(mesh.point(0, probe(mesh)))
        .containsExactly(Arrays.copyOf(expected, mesh.gdim()), within(1e-10));
  }

  @ParameterizedTest
  @ValueSource(strings = {"tri10", "quad8"})
  void aDiscIsRoundOnlyUnderExact(String cell) {
    Mesh mesh = exact("gmsh-disc-" + cell + ".msh");
    assertThat(mesh.measure()).isCloseTo(Math.PI, within(5e-4));
    assertThat(assembleScalar(expression(mesh, "y").times(ds("north")))).isCloseTo(2, within(5e-4));
    List<String> notices = new ArrayList<>();
    Path file = Fixtures.resource("cells/gmsh-disc-" + cell + ".msh");
    assertThat(Notices.redirect(notices::add, () -> MeshFiles.read(file)).measure())
        .isLessThan(3.1);
    assertThat(notices).anyMatch(notice -> notice.endsWith("exact:" + file));
  }

  @ParameterizedTest
  @CsvSource({"quads:2,1", "quads:2,3", "hexes:1,2", "hexes:1,3", "square:2,2", "cube:1,3"})
  void meshesAndFunctionsComeBackWhole(String grid, int degree) {
    Mesh mesh = TestMeshes.bent(grid, degree);
    Map<String, FeFunction> given = new LinkedHashMap<>();
    for (String element : List.of("P1", "P3", "DG0", "DG1")) {
      int k = element.charAt(element.length() - 1) - '0';
      FunctionSpace space = functionSpace(mesh, element.replaceAll("\\d", ""), k);
      given.put(element, FeFunction.of(space, new Random(k).doubles(space.dim()).toArray()));
    }
    for (String name : List.of("a.vtu", "a.xdmf", "a.msh")) {
      Path file = folder.resolve(name);
      MeshFiles.write(file, mesh);
      Mesh back = MeshFiles.read(file);
      assertThat(back.mapDegree()).isEqualTo(degree);
      assertThat(Fixtures.tags(back)).isEqualTo(Fixtures.tags(mesh));
      for (int cell = 0; cell < mesh.numCells(); cell++) {
        assertThat(back.point(cell, probe(mesh)))
            .containsExactly(mesh.point(cell, probe(mesh)), within(1e-14));
      }
      if (!name.endsWith("msh")) {
        FunctionFiles.write(file, given);
        FunctionFiles.read(file, mesh)
            .forEach(
                (key, f) ->
                    assertThat(f.values()).containsExactly(given.get(key).values(), within(1e-13)));
      }
    }
  }

  @Test
  void clockwiseCellsAreWrittenAnticlockwiseAndKeepTheirValues() {
    double[] points = {0, 0, 1, 0, 2, 0, 0, 1, 1.2, 1.1, 2, 1};
    Mesh mesh =
        Mesh.builder(2, points, CellType.QUADRILATERAL, new int[] {0, 1, 3, 4, 5, 2, 4, 1}).build();
    Mesh turned =
        Mesh.builder(2, points, CellType.QUADRILATERAL, new int[] {0, 3, 1, 4, 5, 4, 2, 1}).build();
    for (Mesh own : List.of(mesh, turned)) {
      FeFunction f = Fixtures.polynomial(functionSpace(own, "DG", 2), 2);
      for (Path file : List.of(folder.resolve("f.vtu"), folder.resolve("f.xdmf"))) {
        FunctionFiles.write(file, Map.of("f", f));
        Mesh back = MeshFiles.read(file);
        assertThat(IntStream.of(0, 1).mapToDouble(c -> back.determinant(c, probe(back))))
            .allMatch(determinant -> determinant > 0);
        assertThat(FunctionFiles.read(file, "f", own).values())
            .containsExactly(f.values(), within(1e-14));
      }
    }
  }

  @Test
  void aMarkerFileLeavesTheCellsCurved() {
    Mesh mesh = TestMeshes.bent("cube:1", 2);
    MeshFiles.write(folder.resolve("bare.vtu"), mesh.submesh(cell -> true));
    MeshFiles.write(folder.resolve("tags.msh"), mesh);
    Mesh back = MeshFiles.read(folder.resolve("bare.vtu"), folder.resolve("tags.msh"));
    assertThat(Fixtures.tags(back)).isEqualTo(Fixtures.tags(mesh));
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      assertThat(back.point(cell, probe(mesh)))
          .containsExactly(mesh.point(cell, probe(mesh)), within(1e-14));
    }
  }

  /** Nodes 1 to 6 are two unit squares side by side. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "7 3 0 1 2 5 4;8 2 0 2 3 6 | element 8: the triangle is among quadrilaterals | Leave out exact:",
        "7 3 0 1 2 5 4;8 3 0 2 3 5 6 | element 8: the quadrilateral is tangled | (2, 1)",
        "7 3 0 1 2 7 4 | element 7: the quadrilateral is tangled | near (0.3, 0.3)",
        "7 3 0 1 2 5 5 | element 7: the quadrilateral is degenerate | (1, 1) twice",
        "7 2 0 1 2 4;8 2 0 2 7 4 | element 8: the triangle near | is inverted",
        "7 9 0 1 2 4 8 10 9 | element 7: the triangle is tangled | inside out near",
      })
  void badCellsAreRefusedByNumberAndPlace(String elements, String cell, String place) {
    Path file =
        Fixtures.write(
            folder,
            "bad.msh",
            "$MeshFormat;2.2 0 8;$EndMeshFormat;$Nodes;10;1 0 0 0;2 1 0 0;3 2 0 0;4 0 1 0;5 1 1 0;6 2 1 0;7 0.3 0.3 0;8 0.5 0 0;9 0 0.5 0;10 0.2 0.2 0;$EndNodes;$Elements;%s;%s;$EndElements;"
                .formatted(elements.split(";", -1).length, elements)
                .replace(';', '\n'));
    assertThatThrownBy(() -> readMesh("exact:" + file)).hasMessageContainingAll(cell, place);
  }

  /** The slope (t - 0.3)^2 + shift is positive at 0, 1/2 and 1, where it is sampled. */
  @Test
  void aFoldBetweenTheSamplesIsFound() {
    DoubleFunction<Mesh> line =
        shift -> {
          DoubleUnaryOperator x = t -> Math.pow(t - 0.3, 3) / 3 + shift * t;
          return Mesh.builder(
                  1, new double[] {x.applyAsDouble(0), x.applyAsDouble(1)}, 1, new int[] {0, 1})
              .curved(3, (cell, at) -> new double[] {x.applyAsDouble(at[1])})
              .build();
        };
    assertThat(line.apply(1e-3).mapDegree()).isEqualTo(3);
    assertThatThrownBy(() -> line.apply(-1e-3)).hasMessageContaining("Cell 0 is tangled");
  }
}
