package org.whittle.report;

import java.lang.reflect.RecordComponent;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.whittle.core.ComputationException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.form.FeFunction;
import org.whittle.io.CsvFiles;
import org.whittle.io.FunctionFiles;

/**
 * What an experiment found: text, tables and figures, in order. Immutable: each method returns a
 * longer one. A table is a list of records, whose components are its columns.
 */
public final class Findings {
  private static final Double MISSING = Double.NaN;

  private final String title;
  private final List<Part> parts;

  private sealed interface Part {}

  private record Paragraph(String text) implements Part {}

  private record Rows(String name, List<? extends Record> records, boolean shown) implements Part {}

  private record Figures(Map<String, Figure> byName) implements Part {}

  private record Functions(String name, Map<String, FeFunction> byName) implements Part {}

  private Findings(String title, List<Part> parts) {
    this.title = title;
    this.parts = parts;
  }

  static Findings titled(String title) {
    return new Findings(title, List.of());
  }

  Findings paragraph(String text) {
    return with(parts, new Paragraph(text));
  }

  /** Adds rows of one record class, whose components are numbers or have a short text. */
  Findings table(String name, List<? extends Record> records) {
    return with(parts, new Rows(name, List.copyOf(records), true));
  }

  /** As {@link #table}, for rows too many to read: the text and the page leave them out. */
  Findings data(String name, List<? extends Record> records) {
    return with(parts, new Rows(name, List.copyOf(records), false));
  }

  /** Adds a figure, beside any that came just before it. */
  Findings figure(String name, Figure figure) {
    Map<String, Figure> row = new LinkedHashMap<>();
    List<Part> before = parts;
    if (!parts.isEmpty() && parts.get(parts.size() - 1) instanceof Figures last) {
      row.putAll(last.byName());
      before = parts.subList(0, parts.size() - 1);
    }
    row.put(name, figure);
    return with(before, new Figures(row));
  }

  /** Adds functions on one mesh, which go into a file of their own. */
  Findings functions(String name, Map<String, FeFunction> byName) {
    return with(parts, new Functions(name, new LinkedHashMap<>(byName)));
  }

  /** The tables by name. Each row maps the columns' names to their values; NaN is a missing one. */
  public Map<String, List<Map<String, Object>>> tables() {
    Map<String, List<Map<String, Object>>> tables = new LinkedHashMap<>();
    for (Part part : parts) {
      if (part instanceof Rows rows) {
        tables.put(rows.name(), rows.records().stream().map(Findings::cells).toList());
      }
    }
    return tables;
  }

  /**
   * Writes NAME.csv for each table, NAME.png for each figure, NAME.vtu for any functions, and
   * report.html.
   */
  public void write(Path folder) {
    tables().forEach((name, rows) -> writeCsv(folder.resolve(name + ".csv"), rows));
    Page page = Page.titled(title);
    for (Part part : parts) {
      if (part instanceof Paragraph paragraph) {
        page = page.paragraph(paragraph.text());
      } else if (part instanceof Rows rows && rows.shown()) {
        List<List<String>> lines = lines(rows);
        page = page.table(lines.get(0), lines.subList(1, lines.size()));
      } else if (part instanceof Figures figures) {
        figures
            .byName()
            .forEach((name, figure) -> writeFigure(folder.resolve(name + ".png"), figure));
        page = page.figures(List.copyOf(figures.byName().values()));
      } else if (part instanceof Functions functions) {
        FunctionFiles.write(folder.resolve(functions.name() + ".vtu"), functions.byName());
      }
    }
    page.write(folder.resolve("report.html"));
  }

  /** The text and the tables, for a terminal. */
  @Override
  public String toString() {
    StringJoiner text = new StringJoiner("\n\n").add(title);
    for (Part part : parts) {
      if (part instanceof Paragraph paragraph) {
        text.add(paragraph.text().replaceAll("(.{1,100})(?: |$)", "$1\n").stripTrailing());
      } else if (part instanceof Rows rows && rows.shown()) {
        text.add(aligned(lines(rows)));
      }
    }
    return text.toString();
  }

  private Findings with(List<Part> before, Part part) {
    return new Findings(title, Stream.concat(before.stream(), Stream.of(part)).toList());
  }

  private static Map<String, Object> cells(Record row) {
    Map<String, Object> cells = new LinkedHashMap<>();
    for (RecordComponent component : row.getClass().getRecordComponents()) {
      try {
        cells.put(component.getName(), component.getAccessor().invoke(row));
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException("Cannot read " + component + ".", e);
      }
    }
    return cells;
  }

  /** The header in words, and then the rounded rows, without the columns that have no value. */
  private static List<List<String>> lines(Rows rows) {
    List<Map<String, Object>> cells = rows.records().stream().map(Findings::cells).toList();
    List<String> columns =
        cells.get(0).keySet().stream()
            .filter(name -> cells.stream().anyMatch(row -> !MISSING.equals(row.get(name))))
            .toList();
    List<List<String>> lines = new ArrayList<>();
    lines.add(columns.stream().map(Findings::inWords).toList());
    cells.forEach(row -> lines.add(columns.stream().map(row::get).map(Findings::rounded).toList()));
    return lines;
  }

  private static String inWords(String camelCase) {
    return camelCase.replaceAll("[A-Z]|(?<=[a-z]{2})[0-9]+", " $0").toLowerCase(Locale.ROOT);
  }

  private static String rounded(Object value) {
    return value instanceof Double number
        ? number.isNaN() ? "-" : Numbers.format(number, 4)
        : value.toString();
  }

  private static String aligned(List<List<String>> lines) {
    int[] widths =
        IntStream.range(0, lines.get(0).size())
            .map(c -> lines.stream().mapToInt(line -> line.get(c).length()).max().orElseThrow())
            .toArray();
    return lines.stream()
        .map(
            line ->
                IntStream.range(0, widths.length)
                    .mapToObj(c -> line.get(c) + " ".repeat(widths[c] - line.get(c).length()))
                    .collect(Collectors.joining("  "))
                    .stripTrailing())
        .collect(Collectors.joining("\n"));
  }

  private static void writeCsv(Path path, List<Map<String, Object>> rows) {
    CsvFiles.write(
        path,
        List.copyOf(rows.get(0).keySet()),
        rows.stream()
            .map(
                row ->
                    row.values().stream().map(value -> value.equals(MISSING) ? "" : value).toList())
            .toList());
  }

  private static void writeFigure(Path path, Figure figure) {
    try {
      figure.write(path);
    } catch (ComputationException e) {
      Notices.say("A figure is left out. " + e.getMessage());
    }
  }
}
