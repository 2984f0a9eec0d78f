package org.whittle.io.internal;

import static org.whittle.io.internal.bytes.NumberType.FLOAT64;
import static org.whittle.io.internal.bytes.NumberType.INT32;

import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.whittle.core.Notices;
import org.whittle.io.internal.bytes.Input;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.io.internal.bytes.Ints;
import org.whittle.io.internal.bytes.NumberType;
import org.whittle.io.internal.cells.OwnFormat;
import org.whittle.io.internal.cells.RawMesh;

/** Reads Gmsh's MSH 2, 4.0 and 4.1, as text or binary. Physical groups become tags. */
final class GmshReader {
  private enum Version {
    V2,
    V40,
    V41
  }

  private final Input in;
  private final RawMesh raw;
  private Version version = Version.V2;

  /** The binary types of counts, and of node and element numbers. */
  private NumberType sizeType = INT32;

  private NumberType idType = INT32;

  /** The point of each node number: in the list while numbers are dense, else in the map. */
  private final Ints densePoints = new Ints();

  private final Map<Long, Integer> sparsePoints = new HashMap<>();

  /** The physical groups of each entity, by dimension and number. */
  private final Map<List<Integer>, int[]> groups = new HashMap<>();

  /** The tag that a group stands for, by dimension and number, in files from Whittle. */
  private final Map<List<Integer>, Integer> tagOfGroup = new HashMap<>();

  private final Map<Integer, int[]> orders = new HashMap<>();

  private GmshReader(String file, InputStream stream) {
    in = new Input(file, stream, 1);
    raw = new RawMesh(file);
  }

  static RawMesh read(String file, InputStream stream) throws IOException {
    return new GmshReader(file, stream).sections();
  }

  private RawMesh sections() throws IOException {
    boolean started = false;
    while (in.hasMore()) {
      if (in.peek() != '$') {
        in.skipLine();
        continue;
      }
      String name = in.word().substring(1);
      in.enter("the section " + InputFiles.quote("$" + name));
      started |= name.equals("MeshFormat");
      if (!started && List.of("NOD", "Nodes", "Elements").contains(name)) {
        break;
      }
      if (section(name)) {
        in.expect("$End" + name);
      } else {
        in.skipPast("$End" + name);
      }
    }
    if (!started) {
      throw in.error(
          "found no $MeshFormat, so this is not a Gmsh file of version 2 or 4. Save it from Gmsh with -format msh41.");
    }
    noticeUnsavedCells();
    return raw;
  }

  /** Reads a section's body, or returns false if it says nothing about the mesh. */
  private boolean section(String name) throws IOException {
    switch (name) {
      case "MeshFormat" -> format();
      case "PhysicalNames" -> physicalNames();
      case "Whittle" -> ownAdditions();
      case "Entities", "PartitionedEntities" -> entities(!name.equals("Entities"));
      case "Nodes", "ParametricNodes" -> {
        if (version == Version.V2) {
          nodeList(!name.equals("Nodes"));
        } else {
          blocks("nodes", this::nodeBlock);
        }
      }
      case "Elements" -> {
        if (version == Version.V2) {
          elementList();
        } else {
          blocks("elements", this::elementBlock);
        }
      }
      default -> {
        return false;
      }
    }
    return true;
  }

  private void format() throws IOException {
    double number = in.number();
    if (!(number >= 2 && number < 3) && number != 4 && number != 4.1) {
      throw in.error(
          "MSH version %s is not one of 2.2, 4.0 and 4.1. Save it from Gmsh with -format msh41.",
          number);
    }
    version = number < 3 ? Version.V2 : number == 4 ? Version.V40 : Version.V41;
    raw.repeatsCells = version == Version.V2;
    boolean binary = in.whole(in.number(), "the file type", 0, 1) == 1;
    double dataSize = in.number();
    if (binary && dataSize != 8 && !(dataSize == 4 && version == Version.V41)) {
      throw in.error("the data size is %s, but it must be 8. Save the mesh as text.", dataSize);
    }
    sizeType = dataSize == 8 ? NumberType.UINT64 : NumberType.UINT32;
    idType = version == Version.V41 ? sizeType : INT32;
    if (binary) {
      in.skipLine();
      in.useBinary(ByteOrder.LITTLE_ENDIAN);
      double one = in.value(INT32);
      if (one == 1 << 24) {
        in.useBinary(ByteOrder.BIG_ENDIAN);
      } else if (one != 1) {
        throw in.error(
            "the binary header lacks the number 1 that gives the byte order. Copy or save the file again.");
      }
    }
  }

  private void physicalNames() throws IOException {
    for (int left = in.count(in.number(), "the number of names"); left > 0; left--) {
      int dim = dimension(in.number());
      int number = group(in.number());
      raw.nameTag(dim, number, in.restOfLine().replaceFirst("(?s)^\"(.*)\"$", "$1"));
    }
  }

  private void ownAdditions() throws IOException {
    OwnFormat.acceptVersion(raw, in.count(in.number(), "the version"));
    raw.statedGdim = (int) in.whole(in.number(), "gdim", 1, 3);
    for (int left = in.count(in.number(), "the number of tags"); left > 0; left--) {
      int dim = dimension(in.number());
      int group = group(in.number());
      int number =
          (int) in.whole(in.number(), "a tag's number", Integer.MIN_VALUE, Integer.MAX_VALUE);
      tagOfGroup.put(List.of(dim, group), number);
      String name = in.restOfLine().replaceAll("%(?!\\p{XDigit}{2})", "%25");
      raw.nameTag(dim, number, URLDecoder.decode(name, StandardCharsets.UTF_8));
    }
  }

  private void entities(boolean partitioned) throws IOException {
    in.skipLine();
    if (partitioned) {
      in.skip(version == Version.V41 ? sizeType : INT32, 1);
      in.skip(INT32, 2L * size("the number of ghost entities"));
    }
    int[] counts = new int[4];
    for (int dim = 0; dim < 4; dim++) {
      counts[dim] = size("the number of entities");
    }
    for (int dim = 0; dim < 4; dim++) {
      for (int left = counts[dim]; left > 0; left--) {
        int entity = integer("an entity's number");
        int parentDim = partitioned ? integer("a parent's dimension") : dim;
        if (partitioned) {
          in.skip(INT32, 1);
          in.skip(INT32, size("the number of partitions"));
        }
        in.skip(FLOAT64, dim == 0 && version == Version.V41 ? 3 : 6);
        int[] numbers =
            Arrays.stream(in.values(INT32, size("the number of physical groups")))
                .mapToInt(this::group)
                .filter(n -> n != 0)
                .distinct()
                .toArray();
        // A cut between partitions inherits groups of a dimension that is not its own.
        groups.put(List.of(dim, entity), parentDim == dim ? numbers : new int[0]);
        in.skip(INT32, dim == 0 ? 0 : size("the number of bounding entities"));
      }
    }
  }

  private void nodeList(boolean parametric) throws IOException {
    int count = in.count(in.number(), "the number of nodes");
    in.skipLine();
    for (int k = 0; k < count; k++) {
      define(id(), raw.pointCount());
      point();
      if (parametric) {
        int dim = dimension(in.value(INT32));
        in.skip(INT32, 1);
        in.skip(FLOAT64, dim % 3);
      }
      in.endLine();
    }
  }

  private void elementList() throws IOException {
    int left = in.count(in.number(), "the number of elements");
    in.skipLine();
    while (left > 0) {
      // Text has the type on each element's line; binary has it before a run of elements.
      double label = in.isBinary() ? 0 : in.value(INT32);
      GmshType type = type();
      int run =
          in.isBinary()
              ? (int) in.whole(in.value(INT32), "the length of a run of elements", 0, left)
              : 1;
      int tags = in.count(in.value(INT32), "the number of an element's tags");
      for (int k = 0; k < run; k++, left--) {
        raw.numbers.add(in.isBinary() ? in.value(INT32) : label);
        int number = tags > 0 ? group(in.value(INT32)) : 0;
        in.skip(INT32, tags - 1L);
        int cell = element(type);
        if (number != 0) {
          raw.tag(cell, tagOfGroup.getOrDefault(List.of(type.shape().dim, number), number));
        }
      }
    }
  }

  /** Reads the block of one entity, and returns its number of items. */
  private interface Block {
    int read(int dim, int entity) throws IOException;
  }

  private void blocks(String items, Block block) throws IOException {
    in.skipLine();
    int blocks = size("the number of blocks");
    int promised = size("the number of " + items);
    in.skip(sizeType, version == Version.V41 ? 2 : 0);
    long found = 0;
    for (int b = 0; b < blocks; b++) {
      int first = integer("an entity");
      int second = integer("an entity");
      found +=
          version == Version.V41
              ? block.read(dimension(first), second)
              : block.read(dimension(second), first);
    }
    if (found != promised) {
      throw in.error(
          "the header promises %s %s, but the blocks hold %s. Save the mesh again.",
          promised, items, found);
    }
  }

  private int nodeBlock(int dim, int entity) throws IOException {
    int parameters =
        in.whole(in.value(INT32), "the parametric flag of entity " + entity, 0, 1) == 1 ? dim : 0;
    int count = size("the number of nodes");
    for (int k = 0; version == Version.V41 && k < count; k++) {
      define(id(), raw.pointCount() + k);
    }
    for (int k = 0; k < count; k++) {
      if (version == Version.V40) {
        define(id(), raw.pointCount());
      }
      point();
      in.skip(FLOAT64, parameters);
    }
    return count;
  }

  private int elementBlock(int dim, int entity) throws IOException {
    GmshType type = type();
    int count = size("the number of elements");
    int[] numbers = groups.getOrDefault(List.of(dim, entity), new int[0]);
    for (int k = 0; k < count; k++) {
      raw.numbers.add(in.value(idType));
      int cell = element(type);
      for (int number : numbers) {
        raw.tag(cell, number);
      }
    }
    return count;
  }

  private void point() throws IOException {
    for (int axis = 0; axis < 3; axis++) {
      double x = in.value(FLOAT64);
      if (!Double.isFinite(x)) {
        throw in.error("a node has the coordinate %s, but coordinates must be finite.", x);
      }
      raw.points.add(x);
    }
  }

  private void define(long node, int point) {
    if (pointOf(node) >= 0) {
      throw in.error("node %s is defined twice. Each node needs its own number.", node);
    }
    if (node < 4L * point + 100_000 && node < Input.MAX_COUNT) {
      while (densePoints.size() <= node) {
        densePoints.add(-1);
      }
      densePoints.set((int) node, point);
    } else {
      sparsePoints.put(node, point);
    }
  }

  private int pointOf(long node) {
    int point = node < densePoints.size() ? densePoints.get((int) node) : -1;
    return point >= 0 || sparsePoints.isEmpty() ? point : sparsePoints.getOrDefault(node, -1);
  }

  private int element(GmshType type) throws IOException {
    int line = in.lineNumber();
    int[] points = new int[type.nodes()];
    for (int i : orders.computeIfAbsent(type.number(), unused -> type.order())) {
      long node = id();
      points[i] = pointOf(node);
      if (points[i] < 0) {
        throw in.error(
            "an element uses node %s, which $Nodes does not define. Save the mesh again.", node);
      }
    }
    in.endLine();
    raw.edgesOnly.set(raw.cellCount(), type.edgesOnly());
    return raw.addCell(type.shape(), points, line);
  }

  /** Gmsh saves only the members of physical groups, if there are any, which often surprises. */
  private void noticeUnsavedCells() {
    int modelled = groups.keySet().stream().mapToInt(key -> key.get(0)).max().orElse(0);
    if (!raw.tagged.isEmpty() && raw.tdim() < modelled) {
      Notices.say(
          "%s has a model of dimension %s, but no cells of that dimension. If it should, put them in a physical group.",
          raw.file, modelled);
    }
  }

  private GmshType type() throws IOException {
    int number = integer("an element type");
    return GmshType.of(number)
        .orElseThrow(
            () ->
                in.error(
                    "element type %s is not a point, line, triangle, quadrangle, tetrahedron, hexahedron, prism or pyramid.",
                    number));
  }

  private long id() throws IOException {
    return in.whole(in.value(idType), "a node's number", 0, (1L << 53) - 1);
  }

  private int size(String what) throws IOException {
    return in.count(in.value(sizeType), what);
  }

  private int integer(String what) throws IOException {
    return (int) in.whole(in.value(INT32), what, Integer.MIN_VALUE, Integer.MAX_VALUE);
  }

  private int dimension(double value) {
    return (int) in.whole(value, "a dimension", 0, 3);
  }

  /** A minus sign only says that the entity is reversed in the group. */
  private int group(double value) {
    return (int) in.whole(Math.abs(value), "a physical group's number", 0, Integer.MAX_VALUE);
  }
}
