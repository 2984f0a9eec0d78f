package org.whittle.field;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.io.Table;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/** Values of a field at points. Each knows where it came from, for messages. Immutable. */
public final class Measurements implements Serializable {
  private static final long serialVersionUID = 1;

  private final double[][] points;
  private final double[] values;
  private final String[] origins;

  private Measurements(double[][] points, double[] values, String[] origins) {
    this.points = points;
    this.values = values;
    this.origins = origins;
  }

  /** One value for each point. NaN is a missing value, whose point is skipped with a notice. */
  public static Measurements of(List<double[]> points, double[] values) {
    if (points.size() != values.length) {
      throw InvalidInputException.of(
          "There are %s points but %s values. Give one value for each point.",
          points.size(), values.length);
    }
    return checked(
        "The data",
        points.stream().map(double[]::clone).toArray(double[][]::new),
        values,
        i -> "Measurement " + i);
  }

  /**
   * Reads a table with one to three columns of coordinates. Rows with no value are skipped with a
   * notice.
   */
  public static Measurements read(Path path, List<String> coordinateColumns, String valueColumn) {
    Table table = Table.read(path);
    Set<String> used = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    for (String column :
        Stream.concat(coordinateColumns.stream(), Stream.of(valueColumn)).toList()) {
      if (!used.add(column)) {
        throw InvalidInputException.of(
            "%s: the column \"%s\" is named twice. Each coordinate and the value need their own.",
            path, column);
      }
    }
    return checked(
        path.toString(),
        coordinates(table, coordinateColumns),
        table.numbers(valueColumn),
        table::where);
  }

  /**
   * The point in each row of a table.
   *
   * @hidden
   */
  public static List<double[]> points(Table table, List<String> coordinateColumns) {
    double[][] points = coordinates(table, coordinateColumns);
    for (int i = 0; i < points.length; i++) {
      requirePoint(points[i], points[0].length, table.where(i));
    }
    return List.of(points);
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
    return new Measurements(points, Arrays.stream(values).map(Math::log).toArray(), origins);
  }

  public int size() {
    return values.length;
  }

  /** The number of coordinates of a point. */
  public int dim() {
    return points[0].length;
  }

  public List<double[]> points() {
    return Arrays.stream(points).map(double[]::clone).toList();
  }

  public double[] values() {
    return values.clone();
  }

  /** Where a measurement came from, as in "wells.csv, row 17". */
  public String where(int index) {
    return origins[index];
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
    Mesh mesh = space.mesh();
    if (dim() != mesh.gdim()) {
      throw InvalidInputException.of(
          "The measurements have %s coordinates, but the mesh's points have %s. Name one column for each axis, with --x, --y and --z.",
          dim(), mesh.gdim());
    }
    requireInside(mesh, List.of(points), this::where);
    return space.evaluationAt(List.of(points));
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
              where(first), where(i), values[first], values[i], points[i]);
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
                i -> Arrays.stream(points[i]).mapToObj(x -> x + 0.0).toList(),
                LinkedHashMap::new,
                Collectors.toList()))
        .values();
  }

  private Measurements select(int[] indices) {
    return new Measurements(
        Arrays.stream(indices).mapToObj(i -> points[i]).toArray(double[][]::new),
        Arrays.stream(indices).mapToDouble(i -> values[i]).toArray(),
        Arrays.stream(indices).mapToObj(i -> origins[i]).toArray(String[]::new));
  }

  private static Measurements checked(
      String source, double[][] points, double[] values, IntFunction<String> where) {
    int[] kept = IntStream.range(0, values.length).filter(i -> !Double.isNaN(values[i])).toArray();
    if (kept.length == 0) {
      throw new InvalidInputException(
          source + ": there is no row with a value. Give at least one measurement.");
    }
    for (int i : kept) {
      requirePoint(points[i], points[kept[0]].length, where.apply(i));
      Numbers.requireFinite(where.apply(i) + ": the value", values[i]);
    }
    int skipped = values.length - kept.length;
    if (skipped > 0) {
      Notices.say(
          source + ": skipped " + skipped + (skipped == 1 ? " row" : " rows") + " with no value.");
    }
    return new Measurements(
            points,
            values,
            IntStream.range(0, values.length).mapToObj(where).toArray(String[]::new))
        .select(kept);
  }

  private static double[][] coordinates(Table table, List<String> columns) {
    List<double[]> axes = columns.stream().map(table::numbers).toList();
    return IntStream.range(0, table.rowCount())
        .mapToObj(row -> axes.stream().mapToDouble(axis -> axis[row]).toArray())
        .toArray(double[][]::new);
  }

  static void requirePoint(double[] x, int dim, String where) {
    if (x.length != dim || dim < 1 || dim > 3) {
      throw InvalidInputException.of(
          "%s: the point has %s coordinates, but all points must have the same number, from 1 to 3.",
          where, x.length);
    }
    if (!Arrays.stream(x).allMatch(Double::isFinite)) {
      throw InvalidInputException.of(
          "%s: the point %s lacks a coordinate. Fill it in, or remove the row.", where, x);
    }
  }
}
