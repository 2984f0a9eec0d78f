package org.whittle.io.internal;

import java.io.IOException;
import java.io.Writer;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.whittle.core.Notices;
import org.whittle.io.internal.bytes.OutputFiles;
import org.whittle.io.internal.cells.Lattice;
import org.whittle.io.internal.cells.NodeLayout;
import org.whittle.io.internal.cells.OwnFormat;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Tag;

/**
 * Writes MSH 2.2 as text, the version that most programs read and that keeps the cells' order. A
 * $Whittle section holds what the format cannot: tag numbers below 1, exact names, and gdim.
 */
final class GmshWriter {

  private final Writer out;
  private final Mesh mesh;
  private final Map<Tag, Integer> physical = new LinkedHashMap<>();
  private final NodeLayout layout;
  private int elements;

  private GmshWriter(Writer out, Mesh mesh) {
    this.out = out;
    this.mesh = mesh;
    layout = new NodeLayout(mesh, mesh.mapDegree(), true);
    Set<Integer> taken = mesh.tags().stream().map(Tag::number).collect(Collectors.toSet());
    var spare = IntStream.iterate(1, n -> n + 1).filter(n -> !taken.contains(n)).iterator();
    mesh.tags()
        .forEach(tag -> physical.put(tag, tag.number() > 0 ? tag.number() : spare.nextInt()));
  }

  static void write(Path path, Mesh mesh) {
    OutputFiles.write(path, out -> new GmshWriter(out, mesh).file(path));
  }

  private void file(Path path) throws IOException {
    out.write("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n");
    names(path);
    out.write("$Nodes\n" + layout.pointCount() + "\n");
    double[] x = layout.coordinates(3);
    for (int p = 0; p < layout.pointCount(); p++) {
      out.write((p + 1) + " " + x[3 * p] + " " + x[3 * p + 1] + " " + x[3 * p + 2] + "\n");
    }
    long untagged =
        mesh.numCells()
            - mesh.tags().stream()
                .filter(tag -> tag.dim() == mesh.tdim())
                .flatMapToInt(tag -> Arrays.stream(tag.entities()))
                .distinct()
                .count();
    out.write(
        "$EndNodes\n$Elements\n"
            + (untagged + mesh.tags().stream().mapToLong(Tag::count).sum())
            + "\n");
    for (int dim = 0; dim <= mesh.tdim(); dim++) {
      elements(dim);
    }
    out.write("$EndElements\n");
  }

  private void names(Path path) throws IOException {
    List<String> plain = new ArrayList<>();
    List<String> exact = new ArrayList<>();
    physical.forEach(
        (tag, number) -> {
          String group = tag.dim() + " " + number + " ";
          if (!tag.name().isEmpty()) {
            plain.add(group + "\"" + tag.name().replaceAll("[\"\\\\\\p{Cc}]", "_") + "\"\n");
          }
          exact.add(
              group
                  + tag.number()
                  + " "
                  + URLEncoder.encode(tag.name(), StandardCharsets.UTF_8)
                  + "\n");
          if (number != tag.number()) {
            Notices.say(
                "%s: Gmsh's groups start at 1, so other programs will see tag %s of dimension %s as %s.",
                path, tag, tag.dim(), number);
          }
        });
    if (!plain.isEmpty()) {
      section("PhysicalNames", "", plain);
    }
    section("Whittle", OwnFormat.version(mesh) + " " + mesh.gdim() + " ", exact);
  }

  private void section(String name, String head, List<String> lines) throws IOException {
    out.write("$" + name + "\n" + head + lines.size() + "\n");
    out.write(String.join("", lines) + "$End" + name + "\n");
  }

  /** Gmsh gives groups to whole elementary entities, so each combination of groups gets its own. */
  private void elements(int dim) throws IOException {
    Map<Integer, List<Integer>> groups = new TreeMap<>();
    physical.forEach(
        (tag, number) -> {
          for (int entity : tag.dim() == dim ? tag.entities() : new int[0]) {
            groups.computeIfAbsent(entity, unused -> new ArrayList<>(1)).add(number);
          }
        });
    GmshType type = GmshType.of(new Lattice(mesh.cellType().entityType(dim), mesh.mapDegree()));
    int[] order = type.order();
    IntFunction<int[]> pointsOf =
        dim == mesh.tdim() || groups.isEmpty()
            ? cell ->
                Arrays.copyOfRange(
                    layout.connectivity, cell * order.length, (cell + 1) * order.length)
            : layout.pointsOfEntities(dim);
    Map<List<Integer>, Integer> elementary = new HashMap<>();
    for (int entity :
        dim == mesh.tdim()
            ? IntStream.range(0, mesh.numCells()).toArray()
            : groups.keySet().stream().mapToInt(e -> e).toArray()) {
      StringBuilder nodes = new StringBuilder();
      int[] points = pointsOf.apply(entity);
      for (int i : order) {
        nodes.append(' ').append(1 + points[i]);
      }
      List<Integer> numbers = groups.getOrDefault(entity, List.of(0));
      int owner =
          dim == 0
              ? entity + 1
              : elementary.computeIfAbsent(numbers, unused -> elementary.size() + 1);
      for (int number : numbers) {
        out.write(++elements + " " + type.number() + " 2 " + number + " " + owner + nodes + "\n");
      }
    }
  }
}
