package org.whittle.io.internal;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;
import org.whittle.form.FeFunction;
import org.whittle.io.CsvFiles;
import org.whittle.io.internal.bytes.HeavyFile;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.io.internal.cells.NodeLayout;
import org.whittle.io.internal.cells.OwnFormat;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/** Chooses a writer by the file's extension. */
public final class Writers {
  private Writers() {}

  public static List<Path> files(Path path) {
    return Format.XDMF.matches(path.toString()) ? List.of(path, HeavyFile.of(path)) : List.of(path);
  }

  public static void mesh(Path path, Mesh mesh) {
    switch (InputFiles.extension(path.toString())) {
      case ".vtu" -> VtuWriter.write(path, mesh, Map.of());
      case ".xdmf", ".xmf" -> XdmfWriter.write(path, mesh, Map.of());
      case ".msh" -> GmshWriter.write(path, mesh);
      default ->
          throw new InvalidInputException(
              "Cannot write a mesh to " + path + ": the name must end in .vtu, .xdmf or .msh.");
    }
  }

  public static void functions(Path path, Map<String, FeFunction> given) {
    Map<String, FeFunction> functions = nodal(path, given);
    Mesh mesh = commonMesh(path, functions);
    switch (InputFiles.extension(path.toString())) {
      case ".vtu" -> VtuWriter.write(path, mesh, functions);
      case ".xdmf", ".xmf" -> XdmfWriter.write(path, mesh, functions);
      case ".csv" -> csv(path, mesh, functions);
      default ->
          throw new InvalidInputException(
              "Cannot write functions to " + path + ": the name must end in .vtu, .xdmf or .csv.");
    }
  }

  /** The functions as files hold them: in nodal spaces, and part k of a mixed w as w_k. */
  static Map<String, FeFunction> nodal(Path path, Map<String, FeFunction> given) {
    // Other maps have no order of their own, and the file should be the same on every run.
    Map<String, FeFunction> ordered =
        given instanceof LinkedHashMap || given instanceof SortedMap ? given : new TreeMap<>(given);
    Map<String, FeFunction> nodal = new LinkedHashMap<>();
    ordered.forEach((name, function) -> addParts(path, name, function, nodal));
    return nodal;
  }

  private static void addParts(
      Path path, String name, FeFunction function, Map<String, FeFunction> all) {
    if (function.space().isMixed()) {
      for (int k = 0; k < function.parts().size(); k++) {
        addParts(path, name + "_" + k, function.parts().get(k), all);
      }
    } else if (all.put(name, function.nodal()) != null) {
      throw InvalidInputException.of(
          "Cannot write %s: %s names both a function and a part of a mixed one. Rename either.",
          path, InputFiles.quote(name));
    }
  }

  static Mesh commonMesh(Path path, Map<String, FeFunction> functions) {
    var first =
        functions.entrySet().stream()
            .findFirst()
            .orElseThrow(
                () ->
                    InvalidInputException.of(
                        "There are no functions to write to %s. MeshFiles.write writes a mesh alone.",
                        path));
    Mesh mesh = first.getValue().space().mesh();
    functions.forEach(
        (name, function) -> {
          if (name.isBlank()
              || name.equals(OwnFormat.TAG_ARRAY)
              || name.equals(OwnFormat.VERTEX_ARRAY)
              || (name.equals(OwnFormat.MAP_ARRAY) && mesh.mapDegree() > 1)) {
            throw InvalidInputException.of(
                "Cannot write %s: the name %s is empty or reserved. Choose another.",
                path, InputFiles.quote(name));
          } else if (function.space().mesh() != mesh) {
            throw InvalidInputException.of(
                "Cannot write %s: %s is on %s, but %s is on another, %s. Interpolate onto one mesh, or write two files.",
                path, first.getKey(), mesh, name, function.space().mesh());
          }
        });
    return mesh;
  }

  /** One row for each node of the functions' common element, or else of a layout that holds all. */
  private static void csv(Path path, Mesh mesh, Map<String, FeFunction> functions) {
    List<FeFunction> all = List.copyOf(functions.values());
    List<String> header = new ArrayList<>(List.of("x", "y", "z").subList(0, mesh.gdim()));
    functions.forEach(
        (name, f) ->
            IntStream.range(0, f.space().components())
                .forEach(c -> header.add(f.space().shape().isEmpty() ? name : name + "_" + c)));
    List<double[]> groups = new ArrayList<>();
    FunctionSpace scalar = all.get(0).space().scalar();
    if (all.stream().allMatch(f -> f.space().element().equals(scalar.element()))) {
      groups.add(Arrays.stream(scalar.dofCoordinates()).flatMapToDouble(Arrays::stream).toArray());
      all.forEach(f -> groups.add(f.values()));
    } else {
      NodeLayout layout = NodeLayout.holding(mesh, all);
      groups.add(layout.coordinates(mesh.gdim()));
      all.forEach(f -> groups.add(layout.values(f, f.space().components())));
    }
    int rows = groups.get(0).length / mesh.gdim();
    IntFunction<List<?>> row =
        r ->
            groups.stream()
                .flatMap(
                    g ->
                        Arrays.stream(g, r * (g.length / rows), (r + 1) * (g.length / rows))
                            .boxed())
                .toList();
    Iterable<List<?>> lines = () -> IntStream.range(0, rows).mapToObj(row).iterator();
    CsvFiles.write(path, header, lines);
  }
}
