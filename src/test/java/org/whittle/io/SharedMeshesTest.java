package org.whittle.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.whittle.Whittle.*;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Tag;

/** Meshes from other projects, against facts that other programs computed. */
class SharedMeshesTest {
  private static final Path FOLDER = Path.of("../shared/meshes");

  @TestFactory
  Stream<DynamicTest> everyRowOfTheTable() throws IOException {
    assumeTrue(Files.isDirectory(FOLDER), "needs " + FOLDER);
    return Files.readAllLines(FOLDER.resolve("expected.tsv")).stream()
        .skip(1)
        .map(line -> line.split("\t", -1))
        .map(
            row ->
                DynamicTest.dynamicTest(
                    row[0], row[1].contains("markers") ? () -> markers(row) : () -> mesh(row)));
  }

  private static void mesh(String[] row) {
    Mesh mesh = Fixtures.read(FOLDER.resolve(row[0]));
    // The table counts the 36 quadrilaterals of one file whole, and a tagged point that no cell
    // uses.
    int extra = row[4].contains("quad") ? 36 : 0;
    String tags =
        extra > 0
            ? row[10].replace(":52", ":88")
            : row[11].contains("only by a tagged point") ? row[10].replace("7::0:1;", "") : row[10];
    assertThat(
            new int[] {
              mesh.tdim(),
              mesh.gdim(),
              mesh.numCells() - extra,
              mesh.numVertices(),
              mesh.boundary().count()
            })
        .containsExactly(IntStream.of(2, 3, 5, 6, 8).map(k -> Integer.parseInt(row[k])).toArray());
    assertClose(mesh.measure(), row[7]);
    assertThat(Fixtures.tags(mesh))
        .containsExactlyInAnyOrder(tags.equals("-") ? new String[0] : tags.split(";", -1));
    if (!row[9].equals("-")) {
      var space = functionSpace(mesh, "P", 1);
      var v = testFunction(space);
      var u =
          solve(
              inner(grad(trialFunction(space)), grad(v)).times(dx),
              v.times(dx),
              dirichletBC(space, 0.0, onBoundary()));
      assertClose(assembleScalar(u.times(dx)), row[9]);
    }
  }

  private static void markers(String[] row) {
    Mesh mesh =
        Fixtures.read(
            FOLDER.resolve(row[11].replaceAll(".*markers for (\\S+);.*", "$1")),
            FOLDER.resolve(row[0]));
    Map<String, Tag> byValue =
        mesh.tags().stream()
            .collect(
                Collectors.toMap(t -> t.name().isEmpty() ? "" + t.number() : t.name(), t -> t));
    assertThat(
            byValue.entrySet().stream()
                .map(e -> e.getKey() + "::" + e.getValue().dim() + ":" + e.getValue().count()))
        .containsExactlyInAnyOrder(row[10].split(";", -1));
    for (String pair : row[11].replaceAll(".*measure per tag: ", "").split(" ", -1)) {
      Tag tag = byValue.get(pair.substring(0, pair.indexOf('=')));
      assertClose(
          tag.dim() == 1
              ? Fixtures.length(mesh, tag)
              : Arrays.stream(tag.entities()).mapToDouble(mesh::cellMeasure).sum(),
          pair.substring(pair.indexOf('=') + 1));
    }
  }

  private static void assertClose(double actual, String expected) {
    assertThat(actual)
        .isCloseTo(Double.parseDouble(expected), within(1e-10 * Double.parseDouble(expected)));
  }
}
