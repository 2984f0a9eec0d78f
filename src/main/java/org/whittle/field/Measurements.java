package org.whittle.field;

import java.io.Serializable;
import java.nio.DoubleBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.field.internal.kriging.Metric;
import org.whittle.field.internal.trend.Covariates;
import org.whittle.field.internal.trend.Design;
import org.whittle.io.Table;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/** Values of a field at points. Each knows where it came from, for messages. Immutable. */
public final class Measurements implements Serializable {
  private static final long serialVersionUID = 2;

  private final Sites sites;
  private final double[] values;
  private final @Nullable Trend trend;
  private final boolean lonLat;

  /** The middle of the box around the points. */
  private final double[] middle;

  private Measurements(Sites sites, double[] values, @Nullable Trend trend, boolean lonLat) {
    this.sites = sites;
    this.values = values;
    this.trend = trend;
    this.lonLat = lonLat;
    double[][] box = Metric.bounds(sites.points().toArray(double[][]::new));
    middle =
        IntStream.range(0, box[0].length).mapToDouble(k -> (box[0][k] + box[1][k]) / 2).toArray();
  }

  /** One value for each point. NaN is a missing value, whose point is skipped with a notice. */
  public static Measurements of(List<double[]> points, double[] values) {
    return of(Sites.of(points), values);
  }

  /** The same, at points that may have covariates. */
  public static Measurements of(Sites sites, double[] values) {
    if (sites.size() != values.length) {
      throw InvalidInputException.of(
          "There are %s points but %s values. Give one value for each point.",
          sites.size(), values.length);
    }
    return checked("The data", sites.labelled("Measurement "), values);
  }

  /**
   * Reads a table with one to three columns of coordinates. Rows with no value are skipped with a
   * notice.
   */
  public static Measurements read(Path path, List<String> coordinateColumns, String valueColumn) {
    return of(Table.read(path), path, coordinateColumns, valueColumn);
  }

  /**
   * From the table that was read from this path.
   *
   * @hidden
   */
  public static Measurements of(
      Table table, Path path, List<String> coordinateColumns, String valueColumn) {
    Set<String> used = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    for (String column :
        Stream.concat(coordinateColumns.stream(), Stream.of(valueColumn)).toList()) {
      if (!used.add(column)) {
        throw InvalidInputException.of(
            "%s: the column \"%s\" is named twice. Each coordinate and the value need their own.",
            path, column);
      }
    }
    return checked(path.toString(), Sites.of(table, coordinateColumns), table.numbers(valueColumn));
  }

  /**
   * The point in each row of a table.
   *
   * @hidden
   */
  public static List<double[]> points(Table table, List<String> coordinateColumns) {
    Sites sites = Sites.of(table, coordinateColumns);
    sites.require(coordinateColumns.size());
    return sites.points();
  }

  /**
   * Measurements whose mean follows a trend. Those that lack a covariate are skipped, with a
   * notice.
   */
  public Measurements withTrend(Trend value) {
    int[] complete = new Covariates(value, this).complete();
    if (complete.length == 0) {
      throw InvalidInputException.of(
          "No measurement has all the covariates of %s. Check the columns, and where the rasters lie.",
          value);
    }
    Measurements checked = new Measurements(sites, values, value, lonLat).select(complete);
    Design.require(checked);
    return checked;
  }

  /**
   * Takes the coordinates for longitude and latitude in degrees. Distances and ranges are then in
   * km. Across the date line, longitudes go on beyond 180.
   */
  public Measurements lonLat() {
    requireOnEarth(sites);
    double[] lons = sites.points().stream().mapToDouble(x -> (x[0] + 360) % 360).sorted().toArray();
    double gap = lons[0] + 360 - lons[lons.length - 1];
    double centre = (lons[0] + lons[lons.length - 1]) / 2;
    for (int i = 1; i < lons.length; i++) {
      if (lons[i] - lons[i - 1] > gap) {
        gap = lons[i] - lons[i - 1];
        centre = (lons[i] + lons[i - 1]) / 2 + 180;
      }
    }
    // Data that go round the globe, or that lie together as they are given, keep their longitudes.
    double kept =
        gap < 60 ? middle[0] : centre + 360 * Math.floor((middle[0] - centre) / 360 + 0.75);
    return new Measurements(sites.moved(x -> near(x, kept)), values, trend, true);
  }

  public boolean isLonLat() {
    return lonLat;
  }

  public Optional<Trend> trend() {
    return Optional.ofNullable(trend);
  }

  public Sites sites() {
    return sites;
  }

  /**
   * The point as these measurements would write it: a longitude moves to within 180 degrees of
   * theirs.
   */
  public double[] aligned(double[] point) {
    return lonLat ? near(point, middle[0]) : point;
  }

  /**
   * The ways to write a point.
   *
   * @hidden
   */
  public List<double[]> spellings(double[] x) {
    return lonLat
        ? List.of(x, new double[] {x[0] - 360, x[1]}, new double[] {x[0] + 360, x[1]})
        : List.of(x);
  }

  /**
   * @hidden
   */
  public double[] middle() {
    return middle.clone();
  }

  /** The natural logarithms of the values, which must be positive. */
  public Measurements log() {
    for (int i = 0; i < size(); i++) {
      if (values[i] <= 0) {
        throw InvalidInputException.of(
            "%s: the value %s has no logarithm. Correct it, write NA in its place, or leave out --log.",
            where(i), values[i]);
      }
    }
    return new Measurements(sites, Arrays.stream(values).map(Math::log).toArray(), trend, lonLat);
  }

  public int size() {
    return values.length;
  }

  /** The number of coordinates of a point. */
  public int dim() {
    return middle.length;
  }

  public List<double[]> points() {
    return sites.points();
  }

  public double[] values() {
    return values.clone();
  }

  /** Where a measurement came from, as in "wells.csv, row 17". */
  public String where(int index) {
    return sites.where(index);
  }

  @Override
  public String toString() {
    return size() + (size() == 1 ? " measurement" : " measurements");
  }

  /**
   * The matrix that evaluates a space's functions at the points.
   *
   * @hidden
   */
  public SparseMatrix evaluation(FunctionSpace space) {
    requireDim(space.mesh());
    requireInside(space.mesh(), points(), this::where);
    return space.evaluationAt(points());
  }

  void requireDim(Mesh mesh) {
    if (dim() != mesh.gdim()) {
      throw InvalidInputException.of(
          "The measurements have %s coordinates, but the mesh's points have %s. Name one column for each axis, with --x, --y and --z.",
          dim(), mesh.gdim());
    }
  }

  /**
   * Refuses points that lie outside the mesh, under the names that {@code where} gives their
   * indices.
   *
   * @hidden
   */
  public static void requireInside(Mesh mesh, List<double[]> points, IntFunction<String> where) {
    mesh.locator().locateAll(points, where);
  }

  /**
   * As they can stand without noise: a repeated measurement counts once, and two values at one
   * place are refused.
   */
  Measurements exact() {
    Collection<List<Integer>> places = byPlace();
    for (List<Integer> rows : places) {
      int first = rows.get(0);
      for (int i : rows) {
        if (values[i] != values[first]) {
          throw InvalidInputException.of(
              "%s and %s give the values %s and %s at one place, %s, which is impossible without noise. Give the measurements' standard deviation with --noise, or remove one.",
              where(first), where(i), values[first], values[i], sites.point(i));
        }
      }
    }
    return select(places.stream().mapToInt(rows -> rows.get(0)).toArray());
  }

  /**
   * The indices of the measurements at each distinct place.
   *
   * @hidden
   */
  public Collection<List<Integer>> byPlace() {
    return IntStream.range(0, size())
        .boxed()
        .collect(
            Collectors.groupingBy(
                i -> Arrays.stream(sites.point(i)).mapToObj(x -> x + 0.0).toList(),
                LinkedHashMap::new,
                Collectors.toList()))
        .values();
  }

  /** Without the rows that repeat an earlier one in place and value. */
  Measurements distinct() {
    Set<List<Object>> seen = new HashSet<>();
    return select(
        IntStream.range(0, size())
            .filter(i -> seen.add(List.of(DoubleBuffer.wrap(sites.point(i)), values[i])))
            .toArray());
  }

  /** How far a point lies outside a mesh. */
  double distance(Mesh mesh, double[] point) {
    return spellings(point).stream()
        .mapToDouble(
            x -> mesh.locator().find(x).isPresent() ? 0 : mesh.locator().nearest(x).distance())
        .min()
        .orElseThrow();
  }

  /**
   * Refuses targets that are not points like these.
   *
   * @hidden
   */
  public void requireLike(Sites targets) {
    targets.require(dim());
    if (lonLat) {
      requireOnEarth(targets);
    }
  }

  /**
   * Refuses targets at which the trend is not known.
   *
   * @hidden
   */
  public void requireCovariates(Sites targets) {
    if (targets.size() > 0) {
      new Design(this).at(targets, /* strict= */ true);
    }
  }

  /** On the sphere, an anisotropy's angle holds in the middle, and north turns away from there. */
  void requireOneNorth(boolean anisotropic) {
    if (anisotropic
        && lonLat
        && points().stream()
            .anyMatch(x -> Math.abs(x[0] - middle[0]) > 30 || Math.abs(x[1] - middle[1]) > 30)) {
      throw new InvalidInputException(
          "The measurements span over 60 degrees, so one angle of anisotropy means nothing among them. Leave it out, or project them.");
    }
  }

  private static void requireOnEarth(Sites sites) {
    for (int i = 0; i < sites.size(); i++) {
      double[] x = sites.point(i);
      if (x.length != 2 || Math.abs(x[0]) > 360 || Math.abs(x[1]) > 90) {
        throw InvalidInputException.of(
            "%s: %s is no longitude and latitude in degrees. Name the longitude with --x and the latitude with --y, or leave out --lonlat.",
            sites.where(i), x);
      }
    }
  }

  private static double[] near(double[] x, double lon) {
    return new double[] {x[0] + 360 * Math.rint((lon - x[0]) / 360), x[1]};
  }

  private Measurements select(int[] indices) {
    return new Measurements(
        sites.select(indices),
        Arrays.stream(indices).mapToDouble(i -> values[i]).toArray(),
        trend,
        lonLat);
  }

  private static Measurements checked(String source, Sites sites, double[] values) {
    int[] kept = IntStream.range(0, values.length).filter(i -> !Double.isNaN(values[i])).toArray();
    if (kept.length == 0) {
      throw new InvalidInputException(
          source + ": there is no row with a value. Give at least one measurement.");
    }
    Sites used = sites.select(kept);
    used.require(used.point(0).length);
    Arrays.stream(kept)
        .filter(i -> Double.isInfinite(values[i]))
        .forEach(i -> Numbers.requireFinite(sites.where(i) + ": the value", values[i]));
    int skipped = values.length - kept.length;
    if (skipped > 0) {
      Notices.say(
          source + ": skipped " + skipped + (skipped == 1 ? " row" : " rows") + " with no value.");
    }
    return new Measurements(
        used, Arrays.stream(kept).mapToDouble(i -> values[i]).toArray(), null, false);
  }
}
