package org.whittle.io.internal;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.io.internal.bytes.Doubles;
import org.whittle.io.internal.bytes.Input;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.io.internal.bytes.Ints;
import org.whittle.io.internal.bytes.Xml;
import org.whittle.io.internal.cells.DolfinMarkers;
import org.whittle.io.internal.cells.RawMesh;
import org.whittle.io.internal.cells.Shape;
import org.whittle.io.internal.cells.TagArrays;
import org.xml.sax.Attributes;

/** Reads legacy DOLFIN's XML: a mesh, markers, or a mesh with markers in its domains. */
final class DolfinReader extends Xml {
  private static final List<String> CELL_TYPES =
      List.of("hexahedron", "interval", "quadrilateral", "tetrahedron", "triangle");

  private final RawMesh raw;
  private final Deque<String> open = new ArrayDeque<>();
  private Shape shape = Shape.POINT;
  private int gdim;

  /** The open list's promised size; and its items' indices, lines and numbers as they came. */
  private int promised;

  private final Ints indices = new Ints();
  private final Ints lines = new Ints();
  private Doubles numbers = new Doubles();
  private @Nullable DolfinMarkers markers;

  private DolfinReader(String file) {
    super(file);
    raw = new RawMesh(file);
  }

  static RawMesh read(String file, InputStream in) throws IOException {
    DolfinReader reader = new DolfinReader(file);
    reader.parse(in);
    return reader.raw;
  }

  @Override
  public void start(String name, Attributes attributes) {
    String parent = open.isEmpty() ? "" : open.peek();
    open.push(name);
    if (parent.isEmpty() && !name.equals("dolfin")) {
      throw error(
          "a DOLFIN XML file starts with <dolfin>, not %s. Check its format.",
          InputFiles.quote(name));
    } else if (open.contains("data")) {
      return;
    }
    switch (parent) {
      case "vertices" -> {
        if (name.equals("vertex")) {
          item(attributes);
          for (int axis = 0; axis < 3; axis++) {
            numbers.add(axis < gdim ? number(attributes, "xyz".substring(axis, axis + 1)) : 0);
          }
        }
      }
      case "cells" -> {
        // The mesh's cell type counts, since dolfin-convert calls intervals "triangle".
        item(attributes);
        for (int i = 0; i < shape.corners; i++) {
          numbers.add(count(attributes, "v" + i));
        }
      }
      default -> element(name, attributes);
    }
  }

  private void element(String name, Attributes attributes) {
    switch (name) {
      case "mesh" -> {
        String type = Objects.requireNonNullElse(attributes.getValue("celltype"), "");
        gdim = count(attributes, "dim");
        if (!CELL_TYPES.contains(type) || gdim > 3 || raw.pointCount() > 0) {
          throw error(
              "a file needs one mesh, with a dim up to 3 and a celltype among %s.", CELL_TYPES);
        }
        shape = type.equals("interval") ? Shape.LINE : Shape.valueOf(type.toUpperCase(Locale.ROOT));
      }
      case "vertices", "cells" -> promised = count(attributes, "size");
      case "mesh_function", "meshfunction", "mesh_value_collection" -> {
        // A mesh function with no attributes only wraps a value collection.
        if (attributes.getValue("dim") != null || name.equals("mesh_value_collection")) {
          markers = new DolfinMarkers(file, count(attributes, "dim"));
          promised = count(attributes, "size");
        }
      }
      case "entity", "value" -> {
        boolean own = name.equals("entity");
        if (markers != null) {
          markers.add(
              count(attributes, own ? "index" : "cell_index"),
              own ? -1 : count(attributes, "local_entity"),
              number(attributes, "value"),
              line());
        }
      }
      default -> {}
    }
  }

  @Override
  public void end(String name) {
    open.pop();
    if (open.contains("data")) {
      return;
    }
    if (name.equals("vertices") || name.equals("cells")) {
      int width = name.equals("vertices") ? 3 : shape.corners;
      if (numbers.size() != (long) width * indices.size()) {
        throw error("<vertices> and <cells> must not be within one another.");
      }
      for (int item : order(name)) {
        double[] row =
            IntStream.range(0, width).mapToDouble(i -> numbers.get(item * width + i)).toArray();
        if (name.equals("vertices")) {
          raw.addPoints(row, 3);
        } else {
          int[] corners = Arrays.stream(row).mapToInt(v -> (int) v).toArray();
          raw.addCell(
              shape, shape.isSimplex() ? corners : Shape.fromTensorOrder(corners), lines.get(item));
        }
      }
      indices.clear();
      lines.clear();
      numbers = new Doubles();
    } else if (markers != null && name.startsWith("mesh")) {
      requirePromised(name, markers.size());
      raw.markers.add(markers);
      markers = null;
    }
  }

  private void item(Attributes attributes) {
    indices.add(count(attributes, "index"));
    lines.add(line());
  }

  /** The items in the order of their indices. */
  private int[] order(String list) {
    requirePromised(list, indices.size());
    int[] order = new int[promised];
    Arrays.fill(order, -1);
    for (int item = 0; item < promised; item++) {
      int index = indices.get(item);
      if (index >= promised || order[index] >= 0) {
        throw InvalidInputException.of(
            "%s, line %s: the index %s is used twice, or is not below the size %s.",
            file, lines.get(item), index, promised);
      }
      order[index] = item;
    }
    return order;
  }

  private void requirePromised(String list, int found) {
    if (found != promised) {
      throw error(
          "<%s> promises %s entries, but holds %s. Save the file again.", list, promised, found);
    }
  }

  private double number(Attributes attributes, String name) {
    String text = Objects.requireNonNullElse(attributes.getValue(name), "").strip();
    double value;
    try {
      value = text.equals("true") ? 1 : text.equals("false") ? 0 : Input.parse(text);
    } catch (NumberFormatException e) {
      value = Double.NaN;
    }
    if (!Double.isFinite(value)) {
      throw error(
          "%s is %s, but it must be a finite number.",
          name, text.isEmpty() ? "missing" : InputFiles.quote(text));
    }
    return value;
  }

  private int count(Attributes attributes, String name) {
    double value = number(attributes, name);
    if (value < 0 || !TagArrays.isTagNumber(value)) {
      throw error(Input.NOT_WHOLE, name, value, 0, Integer.MAX_VALUE);
    }
    return (int) value;
  }
}
