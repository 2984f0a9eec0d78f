package org.whittle.cli.internal.options;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.field.Sites;
import org.whittle.io.Table;

/**
 * The points of --at.
 *
 * @param table where they came from, if any are given
 * @param measured the table's values, after --log, with NaN where it has none
 */
@SuppressWarnings("ArrayRecordComponent")
public record Targets(Sites sites, @Nullable Table table, double[] measured) {
  public static final List<String> AXES = List.of("x", "y", "z");

  public static Targets read(@Nullable Path path, DataOptions data, int dim) {
    if (path == null) {
      return new Targets(Sites.of(List.of()), null, new double[0]);
    }
    Table table = Table.read(path);
    if (table.rowCount() == 0) {
      throw new InvalidInputException(
          path + " has no rows. Give a point in each, or leave out --at.");
    }
    Sites sites = Sites.of(table, table.coordinateColumns(data.coordinateColumns(dim)));
    double[] values =
        table.hasHeader() && table.hasColumn(data.valueColumn())
            ? table.numbers(data.valueColumn())
            : IntStream.range(0, sites.size()).mapToDouble(i -> Double.NaN).toArray();
    for (int i = 0; data.log && i < values.length; i++) {
      if (values[i] <= 0) {
        throw InvalidInputException.of(
            "%s: the value %s has no logarithm. Correct it, or write NA in its place.",
            table.where(i), values[i]);
      }
      values[i] = Math.log(values[i]);
    }
    return new Targets(sites, table, values);
  }

  public List<double[]> points() {
    return sites.points();
  }

  public boolean isMeasured() {
    return Arrays.stream(measured).anyMatch(Double::isFinite);
  }
}
