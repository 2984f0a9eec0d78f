package org.whittle.io;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.DeflaterOutputStream;
import net.jpountz.lz4.LZ4Factory;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZOutputStream;

/** The unit square as two triangles with tag 7, written from each format's specification. */
final class Squares {
  static final String MSH2 =
      """
      $MeshFormat
      2.2 0 8
      $EndMeshFormat
      $PhysicalNames
      1
      2 7 "Küste"
      $EndPhysicalNames
      $Nodes
      4
      1 0 0 0
      2 1 0 0
      30 1 1 0
      4000000 0 1 0
      $EndNodes
      $Elements
      2
      1 2 2 7 1 1 2 30
      2 2 2 7 1 1 30 4000000
      $EndElements
      """;

  static final String MSH4 =
      """
      $MeshFormat
      4.1 0 8
      $EndMeshFormat
      $Comments
      anything, even $Nodes
      $EndComments
      $Entities
      0 0 1 0
      1 0 0 0 1 1 0 1 7 0
      $EndEntities
      $Nodes
      1 4 1 4
      2 1 0 4
      1 2 3 4
      0 0 0  1 0 0  1 1 0  0 1 0
      $EndNodes
      $Elements
      1 2 1 2
      2 1 2 2
      1 1 2 3
      2 1 3 4
      $EndElements
      """;

  static final String DOLFIN =
      """
      <?xml version="1.0" encoding="UTF-8"?>
      <dolfin><mesh celltype="triangle" dim="2">
      <vertices size="4">
      <vertex index="1" x="1" y="0"/><vertex index="0" x="0" y="0"/>
      <vertex index="2" x="1" y="1"/><vertex index="3" x="0" y="1"/>
      </vertices>
      <cells size="2">
      <triangle index="0" v0="0" v1="1" v2="2"/>
      <triangle index="1" v0="0" v1="2" v2="3"/>
      </cells>
      <domains><mesh_value_collection type="uint" dim="2" size="2">
      <value cell_index="0" local_entity="0" value="7"/><value cell_index="1" local_entity="0" value="7"/>
      </mesh_value_collection></domains>
      </mesh></dolfin>
      """;

  static final String XDMF =
      """
      <?xml version="1.0"?>
      <!DOCTYPE Xdmf SYSTEM "Xdmf.dtd" []>
      <Xdmf xmlns:xi="http://www.w3.org/2001/XInclude"><Domain>
      <DataItem Name="cells" Dimensions="8">4 0 1 2 4 0 2 3</DataItem>
      <Grid Name="mesh">
      <Topology TopologyType="Mixed" NumberOfElements="2">
      <DataItem Reference="XML">/Xdmf/Domain/DataItem[@Name="cells"]</DataItem></Topology>
      <Geometry GeometryType="XY"><DataItem Dimensions="4 2">0 0 1 0 1 1 0 1</DataItem></Geometry>
      </Grid>
      <Grid Name="tags">
      <xi:include xpointer="xpointer(//Grid[@Name='mesh'][1]/*[self::Geometry or self::Time])"/>
      <Topology TopologyType="Triangle" BaseOffset="1"><DataItem Dimensions="2 3">4 3 1 1 2 3</DataItem></Topology>
      <Attribute Name="tags" Center="Cell"><DataItem Dimensions="2 1">7 7</DataItem></Attribute>
      </Grid>
      </Domain></Xdmf>
      """;

  static final String VTK =
      """
      # vtk DataFile Version 5.1

      ascii
      DATASET UNSTRUCTURED_GRID
      FIELD FieldData 1
      note 1 2 string
      first%20line

      POINTS 4 float
      0 0 0 1 0 0 1 1 0 0 1 0
      METADATA
      COMPONENT_NAMES
      east


      INFORMATION 0

      CELLS 3 6
      OFFSETS vtktypeint64
      0 3 6
      CONNECTIVITY vtktypeint64
      0 1 2 0 2 3
      CELL_TYPES 2
      5 5
      POINT_DATA 4
      VECTORS flow double
      0 1 2 1 1 2 1 1 2 0 1 2
      CELL_DATA 2
      SCALARS material int
      LOOKUP_TABLE default
      7 7
      """;

  private static final String MSH4_BINARY =
      """
      $MeshFormat
      %s
      {1}
      $EndMeshFormat
      $Entities
      {%s}
      $EndEntities
      $Nodes
      {%s}
      $EndNodes
      $Elements
      {%s}
      $EndElements
      """;

  private static final String VTK_HEAD = "# vtk DataFile Version 2.0\nsquare\nASCII\nDATASET ";
  private static final String VTK_TAG = "\nCELL_DATA 1\nFIELD f 1\nregion 1 1 unsigned_char\n7\n";

  private Squares() {}

  /** The text files, by name. */
  static Map<String, String> texts() {
    Map<String, String> texts =
        new TreeMap<>(
            Map.of("2.msh", MSH2, "4.msh", MSH4, "a.xml", DOLFIN, "a.xdmf", XDMF, "a.vtk", VTK));
    texts.put(
        "image.vtk",
        VTK_HEAD + "STRUCTURED_POINTS\nDIMENSIONS 2 2 1\nORIGIN 0 0 0\nSPACING 1 1 1" + VTK_TAG);
    texts.put(
        "axes.vtk",
        VTK_HEAD
            + "RECTILINEAR_GRID\nDIMENSIONS 2 2 1\nX_COORDINATES 2 int 0 1\nY_COORDINATES 2 int 0 1\nZ_COORDINATES 1 int 0"
            + VTK_TAG);
    texts.put(
        "grid.vtk",
        VTK_HEAD
            + "STRUCTURED_GRID\nDIMENSIONS 2 1 2\nPOINTS 4 int 0 0 0 1 0 0 0 1 0 1 1 0"
            + VTK_TAG);
    texts.put(
        "strip.vtk",
        VTK_HEAD
            + "POLYDATA\nPOINTS 4 int 0 0 0 1 0 0 0 1 0 1 1 0\nTRIANGLE_STRIPS 1 5\n4 0 1 2 3"
            + VTK_TAG);
    texts.put(
        "image.xmf",
        """
        <Xdmf><Domain><Grid><Topology Type="2DCoRectMesh" Dimensions="2 2"/>
        <Geometry Type="ORIGIN_DXDY"><DataItem>0 0</DataItem><DataItem>1 1</DataItem></Geometry>
        <Attribute Name="zone" Center="Cell"><DataItem DataType="Int" Dimensions="1 1">7</DataItem></Attribute>
        </Grid></Domain></Xdmf>""");
    texts.put(
        "pieces.vtu",
        "<VTKFile type='UnstructuredGrid'><UnstructuredGrid>"
            + piece("0 0 0 1 0 0 1 1 0")
            + piece("0 0 0 1 1 0 0 1 0")
            + "</UnstructuredGrid></VTKFile>");
    return texts;
  }

  static String piece(String points) {
    return """
        <Piece NumberOfPoints="3" NumberOfCells="1">
        <Points><DataArray type="Float32" NumberOfComponents="3" format="ascii">%s</DataArray></Points>
        <Cells><DataArray type="Int32" Name="connectivity" format="ascii">0 1 2</DataArray>
        <DataArray type="Int32" Name="offsets" format="ascii">3</DataArray>
        <DataArray type="UInt8" Name="types" format="ascii">5</DataArray></Cells>
        <CellData><DataArray type="Int32" Name="MaterialIDs" format="ascii">7</DataArray></CellData></Piece>
        """
        .formatted(points);
  }

  /** The binary files, by name. */
  static Map<String, byte[]> binaries() throws IOException {
    Map<String, byte[]> files = new TreeMap<>();
    for (ByteOrder order : List.of(ByteOrder.LITTLE_ENDIAN, ByteOrder.BIG_ENDIAN)) {
      files.put(
          "2" + order + ".msh",
          binary(
              order,
              """
          $MeshFormat
          2.2 1 8
          {1}
          $EndMeshFormat
          $Nodes
          4
          {1 0. 0. 0. 2 1. 0. 0. 3 1. 1. 0. 4 0. 1. 0.}
          $EndNodes
          $Elements
          2
          {2 2 1 1 7 1 2 3 2 7 1 3 4}
          $EndElements
          """));
      files.put(
          "40" + order + ".msh",
          binary(
              order,
              MSH4_BINARY.formatted(
                  "4 1 8",
                  "0L 0L 1L 0L 1 0. 0. 0. 1. 1. 0. 1L 7 0L",
                  "1L 4L 1 2 0 4L 1 0. 0. 0. 2 1. 0. 0. 3 1. 1. 0. 4 0. 1. 0.",
                  "1L 1L 1 2 3 1L 1 1 2 3 4")));
      files.put(
          "41" + order + ".msh",
          binary(
              order,
              MSH4_BINARY.formatted(
                  "4.1 1 4",
                  "0 0 1 0 1 0. 0. 0. 1. 1. 0. 1 7 0",
                  "1 4 1 4 2 1 0 4 1 2 3 4 0. 0. 0. 1. 0. 0. 1. 1. 0. 0. 1. 0.",
                  "1 1 1 1 2 1 3 1 1 1 2 3 4")));
      for (String encoding : List.of("inline", "base64", "raw")) {
        for (String compressor : List.of("", "ZLib", "LZ4", "LZMA")) {
          for (int bits : new int[] {32, 64}) {
            files.put(
                encoding + compressor + bits + order + ".vtu",
                vtu(order, encoding, compressor, bits));
          }
        }
      }
    }
    files.put(
        "binary.vtk",
        binary(
            ByteOrder.BIG_ENDIAN,
            """
        # vtk DataFile Version 3.0
        square
        BINARY
        DATASET POLYDATA
        POINTS 4 double
        {0. 0. 0. 1. 0. 0. 1. 1. 0. 0. 1. 0.}
        POLYGONS 1 5
        {4 0 1 2 3}
        CELL_DATA 1
        SCALARS material long 1
        LOOKUP_TABLE default
        {7L}
        """));
    return files;
  }

  /** Text in which the numbers within braces become binary: 1 an int, 1L a long, 1. a double. */
  private static byte[] binary(ByteOrder order, String text) {
    String[] parts = text.split("[{}]", -1);
    List<Object> items = new ArrayList<>();
    for (int k = 0; k < parts.length; k++) {
      for (String word : k % 2 == 0 ? new String[] {parts[k]} : parts[k].split(" ", -1)) {
        items.add(
            k % 2 == 0
                ? word
                : word.endsWith(".")
                    ? (Object) Double.valueOf(word)
                    : word.endsWith("L")
                        ? (Object) Long.valueOf(word.replace("L", ""))
                        : (Object) Integer.valueOf(word));
      }
    }
    return pack(order, items.toArray());
  }

  static byte[] pack(ByteOrder order, Object... items) {
    ByteBuffer out = ByteBuffer.allocate(1 << 13).order(order);
    for (Object item : items) {
      if (item instanceof Integer i) {
        out.putInt(i);
      } else if (item instanceof Long l) {
        out.putLong(l);
      } else if (item instanceof Double d) {
        out.putDouble(d);
      } else {
        out.put(
            item instanceof byte[] bytes
                ? bytes
                : item.toString().getBytes(StandardCharsets.UTF_8));
      }
    }
    return Arrays.copyOf(out.array(), out.position());
  }

  private static byte[] vtu(ByteOrder order, String encoding, String compressor, int bits)
      throws IOException {
    List<byte[]> arrays =
        List.of(
            pack(order, 0., 0., 0., 1., 0., 0., 1., 1., 0., 0., 1., 0.),
            pack(order, 0L, 1L, 2L, 0L, 2L, 3L),
            pack(order, 3, 6),
            new byte[] {5, 5},
            pack(order, 7, 7));
    List<String> ends = new ArrayList<>();
    ByteArrayOutputStream appended = new ByteArrayOutputStream();
    for (byte[] array : arrays) {
      int block = 24;
      List<Integer> header =
          new ArrayList<>(
              compressor.isEmpty()
                  ? List.of(array.length)
                  : List.of((array.length + block - 1) / block, block, array.length % block));
      ByteArrayOutputStream body = new ByteArrayOutputStream();
      for (int at = 0; at < array.length; at += block) {
        byte[] packed =
            compress(compressor, Arrays.copyOfRange(array, at, Math.min(array.length, at + block)));
        body.write(packed);
        header.addAll(compressor.isEmpty() ? List.of() : List.of(packed.length));
      }
      byte[] head =
          pack(order, header.stream().map(n -> bits == 64 ? (Object) (long) n : n).toArray());
      String text =
          Base64.getEncoder().encodeToString(head)
              + Base64.getEncoder().encodeToString(body.toByteArray());
      ends.add(
          encoding.equals("inline")
              ? "format='binary'>\n " + text + "\n</DataArray>"
              : "format='appended' offset='" + appended.size() + "'/>");
      appended.write(
          encoding.equals("raw") ? pack(order, head, body.toByteArray()) : pack(order, text));
    }
    return pack(
        order,
        "<VTKFile type='UnstructuredGrid' header_type='UInt"
            + bits
            + "' byte_order='"
            + (order == ByteOrder.BIG_ENDIAN ? "Big" : "Little")
            + "Endian'",
        compressor.isEmpty() ? "" : " compressor='vtk" + compressor + "DataCompressor'",
        """
        ><UnstructuredGrid><Piece NumberOfPoints="4" NumberOfCells="2">
        <Points><DataArray type="Float64" NumberOfComponents="3" %s</Points>
        <Cells><DataArray type="Int64" Name="connectivity" %s
        <DataArray type="UInt32" Name="offsets" %s<DataArray type="UInt8" Name="types" %s</Cells>
        <CellData><DataArray type="Int32" Name="material" %s</CellData></Piece></UnstructuredGrid>
        """
            .formatted(ends.toArray()),
        encoding.equals("inline")
            ? ""
            : pack(
                order,
                "<AppendedData encoding='" + encoding + "'>\n _",
                appended.toByteArray(),
                "\n</AppendedData>"),
        "</VTKFile>");
  }

  private static byte[] compress(String compressor, byte[] bytes) throws IOException {
    if (compressor.isEmpty() || compressor.equals("LZ4")) {
      return compressor.isEmpty()
          ? bytes
          : LZ4Factory.safeInstance().fastCompressor().compress(bytes);
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (var packer =
        compressor.equals("ZLib")
            ? new DeflaterOutputStream(out)
            : new XZOutputStream(out, new LZMA2Options(0))) {
      packer.write(bytes);
    }
    return out.toByteArray();
  }
}
