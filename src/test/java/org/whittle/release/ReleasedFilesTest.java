package org.whittle.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.assembleScalar;
import static org.whittle.Whittle.ds;
import static org.whittle.Whittle.dx;
import static org.whittle.Whittle.expression;

import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.form.FeFunction;
import org.whittle.io.FunctionFiles;
import org.whittle.io.MatrixFiles;
import org.whittle.io.MeshFiles;
import org.whittle.io.Table;
import org.whittle.mesh.Mesh;

/** The files that the release wrote hold what the formulas in {@code Write.java} say. */
class ReleasedFilesTest {
  private static Path file(String name) {
    return Release.FOLDER.resolve("files").resolve(name);
  }

  @ParameterizedTest
  @ValueSource(strings = {".msh", ".vtu", ".xdmf"})
  void meshes(String format) {
    assertUnitDomain(MeshFiles.read(file("interval" + format)), 1, 4, 3);
    assertUnitDomain(MeshFiles.read(file("cube" + format)), 3, 8, 6);
    assertTaggedSquare(MeshFiles.read(file("square" + format)));
  }

  private static void assertUnitDomain(Mesh mesh, int dim, int vertices, int cells) {
    assertThat(new int[] {mesh.tdim(), mesh.gdim(), mesh.numVertices(), mesh.numCells()})
        .containsExactly(dim, dim, vertices, cells);
    assertThat(mesh.measure()).isCloseTo(1, within(1e-14));
  }

  private static void assertTaggedSquare(Mesh mesh) {
    assertUnitDomain(mesh, 2, 9, 8);
    var f = expression(mesh, "x + 2*y");
    assertThat(assembleScalar(f.times(ds(7)))).isCloseTo(2.5, within(1e-14));
    assertThat(assembleScalar(f.times(ds("entrée nord")))).isCloseTo(2.5, within(1e-14));
    assertThat(assembleScalar(f.times(ds("left")))).isCloseTo(1, within(1e-14));
    assertThat(assembleScalar(f.times(dx(0)))).isCloseTo(0.625, within(1e-14));
    assertThat(assembleScalar(f.times(dx("clay")))).isCloseTo(0.625, within(1e-14));
  }

  @ParameterizedTest
  @ValueSource(strings = {".vtu", ".xdmf"})
  void functions(String format) {
    Map<String, FeFunction> read = FunctionFiles.read(file("functions" + format));
    FeFunction alone = FunctionFiles.read(file("cubic" + format), "cubic");
    FeFunction solid = FunctionFiles.read(file("solid" + format), "solid");
    assertTaggedSquare(read.get("broken").space().mesh());
    for (double x : new double[] {0.1, 0.49, 0.51, 0.9}) {
      for (double y : new double[] {0.05, 0.45, 0.8}) {
        assertHolds(alone, "P3", new double[] {x, y}, Math.pow(1 + x + 2 * y, 3));
        assertHolds(read.get("cubic"), "P3", new double[] {x, y}, Math.pow(1 + x + 2 * y, 3));
        assertHolds(read.get("step"), "DG0", new double[] {x, y}, x < 0.5 ? 1 : 10);
        assertHolds(read.get("broken"), "DG1", new double[] {x, y}, x < 0.5 ? y : 2 - x);
        assertHolds(read.get("lumped"), "KMV2", new double[] {x, y}, x * y);
        assertHolds(read.get("vector"), "P2", new double[] {x, y}, 2 * x * y, x * x);
        assertHolds(solid, "P3", new double[] {x, y, 0.3}, 0.3 * x * y + y * y * y);
      }
    }
  }

  private static void assertHolds(FeFunction f, String element, double[] x, double... values) {
    assertThat(f.space().family() + f.space().degree()).isEqualTo(element);
    assertThat(f.vectorAt(x)).containsExactly(values, within(1e-12));
  }

  @Test
  void tables() {
    Table nodes = Table.read(file("cubic.csv"));
    assertThat(nodes.rowCount()).isEqualTo(49);
    for (int row = 0; row < 49; row++) {
      double base = 1 + nodes.numbers("x")[row] + 2 * nodes.numbers("y")[row];
      assertThat(nodes.numbers("cubic")[row]).isCloseTo(base * base * base, within(1e-12));
    }
    assertThat(Table.read(file("table.csv")).numbers("depth, m"))
        .containsExactly(1234.567, -1e-300, 1.0 / 3);
  }

  /** The integrals of u v and of u' v on two cells, applied to (1, 10, 100). */
  @Test
  void matrices() {
    double[] x = {1, 10, 100};
    assertThat(MatrixFiles.read(file("symmetric.mtx")).times(x))
        .containsExactly(new double[] {1, 11.75, 17.5}, within(1e-13));
    assertThat(MatrixFiles.read(file("general.mtx")).times(x))
        .containsExactly(new double[] {4.5, 49.5, 45}, within(1e-13));
  }
}
