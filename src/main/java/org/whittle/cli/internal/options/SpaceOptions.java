package org.whittle.cli.internal.options;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.form.Expr;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshSource;
import org.whittle.space.FunctionSpace;
import picocli.CommandLine.Option;

/** The options that choose a mesh and one space on it. */
public final class SpaceOptions {
  public static final String MESH =
      "A mesh file, exact:FILE for its curved or tensor cells, or interval:N, square:N, cube:N, quads:N or hexes:N";
  static final String FAMILY = "The element family (default: P, or KMV with --lumped).";

  @Option(
      names = "--mesh",
      order = 1,
      paramLabel = "MESH",
      description = MESH + " (default: square:64).")
  private String mesh = "square:64";

  @Option(names = "--family", order = 2, paramLabel = "ID", description = FAMILY)
  private @Nullable String family;

  @Option(
      names = "--degree",
      order = 3,
      paramLabel = "P",
      description = "The element degree (default: 1).")
  private int degree = 1;

  private @Nullable Mesh opened;

  Mesh mesh() {
    if (opened == null) {
      opened = MeshSource.open(mesh);
    }
    return opened;
  }

  public FunctionSpace space(boolean lumped) {
    return space(mesh(), lumped);
  }

  FunctionSpace space(Mesh on, boolean lumped) {
    return FunctionSpace.of(on, family != null ? family : lumped ? "KMV" : "P", degree);
  }

  /** Parses an option's formula. A fault names the option. */
  public static Expr formula(String option, String text, Mesh mesh) {
    try {
      return Expr.of(mesh, text, Map.of());
    } catch (InvalidInputException e) {
      throw new InvalidInputException(option + ": " + e.getMessage(), e);
    }
  }
}
