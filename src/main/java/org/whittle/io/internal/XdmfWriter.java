package org.whittle.io.internal;

import static org.whittle.io.internal.cells.OwnFormat.attribute;

import java.lang.reflect.Array;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Notices;
import org.whittle.element.CellType;
import org.whittle.form.FeFunction;
import org.whittle.io.internal.bytes.Hdf5;
import org.whittle.io.internal.bytes.HeavyFile;
import org.whittle.io.internal.bytes.Ints;
import org.whittle.io.internal.bytes.OutputFiles;
import org.whittle.io.internal.bytes.Replacement;
import org.whittle.io.internal.bytes.Xml;
import org.whittle.io.internal.cells.Lattice;
import org.whittle.io.internal.cells.NodeLayout;
import org.whittle.io.internal.cells.OwnFormat;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Tag;
import org.whittle.space.FunctionSpace;

/**
 * Writes XDMF 3 with an HDF5 file beside it. The one grid is the mesh itself, as meshio allows only
 * one and DOLFINx needs shared vertices. Its Information element holds the rest: a grid of tagged
 * entities for each dimension, and the full values of functions that the vertices do not determine.
 * Viewers know no cells above degree 2, so the maps of such cells are there too.
 */
final class XdmfWriter {

  private final Mesh mesh;
  private final String heavyName;
  private final Map<String, Object> datasets = new LinkedHashMap<>();
  private final StringBuilder xml = new StringBuilder();

  /** Where each dataset's numbers are: in this writer's HDF5 file, or in an earlier step's. */
  private final Map<String, String> homes = new LinkedHashMap<>();

  private @Nullable XdmfWriter previous;
  private String gridPath = "/Xdmf/Domain/Grid";

  XdmfWriter(Mesh mesh, String heavyName) {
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

  /**
   * Returns the grid of a time series' step, counted from 0, and writes to the heavy file the
   * numbers that differ from those of the step before.
   */
  String step(
      int index,
      double time,
      Map<String, FeFunction> functions,
      Path heavy,
      @Nullable XdmfWriter before) {
    previous = before;
    gridPath += "/Grid[" + (index + 1) + "]";
    line("<Grid Name=\"mesh\" GridType=\"Uniform\">\n<Time Value=\"%s\"/>", time);
    grid(functions);
    line("</Grid>");
    previous = null;
    Map<String, Object> fresh = new LinkedHashMap<>(datasets);
    fresh.keySet().removeIf(name -> !heavyName.equals(homes.get(name)));
    if (!fresh.isEmpty()) {
      Replacement.of(heavy, file -> Hdf5.write(file, fresh));
    }
    return xml.toString();
  }

  private void document(Map<String, FeFunction> functions) {
    line("<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
    line("<Xdmf Version=\"3.0\"%s>", OwnFormat.rootAttributes(mesh));
    line("<Domain>\n<Grid Name=\"mesh\" GridType=\"Uniform\">");
    grid(functions);
    line("</Grid>\n</Domain>\n</Xdmf>");
  }

  private void grid(Map<String, FeFunction> functions) {
    NodeLayout layout = new NodeLayout(mesh, shownDegree(), true);
    int width = Math.max(2, mesh.gdim());
    topology(mesh.tdim(), layout.connectivity);
    line("<Geometry%s>%s</Geometry>", geometryType(), item(layout.coordinates(width), width));
    int[] cellTags = OwnFormat.cellTags(mesh);
    if (cellTags.length > 0) {
      values(OwnFormat.TAG_ARRAY, "Cell", 1, "", item(cellTags, 0));
    }
    Map<String, FeFunction> richer = new LinkedHashMap<>();
    functions.forEach(
        (name, function) -> {
          FunctionSpace space = function.space();
          boolean constant = NodeLayout.isCellwiseConstant(function);
          boolean held =
              !constant
                  && space.element().embeddedDegree() <= shownDegree()
                  && NodeLayout.isConforming(space.element());
          int columns = OwnFormat.width(space);
          double[] shown =
              held
                  ? layout.values(function, columns)
                  : constant
                      ? NodeLayout.padded(function.values(), space.components(), columns)
                      : layout.means(function, columns);
          values(
              name,
              constant ? "Cell" : "Node",
              columns,
              constant || held ? OwnFormat.spaceAttributes(space) : "",
              item(shown, columns == 1 ? 0 : columns));
          if (!constant && !held) {
            richer.put(name, function);
          }
        });
    if (!mesh.tags().isEmpty() || !richer.isEmpty() || mesh.mapDegree() > shownDegree()) {
      line(
          "<Information Name=\"whittle\" Value=\"%s\">%s",
          OwnFormat.version(mesh), Xml.escape(meshioNames()));
      mesh.tags().stream()
          .collect(Collectors.groupingBy(Tag::dim, TreeMap::new, Collectors.toList()))
          .forEach((dim, tags) -> tagGrid(dim, tags, layout.pointsOfEntities(dim)));
      richer.forEach(this::latticeValues);
      if (mesh.mapDegree() > shownDegree()) {
        Notices.say(
            "XDMF has no cells of degree %s, so other programs will see degree 2. Whittle reads the file back whole; for others, write .vtu or .msh.",
            mesh.mapDegree());
        NodeLayout nodes = new NodeLayout(mesh, mesh.mapDegree(), false);
        int columns = nodes.lattice.size() * mesh.gdim();
        values(
            OwnFormat.MAP_ARRAY,
            "Cell",
            columns,
            "",
            item(nodes.coordinates(mesh.gdim()), columns));
      }
      line("</Information>");
    }
  }

  private int shownDegree() {
    return Math.min(2, mesh.mapDegree());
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

  private void tagGrid(int dim, List<Tag> tags, IntFunction<int[]> points) {
    String name =
        dim == mesh.tdim()
            ? "cell_tags"
            : dim == mesh.tdim() - 1 ? "facet_tags" : dim == 0 ? "vertex_tags" : "edge_tags";
    line("<Grid Name=\"%s\" GridType=\"Uniform\">", name);
    Ints vertices = new Ints();
    Ints numbers = new Ints();
    for (Tag tag : tags) {
      Arrays.stream(tag.entities()).mapToObj(points).forEach(vertices::addAll);
      IntStream.range(0, tag.count()).forEach(k -> numbers.add(tag.number()));
    }
    topology(dim, vertices.toArray());
    line("<Geometry%s Reference=\"XML\">%s/Geometry</Geometry>", geometryType(), gridPath);
    values(name, "Cell", 1, "", item(numbers.toArray(), 0));
    for (Tag tag : tags) {
      line(
          "<Information Name=\"tag\" Value=\"%s\"%s/>", tag.number(), OwnFormat.tagAttributes(tag));
    }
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

  private void topology(int dim, int[] points) {
    CellType type = mesh.cellType().entityType(dim);
    int size = (int) Lattice.size(type, shownDegree());
    String name =
        switch (type) {
          case POINT -> "Polyvertex";
          case INTERVAL -> size == 2 ? "Polyline" : "Edge";
          default -> type.name().charAt(0) + type.toString().substring(1);
        };
    line(
        "<Topology TopologyType=\"%s\" NumberOfElements=\"%s\" NodesPerElement=\"%s\">%s</Topology>",
        size > type.numVertices() ? name + "_" + size : name,
        points.length / size,
        size,
        item(points, size));
  }

  private void values(String name, String center, int columns, String more, String item) {
    String type = columns == 1 ? "Scalar" : columns == 3 ? "Vector" : "Matrix";
    line(
        "<Attribute Name=\"%s\" AttributeType=\"%s\" Center=\"%s\"%s>%s</Attribute>",
        Xml.escape(name), type, center, more, item);
  }

  /** Stores ints or doubles in rows of this many columns, or flat for 0, and returns the item. */
  private String item(Object values, int columns) {
    Class<?> type = values.getClass().getComponentType();
    boolean real = type == double.class;
    int rows = Array.getLength(values) / Math.max(1, columns);
    Object data = columns == 0 ? values : Array.newInstance(type, rows, columns);
    for (int r = 0; columns > 0 && r < rows; r++) {
      System.arraycopy(values, r * columns, ((Object[]) data)[r], 0, columns);
    }
    String name = "data" + datasets.size();
    datasets.put(name, data);
    String home =
        previous != null && Objects.deepEquals(previous.datasets.get(name), data)
            ? previous.homes.getOrDefault(name, heavyName)
            : heavyName;
    homes.put(name, home);
    // VTK's older reader takes the last two dimensions of a Matrix for those of one value.
    String row = columns == 0 ? "" : " " + columns + (real && columns > 3 ? " 1" : "");
    return "<DataItem Dimensions=\"%s\" NumberType=\"%s\" Precision=\"%s\" Format=\"HDF\">%s:/%s</DataItem>"
        .formatted(rows + row, real ? "Float" : "Int", real ? 8 : 4, Xml.escape(home), name);
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private void line(String template, Object... values) {
    xml.append(template.formatted(values)).append('\n');
  }
}
