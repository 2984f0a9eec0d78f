package org.whittle.io.internal;

import static org.whittle.io.internal.bytes.NumberType.FLOAT32;
import static org.whittle.io.internal.bytes.NumberType.INT32;
import static org.whittle.io.internal.bytes.NumberType.UINT8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;
import org.whittle.io.internal.bytes.Doubles;
import org.whittle.io.internal.bytes.Input;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.io.internal.bytes.NumberType;
import org.whittle.io.internal.cells.DataArray;
import org.whittle.io.internal.cells.RawMesh;
import org.whittle.io.internal.cells.StructuredGrid;

/** Reads VTK's legacy format up to version 5.1, as text or binary, in all five kinds of dataset. */
final class VtkReader {
  /** Polygonal data numbers its cells in this order, whatever the order in the file. */
  private static final List<String> POLY_LISTS =
      List.of("VERTICES", "LINES", "POLYGONS", "TRIANGLE_STRIPS");

  private static final int[] POLY_TYPES = {
    VtkCells.POLY_VERTEX, VtkCells.POLY_LINE, VtkCells.POLYGON, VtkCells.STRIP
  };

  private static final Pattern ESCAPES = Pattern.compile("(?:%\\p{XDigit}{2})++");

  private final Input in;
  private final RawMesh raw;

  /** Each list of cells as its connectivity and its cells' ends. */
  private final Map<String, List<double[]>> lists = new HashMap<>();

  private double[] types = new double[0];
  private int[] dimensions = new int[3];
  private double[] origin = {0, 0, 0};
  private double[] spacing = {1, 1, 1};
  private final List<double[]> axes = new ArrayList<>(Collections.nCopies(3, new double[0]));

  /** How many points or cells the current attributes are for; -1 before any. */
  private int tuples = -1;

  private boolean onCells;
  private int latestComponents;
  private final int[] promised = {-1, -1};

  private VtkReader(String file, InputStream stream) {
    in = new Input(file, stream, 1);
    raw = new RawMesh(file);
  }

  static RawMesh read(String file, InputStream stream) throws IOException {
    return new VtkReader(file, stream).dataset();
  }

  private RawMesh dataset() throws IOException {
    if (!in.hasMore() || !in.restOfLine().matches("(?i)#\\s*vtk\\s+DataFile.*")) {
      throw in.error(
          "a legacy VTK file starts with \"# vtk DataFile Version\". If this one is XML, name it .vtu.");
    }
    in.skipLine();
    raw.isFromGmsh = in.restOfLine().contains("Created by Gmsh");
    in.skipLine();
    if (in.isAt("BINARY")) {
      in.word();
      in.useBinary(ByteOrder.BIG_ENDIAN);
    } else {
      in.expect("ASCII");
    }
    in.expect("DATASET");
    String kind = keyword();
    while (in.hasMore()) {
      String keyword = keyword();
      in.enter(InputFiles.quote(keyword));
      section(keyword);
    }
    cells(kind);
    if ((promised[0] >= 0 && promised[0] != raw.pointCount())
        || (promised[1] >= 0 && promised[1] != raw.sourceCount())) {
      throw InvalidInputException.of(
          "%s has %s points and %s cells, but POINT_DATA or CELL_DATA gives another number.",
          raw.file, raw.pointCount(), raw.sourceCount());
    }
    return raw;
  }

  private void section(String keyword) throws IOException {
    switch (keyword) {
      case "POINTS" -> {
        raw.addPoints(typed(3L * count()), 3);
        latestComponents = 3;
      }
      case "CELLS", "VERTICES", "LINES", "POLYGONS", "TRIANGLE_STRIPS" ->
          lists.put(keyword, cellList());
      case "CELL_TYPES" -> types = block(count(), INT32);
      case "DIMENSIONS" -> dimensions = new int[] {count(), count(), count()};
      case "ORIGIN" -> origin = new double[] {in.number(), in.number(), in.number()};
      case "SPACING", "ASPECT_RATIO" ->
          spacing = new double[] {in.number(), in.number(), in.number()};
      case "X_COORDINATES", "Y_COORDINATES", "Z_COORDINATES" ->
          axes.set(keyword.charAt(0) - 'X', typed(count()));
      case "POINT_DATA", "CELL_DATA" -> {
        onCells = keyword.equals("CELL_DATA");
        tuples = count();
        promised[onCells ? 1 : 0] = tuples;
      }
      case "FIELD" -> field();
      case "METADATA" -> skipMetadata();
      default -> attribute(keyword);
    }
  }

  private void attribute(String keyword) throws IOException {
    switch (tuples < 0 ? "" : keyword) {
      case "SCALARS" -> {
        String name = in.word();
        String type = in.word();
        String rest = in.restOfLine();
        if (in.isAt("LOOKUP_TABLE")) {
          in.word();
          in.word();
        }
        array(name, type, rest.matches("[1-9]\\d{0,8}") ? Integer.parseInt(rest) : 1, tuples);
      }
      case "VECTORS", "NORMALS" -> array(in.word(), in.word(), 3, tuples);
      case "TENSORS" -> array(in.word(), in.word(), 9, tuples);
      case "TENSORS6" -> array(in.word(), in.word(), 6, tuples);
      case "GLOBAL_IDS", "PEDIGREE_IDS", "EDGE_FLAGS" ->
          array("vtk" + in.word(), in.word(), 1, tuples);
      case "TEXTURE_COORDINATES" -> {
        String name = in.word();
        int components = count();
        array(name, in.word(), components, tuples);
      }
      case "COLOR_SCALARS", "LOOKUP_TABLE" -> {
        in.word();
        block(
            (long) count() * (keyword.equals("LOOKUP_TABLE") ? 4 : tuples),
            in.isBinary() ? UINT8 : FLOAT32);
      }
      default ->
          throw in.error(
              "%s is not a keyword that can stand here. The counts before it may be wrong.",
              InputFiles.quote(keyword));
    }
  }

  private void field() throws IOException {
    in.word();
    for (int left = count(); left > 0; left--) {
      if (in.isAt("METADATA\n") || in.isAt("METADATA\r")) {
        in.word();
        skipMetadata();
      }
      String name = in.word();
      if (!name.equals("NULL_ARRAY")) {
        int components = count();
        int length = count();
        array(name, in.word(), components, length);
      }
    }
  }

  private void array(String name, String type, int components, int length) throws IOException {
    latestComponents = components;
    long count = (long) components * length;
    if (type.matches("(?i)(utf8_)?string")) {
      skipStrings(count);
    } else if (type.equalsIgnoreCase("bit")) {
      block(in.isBinary() ? (count + 7) / 8 : count, UINT8);
    } else {
      NumberType numberType = numberType(type);
      double[] values = block(count, numberType);
      if (length == tuples && components > 0) {
        raw.array(new DataArray(unescaped(name), onCells, components, numberType.isInteger(), null))
            .addPart(0, () -> values);
      }
    }
  }

  /** VTK writes each awkward byte of a name as a percent sign and two hexadecimal digits. */
  private static String unescaped(String name) {
    return ESCAPES
        .matcher(name)
        .replaceAll(
            run -> {
              byte[] bytes = HexFormat.of().parseHex(run.group().replace("%", ""));
              return Matcher.quoteReplacement(InputFiles.decode(bytes, bytes.length));
            });
  }

  /**
   * Text has a line for each string. In binary, the top two bits of its length give the length's
   * size.
   */
  private void skipStrings(long count) throws IOException {
    in.skipLine();
    for (long k = 0; k < count; k++) {
      if (in.isBinary()) {
        int first = (int) in.value(UINT8);
        long length = first & 0x3f;
        for (int more = (8 >> (first >> 6)) - 1; more > 0; more--) {
          length = length << 8 | (int) in.value(UINT8);
        }
        in.skip(UINT8, length);
      } else {
        in.requireLine();
      }
    }
  }

  /** Metadata runs to the next empty line, except that the names of components may be empty. */
  private void skipMetadata() throws IOException {
    String line;
    do {
      in.skipLine();
      line = in.restOfLine();
      for (int k = 0; line.equalsIgnoreCase("COMPONENT_NAMES") && k < latestComponents; k++) {
        in.requireLine();
      }
    } while (!line.isEmpty());
  }

  private List<double[]> cellList() throws IOException {
    int count = count();
    int size = count();
    if (in.isAt("OFFSETS")) {
      in.word();
      double[] offsets = typed(count);
      if (in.isAt("METADATA")) {
        in.word();
        skipMetadata();
      }
      in.expect("CONNECTIVITY");
      return List.of(typed(size), Arrays.stream(offsets).skip(1).toArray());
    }
    startData();
    Doubles connectivity = new Doubles();
    Doubles ends = new Doubles();
    for (int cell = 0; cell < count; cell++) {
      for (long left = in.whole(in.value(INT32), "a cell's number of points", 0, size);
          left > 0;
          left--) {
        connectivity.add(in.value(INT32));
      }
      ends.add(connectivity.size());
    }
    if ((long) connectivity.size() + count != size) {
      throw in.error(
          "the cells take %s numbers, but %s are promised.",
          (long) connectivity.size() + count, size);
    }
    return List.of(connectivity.toArray(), ends.toArray());
  }

  private void cells(String kind) {
    List<double[]> none = List.of(new double[0], new double[0]);
    switch (kind) {
      case "UNSTRUCTURED_GRID" -> {
        List<double[]> list = lists.getOrDefault("CELLS", none);
        if (types.length != list.get(1).length) {
          throw InvalidInputException.of(
              "%s has %s CELLS, but %s CELL_TYPES. It may be cut short.",
              raw.file, list.get(1).length, types.length);
        }
        VtkCells.addAll(raw, list.get(0), list.get(1), cell -> types[cell], 0);
      }
      case "POLYDATA" -> {
        for (String name : POLY_LISTS) {
          List<double[]> list = lists.getOrDefault(name, none);
          int type = POLY_TYPES[POLY_LISTS.indexOf(name)];
          VtkCells.addAll(raw, list.get(0), list.get(1), cell -> type, 0);
        }
      }
      case "STRUCTURED_GRID", "RECTILINEAR_GRID", "STRUCTURED_POINTS" -> {
        StructuredGrid grid = new StructuredGrid(raw, dimensions);
        if (!kind.equals("STRUCTURED_GRID")) {
          grid.addPoints(
              kind.equals("RECTILINEAR_GRID")
                  ? axes
                  : IntStream.range(0, 3)
                      .mapToObj(axis -> grid.axis(axis, origin[axis], spacing[axis]))
                      .toList());
        }
        grid.addCells(0);
      }
      default ->
          throw InvalidInputException.of(
              "%s: the DATASET %s is not a grid or polygonal data.",
              raw.file, InputFiles.quote(kind));
    }
  }

  private double[] typed(long count) throws IOException {
    latestComponents = 1;
    return block(count, numberType(in.word()));
  }

  private double[] block(long count, NumberType type) throws IOException {
    startData();
    return in.values(type, count);
  }

  private void startData() throws IOException {
    if (in.isBinary()) {
      in.requireLine();
    }
  }

  private NumberType numberType(String name) {
    String sized =
        switch (name.toLowerCase(Locale.ROOT).replaceFirst("^(un)?signed_", "")) {
          case "char" -> "int8";
          case "short" -> "int16";
          case "int", "vtkidtype" -> "int32";
          case "long", "long_long" -> "int64";
          case "float" -> "float32";
          case "double" -> "float64";
          default -> name.replaceFirst("(?i)^vtktype", "");
        };
    return NumberType.named(name.regionMatches(true, 0, "unsigned_", 0, 9) ? "u" + sized : sized)
        .orElseThrow(() -> in.error("%s is not a type of number.", InputFiles.quote(name)));
  }

  private String keyword() throws IOException {
    return in.word().toUpperCase(Locale.ROOT);
  }

  private int count() throws IOException {
    return in.count(in.number(), "a count");
  }
}
