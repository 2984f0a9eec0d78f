package org.whittle.io.internal;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;
import org.whittle.element.CellType;
import org.whittle.io.internal.cells.Lattice;
import org.whittle.io.internal.cells.NodeBasis;
import org.whittle.io.internal.cells.Shape;

/** An element type of the MSH format. */
record GmshType(int number, Shape shape, int nodes, boolean edgesOnly) {
  private static final Map<Integer, GmshType> TYPES = table();

  static Optional<GmshType> of(int number) {
    return Optional.ofNullable(TYPES.get(number));
  }

  /** The type that has all the nodes of a lattice. */
  static GmshType of(Lattice lattice) {
    return TYPES.values().stream()
        .filter(t -> t.shape == Shape.of(lattice.type) && t.nodes == lattice.size() && !t.edgesOnly)
        .findFirst()
        .orElseThrow(
            () ->
                InvalidInputException.of(
                    "Gmsh has no %s of degree %s. Write a .vtu or .xdmf file.",
                    lattice.type.plural(), lattice.degree));
  }

  /** Each node's index in a {@link Lattice}. Those of wedges and pyramids stay as they are. */
  int[] order() {
    if (nodes == shape.corners || shape == Shape.WEDGE || shape == Shape.PYRAMID) {
      return IntStream.range(0, nodes).toArray();
    }
    CellType type = shape.isSimplex() ? CellType.simplex(shape.dim) : CellType.tensor(shape.dim);
    return Arrays.copyOf(Lattice.gmshOrder(type, NodeBasis.degree(type, nodes, edgesOnly)), nodes);
  }

  /**
   * Each string lists pairs of a type's number and its count of nodes. An e marks a count that a
   * full lattice has too, in a type with nodes only on its edges.
   */
  private static Map<Integer, GmshType> table() {
    Map<Integer, GmshType> types = new HashMap<>();
    Map.of(
            Shape.POINT, "15:1",
            Shape.LINE, "1:2 8:3 26:4 27:5 28:6 62:7 63:8 64:9 65:10 66:11",
            Shape.TRIANGLE,
                "2:3 9:6 20:9 21:10 22:12 23:15 24:15:e 25:21 42:28 43:36 44:45 45:55 46:66 52:18 53:21:e 54:24 55:27 56:30",
            Shape.QUADRILATERAL,
                "3:4 10:9 16:8 36:16 37:25 38:36 39:12 40:16:e 41:20 47:49 48:64 49:81 50:100 51:121 57:24 58:28 59:32 60:36:e 61:40",
            Shape.TETRAHEDRON,
                "4:4 11:10 29:20 30:35 31:56 32:22 33:28 71:84 72:120 73:165 74:220 75:286 79:34 80:40 81:46 82:52 83:58 137:16",
            Shape.HEXAHEDRON,
                "5:8 12:27 17:20 92:64 93:125 94:216 95:343 96:512 97:729 98:1000 99:32 100:44 101:56 102:68 103:80 104:92 105:104",
            Shape.WEDGE,
                "6:6 13:18 18:15 90:40 91:75 106:126 107:196 108:288 109:405 110:550 111:24 112:33 113:42 114:51 115:60 116:69 117:78",
            Shape.PYRAMID,
                "7:5 14:14 19:13 118:30 119:55 120:91 121:140 122:204 123:285 124:385 125:21 126:29 127:37 128:45 129:53 130:61 131:69")
        .forEach(
            (shape, pairs) -> {
              for (String pair : pairs.split(" ", -1)) {
                String[] parts = pair.split(":", -1);
                int number = Integer.parseInt(parts[0]);
                types.put(
                    number,
                    new GmshType(number, shape, Integer.parseInt(parts[1]), parts.length > 2));
              }
            });
    return Map.copyOf(types);
  }
}
