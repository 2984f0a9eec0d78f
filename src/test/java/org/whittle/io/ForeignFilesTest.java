package org.whittle.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.Whittle;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;

/** Files that DOLFINx, legacy DOLFIN, VTK, Gmsh and h5py wrote. */
class ForeignFilesTest {
  @TempDir Path folder;
  private final List<String> notices = new ArrayList<>();

  @Test
  void valuesBelongToTheFilesOwnPoints() {
    assertThat(function(file("dolfinx-p3.vtu"), "u").at(0.9, 0.8)).isCloseTo(42.875, within(1e-12));
  }

  /**
   * Each holds {@link Fixtures#polynomial}. The .pvtu files come from three ranks of DOLFINx, with
   * Gauss-Lobatto nodes and -99 at the ghosts; the .xdmf files from write_checkpoint on two ranks.
   */
  @ParameterizedTest
  @CsvSource({
    "interval8/u000000.pvtu, P,  8, 1, 2,  1e-12",
    "square4/u000000.pvtu,   P,  4, 1, 12, 1e-5",
    "cube4/u000000.pvtu,     P,  4, 1, 32, 1e-12",
    "broken1/u000000.pvtu,   P,  1, 1, 54, 1e-14",
    "d1_k3_CG_r2.xdmf,       P,  3, 1, 2,  1e-13",
    "d2_k0_DG_r2.xdmf,       DG, 0, 2, 8,  1e-13",
    "d2_k1_CR_r2.xdmf,       DG, 1, 1, 8,  1e-13",
    "d2_k4_CG_r2.xdmf,       P,  4, 2, 8,  1e-13",
    "d3_k1_CR_r2.xdmf,       DG, 1, 1, 20, 1e-13",
    "d3_k4_DG_r2.xdmf,       DG, 4, 3, 20, 1e-13",
    "d3_k5_CG_r2.xdmf,       P,  5, 1, 20, 1e-13"
  })
  void aPolynomialComesBack(
      String name, String family, int degree, int width, int facets, double tolerance) {
    FeFunction u = function(file(name), "u");
    assertThat(List.of(u.space().family(), u.space().degree(), u.space().components()))
        .isEqualTo(List.of(family, degree, width));
    assertThat(u.space().mesh().measure()).isCloseTo(1, within(tolerance));
    assertThat(u.space().mesh().boundary().count()).isEqualTo(facets);
    assertThat(u.values())
        .containsExactly(Fixtures.polynomial(u.space(), degree).values(), within(tolerance));
    assertThat(notices.toString().contains("no two cells")).isEqualTo(name.startsWith("broken"));
  }

  @Test
  void aCurvedCellKeepsItsValuesWhereTheyAre() {
    Path path =
        Fixtures.write(
            folder,
            "a.vtk",
            """
            # vtk DataFile Version 2.0
            u = x^2 + y
            ASCII
            DATASET UNSTRUCTURED_GRID
            POINTS 6 double 0 0 0  1 0 0  0 1 0  0.5 0 0  0.6 0.6 0  0 0.5 0
            CELLS 1 7 6 0 1 2 3 4 5
            CELL_TYPES 1 22
            POINT_DATA 6 FIELD f 1 u 1 6 double 0 1 1 0.25 0.96 0.5
            """);
    assertThat(function(path, "u").at(0.5, 0.4)).isCloseTo(0.65, within(1e-14));
  }

  @Test
  void ghostCellsDoNotCount() {
    Mesh mesh = Fixtures.read(file("u000000.pvtu"));
    assertThat(mesh.measure()).isCloseTo(1, within(1e-14));
    assertThat(List.of(mesh.numCells(), mesh.numVertices(), mesh.boundary().count()))
        .containsExactly(12, 12, 10);
    assertThat(Fixtures.read(file("u_p0_000000.vtu")).numCells()).isEqualTo(6);
  }

  @ParameterizedTest
  @CsvSource({"vtkGhostType, 1", "vtkGhostType, 32", "vtkGhostLevels, 2", "avtGhostZones, 1"})
  void everyConventionMarksGhosts(String array, int mark) {
    FeFunction u =
        function(
            pieces(
                piece("0 1 2", "0 1 -99", array, "0 " + mark),
                piece("1.0000001 2 0", "1 2 -99", array, "0 " + mark)),
            "u");
    assertThat(u.space().family()).isEqualTo("P");
    assertThat(u.values()).containsExactly(0, 1, 2);
    assertThat(u.space().mesh().tags()).isEmpty();
  }

  @Test
  void aJumpBetweenPiecesStays() {
    FeFunction u =
        function(
            pieces(
                piece("0 1 2", "0 1 2", "vtkGhostType", "16 2"),
                piece("2 3 4", "12 13 14", "vtkGhostType", "0 0")),
            "u");
    assertThat(u.at(1.5)).isCloseTo(1.5, within(1e-14));
    assertThat(u.at(2.5)).isCloseTo(12.5, within(1e-14));
    assertThat(notices).anyMatch(notice -> notice.contains("jumps by up to 10"));
  }

  @Test
  void aCheckpointGivesItsFunctionOrNamesItsElement() {
    assertThat(Whittle.assembleScalar(function(file("ckCG1.xdmf"), "u").times(Whittle.dx)))
        .isCloseTo(2.5, within(1e-14));
    assertThat(Fixtures.read(file("d2_k1_RT_r2.xdmf")).numCells()).isEqualTo(8);
    assertThatThrownBy(() -> function(file("d2_k1_RT_r2.xdmf"), "u"))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("RT 1", "project");
  }

  @Test
  void gmshsReversedCellsBelongToTheirGroup() throws IOException {
    Mesh ring = Fixtures.read(file("ring.vtk"));
    assertThat(Whittle.assembleScalar(Whittle.expression(ring, "1").times(Whittle.ds(1))))
        .isCloseTo(8, within(1e-12));
    assertThat(Fixtures.tags(ring)).containsExactly("1::1:28", "2::1:16", "1::2:108");

    assertThat(Fixtures.tags(mesh(file("save-all.vtk"))))
        .containsExactly("-1::0:4", "-1::1:2", "1::1:1", "2::1:1", "5::2:4");
    assertThat(notices).anyMatch(notice -> notice.contains("tag 1 may be incomplete"));

    String converted = Files.readString(file("ring.vtk")).replace("Created by Gmsh", "");
    assertThat(Fixtures.tags(mesh(Fixtures.write(folder, "a.vtk", converted))))
        .contains("-1::1:14");
    assertThat(notices).anyMatch(notice -> notice.contains("differ only in sign"));
  }

  @Test
  void aRectilinearGridMayListXFirst() {
    assertThat(Fixtures.read(file("xd3_rg.xmf")).numCells()).isEqualTo(8);
    double[] x = {4, 2, 3};
    assertThat(function(file("rectilinear.xmf"), "u").at(x))
        .isCloseTo(Fixtures.polynomial(x, 1, 0), within(1e-14));
  }

  @Test
  void namesAreDecoded() throws IOException {
    assertThat(Fixtures.quietly(() -> FunctionFiles.read(file("escaped-name.vtk"))))
        .containsOnlyKeys("température");
    String text =
        Files.readString(file("escaped-name.vtk")).replace("temp", "%24a+b%20%2520%x%E6%B0%B4");
    assertThat(Fixtures.quietly(() -> FunctionFiles.read(Fixtures.write(folder, "a.vtk", text))))
        .containsOnlyKeys("$a+b %20%x水érature");
  }

  @Test
  void anExtensibleArrayGivesTheUnitSquare() {
    Mesh mesh = Fixtures.read(file("ext1.xdmf"));
    assertThat(mesh.measure()).isEqualTo(1);
    assertThat(mesh.point(2)).containsExactly(1, 1);
  }

  /** Each dataset holds the points (k, k^2), and has room for more in both directions. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "extensible",
        "sideways",
        "pagedExtensible",
        "fixed",
        "pagedFixed",
        "implicit",
        "tree"
      })
  void everyIndexOfChunksReads(String dataset) throws IOException {
    Mesh mesh = parabola(dataset);
    assertThat(mesh.numVertices()).isEqualTo(40);
    for (int k = 0; k < 40; k++) {
      assertThat(mesh.point(k)).containsExactly(k, k * k);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"holed", "unwritten"})
  void numbersThatWereNeverWrittenAreRefused(String dataset) {
    assertThatThrownBy(() -> parabola(dataset))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll(dataset, "never written");
  }

  private Mesh parabola(String dataset) throws IOException {
    Files.copy(file("layouts.h5"), folder.resolve("layouts.h5"));
    return mesh(
        Fixtures.write(
            folder,
            "a.xdmf",
            """
            <Xdmf><Domain><Grid><Topology Type="Polyline"><DataItem Dimensions="1 40">%s</DataItem>
            </Topology><Geometry Type="XY"><DataItem Format="HDF">layouts.h5:/%s</DataItem>
            </Geometry></Grid></Domain></Xdmf>"""
                .formatted(
                    IntStream.range(0, 40).mapToObj(k -> k + " ").collect(Collectors.joining()),
                    dataset)));
  }

  /** Two lines through three points. */
  private static String piece(String x, String u, String cellArray, String cellValues) {
    return """
        <Piece NumberOfPoints="3" NumberOfCells="2">
        <Points><DataArray type="Float64" NumberOfComponents="1" format="ascii">%s</DataArray></Points>
        <Cells><DataArray type="Int32" Name="connectivity" format="ascii">0 1 1 2</DataArray>
        <DataArray type="Int32" Name="offsets" format="ascii">2 4</DataArray>
        <DataArray type="UInt8" Name="types" format="ascii">3 3</DataArray></Cells>
        <PointData><DataArray type="Float64" Name="u" format="ascii">%s</DataArray></PointData>
        <CellData><DataArray type="UInt8" Name="%s" format="ascii">%s</DataArray></CellData>
        </Piece>"""
        .formatted(x, u, cellArray, cellValues);
  }

  private Path pieces(String first, String second) {
    return Fixtures.write(
        folder,
        "a.vtu",
        "<VTKFile type='UnstructuredGrid'><UnstructuredGrid>"
            + first
            + second
            + "</UnstructuredGrid></VTKFile>");
  }

  private Mesh mesh(Path path) {
    return Notices.redirect(notices::add, () -> MeshFiles.read(path));
  }

  private FeFunction function(Path path, String name) {
    return Notices.redirect(notices::add, () -> FunctionFiles.read(path, name));
  }

  private static Path file(String name) {
    return Fixtures.resource("foreign/" + name);
  }
}
