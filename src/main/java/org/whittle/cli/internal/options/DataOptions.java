package org.whittle.cli.internal.options;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.field.FieldModel;
import org.whittle.field.Measurements;
import org.whittle.field.Trend;
import org.whittle.io.Raster;
import org.whittle.io.Table;
import org.whittle.mesh.Mesh;
import picocli.CommandLine.Option;

/** The options that name a table of measurements and its columns. */
public final class DataOptions {
  private static final String LONGITUDE = "(?i)(decimal)?_?(lon|long|lng|longitude)([_ .(].*)?";
  private static final String LATITUDE = "(?i)(decimal)?_?(lat|latitude)([_ .(].*)?";

  @Option(
      names = "--data",
      order = 40,
      paramLabel = "CSV",
      description = "A table of measurements of the field: CSV or .xlsx.")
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

  @Option(
      names = "--trend",
      order = 47,
      paramLabel = "TERM",
      description =
          "A term of the mean, whose coefficient is estimated: a formula in x, y, z and the table's columns, a column of categories, factor(COLUMN), or a raster's file. 1 is the constant alone. Repeatable.")
  private List<String> terms = new ArrayList<>();

  @Option(
      names = "--covariate",
      order = 48,
      paramLabel = "NAME=RASTER",
      description =
          "A GeoTIFF or ESRI ASCII raster that --trend can use under this name. Repeatable.")
  private List<String> covariates = new ArrayList<>();

  private @Nullable Table table;

  /** The model given the measurements, or the model itself if there is no --data. */
  public FieldModel condition(FieldModel model, Mesh mesh) {
    if (data == null) {
      if (log
          || Stream.of(x, y, z, value, noise).anyMatch(Objects::nonNull)
          || hasTrend()
          || !covariates.isEmpty()) {
        throw new InvalidInputException(
            "--x, --y, --z, --value, --log, --noise, --trend and --covariate describe a table of measurements. Name it with --data.");
      }
      return model;
    }
    return model.given(
        read(dim(mesh), false), noise == null ? 0 : Numbers.requireNonNegative("--noise", noise));
  }

  /** The measurements, with this many coordinates and with their trend. */
  public Measurements read(int dim, boolean lonLat) {
    List<String> columns = coordinateColumns(dim);
    Measurements all = Measurements.of(table(), path(), columns, valueColumn());
    if (!lonLat
        && dim == 2
        && columns.stream().allMatch(name -> name.matches(LONGITUDE + "|" + LATITUDE))) {
      Notices.say(
          "The columns %s and %s look like longitude and latitude, but are taken as a plane, with distances in degrees. With krige --lonlat they lie on the sphere, with distances in km.",
          columns.get(0), columns.get(1));
    } else if (lonLat && columns.get(0).matches(LATITUDE)) {
      throw InvalidInputException.of(
          "With --lonlat, --x names the longitude, not %s. Swap --x and --y.", columns.get(0));
    }
    Measurements placed = lonLat ? all.lonLat() : all;
    Measurements scaled = log ? placed.log() : placed;
    if (!hasTrend() && !covariates.isEmpty()) {
      throw new InvalidInputException(
          "--covariate only names a raster. Use it in a term, as in --trend NAME.");
    }
    return hasTrend() ? scaled.withTrend(trend()) : scaled;
  }

  public boolean hasTrend() {
    return !terms.isEmpty();
  }

  /** Unless they are named, takes the columns that look like longitude and latitude. */
  public void preferLonLat() {
    x =
        x != null
            ? x
            : table().columns().stream()
                .filter(name -> name.matches(LONGITUDE))
                .findFirst()
                .orElse(null);
    y =
        y != null
            ? y
            : table().columns().stream()
                .filter(name -> name.matches(LATITUDE))
                .findFirst()
                .orElse(null);
  }

  private Trend trend() {
    Trend trend = Trend.of(terms.toArray(String[]::new));
    for (String term : trend.terms()) {
      if (term.matches("(?i).*\\.(tiff?|asc)(\\.gz)?")) {
        trend = trend.withRaster(term, Raster.read(Path.of(term)));
      }
    }
    for (String covariate : covariates) {
      String[] parts = covariate.split("=", 2);
      if (parts.length < 2
          || parts[0].isBlank()
          || Targets.AXES.contains(parts[0])
          || trend.raster(parts[0]).isPresent()) {
        throw InvalidInputException.of(
            "--covariate %s must be NAME=RASTER, with a name that is given once and is not x, y or z.",
            covariate);
      }
      trend = trend.withRaster(parts[0].strip(), Raster.read(Path.of(parts[1])));
    }
    return trend;
  }

  private Table table() {
    if (table == null) {
      table = Table.read(path());
    }
    return table;
  }

  /** The number of coordinates on this mesh, with a notice if the table seems to have more. */
  public int dim(Mesh mesh) {
    int dim = mesh.gdim();
    if (dim < 3 && offers(table(), Targets.AXES.get(dim))) {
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
    Table table = table();
    int dim = y != null || offers(table, "y") ? 2 : 1;
    boolean readable = coordinateColumns(dim).stream().allMatch(table::hasColumn);
    if (readable && (dim == 2 ? offers(table, "z") : table.columns().size() > 2 && !hasTrend())) {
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
