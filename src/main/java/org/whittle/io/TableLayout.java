package org.whittle.io;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.io.Delimited.Row;

/**
 * Tells a table's header and data from the titles and comments around them. The header is the row,
 * above the first complete row of numbers, with the most text in the columns of numbers.
 */
final class TableLayout {
  private static final int SAMPLE_ROWS = 500;

  private final char delimiter;
  private final int[] numeric;
  private final List<String> names = new ArrayList<>();
  private final List<Row> data;
  private final boolean hasHeader;

  TableLayout(String file, Delimited table) {
    List<Row> rows = table.rows();
    if (rows.isEmpty()) {
      throw new InvalidInputException(file + " is empty.");
    }
    delimiter = table.delimiter();
    List<Row> sample = rows.subList(0, Math.min(rows.size(), SAMPLE_ROWS));
    numeric = numericColumns(sample);
    int header = header(sample);
    hasHeader = header >= 0;
    Stream<Row> body = rows.stream().skip(header + 1L).filter(row -> !isComment(row));
    List<Row> below =
        (hasHeader
                ? body
                : body.dropWhile(
                    row ->
                        2 * count(row, Numeral::isNumber) < numeric.length
                            && count(row, Numeral.TEXT::equals) > 0))
            .toList();
    data = Summaries.without(file, withoutUnits(file, below), numeric);
    if (hasHeader) {
      names.addAll(uncommented(rows.get(header)).cells());
      names.replaceAll(name -> name.replaceFirst("^'(?=[=+@-])", ""));
      if (delimiter != ','
          && !data.isEmpty()
          && data.stream().allMatch(row -> row.width() == names.size() + 1)) {
        Notices.say(
            file
                + " has one name fewer than columns, so its first column is taken for row names, as R writes them.");
        names.add(0, "");
      }
    } else {
      IntStream.rangeClosed(
              1,
              data.isEmpty() ? 0 : Math.max(data.get(0).width(), numeric[numeric.length - 1] + 1))
          .forEach(k -> names.add(Integer.toString(k)));
    }
    while (!names.isEmpty() && names.get(names.size() - 1).isEmpty()) {
      names.remove(names.size() - 1);
    }
    data.forEach(row -> requireFit(file, row));
  }

  List<String> names() {
    return List.copyOf(names);
  }

  List<Row> data() {
    return data;
  }

  boolean hasHeader() {
    return hasHeader;
  }

  private List<Row> withoutUnits(String file, List<Row> rows) {
    if (numeric.length < 2 || rows.size() < 2 || count(rows.get(0), Numeral::isNumber) > 0) {
      return rows;
    }
    Notices.say(
        "%s, row %s has no numbers. It is taken for units, and skipped.",
        file, rows.get(0).number());
    return rows.subList(1, rows.size());
  }

  private void requireFit(String file, Row row) {
    if (row.width() > names.size() || (delimiter == ' ' && row.width() < names.size())) {
      throw InvalidInputException.of(
          "%s, row %s: there are %s values, but the table has %s columns. %s",
          file,
          row.number(),
          row.width(),
          names.size(),
          switch (delimiter) {
            case ',' ->
                "If numbers have decimal commas, or text has commas, separate the columns with semicolons.";
            case ' ' ->
                "Write NA for a missing value, and put text with spaces in quotation marks.";
            default -> "Give every column a name.";
          });
    }
  }

  /** The columns with more numbers than text, from the first row that has a number on. */
  private static int[] numericColumns(List<Row> rows) {
    int[] balance = new int[rows.stream().mapToInt(Row::width).max().orElse(0)];
    int weight = 0;
    for (Row row : rows) {
      // Later rows weigh more, so that a long title cannot outvote a short table.
      weight += weight > 0 || row.cells().stream().anyMatch(c -> Numeral.of(c).isNumber()) ? 1 : 0;
      for (int column = 0; column < row.width() && !row.cell(0).startsWith("# "); column++) {
        Numeral kind = Numeral.of(row.cell(column));
        balance[column] += kind.isNumber() ? 2 * weight : kind == Numeral.TEXT ? -weight : 0;
      }
    }
    return IntStream.range(0, balance.length).filter(column -> balance[column] > 0).toArray();
  }

  /** The header's index, or -1. */
  private int header(List<Row> rows) {
    if (numeric.length == 0) {
      return rows.indexOf(Collections.max(rows, Comparator.comparingInt(Row::width)));
    }
    int best = -1;
    long most = numeric.length / 2 + 1L;
    for (int k = 0;
        k < rows.size()
            && (isComment(rows.get(k)) || count(rows.get(k), Numeral::isNumber) < numeric.length);
        k++) {
      Row row = uncommented(rows.get(k));
      long texts = count(row, Numeral.TEXT::equals);
      // A first column of row numbers has no name.
      if (texts > 0 && numeric[0] == 0 && row.cell(0).isEmpty()) {
        texts++;
      }
      // Of equals the lower wins, as titles are above; but units, repeated or bracketed, are below.
      boolean namesLike =
          !isComment(rows.get(k))
              && Set.copyOf(row.cells()).size() >= row.width()
              && !row.cell(numeric[0]).matches("[(\\[].*");
      if (texts > most || (texts == most && (best < 0 || namesLike || isComment(rows.get(best))))) {
        best = k;
        most = texts;
      }
    }
    return best;
  }

  private long count(Row row, Predicate<Numeral> kind) {
    return Arrays.stream(numeric).filter(column -> kind.test(Numeral.of(row.cell(column)))).count();
  }

  /** A first cell such as "#12" or "#N/A" does not make a comment of a row of numbers. */
  private boolean isComment(Row row) {
    String first = row.cell(0);
    return first.startsWith("```")
        || (first.startsWith("#")
            && (first.equals("#")
                || first.startsWith("# ")
                || (Numeral.of(first) == Numeral.TEXT && count(row, Numeral::isNumber) == 0)));
  }

  /** NumPy writes its header as a comment. */
  private Row uncommented(Row row) {
    List<String> cells = new ArrayList<>(row.cells());
    if (delimiter == ' ' && cells.get(0).equals("#")) {
      cells.remove(0);
    } else {
      cells.set(0, cells.get(0).replaceFirst("^#\\s*(?=.)", ""));
    }
    return new Row(row.number(), cells);
  }
}
