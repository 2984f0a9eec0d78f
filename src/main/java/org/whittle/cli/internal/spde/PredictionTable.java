package org.whittle.cli.internal.spde;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.cli.internal.options.Targets;
import org.whittle.cli.internal.output.OutputFolder;
import org.whittle.field.Kriging;
import org.whittle.io.CsvFiles;
import org.whittle.io.Table;

/**
 * Predictions as rows: the coordinates, the results, the residuals, and then the input's own
 * columns.
 */
final class PredictionTable {
  private final Map<String, IntFunction<@Nullable Object>> columns = new LinkedHashMap<>();
  private final int size;

  PredictionTable(List<double[]> points) {
    size = points.size();
    for (int k = 0; size > 0 && k < points.get(0).length; k++) {
      int axis = k;
      add(Targets.AXES.get(axis), i -> points.get(i)[axis]);
    }
  }

  /** NaN is an empty cell. */
  PredictionTable add(String name, IntToDoubleFunction number) {
    columns.put(
        name,
        i -> {
          double value = number.applyAsDouble(i);
          return Double.isNaN(value) ? null : value;
        });
    return this;
  }

  /** The observed value less the mean, and that over its standard deviation with the noise. */
  PredictionTable addResiduals(
      double[] observed, List<Kriging.Prediction> predictions, double noise) {
    IntToDoubleFunction residual = i -> observed[i] - predictions.get(i).mean();
    return add("residual", residual)
        .add("zscore", i -> residual.applyAsDouble(i) / Math.hypot(predictions.get(i).sd(), noise));
  }

  /** A name that is taken gets "input_" in front, unless its column is the same coordinate. */
  void addInput(Table table, List<String> axes) {
    for (int k = 0; k < table.columns().size(); k++) {
      String name = table.columns().get(k);
      int axis = Targets.AXES.indexOf(name.toLowerCase(Locale.ROOT));
      boolean coordinate =
          table.hasHeader()
              ? axis >= 0 && axis < axes.size() && axes.get(axis).equalsIgnoreCase(name)
              : axes.contains(name);
      if (!coordinate) {
        int column = k;
        while (name.isEmpty() || columns.keySet().stream().anyMatch(name::equalsIgnoreCase)) {
          name = "input_" + name;
        }
        columns.put(name, i -> table.cells(i).get(column));
      }
    }
  }

  List<Map<String, @Nullable Object>> rows() {
    return IntStream.range(0, size).mapToObj(this::row).toList();
  }

  void write(OutputFolder folder, String name) {
    Iterable<List<?>> rows =
        () ->
            IntStream.range(0, size)
                .<List<?>>mapToObj(i -> new ArrayList<>(row(i).values()))
                .iterator();
    folder.write(path -> CsvFiles.write(path.resolve(name), List.copyOf(columns.keySet()), rows));
  }

  private Map<String, @Nullable Object> row(int index) {
    Map<String, @Nullable Object> cells = new LinkedHashMap<>();
    columns.forEach((name, cell) -> cells.put(name, cell.apply(index)));
    return cells;
  }
}
