package org.whittle.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshSource;
import org.whittle.mesh.Tag;

class MeshFormatsTest {
  @TempDir Path folder;

  @Test
  void everyBinaryEncoding() throws IOException {
    Squares.binaries().forEach((name, bytes) -> assertSquare(Fixtures.write(folder, name, bytes)));
  }

  @Test
  void everyTextFormatAsPeopleSaveIt() {
    Squares.texts()
        .forEach(
            (name, text) -> {
              assertSquare(Fixtures.write(folder, name, text));
              assertSquare(Fixtures.write(folder, name, text.replace('\n', '\r')));
              assertSquare(
                  Fixtures.write(
                      folder,
                      name.toUpperCase(Locale.ROOT),
                      "\ufeff" + text.replace("\n", "\r\n")));
              assertSquare(Fixtures.write(folder, name, text.getBytes(StandardCharsets.UTF_16)));
              assertSquare(Fixtures.write(folder, name, "\n" + text.strip()));
            });
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "windows-1252", "UTF-16LE"})
  void namesNeedNotBeAscii(String charset) {
    assertThat(
            Fixtures.tags(
                Fixtures.read(
                    Fixtures.write(
                        folder, "a.msh", Squares.MSH2.getBytes(Charset.forName(charset))))))
        .containsExactly("7:Küste:2:2");
  }

  @Test
  void unusedNodesGetNoVertexAndVaryingHeightMakesASurface() {
    Mesh flat =
        Fixtures.read(
            Fixtures.write(
                folder, "a.msh", Squares.MSH2.replace("4\n1 0 0 0", "5\n9 5 5 5\n1 0 0 0")));
    assertThat(List.of(flat.numVertices(), flat.gdim())).containsExactly(4, 2);
    Mesh bent =
        Fixtures.read(
            Fixtures.write(folder, "a.msh", Squares.MSH2.replace("30 1 1 0", "30 1 1 1")));
    assertThat(bent.gdim()).isEqualTo(3);
    assertThat(bent.measure()).isCloseTo(Math.sqrt(2), within(1e-15));
  }

  @Test
  void aCellListedForEachOfItsGroupsCountsOnce() {
    Mesh mesh =
        Fixtures.read(
            Fixtures.write(
                folder,
                "a.msh",
                Squares.MSH2.replace("$Elements\n2\n", "$Elements\n3\n9 2 2 8 1 1 2 30\n")));
    assertThat(mesh.numCells()).isEqualTo(2);
    assertThat(Fixtures.tags(mesh)).containsExactly("7:Küste:2:2", "8::2:1");
  }

  @Test
  void piecesInSeveralFilesAreJoined() {
    for (String points : List.of("0 0 0 1 0 0 1 1 0", "0 0 0 1 1 0 0 1 0")) {
      Fixtures.write(
          folder,
          points.charAt(8) + ".vtu",
          "<VTKFile type='UnstructuredGrid'><UnstructuredGrid>"
              + Squares.piece(points)
              + "</UnstructuredGrid></VTKFile>");
    }
    assertSquare(
        Fixtures.write(
            folder,
            "a.pvtu",
            "<VTKFile type='PUnstructuredGrid'><PUnstructuredGrid><Piece Source='0.vtu'/><Piece Source='1.vtu'/></PUnstructuredGrid></VTKFile>"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"xy.bin", "./xy.bin", "C:\\old\\place\\xy.bin", "/moved/xy.bin"})
  void heavyDataIsFoundBesideTheDocument(String name) {
    Fixtures.write(
        folder,
        "xy.bin",
        Squares.pack(ByteOrder.BIG_ENDIAN, "head", 0., 0., 1., 0., 1., 1., 0., 1.));
    assertSquare(
        Fixtures.write(
            folder,
            "a.xdmf",
            Squares.XDMF.replace(
                ">0 0 1 0 1 1 0 1<",
                " Format='Binary' Precision='8' Endian='Big' Seek='4'>" + name + "<")));
  }

  @Test
  void otherProgramsArraysAreFunctions() {
    Path path = Fixtures.write(folder, "a.vtk", Squares.VTK);
    assertThat(FunctionFiles.read(path, "flow").vectorAt(0.25, 0.5))
        .containsExactly(new double[] {0.25, 1, 2}, within(1e-15));
    assertThat(FunctionFiles.read(path, "material").values()).containsExactly(7, 7);
  }

  /** Early DOLFIN numbers edges as cells first use them; later DOLFIN sorts them. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void facetMarkersInEitherNumbering(boolean early) {
    Path path = folder.resolve("a.msh");
    Mesh mesh = MeshSource.open("square:12");
    MeshFiles.write(path, mesh);
    Stream<List<Integer>> edges =
        IntStream.range(0, mesh.numCells())
            .boxed()
            .flatMap(
                c ->
                    Stream.of(
                        List.of(mesh.vertex(c, 1), mesh.vertex(c, 2)),
                        List.of(mesh.vertex(c, 0), mesh.vertex(c, 2)),
                        List.of(mesh.vertex(c, 0), mesh.vertex(c, 1))))
            .distinct();
    List<List<Integer>> numbered =
        (early ? edges : edges.sorted(Comparator.comparing(e -> 1000 * e.get(0) + e.get(1))))
            .toList();
    String xml =
        IntStream.range(0, numbered.size())
            .mapToObj(
                e ->
                    "<entity index='"
                        + e
                        + "' value='"
                        + (numbered.get(e).stream().allMatch(v -> mesh.coordinate(v, 0) == 0)
                            ? "9"
                            : "18446744073709551615")
                        + "'/>")
            .collect(
                Collectors.joining(
                    "\n",
                    "<dolfin><mesh_function type='uint' dim='1' size='" + numbered.size() + "'>",
                    "</mesh_function></dolfin>"));
    List<Tag> tags = Fixtures.read(path, Fixtures.write(folder, "facets.xml", xml)).tags();
    assertThat(tags).extracting(Tag::number).containsExactly(1, 2, 3, 4, 9);
    assertThat(tags.get(4).entities()).isEqualTo(tags.get(0).entities());
  }

  @Test
  void aMeshFileOfFacetsMarksAnother() {
    String facets =
        """
        <Xdmf><Domain><Grid><Topology TopologyType="Polyline"><DataItem Dimensions="1 2">1 0</DataItem></Topology>
        <Geometry GeometryType="X_Y"><DataItem>1 1</DataItem><DataItem>0 1</DataItem></Geometry>
        <Attribute Name="name_to_read" Center="Cell"><DataItem DataType="Int" Dimensions="1">3</DataItem></Attribute>
        </Grid></Domain></Xdmf>""";
    Path square = Fixtures.write(folder, "a.msh", Squares.MSH2);
    Mesh mesh = Fixtures.read(square, Fixtures.write(folder, "facets.xdmf", facets));
    assertThat(Fixtures.tags(mesh)).containsExactly("3::1:1", "7:Küste:2:2");
    int edge = mesh.tags().get(0).entities()[0];
    assertThat(List.of(mesh.entities(1).vertex(edge, 0), mesh.entities(1).vertex(edge, 1)))
        .containsExactly(1, 2);
    assertThatThrownBy(
            () ->
                Fixtures.read(
                    square,
                    Fixtures.write(folder, "facets.xdmf", facets.replace(">0 1<", ">0 2<"))))
        .hasMessageContaining("belong together");
  }

  private static void assertSquare(Path path) {
    Mesh mesh = Fixtures.read(path);
    assertThat(List.of(mesh.gdim(), mesh.numCells(), mesh.numVertices(), mesh.boundary().count()))
        .as("%s", path)
        .containsExactly(2, 2, 4, 4);
    assertThat(mesh.measure()).as("%s", path).isEqualTo(1);
    assertThat(mesh.tags())
        .as("%s", path)
        .extracting(tag -> tag.number() + ":" + tag.count())
        .containsExactly("7:2");
  }
}
