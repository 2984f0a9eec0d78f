package org.whittle.io.internal;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.element.FiniteElement;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * Makes functions of a file's arrays. In each cell the file gives a polynomial by its values on a
 * {@link Lattice}, and the function takes that polynomial's values at its element's nodes.
 */
public final class FunctionReader {
  private static final int MAX_LATTICE = 30;

  private final RawMesh raw;
  private final Simplices simplices;
  private final Mesh mesh;

  private FunctionReader(RawMesh raw, @Nullable Mesh target) {
    this.raw = raw;
    this.simplices = new Simplices(raw);
    this.mesh = target == null ? simplices.mesh() : requireSame(simplices.mesh(), target);
  }

  /** The functions by name, or only the named one; on the target mesh if there is one. */
  public static Map<String, FeFunction> read(
      Path path, @Nullable String name, @Nullable Mesh target) {
    Format format =
        Format.of(path)
            .filter(f -> f != Format.GMSH && f != Format.DOLFIN)
            .orElseThrow(
                () ->
                    new InvalidInputException(
                        "Cannot read functions from "
                            + path
                            + ": the name must end in .vtu, .xdmf or .vtk."));
    return InputFiles.read(
        path,
        in -> {
          RawMesh raw = format.parse(path, in);
          Map<String, DataArray> arrays = new LinkedHashMap<>();
          raw.arrays().stream()
              .filter(a -> !raw.isOwn() || a.declaration != null)
              .forEach(a -> arrays.putIfAbsent(a.name, a));
          if (name == null ? arrays.isEmpty() : !arrays.containsKey(name)) {
            throw new InvalidInputException(
                path
                    + " has no function"
                    + (name == null ? "" : " " + InputFiles.quote(name))
                    + ". "
                    + (arrays.isEmpty()
                        ? "It holds only a mesh."
                        : "It has "
                            + arrays.keySet().stream()
                                .map(InputFiles::quote)
                                .collect(Collectors.joining(", "))
                            + "."));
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
        stored.tdim() == target.tdim()
            && stored.numCells() == target.numCells()
            && stored.numVertices() == target.numVertices();
    for (int k = 0; same && k < stored.numCells() * (stored.tdim() + 1); k++) {
      same =
          stored.vertex(k / (stored.tdim() + 1), k % (stored.tdim() + 1))
              == target.vertex(k / (stored.tdim() + 1), k % (stored.tdim() + 1));
    }
    double tolerance = 1e-6 * target.hmin();
    for (int v = 0; same && v < stored.numVertices(); v++) {
      double[] a = Arrays.copyOf(stored.point(v), 3);
      double[] b = Arrays.copyOf(target.point(v), 3);
      same = IntStream.range(0, 3).allMatch(axis -> Math.abs(a[axis] - b[axis]) <= tolerance);
    }
    if (!same) {
      throw new InvalidInputException(
          raw.file
              + " holds "
              + stored
              + " whose vertices, cells or numbering differ from those of the given one, "
              + target
              + ". Read the function without a mesh, and interpolate it.");
    }
    return target;
  }

  private FeFunction function(DataArray array) throws IOException {
    double[] data = array.values(raw);
    XmlElement own = array.declaration;
    int cellDegree =
        own == null || own.get(OwnFormat.LATTICE).isEmpty()
            ? 0
            : (int) own.whole(OwnFormat.LATTICE, 1, MAX_LATTICE);
    int width =
        array.onCells
            ? (int) (array.components / Lattice.size(mesh.tdim(), cellDegree))
            : array.components;
    FunctionSpace space = space(array, width);
    int components = space.components();
    double[] values = new double[space.dim()];
    Map<Long, double[][]> cache = new HashMap<>();
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      int origin = simplices.origin(cell);
      int[] places = simplices.cornerPlaces(cell);
      int[] points = raw.nodes(origin);
      if (!raw.shape(origin).isSimplex()) {
        points =
            Arrays.stream(places).map(place -> place < 0 ? -1 : raw.nodes(origin)[place]).toArray();
        Arrays.setAll(places, i -> i);
      }
      int degree = array.onCells ? cellDegree : degree(origin);
      long key = degree;
      for (int place : places) {
        key = 4 * key + place;
      }
      double[][] weights =
          cache.computeIfAbsent(key, unused -> weights(space.element(), degree, places));
      for (int n = 0; n < weights.length; n++) {
        for (int c = 0; c < components; c++) {
          double sum = 0;
          for (int j = 0; j < weights[n].length; j++) {
            if (weights[n][j] != 0) {
              sum +=
                  weights[n][j]
                      * (array.onCells
                          ? data[raw.source(origin) * array.components + j * width + c]
                          : points[j] >= 0
                              ? data[points[j] * width + c]
                              : centreValue(origin, data, width, c));
            }
          }
          values[space.node(cell, n) * components + c] = sum;
        }
      }
    }
    return FeFunction.of(space, values);
  }

  private double centreValue(int cell, double[] data, int width, int component) {
    return Arrays.stream(raw.corners(cell))
        .mapToDouble(point -> data[point * width + component])
        .average()
        .orElseThrow();
  }

  private FunctionSpace space(DataArray array, int width) {
    XmlElement own = array.declaration;
    if (own == null) {
      FunctionSpace scalar =
          array.onCells
              ? FunctionSpace.of(mesh, "DG", 0)
              : FunctionSpace.of(
                  mesh,
                  "P",
                  IntStream.range(0, mesh.numCells())
                      .map(cell -> degree(simplices.origin(cell)))
                      .max()
                      .orElseThrow());
      return width == 1 ? scalar : scalar.vector(width);
    } else if (width == 0) {
      throw own.error("it has too few values for each cell.");
    }
    String family = own.get(OwnFormat.FAMILY);
    int degree = (int) own.whole(OwnFormat.DEGREE, 0, MAX_LATTICE);
    FunctionSpace scalar;
    try {
      scalar = FunctionSpace.of(mesh, family, degree);
    } catch (InvalidInputException e) {
      throw own.error(
          "its element is not available. If a plug-in has it, load that. " + e.getMessage());
    }
    return own.get(OwnFormat.COMPONENTS).isEmpty()
        ? scalar
        : scalar.vector((int) own.whole(OwnFormat.COMPONENTS, 1, width));
  }

  /** The degree of the values on a raw cell's points. */
  private int degree(int cell) {
    if (!raw.shape(cell).isSimplex() || raw.hasControlPoints) {
      return 1;
    }
    int degree = Lattice.degreeWithin(mesh.tdim(), raw.nodes(cell).length);
    if (degree > MAX_LATTICE) {
      throw new InvalidInputException(
          raw.describe(cell)
              + " has degree "
              + degree
              + ", past the limit of "
              + MAX_LATTICE
              + ".");
    }
    return degree;
  }

  /** The lattice's basis at each of the element's nodes, given where the file has each vertex. */
  private static double[][] weights(FiniteElement element, int degree, int[] places) {
    Lattice lattice = new Lattice(element.dim(), degree);
    return IntStream.range(0, element.size())
        .mapToObj(
            n -> {
              double[] lambda = new double[places.length];
              for (int i = 0; i < places.length; i++) {
                lambda[places[i]] = element.node(n)[i];
              }
              return lattice.basis(lambda);
            })
        .toArray(double[][]::new);
  }
}
