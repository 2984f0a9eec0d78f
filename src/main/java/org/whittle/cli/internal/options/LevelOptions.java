package org.whittle.cli.internal.options;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import picocli.CommandLine.Option;

/** The options that choose a series of refined meshes, and the elements on them. */
public final class LevelOptions {
  @Option(
      names = "--mesh",
      order = 1,
      paramLabel = "MESH",
      description = SpaceOptions.MESH + " (default: ${DEFAULT-VALUE}).")
  public String mesh;

  @Option(
      names = "--family",
      order = 2,
      paramLabel = "ID",
      description = "The element family (default: P).")
  public String family = "P";

  @Option(
      names = "--levels",
      order = 4,
      paramLabel = "A..B",
      description = "The levels to measure (default: as suits the mesh).")
  public @Nullable String levels;

  public LevelOptions(String mesh) {
    this.mesh = mesh;
  }

  public static int[] range(String option, String text) {
    if (!text.matches("\\d{1,4}\\.\\.\\d{1,4}")) {
      throw new InvalidInputException(
          option + " is \"" + text + "\", but takes two levels, as in " + option + " 1..4.");
    }
    return Arrays.stream(text.split("\\.\\.", -1)).mapToInt(Integer::parseInt).toArray();
  }
}
