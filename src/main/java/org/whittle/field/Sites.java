package org.whittle.field;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.io.Table;

/** Points, with the covariates that a {@link Trend} needs there. Immutable. */
public final class Sites implements Serializable {
  private static final long serialVersionUID = 1;

  private final double[][] points;

  /** Each point's row in the table and in the given covariates. */
  private final int[] rows;

  private String label = "Target ";
  private @Nullable Table table;
  private List<String> axes = List.of();
  private final Map<String, double[]> numbers = new HashMap<>();
  private final Map<String, List<String>> categories = new HashMap<>();

  private Sites(double[][] points, int[] rows) {
    this.points = points;
    this.rows = rows;
  }

  public static Sites of(List<double[]> points) {
    return new Sites(
        points.stream().map(double[]::clone).toArray(double[][]::new),
        IntStream.range(0, points.size()).toArray());
  }

  /** A table's rows. Its other columns are the covariates. */
  public static Sites of(Table table, List<String> coordinateColumns) {
    List<double[]> columns = coordinateColumns.stream().map(table::numbers).toList();
    Sites sites =
        of(
            IntStream.range(0, table.rowCount())
                .mapToObj(row -> columns.stream().mapToDouble(axis -> axis[row]).toArray())
                .toList());
    sites.table = table;
    sites.axes = List.copyOf(coordinateColumns);
    return sites;
  }

  /** With a covariate's value at each point; NaN is a missing one. */
  public Sites withCovariate(String name, double[] values) {
    double[] byRow = new double[room(name, values.length)];
    IntStream.range(0, size()).forEach(i -> byRow[rows[i]] = values[i]);
    Sites copy = moved(x -> x);
    copy.categories.remove(name);
    copy.numbers.put(name, byRow);
    return copy;
  }

  /** With each point's category; an empty text is a missing one. */
  public Sites withCategories(String name, List<String> values) {
    List<String> byRow = new ArrayList<>(Collections.nCopies(room(name, values.size()), ""));
    IntStream.range(0, size()).forEach(i -> byRow.set(rows[i], values.get(i)));
    Sites copy = moved(x -> x);
    copy.numbers.remove(name);
    copy.categories.put(name, byRow);
    return copy;
  }

  public int size() {
    return points.length;
  }

  public List<double[]> points() {
    return Arrays.stream(points).map(double[]::clone).toList();
  }

  /** Where a point came from, as in "wells.csv, row 17". */
  public String where(int index) {
    return table == null ? label + rows[index] : table.where(rows[index]);
  }

  /**
   * The names of the coordinates' columns, if they came from a table.
   *
   * @hidden
   */
  public List<String> axes() {
    return axes;
  }

  /**
   * @hidden
   */
  public boolean has(String name) {
    return numbers.containsKey(name)
        || categories.containsKey(name)
        || (table != null && table.hasColumn(name));
  }

  /**
   * @hidden
   */
  public boolean isNumeric(String name) {
    return numbers.containsKey(name) || (!categories.containsKey(name) && table().isNumeric(name));
  }

  /**
   * @hidden
   */
  public double[] numbers(String name) {
    if (categories.containsKey(name)) {
      throw InvalidInputException.of("%s holds categories, so it must be a term of its own.", name);
    }
    double[] all = numbers.containsKey(name) ? numbers.get(name) : table().numbers(name);
    return Arrays.stream(rows).mapToDouble(row -> all[row]).toArray();
  }

  /**
   * @hidden
   */
  public List<String> categories(String name) {
    List<String> all = categories.containsKey(name) ? categories.get(name) : table().texts(name);
    return Arrays.stream(rows).mapToObj(all::get).toList();
  }

  double[] point(int index) {
    return points[index];
  }

  Sites labelled(String name) {
    Sites copy = moved(x -> x);
    copy.label = name;
    return copy;
  }

  Sites moved(UnaryOperator<double[]> move) {
    return like(Arrays.stream(points).map(move).toArray(double[][]::new), rows);
  }

  Sites select(int[] indices) {
    return like(
        Arrays.stream(indices).mapToObj(i -> points[i]).toArray(double[][]::new),
        Arrays.stream(indices).map(i -> rows[i]).toArray());
  }

  /** Refuses a point that has not this many finite coordinates. */
  void require(int dim) {
    for (int i = 0; i < size(); i++) {
      if (points[i].length != dim || dim < 1 || dim > 3) {
        throw InvalidInputException.of(
            "%s: the point has %s coordinates, but all points must have the same number, from 1 to 3.",
            where(i), points[i].length);
      } else if (!Arrays.stream(points[i]).allMatch(Double::isFinite)) {
        throw InvalidInputException.of(
            "%s: the point %s lacks a coordinate. Fill it in, or remove the row.",
            where(i), points[i]);
      }
    }
  }

  private Sites like(double[][] newPoints, int[] newRows) {
    Sites copy = new Sites(newPoints, newRows);
    copy.label = label;
    copy.table = table;
    copy.axes = axes;
    copy.numbers.putAll(numbers);
    copy.categories.putAll(categories);
    return copy;
  }

  private Table table() {
    return Objects.requireNonNull(table);
  }

  private int room(String name, int count) {
    if (count != size()) {
      throw InvalidInputException.of(
          "There are %s points but %s values of %s. Give one for each point.", size(), count, name);
    }
    return Arrays.stream(rows).max().orElse(-1) + 1;
  }
}
