package org.whittle.report;

import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.whittle.core.Numbers;
import org.whittle.io.CsvFiles;

/**
 * One or more records of one class as a table, with a column for each component. NaN is a missing
 * value.
 */
record RecordTable(List<Map<String, Object>> rows) {
  private static final Double MISSING = Double.NaN;

  static RecordTable of(List<? extends Record> records) {
    return new RecordTable(records.stream().map(RecordTable::cells).toList());
  }

  /** The header in words and the values rounded, without the columns that have no value. */
  TextTable rounded() {
    List<String> columns =
        names().stream()
            .filter(name -> rows.stream().anyMatch(row -> !MISSING.equals(row.get(name))))
            .toList();
    return new TextTable(
        columns.stream().map(RecordTable::inWords).toList(),
        rows.stream()
            .map(row -> columns.stream().map(row::get).map(RecordTable::brief).toList())
            .toList());
  }

  /** With every digit, and an empty cell for a missing value. */
  void writeCsv(Path path) {
    CsvFiles.write(
        path,
        names(),
        rows.stream()
            .map(
                row ->
                    row.values().stream().map(value -> value.equals(MISSING) ? "" : value).toList())
            .toList());
  }

  private static String brief(Object value) {
    return value instanceof Double number
        ? number.isNaN() ? "-" : Numbers.format(number, 4)
        : value.toString();
  }

  private List<String> names() {
    return List.copyOf(rows.get(0).keySet());
  }

  private static Map<String, Object> cells(Record row) {
    Map<String, Object> cells = new LinkedHashMap<>();
    for (RecordComponent component : row.getClass().getRecordComponents()) {
      try {
        Method accessor = component.getAccessor();
        accessor.setAccessible(true);
        cells.put(component.getName(), accessor.invoke(row));
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException("Cannot read " + component + ".", e);
      }
    }
    return Collections.unmodifiableMap(cells);
  }

  private static String inWords(String camelCase) {
    return camelCase.replaceAll("[A-Z]|(?<=[a-z]{2})[0-9]+", " $0").toLowerCase(Locale.ROOT);
  }
}
