package org.whittle.cli.internal.options;

import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.io.OutlineFiles;
import org.whittle.mesh.MeshSource;
import org.whittle.mesh.Outline;
import org.whittle.space.FunctionSpace;
import picocli.CommandLine.Option;

/** The options that say where to krige: on a mesh, inside an outline, or else around the points. */
public final class SiteOptions {
  @Option(
      names = "--mesh",
      order = 1,
      paramLabel = "MESH",
      description = SpaceOptions.MESH + " (default: one that suits the points and the range).")
  private @Nullable String mesh;

  @Option(names = "--family", order = 2, paramLabel = "ID", description = SpaceOptions.FAMILY)
  private @Nullable String family;

  @Option(
      names = "--degree",
      order = 3,
      paramLabel = "P",
      description = "The element degree on --mesh (default: 1).")
  private int degree = 1;

  @Option(
      names = "--outline",
      order = 4,
      paramLabel = "FILE",
      description =
          "The site to map, in place of a box around the points: GeoJSON, WKT, or a table of its corners in order.")
  private @Nullable Path outline;

  /** The space on the given mesh, if there is one. */
  public @Nullable FunctionSpace space(boolean lumped) {
    if (mesh == null && (family != null || degree != 1)) {
      throw new InvalidInputException(
          "The default mesh is made for linear elements. Give --mesh too, or leave out --family and --degree.");
    }
    if (mesh != null && outline != null) {
      throw new InvalidInputException(
          "--mesh and --outline each say where to krige. Give only one of them.");
    }
    return mesh == null
        ? null
        : FunctionSpace.of(
            MeshSource.open(mesh), family != null ? family : lumped ? "KMV" : "P", degree);
  }

  public @Nullable Outline outline(List<String> columns, UnaryOperator<double[]> aligned) {
    if (outline == null) {
      return null;
    }
    if (columns.size() != 2) {
      throw InvalidInputException.of(
          "--outline needs measurements with 2 coordinates, but these have %s. Give --mesh instead.",
          columns.size());
    }
    return OutlineFiles.read(outline, columns, aligned);
  }
}
