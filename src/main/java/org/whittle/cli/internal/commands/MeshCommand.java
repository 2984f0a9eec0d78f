package org.whittle.cli.internal.commands;

import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.whittle.cli.Console;
import org.whittle.cli.Subcommand;
import org.whittle.cli.internal.options.SpaceOptions;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memory;
import org.whittle.core.Numbers;
import org.whittle.io.MeshFiles;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshSource;
import org.whittle.mesh.Tag;
import org.whittle.report.Picture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Describes and checks a mesh, and converts, refines or draws it.",
      "Example: whittle mesh site.msh --to site.xdmf --to site.png%n"
    })
public final class MeshCommand extends Subcommand {
  /** With its facets numbered. */
  private static final double BYTES_PER_CELL = 64;

  private static final Pattern TARGET = Pattern.compile("(?i)\\.(png|(vtu|xd?mf|msh)(\\.gz)?)$");

  /** One row of the JSON's tags. */
  record TagRow(int tag, String name, int dim, int count) {}

  @Parameters(paramLabel = "MESH", description = SpaceOptions.MESH + ".")
  private String description = "";

  @Option(
      names = "--markers",
      order = 1,
      paramLabel = "FILE",
      description = "A file with more tags for this mesh. Repeatable.")
  private List<Path> markers = new ArrayList<>();

  @Option(
      names = "--refine",
      order = 2,
      paramLabel = "N",
      description = "Refine the mesh N times first.")
  private int refinements;

  @Option(
      names = "--to",
      order = 3,
      paramLabel = "FILE",
      description = "Write it to a new .vtu, .xdmf, .msh or .png file. Repeatable.")
  private List<Path> targets = new ArrayList<>();

  @Override
  protected void run(Console console) {
    Numbers.requireAtLeast("--refine", refinements, 0);
    requireNewTargets();
    Mesh given =
        markers.isEmpty()
            ? MeshSource.open(description)
            : MeshFiles.read(Path.of(description), markers.toArray(Path[]::new));
    Memory.require(
        BYTES_PER_CELL
            * Math.scalb((double) given.numCells(), Math.min(refinements, 100) * given.tdim()),
        refinements == 0 ? "Checking " + given : "--refine " + refinements);
    Mesh mesh = Stream.iterate(given, Mesh::refine).skip(refinements).findFirst().orElseThrow();
    describe(mesh, console);
    for (Path target : targets) {
      if (target.toString().toLowerCase(Locale.ROOT).endsWith(".png")) {
        Picture.of(description, mesh).write(target);
      } else {
        MeshFiles.write(target, mesh);
      }
      console.line("wrote", target);
    }
  }

  private void requireNewTargets() {
    Map<Path, Path> writerOf = new HashMap<>();
    for (Path target : targets) {
      if (!TARGET.matcher(target.toString()).find()) {
        throw new InvalidInputException(
            "--to: the name " + target + " must end in .vtu, .xdmf, .msh or .png.");
      }
      for (Path file : MeshFiles.filesOf(target)) {
        if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
          throw InvalidInputException.of(
              "--to: %s exists. Remove it, or choose another name.",
              file.equals(target) ? file : target + " also writes " + file + ", which");
        }
        Path other = writerOf.putIfAbsent(file.toAbsolutePath().normalize(), target);
        if (other != null && !other.equals(target)) {
          throw new InvalidInputException(
              "--to: " + other + " and " + target + " both write " + file + ". Rename one.");
        }
      }
    }
  }

  private static void describe(Mesh mesh, Console console) {
    console.line(
        "mesh",
        "%s, %s vertices, %s boundary facets"
            .formatted(mesh, mesh.numVertices(), mesh.boundary().count()));
    if (mesh.mapDegree() > 1) {
      console.line("curved cells", "of degree " + mesh.mapDegree());
    }
    console.line("measure", Numbers.format(mesh.measure()));
    console.line(
        "bounding box",
        Numbers.format(mesh.lowerCorner()) + " to " + Numbers.format(mesh.upperCorner()));
    console.line(
        "cell diameters", Numbers.format(mesh.hmin(), 4) + " to " + Numbers.format(mesh.hmax(), 4));
    double quality =
        IntStream.range(0, mesh.numCells()).mapToDouble(mesh::cellQuality).min().orElseThrow();
    console.line("worst cell shape", Numbers.format(quality, 2) + " (1 is regular, 0 is flat)");
    for (Tag tag : mesh.tags()) {
      console.line("tag " + tag, tag.count() + " of dimension " + tag.dim());
    }
    console.put("tdim", mesh.tdim());
    console.put("gdim", mesh.gdim());
    console.put("cellType", mesh.cellType().toString());
    console.put("mapDegree", mesh.mapDegree());
    console.put("cells", mesh.numCells());
    console.put("vertices", mesh.numVertices());
    console.put("measure", mesh.measure());
    console.put("boundaryFacets", mesh.boundary().count());
    console.put("hmin", mesh.hmin());
    console.put("hmax", mesh.hmax());
    console.put("worstQuality", quality);
    console.put(
        "tags",
        mesh.tags().stream()
            .map(tag -> new TagRow(tag.number(), tag.name(), tag.dim(), tag.count()))
            .toList());
  }
}
