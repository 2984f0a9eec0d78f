package org.whittle.io.internal;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.io.internal.cells.DolfinMarkers;
import org.whittle.io.internal.cells.ExactCells;
import org.whittle.io.internal.cells.FileCells;
import org.whittle.io.internal.cells.Lattice;
import org.whittle.io.internal.cells.NodeLayout;
import org.whittle.io.internal.cells.OwnFormat;
import org.whittle.io.internal.cells.RawMesh;
import org.whittle.io.internal.cells.Shape;
import org.whittle.io.internal.cells.TagArrays;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Tag;

/** Adds tags from another file to a mesh. They replace tags of the same dimension and number. */
public final class Markers {
  private final Mesh mesh;
  private final RawMesh raw;
  private final Set<List<Integer>> added = new HashSet<>();

  /** Starts from the mesh's cells. Tagged cells are added again, and merge with them. */
  private Markers(Mesh mesh, String file) {
    this.mesh = mesh;
    raw = new RawMesh(file);
    raw.statedGdim = mesh.gdim();
    raw.repeatsCells = true;
    for (int v = 0; v < mesh.numVertices(); v++) {
      raw.addPoints(mesh.point(v), mesh.gdim());
    }
    raw.isExact = !mesh.hasStraightSimplices();
    Lattice lattice = new Lattice(mesh.cellType(), mesh.mapDegree());
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      int[] nodes = Arrays.copyOf(OwnFormat.corners(mesh, mesh.tdim(), cell), lattice.size());
      if (mesh.isReversed(cell)) {
        nodes[0] = mesh.vertex(cell, 1);
        nodes[1] = mesh.vertex(cell, 0);
      }
      for (int n = mesh.cellType().numVertices(); n < nodes.length; n++) {
        double[] point = lattice.barycentric(n);
        nodes[n] = raw.pointCount();
        raw.addPoints(
            mesh.point(
                cell, mesh.isReversed(cell) ? NodeLayout.mirrored(mesh.cellType(), point) : point),
            mesh.gdim());
      }
      raw.addCell(Shape.of(mesh.cellType()), nodes, 0);
    }
  }

  public static Mesh add(Mesh mesh, Path path) {
    Format format =
        Format.of(path)
            .orElseThrow(
                () ->
                    new InvalidInputException(
                        path
                            + " is not a marker file: the name must end in .xml, .xml.gz, .xdmf, .vtu, .vtk or .msh."));
    return InputFiles.read(
        path,
        in -> {
          RawMesh source = format.parse(path, in);
          if (source.markers.isEmpty() && source.tagged.isEmpty()) {
            throw new InvalidInputException(path + " holds no markers.");
          }
          Markers markers = new Markers(mesh, source.file);
          markers.addByPosition(source);
          return markers.finish(source);
        });
  }

  /** Adds the markers that a DOLFIN mesh file holds itself. */
  static Mesh addEmbedded(Mesh mesh, RawMesh source) throws IOException {
    if (mesh.numCells() != source.cellCount()) {
      throw new InvalidInputException(
          source.file
              + " has markers, which go by cell numbers, but its cells had to be split or merged. Convert it to XDMF with DOLFIN.");
    }
    return new Markers(mesh, source.file).finish(source);
  }

  private void addByPosition(RawMesh source) {
    Map<List<Double>, Integer> vertexAt = new HashMap<>();
    boolean sameNumbers =
        source.pointCount() == mesh.numVertices()
            && IntStream.range(0, mesh.numVertices())
                .allMatch(v -> raw.position(v).equals(source.position(v)));
    for (int v = 0; !sameNumbers && !source.tagged.isEmpty() && v < mesh.numVertices(); v++) {
      vertexAt.putIfAbsent(raw.position(v), v);
    }
    source.tagged.forEach(
        (number, cells) -> {
          for (int cell : cells.toArray()) {
            Shape shape = source.shape(cell);
            int[] vertices =
                Arrays.stream(source.corners(cell))
                    .map(p -> sameNumbers ? p : vertexAt.getOrDefault(source.position(p), -1))
                    .toArray();
            boolean otherShape =
                raw.isExact
                    && shape.dim == mesh.tdim()
                    && ExactCells.typeOf(source, cell) != mesh.cellType();
            if (shape.dim > mesh.tdim()
                || otherShape
                || Arrays.stream(vertices).anyMatch(v -> v < 0)) {
              throw InvalidInputException.of(
                  "%s is not part of %s. Check that the files belong together.",
                  source.describe(cell), mesh);
            }
            tag(raw.addCell(shape, vertices, 0), number, source.tagName(shape.dim, number));
          }
        });
  }

  private Mesh finish(RawMesh source) throws IOException {
    if (!source.markers.isEmpty() && !mesh.cellType().isSimplex()) {
      throw InvalidInputException.of(
          "%s has markers in DOLFIN's XML, which number simplices, not %s. Save them as XDMF.",
          source.file, mesh.cellType().plural());
    }
    for (DolfinMarkers markers : source.markers) {
      double[] values = markers.values(mesh);
      boolean whole =
          Arrays.stream(values)
              .allMatch(value -> Double.isNaN(value) || TagArrays.isTagNumber(value));
      double[] distinct =
          whole
              ? new double[0]
              : Arrays.stream(values).filter(Double::isFinite).sorted().distinct().toArray();
      if (!whole) {
        Notices.say(
            "%s has markers that are not whole numbers. Their tags are numbered from 1 in ascending order, and named by the value, such as \"%s\".",
            raw.file, Numbers.format(distinct[0]));
      }
      for (int entity = 0; entity < values.length; entity++) {
        double value = values[entity];
        if (!Double.isNaN(value)) {
          tag(
              rawCell(markers.dim, entity),
              whole ? (int) value : Arrays.binarySearch(distinct, value) + 1,
              whole ? "" : Numbers.format(value));
        }
      }
    }
    for (Tag old : mesh.tags()) {
      if (added.contains(List.of(old.dim(), old.number()))) {
        Notices.say(
            raw.file + " replaces the mesh's tag " + old + " of dimension " + old.dim() + ".");
      } else {
        Arrays.stream(old.entities())
            .forEach(entity -> tag(rawCell(old.dim(), entity), old.number(), old.name()));
      }
    }
    Mesh tagged = new FileCells(raw).mesh();
    if (tagged.numCells() != mesh.numCells()) {
      throw InvalidInputException.of(
          "%s marks cells that are not in %s. Check that the files belong together.",
          raw.file, mesh);
    }
    return tagged;
  }

  private void tag(int cell, int number, String name) {
    raw.tag(cell, number);
    if (added.add(List.of(raw.shape(cell).dim, number))) {
      raw.nameTag(raw.shape(cell).dim, number, name);
    }
  }

  private int rawCell(int dim, int entity) {
    return dim == mesh.tdim()
        ? entity
        : raw.addCell(
            Shape.of(mesh.cellType().entityType(dim)), OwnFormat.corners(mesh, dim, entity), 0);
  }
}
