package org.whittle.io.internal;

import static org.whittle.io.internal.cells.OwnFormat.attribute;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import org.whittle.core.Parallel;
import org.whittle.element.CellType;
import org.whittle.form.FeFunction;
import org.whittle.io.internal.bytes.NumberType;
import org.whittle.io.internal.bytes.OutputFiles;
import org.whittle.io.internal.bytes.Xml;
import org.whittle.io.internal.cells.NodeLayout;
import org.whittle.io.internal.cells.OwnFormat;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Tag;

/** Writes a mesh and its functions as a VTK unstructured grid, in zlib-compressed base64. */
final class VtuWriter {
  private static final int BLOCK_BYTES = 1 << 16;

  /** VTK's cell types by degree (1, 2, higher) and shape: simplices, then tensor cells. */
  private static final int[][] CELL_TYPES = {
    {3, 5, 10, 9, 12}, {21, 22, 24, 28, 29}, {68, 69, 71, 70, 72}
  };

  private final Writer out;
  private final Mesh mesh;
  private final NodeLayout layout;

  private VtuWriter(Writer out, NodeLayout layout) {
    this.out = out;
    this.mesh = layout.mesh;
    this.layout = layout;
  }

  static void write(Path path, Mesh mesh, Map<String, FeFunction> functions) {
    NodeLayout layout =
        NodeLayout.holding(
            mesh,
            functions.values().stream().filter(f -> !NodeLayout.isCellwiseConstant(f)).toList());
    OutputFiles.write(path, out -> new VtuWriter(out, layout).file(functions));
  }

  private void file(Map<String, FeFunction> functions) throws IOException {
    out.write("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    // VTK reorders the nodes of Lagrange hexahedra in files of a version before 2.1.
    out.write(
        "<VTKFile type=\"UnstructuredGrid\""
            + attribute(
                "version",
                mesh.cellType() == CellType.HEXAHEDRON && layout.lattice.degree > 2 ? "2.2" : "1.0")
            + " byte_order=\"LittleEndian\" header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\""
            + OwnFormat.rootAttributes(mesh)
            + ">\n<UnstructuredGrid>\n");
    tags();
    out.write(
        "<Piece NumberOfPoints=\"%s\" NumberOfCells=\"%s\">\n<Points>\n"
            .formatted(layout.pointCount(), mesh.numCells()));
    doubles("Points", "", 3, layout.coordinates(3));
    out.write("</Points>\n<Cells>\n");
    int type =
        CELL_TYPES[Math.min(layout.lattice.degree, 3) - 1][
            mesh.tdim() + (mesh.cellType().isSimplex() ? -1 : 1)];
    ints("connectivity", "", layout.connectivity);
    array(
        "offsets",
        "",
        NumberType.INT32,
        mesh.numCells(),
        cell -> (cell + 1.0) * layout.lattice.size());
    array("types", "", NumberType.UINT8, mesh.numCells(), cell -> type);
    out.write("</Cells>\n");
    data("PointData", functions, false);
    if (!layout.shared) {
      array(OwnFormat.VERTEX_ARRAY, "", NumberType.INT32, layout.pointCount(), layout::vertex);
    }
    out.write("</PointData>\n");
    data("CellData", functions, true);
    int[] cellTags = OwnFormat.cellTags(mesh);
    if (cellTags.length > 0) {
      ints(OwnFormat.TAG_ARRAY, "", cellTags);
    }
    out.write("</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
  }

  /**
   * Opens the element and writes the functions that belong in it. Viewers show the first scalar.
   */
  private void data(String element, Map<String, FeFunction> functions, boolean onCells)
      throws IOException {
    var chosen =
        functions.entrySet().stream()
            .filter(e -> NodeLayout.isCellwiseConstant(e.getValue()) == onCells)
            .toList();
    out.write(
        "<"
            + element
            + chosen.stream()
                .filter(e -> e.getValue().space().components() == 1)
                .findFirst()
                .map(e -> attribute("Scalars", e.getKey()))
                .orElse("")
            + ">\n");
    for (var entry : chosen) {
      FeFunction function = entry.getValue();
      int width = OwnFormat.width(function.space());
      doubles(
          entry.getKey(),
          OwnFormat.spaceAttributes(function.space()),
          width,
          onCells
              ? NodeLayout.padded(function.values(), function.space().components(), width)
              : layout.values(function, width));
    }
  }

  private void tags() throws IOException {
    if (mesh.tags().isEmpty()) {
      return;
    }
    int[] pointOfVertex = new int[mesh.numVertices()];
    IntStream.range(0, layout.pointCount())
        .filter(p -> layout.vertex(p) >= 0)
        .forEach(p -> pointOfVertex[layout.vertex(p)] = p);
    out.write("<FieldData>\n");
    for (Tag tag : mesh.tags()) {
      int[] members =
          tag.dim() == mesh.tdim()
              ? tag.entities()
              : Arrays.stream(tag.entities())
                  .flatMap(e -> Arrays.stream(OwnFormat.corners(mesh, tag.dim(), e)))
                  .map(v -> pointOfVertex[v])
                  .toArray();
      ints(
          "tag_" + tag.dim() + "_" + tag.number(),
          attribute("NumberOfTuples", members.length) + OwnFormat.tagAttributes(tag),
          members);
    }
    out.write("</FieldData>\n");
  }

  private void doubles(String name, String more, int width, double[] values) throws IOException {
    array(
        name,
        (width == 1 ? "" : attribute("NumberOfComponents", width)) + more,
        NumberType.FLOAT64,
        values.length,
        k -> values[k]);
  }

  private void ints(String name, String more, int[] values) throws IOException {
    array(name, more, NumberType.INT32, values.length, k -> values[k]);
  }

  private void array(
      String name, String more, NumberType type, int count, IntToDoubleFunction value)
      throws IOException {
    int perBlock = BLOCK_BYTES / type.bytes;
    int blocks = (count - 1) / perBlock + 1;
    List<byte[]> packed =
        Parallel.map(
            blocks,
            b -> pack(fill(type, b * perBlock, Math.min(perBlock, count - b * perBlock), value)));
    ByteBuffer header = ByteBuffer.allocate(8 * (3 + blocks)).order(ByteOrder.LITTLE_ENDIAN);
    header
        .putLong(blocks)
        .putLong(BLOCK_BYTES)
        .putLong((long) (count - (blocks - 1) * perBlock) * type.bytes);
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    for (byte[] block : packed) {
      header.putLong(block.length);
      body.write(block);
    }
    String typeName =
        type == NumberType.FLOAT64 ? "Float64" : type == NumberType.INT32 ? "Int32" : "UInt8";
    out.write(
        "<DataArray type=\"%s\" Name=\"%s\"%s format=\"binary\">\n"
            .formatted(typeName, Xml.escape(name), more));
    out.write(Base64.getEncoder().encodeToString(header.array()));
    out.write(Base64.getEncoder().encodeToString(body.toByteArray()));
    out.write("\n</DataArray>\n");
  }

  /** One thread at a time: until the JIT has optimised this loop, two fight over its counters. */
  private static synchronized byte[] fill(
      NumberType type, int first, int count, IntToDoubleFunction value) {
    ByteBuffer block = ByteBuffer.allocate(count * type.bytes).order(ByteOrder.LITTLE_ENDIAN);
    for (int k = first; k < first + count; k++) {
      switch (type) {
        case FLOAT64 -> block.putDouble(value.applyAsDouble(k));
        case INT32 -> block.putInt((int) value.applyAsDouble(k));
        default -> block.put((byte) value.applyAsDouble(k));
      }
    }
    return block.array();
  }

  private static byte[] pack(byte[] block) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Deflater deflater = new Deflater(Deflater.BEST_SPEED);
    try (DeflaterOutputStream zlib = new DeflaterOutputStream(bytes, deflater, BLOCK_BYTES)) {
      zlib.write(block);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      deflater.end();
    }
    return bytes.toByteArray();
  }
}
