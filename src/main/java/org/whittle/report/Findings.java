package org.whittle.report;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.whittle.form.FeFunction;
import org.whittle.io.FunctionFiles;
import org.whittle.report.internal.draw.Drawn;

/**
 * What an experiment found: text, tables and figures, in order. Immutable: each method returns a
 * longer one. A table is a list of records, whose components are its columns.
 */
public final class Findings {
  private final String title;
  private final List<Part> parts;

  private sealed interface Part {}

  private record Paragraph(String text) implements Part {}

  private record Command(String line) implements Part {}

  private record Rows(String name, RecordTable table) implements Part {}

  private record Cells(TextTable table) implements Part {}

  private record Figures(Map<String, Figure> byName) implements Part {}

  private record Functions(String name, Map<String, FeFunction> byName) implements Part {}

  private Findings(String title, List<Part> parts) {
    this.title = title;
    this.parts = parts;
  }

  /**
   * @hidden
   */
  public static Findings titled(String title) {
    return new Findings(title, List.of());
  }

  /**
   * @hidden
   */
  public Findings paragraph(String text) {
    return with(parts, new Paragraph(text));
  }

  /**
   * Adds rows of one record class, whose components are numbers or have a short text.
   *
   * @hidden
   */
  public Findings table(String name, List<? extends Record> records) {
    return data(name, records).cells(RecordTable.of(records).rounded());
  }

  /**
   * As {@link #table}, for rows too many to read: the text and the page leave them out.
   *
   * @hidden
   */
  public Findings data(String name, List<? extends Record> records) {
    return with(parts, new Rows(name, RecordTable.of(records)));
  }

  /** Adds a table that is only shown, and gets no file. */
  Findings cells(TextTable table) {
    return with(parts, new Cells(table));
  }

  /**
   * @hidden
   */
  public Findings figure(String name, Figure figure) {
    return figures(Map.of(name, figure));
  }

  /**
   * Adds figures in the map's order, beside any that came just before them.
   *
   * @hidden
   */
  public Findings figures(Map<String, ? extends Figure> byName) {
    Map<String, Figure> row = new LinkedHashMap<>();
    List<Part> before = parts;
    if (!parts.isEmpty() && parts.get(parts.size() - 1) instanceof Figures last) {
      row.putAll(last.byName());
      before = parts.subList(0, parts.size() - 1);
    }
    row.putAll(byName);
    return with(before, new Figures(row));
  }

  /** Adds functions on one mesh, which go into a file of their own. */
  Findings functions(String name, Map<String, FeFunction> byName) {
    return with(parts, new Functions(name, new LinkedHashMap<>(byName)));
  }

  /** With the command that made these findings at the top of the page. */
  public Findings withCommand(String line) {
    return new Findings(
        title, Stream.concat(Stream.of(new Command(line)), parts.stream()).toList());
  }

  /** The tables by name. Each row maps the columns' names to their values; NaN is a missing one. */
  public Map<String, List<Map<String, Object>>> tables() {
    Map<String, List<Map<String, Object>>> tables = new LinkedHashMap<>();
    for (Part part : parts) {
      if (part instanceof Rows rows) {
        tables.put(rows.name(), rows.table().rows());
      }
    }
    return tables;
  }

  /**
   * Writes NAME.csv for each table, NAME.png for each figure, NAME.vtu for any functions, and
   * report.html.
   */
  public void write(Path folder) {
    writeData(folder);
    Page page = Page.titled(title);
    Map<String, Figure> figures = new LinkedHashMap<>();
    for (Part part : parts) {
      if (part instanceof Paragraph paragraph) {
        page = page.paragraph(paragraph.text());
      } else if (part instanceof Command command) {
        page = page.code(command.line());
      } else if (part instanceof Cells cells) {
        page = page.table(cells.table().header(), cells.table().rows());
      } else if (part instanceof Figures row) {
        page = page.figures(Drawn.addAll(row.byName(), figures));
      }
    }
    Drawn.writeAll(folder, figures, page);
  }

  /**
   * Writes only the tables and the functions.
   *
   * @hidden
   */
  public void writeData(Path folder) {
    for (Part part : parts) {
      if (part instanceof Rows rows) {
        rows.table().writeCsv(folder.resolve(rows.name() + ".csv"));
      } else if (part instanceof Functions functions) {
        FunctionFiles.write(folder.resolve(functions.name() + ".vtu"), functions.byName());
      }
    }
  }

  /** The text and the tables, for a terminal. */
  @Override
  public String toString() {
    StringJoiner text = new StringJoiner("\n\n").add(title);
    for (Part part : parts) {
      if (part instanceof Paragraph paragraph) {
        text.add(paragraph.text().replaceAll("(.{1,100})(?: |$)", "$1\n").stripTrailing());
      } else if (part instanceof Cells cells) {
        text.add(cells.table().text());
      }
    }
    return text.toString();
  }

  private Findings with(List<Part> before, Part part) {
    return new Findings(title, Stream.concat(before.stream(), Stream.of(part)).toList());
  }
}
