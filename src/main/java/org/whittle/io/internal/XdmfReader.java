package org.whittle.io.internal;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Notices;
import org.whittle.io.internal.bytes.Input;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.io.internal.bytes.XmlElement;
import org.whittle.io.internal.bytes.XmlPaths;
import org.whittle.io.internal.cells.DataArray;
import org.whittle.io.internal.cells.OwnFormat;
import org.whittle.io.internal.cells.RawMesh;
import org.whittle.io.internal.cells.StructuredGrid;
import org.whittle.io.internal.cells.TagArrays;

/**
 * Reads XDMF 2 and 3. The first grid is the mesh. A later one on the same points adds its values to
 * the same cells, or else marks cells, facets or edges, as DOLFIN and DOLFINx write tags. The grids
 * of a spatial collection are joined; of a time series, the last is read.
 */
final class XdmfReader {
  private final RawMesh raw;
  private final XmlPaths paths;
  private final XdmfItems items;

  /**
   * The latest piece's geometry and topology, their numbers, and where its points and cells are.
   */
  private @Nullable XmlElement geometry;

  private @Nullable XmlElement topology;
  private double[] coordinates = new double[0];
  private double[] connectivity = new double[0];
  private int firstPoint;
  private int firstCell;
  private int cellCount;

  private XdmfReader(Path path, XmlElement root) {
    raw = new RawMesh(path.toString());
    paths = new XmlPaths(root);
    items = new XdmfItems(path);
    raw.repeatsCells = true;
    OwnFormat.recognise(root, raw);
  }

  static RawMesh read(Path path, InputStream in) throws IOException {
    XmlElement root = XmlElement.parse(path.toString(), in, "Xdmf");
    XdmfReader reader = new XdmfReader(path, root);
    for (XmlElement grid : root.one("Domain").all("Grid")) {
      reader.grid(grid, false, false);
    }
    return reader.raw;
  }

  private void grid(XmlElement grid, boolean spatial, boolean temporal) throws IOException {
    List<XmlElement> members = grid.all("Grid");
    if (members.isEmpty()) {
      if (!grid.get("GridType").matches("(?i)collection|tree")) {
        leaf(grid, spatial, temporal);
      }
    } else if (grid.get("CollectionType").equalsIgnoreCase("Temporal")) {
      if (members.size() > 1) {
        Notices.say(
            "%s has %s time steps of %s. The last is read.",
            raw.file, members.size(), InputFiles.quote(grid.get("Name")));
      }
      grid(members.get(members.size() - 1), spatial, true);
    } else {
      for (XmlElement member : members) {
        grid(member, true, temporal);
      }
    }
  }

  private void leaf(XmlElement grid, boolean spatial, boolean temporal) throws IOException {
    XmlElement ownGeometry = paths.one(grid, "Geometry");
    XmlElement ownTopology = paths.one(grid, "Topology");
    boolean structured = ownTopology.get("TopologyType", "Type").matches("(?i)[23]d.*mesh");
    double[] ownCoordinates = ownGeometry == geometry ? coordinates : numbers(ownGeometry);
    double[] ownCells = ownTopology == topology ? connectivity : numbers(ownTopology);
    boolean samePoints = geometry != null && Arrays.equals(ownCoordinates, coordinates);
    if (geometry != null && !samePoints && !spatial) {
      Notices.say(
          "%s: the grid %s has other points than the first, and is left out.",
          raw.file, InputFiles.quote(grid.get("Name")));
      return;
    }
    boolean repeats =
        samePoints
            && (ownTopology == topology || (temporal && Arrays.equals(ownCells, connectivity)));
    int first = repeats ? firstCell : raw.sourceCount();
    int firstPart = raw.cellCount();
    if (!samePoints) {
      firstPoint = raw.startPiece();
    }
    if (!repeats && structured) {
      structured(ownTopology, ownGeometry, samePoints);
    } else if (!repeats) {
      if (!samePoints) {
        points(ownGeometry, ownCoordinates);
      }
      XdmfCells.addAll(
          raw,
          ownTopology,
          XdmfItems.dimensions(paths.one(ownTopology, "DataItem")),
          ownCells,
          firstPoint);
    }
    int count = repeats ? cellCount : raw.sourceCount() - first;
    if (!samePoints) {
      geometry = ownGeometry;
      topology = ownTopology;
      coordinates = ownCoordinates;
      connectivity = ownCells;
      firstCell = first;
      cellCount = count;
    }
    if (samePoints && !repeats && !spatial && !temporal) {
      markers(grid, firstPart, first, count);
    } else {
      arrays(grid, first, count);
    }
    for (XmlElement information : grid.all("Information")) {
      information(information, first, count);
    }
  }

  private void information(XmlElement information, int first, int count) throws IOException {
    if (!raw.isOwn()) {
      meshioNames(information.text());
    } else if (!information.get(OwnFormat.TAG_NUMBER).isEmpty()) {
      OwnFormat.readTag(information, raw);
    } else {
      arrays(information, first, count);
      for (XmlElement grid : information.all("Grid")) {
        leaf(grid, false, false);
      }
    }
  }

  private void meshioNames(String text) throws IOException {
    if (text.startsWith("<main>")) {
      for (XmlElement map :
          XmlElement.parse(
                  raw.file, new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)), "main")
              .all("map")) {
        if (map.text().matches("-?\\d{1,9}")) {
          raw.nameTag(map.count("dim"), Integer.parseInt(map.text()), map.get("key"));
        }
      }
    }
  }

  /** The numbers of all the element's items, one item after another. */
  private double[] numbers(XmlElement element) throws IOException {
    List<double[]> parts = parts(element);
    return parts.size() == 1
        ? parts.get(0)
        : parts.stream().flatMapToDouble(Arrays::stream).toArray();
  }

  private List<double[]> parts(XmlElement element) throws IOException {
    List<XmlElement> all = paths.all(element, "DataItem");
    if (all.size() > 3) {
      throw element.error("it has %s items, but at most 3 have a meaning.", all.size());
    }
    List<double[]> parts = new ArrayList<>();
    for (XmlElement item : all) {
      parts.add(items.read(item));
    }
    return parts;
  }

  private void points(XmlElement element, double[] values) {
    String type = element.get("GeometryType", "Type").toUpperCase(Locale.ROOT);
    int width = type.isEmpty() ? 3 : type.replace("_", "").length();
    if (!type.matches("X|XY|XYZ|X_Y|X_Y_Z|") || values.length % width != 0) {
      throw element.error(
          "%s numbers of the type %s are not points. The types are XY, XYZ, X_Y and X_Y_Z.",
          values.length, InputFiles.quote(type));
    }
    int count = values.length / width;
    raw.addPoints(
        type.contains("_")
            ? IntStream.range(0, values.length)
                .mapToDouble(k -> values[k % width * count + k / width])
                .toArray()
            : values,
        width);
  }

  /**
   * Dimensions, origins and spacings all list the slowest axis first. But VTK lists x first in the
   * dimensions of a rectilinear grid, which its coordinates show.
   */
  private void structured(XmlElement cells, XmlElement points, boolean pointsKnown)
      throws IOException {
    int[] listed = XdmfItems.dimensions(cells);
    int rank = listed.length;
    if (rank < 2 || rank > 3) {
      throw cells.error("a structured topology needs 2 or 3 Dimensions.");
    }
    String type = points.get("GeometryType", "Type").toUpperCase(Locale.ROOT);
    List<double[]> axes = type.startsWith("V") ? parts(points) : List.of();
    boolean xFirst = Arrays.equals(listed, axes.stream().mapToInt(x -> x.length).toArray());
    StructuredGrid grid =
        new StructuredGrid(
            raw,
            IntStream.range(0, 3)
                .map(axis -> axis < rank ? listed[xFirst ? axis : rank - 1 - axis] : 1)
                .toArray());
    if (!pointsKnown && type.startsWith("ORIGIN")) {
      double[] both = points.requireCount(numbers(points), 2L * rank);
      grid.addPoints(
          IntStream.range(0, 3)
              .mapToObj(
                  axis ->
                      axis < rank
                          ? grid.axis(axis, both[rank - 1 - axis], both[2 * rank - 1 - axis])
                          : new double[1])
              .toList());
    } else if (!pointsKnown && type.startsWith("V")) {
      grid.addPoints(
          Stream.concat(axes.stream(), Stream.generate(() -> new double[1])).limit(3).toList());
    } else if (!pointsKnown) {
      points(points, numbers(points));
    }
    grid.addCells(firstPoint);
  }

  /** Tags a marker grid's cells by its first attribute on cells, of whatever type. */
  private void markers(XmlElement grid, int firstPart, int first, int count) throws IOException {
    for (XmlElement attribute : paths.all(grid, "Attribute")) {
      if (attribute.get("Center").equalsIgnoreCase("Cell")) {
        double[] values =
            attribute.requireCount(items.read(paths.one(attribute, "DataItem")), count);
        if (Arrays.stream(values).anyMatch(value -> value != Math.rint(value))) {
          Notices.say(
              "%s: %s gives no tags, as its values are not whole numbers.",
              raw.file, InputFiles.quote(attribute.get("Name")));
          return;
        }
        for (int cell = firstPart; cell < raw.cellCount(); cell++) {
          double value = values[raw.source(cell) - first];
          if (TagArrays.isTagNumber(value)) {
            raw.tag(cell, (int) value);
          }
        }
        return;
      }
    }
  }

  private void arrays(XmlElement grid, int first, int cells) {
    for (XmlElement attribute : paths.all(grid, "Attribute")) {
      boolean onCells = attribute.get("Center").equalsIgnoreCase("Cell");
      int tuples = onCells ? cells : raw.pointCount() - firstPoint;
      List<XmlElement> data = paths.all(attribute, "DataItem");
      if (cells > 0 && DolfinCheckpoint.is(attribute)) {
        DolfinCheckpoint.add(raw, attribute, data, items, first, cells);
      } else if (tuples > 0
          && data.size() == 1
          && (onCells || attribute.get("Center").matches("(?i)node|"))) {
        XmlElement item = data.get(0);
        int components =
            (int) Math.max(1, Math.min(Input.MAX_COUNT, XdmfItems.count(item) / tuples));
        raw.array(
                new DataArray(
                    attribute.get("Name"),
                    onCells,
                    components,
                    onCells && items.isInteger(item),
                    attribute))
            .addPart(
                onCells ? first : firstPoint,
                () -> item.requireCount(items.read(item), (long) components * tuples));
      }
    }
  }
}
