package org.whittle.io.internal;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.whittle.core.Numbers;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.io.internal.bytes.XmlElement;
import org.whittle.io.internal.cells.RawMesh;
import org.whittle.io.internal.cells.Shape;

/** XDMF's unstructured topologies. */
final class XdmfCells {
  /** The topologies by their numbers in a mixed list. */
  private static final Map<Integer, String> MIXED = mixed();

  private XdmfCells() {}

  /** Adds the cells of a Topology element, whose item has these dimensions and values. */
  static void addAll(
      RawMesh raw, XmlElement topology, int[] dimensions, double[] data, int firstPoint) {
    String type = topology.get("TopologyType", "Type").toLowerCase(Locale.ROOT);
    int shift = firstPoint - topology.count("BaseOffset", 0);
    int before = raw.sourceCount();
    int stated = topology.count("NodesPerElement", dimensions.length == 2 ? dimensions[1] : 0);
    Shape uniform = type.equals("mixed") ? null : shape(topology, type);
    int uniformSize =
        uniform == null ? 0 : type.startsWith("poly") && stated > 0 ? stated : size(uniform, type);
    for (int at = 0; at < data.length; ) {
      String name =
          uniform == null
              ? MIXED.getOrDefault((int) data[at++], "number " + Numbers.format(data[at - 1]))
              : type;
      Shape shape = uniform == null ? shape(topology, name) : uniform;
      double size =
          uniform != null
              ? uniformSize
              : name.startsWith("poly") && at < data.length ? data[at++] : size(shape, name);
      if (!(size >= 1 && at + size <= data.length)) {
        throw topology.error("its numbers end within a cell. Check the type and the dimensions.");
      }
      int[] points = raw.pointIndices(data, at, at + (int) size, shift);
      at += points.length;
      if (name.startsWith("poly") && shape.dim < 2) {
        raw.addChain(shape, points);
      } else {
        raw.unplaced.set(raw.addCell(shape, points, 0), shape == Shape.HEXAHEDRON && size > 27);
      }
    }
    int found = raw.sourceCount() - before;
    if (topology.count("NumberOfElements", found) != found) {
      throw topology.error(
          "it promises %s cells, but holds %s.", topology.get("NumberOfElements"), found);
    }
  }

  /** A name such as triangle_6 ends in its number of nodes. */
  private static int size(Shape shape, String name) {
    String suffix = name.substring(name.lastIndexOf('_') + 1);
    return suffix.matches("\\d{1,6}") ? Integer.parseInt(suffix) : shape.corners;
  }

  private static Shape shape(XmlElement topology, String name) {
    return switch (name.contains("_") ? name.substring(0, name.indexOf('_')) : name) {
      case "polyvertex" -> Shape.POINT;
      case "polyline", "edge" -> Shape.LINE;
      case "polygon" -> Shape.POLYGON;
      case "triangle", "tri" -> Shape.TRIANGLE;
      case "quadrilateral", "quad" -> Shape.QUADRILATERAL;
      case "tetrahedron", "tet" -> Shape.TETRAHEDRON;
      case "pyramid" -> Shape.PYRAMID;
      case "wedge" -> Shape.WEDGE;
      case "hexahedron", "hex" -> Shape.HEXAHEDRON;
      default ->
          throw topology.error(
              "the cell type %s is not supported. Convert the cells with ParaView's Tetrahedralize filter.",
              InputFiles.quote(name));
    };
  }

  private static Map<Integer, String> mixed() {
    Map<Integer, String> names = new HashMap<>();
    Map.of(
            1,
            "polyvertex polyline polygon tri quad tet pyramid wedge hex",
            0x22,
            "edge_3 quad_9 tri_6 quad_8 tet_10 pyramid_13 wedge_15 wedge_18",
            0x30,
            "hex_20 hex_24 hex_27 hex_64 hex_125 hex_216 hex_343 hex_512 hex_729 hex_1000")
        .forEach(
            (first, run) -> {
              String[] words = run.split(" ", -1);
              IntStream.range(0, words.length).forEach(k -> names.put(first + k, words[k]));
            });
    return Map.copyOf(names);
  }
}
