package org.whittle.cli.internal.options;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.io.OutlineFiles;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Outline;
import org.whittle.study.Well;
import picocli.CommandLine.Option;

/** The options that mesh a site from its outline, and refine a mesh at the wells. */
final class OutlineOptions {
  /**
   * The default cells, across a square of the site's area; and how much smaller they are at wells.
   */
  private static final int ACROSS = 64;

  private static final int FINER = 16;

  @Option(
      names = "--outline",
      order = 4,
      paramLabel = "FILE",
      description =
          "Mesh this site in place of --mesh: GeoJSON, WKT, or a table of its corners in order. A column 'side' names the side that starts at each corner; otherwise they are left, right, bottom and top.")
  private @Nullable Path outline;

  @Option(
      names = "--line",
      order = 5,
      paramLabel = "TAG=FILE",
      description =
          "A river or other line that the outline's mesh follows and tags, in the same formats. Repeatable.")
  private List<String> lines = new ArrayList<>();

  @Option(
      names = "--cell",
      order = 6,
      paramLabel = "H",
      description =
          "The size of the outline's cells (default: the root of its area over " + ACROSS + ").")
  private @Nullable Double cell;

  @Option(
      names = "--well-cell",
      order = 7,
      paramLabel = "H",
      description =
          "Refine towards each well until its cell has this size (default: --cell over "
              + FINER
              + "; no refinement of --mesh).")
  private @Nullable Double wellCell;

  boolean isGiven() {
    return outline != null;
  }

  /**
   * The outline's mesh or else the given one, refined at the wells that are asked for by dimension.
   */
  Mesh mesh(Supplier<Mesh> given, IntFunction<List<Well>> wellsIn, DataOptions data) {
    if (outline == null && (cell != null || !lines.isEmpty())) {
      throw new InvalidInputException(
          "--cell and --line shape the mesh of an outline. Add --outline FILE, or leave them out.");
    }
    Double finest =
        wellCell == null ? null : Double.valueOf(Numbers.requirePositive("--well-cell", wellCell));
    Mesh mesh;
    if (outline == null) {
      mesh = given.get();
    } else {
      Outline site =
          withLines(
              OutlineFiles.read(outline, data.coordinateColumns(2), x -> x).withNamedSides(), data);
      double edge =
          cell == null ? Math.sqrt(site.area()) / ACROSS : Numbers.requirePositive("--cell", cell);
      finest = finest == null ? Double.valueOf(edge / FINER) : finest;
      mesh = site.mesh(edge);
    }
    List<Well> wells = finest == null ? List.of() : wellsIn.apply(mesh.gdim());
    if (wellCell != null && wells.isEmpty()) {
      throw new InvalidInputException(
          "--well-cell refines the mesh at the wells, but there is none. Give one, or leave it out.");
    }
    return finest == null || wells.isEmpty() ? mesh : Well.refineAround(wells, mesh, finest);
  }

  private Outline withLines(Outline plain, DataOptions data) {
    Outline site = plain;
    for (String text : lines) {
      String[] parts = text.split("=", 2);
      if (parts.length < 2 || parts[0].isBlank() || parts[1].isEmpty()) {
        throw InvalidInputException.of(
            "--line %s needs a tag's name and a file, as in --line river=river.csv.", text);
      }
      for (List<double[]> line :
          OutlineFiles.readLines(Path.of(parts[1]), data.coordinateColumns(2))) {
        site = site.withLine(parts[0].strip(), line);
      }
    }
    return site;
  }
}
