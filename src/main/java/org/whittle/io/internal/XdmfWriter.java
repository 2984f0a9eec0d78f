package org.whittle.io.internal;

import static org.whittle.io.internal.OwnFormat.attribute;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Tag;
import org.whittle.space.FunctionSpace;

/**
 * Writes XDMF 3 with an HDF5 file beside it. The one grid is the mesh itself, as meshio allows only
 * one and DOLFINx needs shared vertices. Its Information element holds the rest: a grid of tagged
 * entities for each dimension, and the full values of functions that the vertices do not determine.
 */
final class XdmfWriter {
  private static final List<String> TOPOLOGIES =
      List.of("Polyvertex", "Polyline", "Triangle", "Tetrahedron");

  private final Mesh mesh;
  private final String heavyName;
  private final Map<String, Object> datasets = new LinkedHashMap<>();
  private final StringBuilder xml = new StringBuilder();

  private XdmfWriter(Mesh mesh, String heavyName) {
    this.mesh = mesh;
    this.heavyName = heavyName;
  }

  static void write(Path path, Mesh mesh, Map<String, FeFunction> functions) {
    HeavyFile.requireReplaceable(path);
    Path heavy = HeavyFile.of(path);
    XdmfWriter writer = new XdmfWriter(mesh, heavy.getFileName().toString());
    writer.document(functions);
    OutputFiles.write(
        path,
        out -> {
          out.append(writer.xml).flush();
          Replacement.of(
              heavy,
              file -> {
                Hdf5.write(file, writer.datasets);
                // An old XML file must not outlive the data that it describes.
                if (Files.isRegularFile(path)) {
                  Files.delete(path.toRealPath());
                }
              });
        });
  }

  private void document(Map<String, FeFunction> functions) {
    NodeLayout layout = new NodeLayout(mesh, 1, true);
    int width = Math.max(2, mesh.gdim());
    line("<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
    line(
        "<Xdmf Version=\"3.0\""
            + OwnFormat.rootAttributes(mesh)
            + ">\n<Domain>\n<Grid Name=\"mesh\" GridType=\"Uniform\">");
    topology(mesh.tdim(), layout.connectivity);
    line(
        "<Geometry"
            + geometryType()
            + ">"
            + item(layout.coordinates(width), width)
            + "</Geometry>");
    int[] cellTags = OwnFormat.cellTags(mesh);
    if (cellTags.length > 0) {
      values(OwnFormat.TAG_ARRAY, "Cell", 1, "", item(cellTags, 0));
    }
    Map<String, FeFunction> richer = new LinkedHashMap<>();
    functions.forEach(
        (name, function) -> {
          FunctionSpace space = function.space();
          boolean constant = NodeLayout.isCellwiseConstant(function);
          boolean linear =
              space.element().embeddedDegree() == 1 && NodeLayout.isConforming(space.element());
          int columns = OwnFormat.width(space);
          double[] shown =
              linear
                  ? layout.values(function, columns)
                  : NodeLayout.padded(
                      constant ? function.values() : function.vertexValues(),
                      space.components(),
                      columns);
          values(
              name,
              constant ? "Cell" : "Node",
              columns,
              constant || linear ? OwnFormat.spaceAttributes(space) : "",
              item(shown, columns == 1 ? 0 : columns));
          if (!constant && !linear) {
            richer.put(name, function);
          }
        });
    if (!mesh.tags().isEmpty() || !richer.isEmpty()) {
      line(
          "<Information Name=\"whittle\" Value=\""
              + OwnFormat.VERSION
              + "\">"
              + Xml.escape(meshioNames()));
      mesh.tags().stream()
          .collect(Collectors.groupingBy(Tag::dim, TreeMap::new, Collectors.toList()))
          .forEach(this::tagGrid);
      richer.forEach(this::latticeValues);
      line("</Information>");
    }
    line("</Grid>\n</Domain>\n</Xdmf>");
  }

  /** VTK wants it even on a reference. */
  private String geometryType() {
    return attribute("GeometryType", mesh.gdim() == 3 ? "XYZ" : "XY");
  }

  /** meshio insists that an Information element's text is its own list of tag names. */
  private String meshioNames() {
    return mesh.tags().stream()
        .filter(tag -> !tag.name().isEmpty())
        .map(
            tag ->
                "<map%s%s>%s</map>"
                    .formatted(
                        attribute("key", tag.name()), attribute("dim", tag.dim()), tag.number()))
        .collect(Collectors.joining("", "<main>", "</main>"));
  }

  private void tagGrid(int dim, List<Tag> tags) {
    String name =
        dim == mesh.tdim()
            ? "cell_tags"
            : dim == mesh.tdim() - 1 ? "facet_tags" : dim == 0 ? "vertex_tags" : "edge_tags";
    line("<Grid" + attribute("Name", name) + " GridType=\"Uniform\">");
    topology(
        dim,
        tags.stream().flatMapToInt(tag -> Arrays.stream(OwnFormat.vertices(mesh, tag))).toArray());
    line("<Geometry" + geometryType() + " Reference=\"XML\">/Xdmf/Domain/Grid/Geometry</Geometry>");
    values(
        name,
        "Cell",
        1,
        "",
        item(
            tags.stream()
                .flatMapToInt(tag -> IntStream.range(0, tag.count()).map(k -> tag.number()))
                .toArray(),
            0));
    tags.forEach(
        tag ->
            line(
                "<Information Name=\"tag\""
                    + attribute("Value", tag.number())
                    + OwnFormat.tagAttributes(tag)
                    + "/>"));
    line("</Grid>");
  }

  private void latticeValues(String name, FeFunction function) {
    FunctionSpace space = function.space();
    NodeLayout layout = new NodeLayout(mesh, space.element().embeddedDegree(), false);
    int columns = layout.lattice.size() * space.components();
    values(
        name,
        "Cell",
        columns,
        OwnFormat.spaceAttributes(space) + attribute(OwnFormat.LATTICE, layout.lattice.degree),
        item(layout.values(function, space.components()), columns));
  }

  private void topology(int dim, int[] vertices) {
    line(
        "<Topology"
            + attribute("TopologyType", TOPOLOGIES.get(dim))
            + attribute("NumberOfElements", vertices.length / (dim + 1))
            + attribute("NodesPerElement", dim + 1)
            + ">"
            + item(vertices, dim + 1)
            + "</Topology>");
  }

  private void values(String name, String center, int columns, String more, String item) {
    line(
        "<Attribute"
            + attribute("Name", name)
            + attribute(
                "AttributeType", columns == 1 ? "Scalar" : columns == 3 ? "Vector" : "Matrix")
            + attribute("Center", center)
            + more
            + ">"
            + item
            + "</Attribute>");
  }

  /** Stores the values in rows of this many columns, or flat for 0, and returns their DataItem. */
  private String item(double[] values, int columns) {
    return item(
        "Float",
        8,
        values.length,
        columns,
        columns == 0
            ? values
            : IntStream.range(0, values.length / columns)
                .mapToObj(r -> Arrays.copyOfRange(values, r * columns, (r + 1) * columns))
                .toArray(double[][]::new));
  }

  private String item(int[] values, int columns) {
    return item(
        "Int",
        4,
        values.length,
        columns,
        columns == 0
            ? values
            : IntStream.range(0, values.length / columns)
                .mapToObj(r -> Arrays.copyOfRange(values, r * columns, (r + 1) * columns))
                .toArray(int[][]::new));
  }

  private String item(String type, int precision, int count, int columns, Object data) {
    String name = "data" + datasets.size();
    datasets.put(name, data);
    // VTK's older reader takes the last two dimensions of a Matrix for those of one value.
    String row =
        columns == 0 ? "" : " " + columns + (type.equals("Float") && columns > 3 ? " 1" : "");
    return "<DataItem"
        + attribute("Dimensions", count / Math.max(1, columns) + row)
        + attribute("NumberType", type)
        + attribute("Precision", precision)
        + " Format=\"HDF\">"
        + Xml.escape(heavyName)
        + ":/"
        + name
        + "</DataItem>";
  }

  private void line(String text) {
    xml.append(text).append('\n');
  }
}
