package org.whittle.io.internal;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.element.CellType;
import org.whittle.element.FiniteElement;
import org.whittle.form.FeFunction;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.io.internal.bytes.XmlElement;
import org.whittle.io.internal.cells.CellNodes;
import org.whittle.io.internal.cells.DataArray;
import org.whittle.io.internal.cells.FileCells;
import org.whittle.io.internal.cells.Lattice;
import org.whittle.io.internal.cells.NodeBasis;
import org.whittle.io.internal.cells.OwnFormat;
import org.whittle.io.internal.cells.RawMesh;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * Makes functions of a file's arrays. In each cell the file gives a polynomial by its values on a
 * {@link Lattice} or at its own {@link CellNodes}, and the function takes that polynomial's values
 * at its element's nodes.
 */
public final class FunctionReader {
  private final RawMesh raw;
  private final FileCells cells;
  private final Mesh mesh;
  private final CellNodes cellNodes;

  private FunctionReader(RawMesh raw, @Nullable Mesh target) throws IOException {
    this.raw = raw;
    this.cells = new FileCells(raw);
    this.mesh = target == null ? cells.mesh() : requireSame(cells.mesh(), target);
    this.cellNodes = new CellNodes(raw, mesh.tdim());
  }

  /** The functions by name, or only the named one; on the target mesh if there is one. */
  public static Map<String, FeFunction> read(
      Path given, @Nullable String name, @Nullable Mesh target) {
    Path path =
        given.toString().startsWith(FileSource.Exact.PREFIX)
            ? InputFiles.path(given.toString().substring(FileSource.Exact.PREFIX.length()))
            : given;
    Format format =
        Format.of(path)
            .filter(f -> f != Format.GMSH && f != Format.DOLFIN)
            .orElseThrow(
                () ->
                    InvalidInputException.of(
                        "Cannot read functions from %s: the name must end in .vtu, .xdmf or .vtk.",
                        path));
    return InputFiles.read(
        path,
        in -> {
          RawMesh raw = format.parse(path, in);
          raw.isExact |= !path.equals(given) || (target != null && !target.hasStraightSimplices());
          Map<String, DataArray> arrays = new LinkedHashMap<>();
          raw.arrays().stream()
              .filter(a -> !raw.isOwn() || a.declaration != null)
              .forEach(a -> arrays.putIfAbsent(a.name, a));
          if (name == null ? arrays.isEmpty() : !arrays.containsKey(name)) {
            throw InvalidInputException.of(
                "%s has no function%s. %s",
                path,
                name == null ? "" : " " + InputFiles.quote(name),
                arrays.isEmpty()
                    ? "It holds only a mesh."
                    : "It has %s."
                        .formatted(
                            arrays.keySet().stream()
                                .map(InputFiles::quote)
                                .collect(Collectors.joining(", "))));
          }
          FunctionReader reader = new FunctionReader(raw, target);
          Map<String, FeFunction> functions = new LinkedHashMap<>();
          for (DataArray array : name == null ? arrays.values() : List.of(arrays.get(name))) {
            functions.put(array.name, reader.function(array));
          }
          return Collections.unmodifiableMap(functions);
        });
  }

  private Mesh requireSame(Mesh stored, Mesh target) {
    boolean same =
        stored.cellType() == target.cellType()
            && stored.numCells() == target.numCells()
            && stored.numVertices() == target.numVertices();
    double tolerance = 1e-6 * target.hmin();
    CellType type = target.cellType();
    double[] probe = CellType.point(Arrays.copyOf(new double[] {0.21, 0.37, 0.13}, type.dim()));
    boolean straight = stored.hasStraightSimplices() && target.hasStraightSimplices();
    for (int cell = 0; same && cell < stored.numCells(); cell++) {
      int[] places = placesIn(stored, target, cell);
      same =
          Arrays.stream(places).allMatch(place -> place >= 0)
              && (straight
                  || areClose(
                      stored.point(cell, type.fromEntity(places, probe)),
                      target.point(cell, probe),
                      tolerance));
    }
    for (int v = 0; same && v < stored.numVertices(); v++) {
      same = areClose(stored.point(v), target.point(v), tolerance);
    }
    if (!same) {
      throw InvalidInputException.of(
          "%s holds %s whose vertices, cells or numbering differ from those of the given one, %s. Read the function without a mesh, and interpolate it.",
          raw.file, stored, target);
    }
    return target;
  }

  private static boolean areClose(double[] a, double[] b, double tolerance) {
    return MathArrays.distanceInf(Arrays.copyOf(a, 3), Arrays.copyOf(b, 3)) <= tolerance;
  }

  /** Where the stored cell lists each of the target cell's vertices, or -1. */
  private static int[] placesIn(Mesh stored, Mesh target, int cell) {
    int[] places = new int[stored.cellType().numVertices()];
    for (int i = 0; i < places.length; i++) {
      places[i] = places.length - 1;
      while (places[i] >= 0 && stored.vertex(cell, places[i]) != target.vertex(cell, i)) {
        places[i]--;
      }
    }
    return places;
  }

  private FeFunction function(DataArray array) throws IOException {
    double[] data = array.values(raw);
    XmlElement own = array.declaration;
    int cellDegree =
        own == null || own.get(OwnFormat.LATTICE).isEmpty()
            ? (array.space == null ? 0 : array.space.degree())
            : (int) own.whole(OwnFormat.LATTICE, 1, Lattice.MAX_DEGREE);
    int width =
        array.onCells
            ? (int) (array.components / Lattice.size(mesh.cellType(), cellDegree))
            : array.components;
    FunctionSpace space = space(array, width, !array.onCells && jumps(array, data));
    int components = space.components();
    double[] values = new double[space.dim()];
    Map<Long, double[][]> cache = new HashMap<>();
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      int origin = cells.origin(cell);
      int[] places =
          mesh.cellType().isSimplex()
              ? cells.cornerPlaces(cell)
              : placesIn(cells.mesh(), mesh, cell);
      int[] points = raw.nodes(origin);
      if (!raw.isExact && !raw.shape(origin).isSimplex()) {
        points =
            Arrays.stream(places).map(place -> place < 0 ? -1 : raw.nodes(origin)[place]).toArray();
        Arrays.setAll(places, i -> i);
      }
      int degree = array.onCells ? cellDegree : degree(cell);
      Optional<NodeBasis> basis = array.onCells ? Optional.empty() : cells.basis(cell);
      long key = (long) points.length * (Lattice.MAX_DEGREE + 1) + degree;
      for (int place : places) {
        key = 8 * key + place;
      }
      double[][] weights =
          cache.computeIfAbsent(
              key,
              unused ->
                  weights(
                      space.element(),
                      basis.isPresent()
                          ? basis.get()::at
                          : new Lattice(mesh.cellType(), degree)::basis,
                      places));
      double[][] given = new double[weights[0].length][components];
      for (int j = 0; j < given.length; j++) {
        for (int c = 0; c < components; c++) {
          given[j][c] =
              array.onCells
                  ? data[raw.source(origin) * array.components + j * width + c]
                  : points[j] >= 0
                      ? data[raw.owner(points[j]) * width + c]
                      : centreValue(origin, data, width, c);
        }
      }
      double[][] even =
          array.onCells || raw.isExact ? given : cellNodes.onLattice(origin, degree, given);
      for (int n = 0; n < weights.length; n++) {
        for (int c = 0; c < components; c++) {
          double sum = 0;
          for (int j = 0; j < even.length; j++) {
            if (weights[n][j] != 0) {
              sum += weights[n][j] * even[j][c];
            }
          }
          values[space.node(cell, n) * components + c] = sum;
        }
      }
    }
    return FeFunction.of(space, values);
  }

  /** Whether pieces give different values at a point that they share, beyond rounding. */
  private boolean jumps(DataArray array, double[] data) {
    if (raw.ownerOfPoint.length == 0) {
      return false;
    }
    double tolerance = 0;
    double jump = 0;
    int[] seen = new int[raw.pointCount()];
    Arrays.fill(seen, -1);
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      for (int point : raw.nodes(cells.origin(cell))) {
        int at = raw.owner(point) * array.components;
        int before = seen[raw.vertex(point)];
        seen[raw.vertex(point)] = at;
        for (int c = 0; before >= 0 && c < array.components; c++) {
          if (Double.isFinite(data[at + c] - data[before + c])) {
            tolerance = Math.max(tolerance, 1e-5 * Math.abs(data[at + c]));
            jump = Math.max(jump, Math.abs(data[at + c] - data[before + c]));
          }
        }
      }
    }
    if (jump > tolerance) {
      Notices.say(
          "%s: %s jumps by up to %s between pieces, so it is read as a DG function. If it should be continuous, update the ghost values before saving it.",
          raw.file, InputFiles.quote(array.name), Numbers.format(jump, 3));
    }
    return jump > tolerance;
  }

  private double centreValue(int cell, double[] data, int width, int component) {
    return Arrays.stream(raw.corners(cell))
        .mapToDouble(point -> data[raw.owner(point) * width + component])
        .average()
        .orElseThrow();
  }

  private FunctionSpace space(DataArray array, int width, boolean jumps) {
    XmlElement own = array.declaration;
    if (own == null) {
      DataArray.Space stated =
          Objects.requireNonNullElse(array.space, new DataArray.Space("DG", 0));
      FunctionSpace scalar =
          array.onCells
              ? FunctionSpace.of(mesh, stated.family(), stated.degree())
              : FunctionSpace.of(
                  mesh,
                  jumps ? "DG" : "P",
                  IntStream.range(0, mesh.numCells()).map(this::degree).max().orElseThrow());
      return width == 1 ? scalar : scalar.vector(width);
    } else if (width == 0) {
      throw own.error("it has too few values for each cell.");
    }
    String family = own.get(OwnFormat.FAMILY);
    int degree = (int) own.whole(OwnFormat.DEGREE, 0, Lattice.MAX_DEGREE);
    FunctionSpace scalar;
    try {
      scalar = FunctionSpace.of(mesh, family, degree);
    } catch (InvalidInputException e) {
      throw own.error(
          "its element is not available. If a plug-in has it, load that. %s", e.getMessage());
    }
    return own.get(OwnFormat.COMPONENTS).isEmpty()
        ? scalar
        : scalar.vector((int) own.whole(OwnFormat.COMPONENTS, 1, width));
  }

  /** The degree of the values on the points of a cell's origin. */
  private int degree(int ofMesh) {
    int cell = cells.origin(ofMesh);
    if (raw.isExact) {
      return cells.basis(ofMesh).orElseThrow().degree;
    } else if (!raw.shape(cell).isSimplex() || raw.unplaced.get(cell)) {
      return 1;
    }
    int degree = Lattice.degreeWithin(mesh.cellType(), raw.nodes(cell).length);
    if (degree > Lattice.MAX_DEGREE) {
      throw InvalidInputException.of(
          "%s has degree %s, past the limit of %s.",
          raw.describe(cell), degree, Lattice.MAX_DEGREE);
    }
    return degree;
  }

  /** The file's basis at each of the element's nodes, given where the file has each vertex. */
  private static double[][] weights(
      FiniteElement element, UnaryOperator<double[]> basis, int[] places) {
    return IntStream.range(0, element.size())
        .mapToObj(n -> basis.apply(element.cellType().fromEntity(places, element.node(n))))
        .toArray(double[][]::new);
  }
}
