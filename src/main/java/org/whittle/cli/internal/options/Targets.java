package org.whittle.cli.internal.options;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.field.Measurements;
import org.whittle.io.Table;

/**
 * The points of --at.
 *
 * @param where names the row of each
 * @param measured the values that the table holds at them, if any
 */
public record Targets(
    List<double[]> points, IntFunction<String> where, @Nullable Measurements measured) {
  public static final List<String> AXES = List.of("x", "y", "z");

  public static Targets read(@Nullable Path path, DataOptions data, int dim) {
    if (path == null) {
      return new Targets(List.of(), String::valueOf, null);
    }
    Table table = Table.read(path);
    if (table.rowCount() == 0) {
      throw new InvalidInputException(
          path + " has no rows. Give a point in each, or leave out --at.");
    }
    List<String> columns = table.coordinateColumns(data.coordinateColumns(dim));
    boolean measured =
        table.hasHeader()
            && table.hasColumn(data.valueColumn())
            && Arrays.stream(table.numbers(data.valueColumn())).anyMatch(Double::isFinite);
    return new Targets(
        Measurements.points(table, columns),
        table::where,
        measured ? data.read(path, columns) : null);
  }
}
