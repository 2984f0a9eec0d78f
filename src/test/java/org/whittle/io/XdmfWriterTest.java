package org.whittle.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.core.InvalidInputException;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshSource;
import org.whittle.space.FunctionSpace;

class XdmfWriterTest {
  @TempDir Path folder;
  private final Mesh square = MeshSource.open("square:1");

  @Test
  void onlyADocumentsOwnHeavyFileIsReplaced() {
    Path first = folder.resolve("a.xdmf.gz");
    MeshFiles.write(first, MeshSource.open("square:2"));
    MeshFiles.write(first, MeshSource.open("square:3"));
    Fixtures.write(folder, "a.xmf", Squares.XDMF);
    for (String name : new String[] {"a.xdmf", "a.xmf"}) {
      assertThatThrownBy(() -> MeshFiles.write(folder.resolve(name), square))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContainingAll(name, "a.h5", "exists");
    }
    assertThat(folder.resolve("a.xdmf")).doesNotExist();
    assertThat(MeshFiles.read(first).numCells()).isEqualTo(18);
  }

  @DisabledOnOs(OS.WINDOWS)
  @ParameterizedTest
  @CsvSource({"' a', _a", "a:b, a_b", "a|b, a_b", "a\\b, a_b", "'a\tb', a_b", "a&b, a&b"})
  void awkwardNamesGetAHeavyFileThatReadersFind(String stem, String heavy) {
    Path path = folder.resolve(stem + ".xdmf");
    MeshFiles.write(path, MeshSource.open("square:2"));
    MeshFiles.write(path, square);
    assertThat(folder.resolve(heavy + ".h5")).exists();
    assertThat(MeshFiles.read(path).numCells()).isEqualTo(2);
  }

  @Test
  void aHeavyFileWithALeadingSpaceIsFound() throws IOException {
    Files.copy(Fixtures.resource("version1.h5"), folder.resolve(" a.h5"));
    String text = Files.readString(Fixtures.resource("version1.xdmf"));
    Mesh mesh = Fixtures.read(Fixtures.write(folder, " a.xdmf", text.replace("version1", " a")));
    assertThat(mesh.numCells())
        .isEqualTo(Fixtures.read(Fixtures.resource("version1.vtu")).numCells());
  }

  @DisabledOnOs(OS.WINDOWS)
  @Test
  void aFileMayBeNamedLikeAGrid() {
    assertThatThrownBy(() -> MeshSource.open("square:2.xdmf"))
        .hasMessageContaining("square:2.xdmf does not exist");
  }

  /** vtkXdmf3Reader aborts without the first; vtkXdmfReader sees one value without the second. */
  @Test
  void geometriesHaveATypeAndMatricesTwoDimensionsOfTheirOwn() throws IOException {
    Path path = folder.resolve("u.xdmf");
    FeFunction u = Fixtures.polynomial(FunctionSpace.of(square, "P", 1).vector(5), 1);
    FunctionFiles.write(path, Map.of("u", u));
    assertThat(Files.readAllLines(path))
        .anyMatch(line -> line.contains("\"Matrix\"") && line.contains("Dimensions=\"4 5 1\""))
        .filteredOn(line -> line.startsWith("<Geometry"))
        .hasSize(2)
        .allMatch(line -> line.contains("GeometryType=\"XY\""));
    assertThat(FunctionFiles.read(path, "u").values()).containsExactly(u.values());
  }
}
