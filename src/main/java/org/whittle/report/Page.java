package org.whittle.report;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Parallel;
import org.whittle.io.AtomicFiles;
import org.whittle.report.internal.draw.Graphics;

/**
 * An immutable HTML page that needs no other file, and has no script: each method returns a longer
 * one. All text is escaped. A figure that cannot be drawn is replaced by a line that says why.
 */
public final class Page {
  private static final String STYLE =
      """
      body { font: 16px/1.55 system-ui, sans-serif; color: #222; background: #fff;
        max-width: 70rem; margin: 0 auto; padding: 1.5rem 1rem 4rem; }
      h1 { font-size: 1.7rem; line-height: 1.25; }
      h2 { font-size: 1.25rem; margin-top: 2.2rem; padding-bottom: .25rem; border-bottom: 1px solid #ddd; }
      p { max-width: 50rem; overflow-wrap: break-word; }
      pre { background: #f4f5f7; padding: .7rem 1rem; border-radius: 4px; font-size: .9rem;
        white-space: pre-wrap; overflow-wrap: anywhere; }
      .table { overflow-x: auto; margin: 1rem 0; }
      table { border-collapse: collapse; font-size: .93rem; font-variant-numeric: tabular-nums;
        border-top: 2px solid #222; border-bottom: 2px solid #222; }
      th, td { padding: .25rem .8rem; text-align: left; vertical-align: top; }
      th { border-bottom: 1px solid #222; }
      tbody tr:nth-child(even) { background: #f6f7f9; }
      .number { text-align: right; white-space: nowrap; }
      .figures { display: grid; gap: 1rem; align-items: start;
        grid-template-columns: repeat(auto-fit, minmax(min(100%, 26rem), 1fr)); }
      figure { margin: 0; break-inside: avoid; }
      img { width: 100%; max-width: 42rem; max-height: 38rem; object-fit: contain; }
      """;

  private static final String NUMBER = "[-−+]?[.\\d][-−+\\d.,eE%±()\\[\\] ]*|[-–]?|NaN";

  private final String title;
  private final List<Supplier<String>> parts;

  private Page(String title, List<Supplier<String>> parts) {
    this.title = title;
    this.parts = parts;
  }

  public static Page titled(String title) {
    return new Page(title, List.of());
  }

  public Page heading(String text) {
    return with(() -> element("h2", text));
  }

  public Page paragraph(String text) {
    return with(() -> element("p", text));
  }

  /** Text whose spaces and lines are kept. */
  public Page code(String text) {
    return with(() -> element("pre", text));
  }

  /** A table, whose columns of numbers are set to the right. An empty header is left out. */
  public Page table(List<String> header, List<List<String>> rows) {
    int columns = header.isEmpty() && !rows.isEmpty() ? rows.get(0).size() : header.size();
    for (List<String> row : rows) {
      if (row.size() != columns) {
        throw InvalidInputException.of(
            "The row %s has %s cells, but the table has %s columns.", row, row.size(), columns);
      }
    }
    IntPredicate numeric = column -> rows.stream().allMatch(row -> row.get(column).matches(NUMBER));
    List<String> classes =
        IntStream.range(0, columns)
            .mapToObj(column -> numeric.test(column) ? " class=\"number\"" : "")
            .toList();
    String html =
        "<div class=\"table\"><table>\n"
            + (header.isEmpty() ? "" : "<thead>" + row("th", header, classes) + "</thead>\n")
            + rows.stream()
                .map(row -> row("td", row, classes))
                .collect(Collectors.joining("\n", "<tbody>\n", "\n</tbody>"))
            + "</table></div>\n";
    return with(() -> html);
  }

  /** Figures side by side, as far as the window's width allows. They are drawn with the page. */
  public Page figures(List<? extends Figure> figures) {
    List<Figure> all = List.copyOf(figures);
    return with(
        () ->
            "<div class=\"figures\">\n"
                + String.join("", Parallel.map(all.size(), i -> figure(all.get(i))))
                + "</div>\n");
  }

  public String html() {
    return "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
        + "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
        + element("title", title)
        + ("<style>\n" + STYLE + "</style>\n</head>\n<body>\n")
        + element("h1", title)
        + parts.stream().map(Supplier::get).collect(Collectors.joining())
        + "</body>\n</html>\n";
  }

  /** Writes the file, whole or not at all. */
  public void write(Path path) {
    byte[] bytes = html().getBytes(StandardCharsets.UTF_8);
    AtomicFiles.write(path, out -> out.write(bytes));
  }

  private Page with(Supplier<String> part) {
    return new Page(title, Stream.concat(parts.stream(), Stream.of(part)).toList());
  }

  private static String figure(Figure figure) {
    try {
      String data = Base64.getEncoder().encodeToString(figure.png());
      return "<figure><img alt=\""
          + escape(figure.title())
          + "\" src=\"data:image/png;base64,"
          + data
          + "\">"
          + (Graphics.hasFonts() ? "" : element("figcaption", figure.title()))
          + "</figure>\n";
    } catch (RuntimeException | LinkageError | InternalError | OutOfMemoryError e) {
      String why = e instanceof ComputationException ? e.getMessage() : e.toString();
      Notices.say("A figure is left out. " + why);
      return element("p", "The figure \"" + figure.title() + "\" is left out. " + why);
    }
  }

  private static String row(String tag, List<String> cells, List<String> classes) {
    return IntStream.range(0, cells.size())
        .mapToObj(i -> "<" + tag + classes.get(i) + ">" + escape(cells.get(i)) + "</" + tag + ">")
        .collect(Collectors.joining("", "<tr>", "</tr>"));
  }

  private static String element(String tag, String text) {
    return "<" + tag + ">" + escape(text) + "</" + tag + ">\n";
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }
}
