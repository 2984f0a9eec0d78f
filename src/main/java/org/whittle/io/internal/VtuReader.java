package org.whittle.io.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.whittle.element.CellType;
import org.whittle.io.internal.bytes.Input;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.io.internal.bytes.NumberType;
import org.whittle.io.internal.bytes.XmlElement;
import org.whittle.io.internal.cells.DataArray;
import org.whittle.io.internal.cells.OwnFormat;
import org.whittle.io.internal.cells.RawMesh;
import org.whittle.io.internal.cells.Shape;

/** Reads VTK's XML unstructured grids and polygonal data, in one piece or several. */
final class VtuReader {
  private final RawMesh raw;

  private VtuReader(Path path) {
    raw = new RawMesh(path.toString());
  }

  static RawMesh read(Path path, InputStream in) throws IOException {
    VtuReader reader = new VtuReader(path);
    VtuArrays file = new VtuArrays(path, in);
    if (file.root.get("type").matches("PUnstructuredGrid|PPolyData")) {
      Set<Path> seen = new HashSet<>();
      for (XmlElement piece : file.root.one(file.root.get("type")).all("Piece")) {
        Path source = InputFiles.beside(path, piece, piece.get("Source"));
        if (seen.add(source.toRealPath())) {
          reader.pieces(InputFiles.read(source, part -> new VtuArrays(source, part)));
        }
      }
    } else {
      OwnFormat.recognise(file.root, reader.raw);
      reader.pieces(file);
    }
    if (reader.raw.isOwn()) {
      reader.ownAdditions(file);
    }
    return reader.raw;
  }

  private void pieces(VtuArrays file) throws IOException {
    String type = file.root.get("type");
    if (!type.equals("UnstructuredGrid") && !type.equals("PolyData")) {
      throw file.root.error(
          "the type is %s, but it must be UnstructuredGrid or PolyData. ParaView's Append Datasets filter converts it.",
          InputFiles.quote(type));
    }
    for (XmlElement piece : file.root.one(type).all("Piece")) {
      int points = piece.count("NumberOfPoints");
      if (points == 0) {
        continue;
      }
      int firstPoint = raw.startPiece();
      int firstCell = raw.sourceCount();
      XmlElement coordinates = piece.one("Points").one("DataArray");
      int width =
          coordinates.get("NumberOfComponents").isBlank()
              ? 3
              : (int) coordinates.whole("NumberOfComponents", 1, 3);
      raw.addPoints(file.read(coordinates, (long) width * points), width);
      if (type.equals("PolyData")) {
        cells(file, piece, "Verts", VtkCells.POLY_VERTEX, firstPoint);
        cells(file, piece, "Lines", VtkCells.POLY_LINE, firstPoint);
        cells(file, piece, "Polys", VtkCells.POLYGON, firstPoint);
        cells(file, piece, "Strips", VtkCells.STRIP, firstPoint);
      } else {
        cells(file, piece, "Cells", 0, firstPoint);
      }
      arrays(file, piece.all("PointData"), false, firstPoint, points);
      arrays(file, piece.all("CellData"), true, firstCell, raw.sourceCount() - firstCell);
    }
  }

  /** Reads a list of cells of one type, or for type 0 of the types that it gives. */
  private void cells(VtuArrays file, XmlElement piece, String list, int type, int firstPoint)
      throws IOException {
    int count = piece.count("NumberOf" + list, 0);
    if (count > 0) {
      XmlElement cells = piece.one(list);
      double[] ends = file.read(named(cells, "offsets"), count);
      if (!(ends[count - 1] >= 0 && ends[count - 1] <= Input.MAX_COUNT)) {
        throw cells.error(
            "the last offset is %s, which cannot be the length of the connectivity.",
            ends[count - 1]);
      }
      double[] types = type == 0 ? file.read(named(cells, "types"), count) : new double[0];
      VtkCells.addAll(
          raw,
          file.read(named(cells, "connectivity"), (long) ends[count - 1]),
          ends,
          cell -> type == 0 ? types[cell] : type,
          firstPoint);
    }
  }

  private void arrays(
      VtuArrays file, List<XmlElement> holders, boolean onCells, int first, int count) {
    for (XmlElement array :
        holders.stream().flatMap(holder -> holder.all("DataArray").stream()).toList()) {
      int components = Math.max(1, array.count("NumberOfComponents", 1));
      NumberType.named(array.get("type"))
          .ifPresent(
              type ->
                  raw.array(
                          new DataArray(
                              array.get("Name"), onCells, components, type.isInteger(), array))
                      .addPart(first, () -> file.read(array, (long) components * count)));
    }
  }

  private void ownAdditions(VtuArrays file) throws IOException {
    int tdim = raw.tdim();
    int cells = raw.cellCount();
    for (XmlElement array :
        file.root.tree().filter(e -> !e.get(OwnFormat.TAG_NUMBER).isEmpty()).toList()) {
      int number = OwnFormat.readTag(array, raw);
      int dim = (int) array.whole(OwnFormat.TAG_DIM, 0, tdim);
      Shape shape =
          Shape.of(
              cells == 0 || raw.shape(0).isSimplex()
                  ? CellType.simplex(dim)
                  : CellType.tensor(dim));
      double[] members = file.read(array, array.count("NumberOfTuples"));
      for (int k = 0; k < members.length; k += dim == tdim ? 1 : shape.corners) {
        if (dim == tdim
            ? !(members[k] >= 0 && members[k] < cells)
            : k + shape.corners > members.length) {
          throw array.error("it lists an entity that the mesh does not have.");
        }
        raw.tag(
            dim == tdim
                ? (int) members[k]
                : raw.addCell(
                    shape, raw.pointIndices(members, k, k + shape.corners, 0), array.line),
            number);
      }
    }
    for (DataArray array : raw.arrays()) {
      if (array.name.equals(OwnFormat.VERTEX_ARRAY) && !array.onCells && array.components == 1) {
        // Points between the corners have -1. Where there are any, no vertex has the last index.
        double[] vertices =
            Arrays.stream(array.values(raw)).map(v -> v == -1 ? raw.pointCount() - 1 : v).toArray();
        raw.vertexOfPoint = raw.pointIndices(vertices, 0, vertices.length, 0);
      }
    }
  }

  private static XmlElement named(XmlElement cells, String name) {
    return cells.all("DataArray").stream()
        .filter(array -> array.get("Name").equalsIgnoreCase(name))
        .findFirst()
        .orElseThrow(() -> cells.error("it has no array named %s.", name));
  }
}
