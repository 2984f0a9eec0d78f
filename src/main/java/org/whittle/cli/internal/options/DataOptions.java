package org.whittle.cli.internal.options;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.field.FieldModel;
import org.whittle.field.Measurements;
import org.whittle.io.Table;
import org.whittle.mesh.Mesh;
import picocli.CommandLine.Option;

/** The options that name a table of measurements and its columns. */
public final class DataOptions {
  @Option(
      names = "--data",
      order = 40,
      paramLabel = "CSV",
      description = "A table of measurements of the field.")
  private @Nullable Path data;

  @Option(
      names = "--x",
      order = 41,
      paramLabel = "COLUMN",
      description = "Its column of x (default: x).")
  private @Nullable String x;

  @Option(
      names = "--y",
      order = 42,
      paramLabel = "COLUMN",
      description = "Its column of y (default: y; none in 1D).")
  private @Nullable String y;

  @Option(
      names = "--z",
      order = 43,
      paramLabel = "COLUMN",
      description = "Its column of z (default: z with a mesh in 3D, and otherwise none).")
  private @Nullable String z;

  @Option(
      names = "--value",
      order = 44,
      paramLabel = "COLUMN",
      description = "Its column of values (default: value).")
  private @Nullable String value;

  @Option(names = "--log", order = 45, description = "Take the natural logarithm of the values.")
  public boolean log;

  @Option(
      names = "--noise",
      order = 46,
      paramLabel = "SD",
      description = "The standard deviation of a measurement's error, after --log (default: 0).")
  public @Nullable Double noise;

  /** The model given the measurements, or the model itself if there is no --data. */
  public FieldModel condition(FieldModel model, Mesh mesh) {
    if (data == null) {
      if (log || Stream.of(x, y, z, value, noise).anyMatch(Objects::nonNull)) {
        throw new InvalidInputException(
            "--x, --y, --z, --value, --log and --noise describe a table of measurements. Name it with --data.");
      }
      return model;
    }
    return model.given(
        read(dim(mesh)), noise == null ? 0 : Numbers.requireNonNegative("--noise", noise));
  }

  /** The measurements, with this many coordinates. */
  public Measurements read(int dim) {
    return read(path(), coordinateColumns(dim));
  }

  /** The measurements in a table that has the same column of values. */
  Measurements read(Path path, List<String> coordinateColumns) {
    Measurements measurements = Measurements.read(path, coordinateColumns, valueColumn());
    return log ? measurements.log() : measurements;
  }

  /** The number of coordinates on this mesh, with a notice if the table seems to have more. */
  public int dim(Mesh mesh) {
    int dim = mesh.gdim();
    if (dim < 3 && offers(Table.read(path()), Targets.AXES.get(dim))) {
      Notices.say(
          "%s: the column %s is ignored, since the mesh is in %sD.",
          path(), Targets.AXES.get(dim), dim);
    }
    return dim;
  }

  /** The number of coordinates where no mesh decides it. */
  public int dim() {
    if (z != null) {
      return 3;
    }
    Table table = Table.read(path());
    int dim = y != null || offers(table, "y") ? 2 : 1;
    boolean readable = coordinateColumns(dim).stream().allMatch(table::hasColumn);
    if (readable && (dim == 2 ? offers(table, "z") : table.columns().size() > 2)) {
      Notices.say(
          "%s: the points are taken in %sD, from %s. Name a further coordinate with %s",
          path(), dim, String.join(" and ", coordinateColumns(dim)), dim == 2 ? "--z." : "--y.");
    }
    return dim;
  }

  public List<String> coordinateColumns(int dim) {
    if ((z != null && dim < 3) || (y != null && dim < 2)) {
      throw new InvalidInputException(
          (z != null ? "--z" : "--y") + " has no meaning on a mesh in " + dim + "D. Leave it out.");
    }
    return List.of(x == null ? "x" : x, y == null ? "y" : y, z == null ? "z" : z).subList(0, dim);
  }

  public String valueColumn() {
    return value == null ? "value" : value;
  }

  private boolean offers(Table table, String axis) {
    return table.hasColumn(axis)
        && Stream.of(x, y, valueColumn()).noneMatch(axis::equalsIgnoreCase);
  }

  private Path path() {
    if (data == null) {
      throw new InvalidInputException(
          "No measurements are given. Name a table with --data, and its columns with --x, --y and --value.");
    }
    return data;
  }
}
