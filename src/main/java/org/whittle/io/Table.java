package org.whittle.io;

import java.io.Serializable;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Collections;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.whittle.core.InvalidInputException;
import org.whittle.io.Delimited.Row;
import org.whittle.io.internal.bytes.InputFiles;

/**
 * A table of measurements from a CSV or similar text file, or from an .xlsx workbook.
 *
 * <p>The encoding, the delimiter, the header's row and the decimal mark are found from the content.
 * What stays ambiguous is refused, with the row and the cause.
 */
public final class Table implements Serializable {
  private static final long serialVersionUID = 1;

  private final String file;
  private final char delimiter;
  private final boolean hasHeader;
  private final List<String> columns;
  private final List<Row> rows;

  Table(String file, byte[] bytes) {
    boolean zipped = bytes.length > 3 && bytes[0] == 'P' && bytes[1] == 'K' && bytes[2] == 3;
    Delimited delimited =
        zipped
            ? Workbooks.read(file, bytes)
            : Delimited.parse(file, InputFiles.decode(bytes, bytes.length));
    TableLayout layout = new TableLayout(file, delimited);
    this.file = file;
    this.delimiter = delimited.delimiter();
    this.hasHeader = layout.hasHeader();
    this.columns = layout.names();
    this.rows = layout.data();
  }

  public static Table read(Path path) {
    return InputFiles.read(path, in -> new Table(path.toString(), in.readAllBytes()));
  }

  /** The names as the header has them; "1", "2" and so on if there is no header. */
  public List<String> columns() {
    return columns;
  }

  public boolean hasHeader() {
    return hasHeader;
  }

  /** Whether a column has this name, regardless of case, spaces and underscores. */
  public boolean hasColumn(String name) {
    return matches(name).length > 0;
  }

  /**
   * The columns of one to three coordinates: those of the preferred names if it has them, or else
   * x, y and z, or with no header the first.
   */
  public List<String> coordinateColumns(List<String> preferred) {
    int dim = preferred.size();
    return Stream.of(
            preferred,
            List.of("x", "y", "z").subList(0, dim),
            List.of("1", "2", "3").subList(0, dim))
        .filter(names -> names.stream().allMatch(this::hasColumn))
        .findFirst()
        .orElse(preferred);
  }

  /** The number of data rows. Titles, comments, the header and empty rows do not count. */
  public int rowCount() {
    return rows.size();
  }

  /** Where the data row with this index, from 0, is in the file, as in "wells.csv, row 17". */
  public String where(int row) {
    return file + ", row " + rows.get(row).number();
  }

  /** A column's values, with NaN for missing ones. The name is matched as in {@link #hasColumn}. */
  public double[] numbers(String column) {
    int index = indexOf(column);
    Numeral[] kinds = rows.stream().map(row -> Numeral.of(row.cell(index))).toArray(Numeral[]::new);
    Set<Numeral> inColumn = EnumSet.noneOf(Numeral.class);
    Collections.addAll(inColumn, kinds);
    Map<Numeral, Character> marks = new EnumMap<>(Numeral.class);
    double[] values = new double[rows.size()];
    for (int r = 0; r < values.length; r++) {
      String cell = rows.get(r).cell(index);
      if (kinds[r] == Numeral.TEXT) {
        throw refusal(
            r, index, "is not a number. Correct it, or write NA if the value is missing.");
      }
      char mark = marks.computeIfAbsent(kinds[r], kind -> decimalMark(kind, inColumn));
      if (mark == '?') {
        throw refusal(
            r,
            index,
            "is ambiguous: its mark may start decimals or group thousands. Save the table with decimal points and without grouping.");
      }
      values[r] = kinds[r] == Numeral.MISSING ? Double.NaN : Numeral.value(cell, mark);
      if (Double.isInfinite(values[r])) {
        throw refusal(r, index, "is too large: numbers must be below 1e308.");
      }
    }
    return values;
  }

  /** A row's cells as they are written, one for each column. */
  public List<String> cells(int row) {
    return IntStream.range(0, columns.size()).mapToObj(rows.get(row)::cell).toList();
  }

  /** A column's cells as they are written, but empty where they mark a missing value. */
  public List<String> texts(String column) {
    int index = indexOf(column);
    return rows.stream()
        .map(row -> row.cell(index))
        .map(
            cell ->
                Numeral.of(cell) == Numeral.MISSING && !cell.equalsIgnoreCase("none") ? "" : cell)
        .toList();
  }

  /** Whether most of a column's cells that are not missing hold numbers. */
  public boolean isNumeric(String column) {
    int index = indexOf(column);
    return rows.stream()
            .map(row -> Numeral.of(row.cell(index)))
            .mapToInt(kind -> kind == Numeral.TEXT ? -1 : kind.isNumber() ? 1 : 0)
            .sum()
        >= 0;
  }

  @Override
  public String toString() {
    return file + " (" + rows.size() + " rows of " + String.join(", ", columns) + ")";
  }

  private char decimalMark(Numeral kind, Set<Numeral> inColumn) {
    return switch (kind) {
      case DECIMAL_COMMA, GROUPING_POINT -> ',';
      case EITHER_POINT, EITHER_COMMA -> resolve(kind == Numeral.EITHER_POINT, inColumn);
      default -> '.';
    };
  }

  /**
   * The decimal mark of a value like 1.234 or 1,234, or '?'. The mark groups only if its column
   * plainly groups with it elsewhere. It starts decimals if the column, or else the table, says so.
   */
  private char resolve(boolean point, Set<Numeral> inColumn) {
    char own = point ? '.' : ',';
    Set<Numeral> pointed = EnumSet.of(Numeral.DECIMAL_POINT, Numeral.GROUPING_COMMA);
    Set<Numeral> commaed = EnumSet.of(Numeral.DECIMAL_COMMA, Numeral.GROUPING_POINT);
    Set<Numeral> supporting = point ? pointed : commaed;
    Set<Numeral> opposing = point ? commaed : pointed;
    boolean supported = !Collections.disjoint(inColumn, supporting);
    if (!Collections.disjoint(inColumn, opposing)) {
      boolean groups = inColumn.contains(point ? Numeral.GROUPING_POINT : Numeral.GROUPING_COMMA);
      return groups && !supported ? (point ? ',' : '.') : '?';
    }
    if (supported || (point && delimiter == ',')) {
      return own;
    }
    Set<Numeral> inTable =
        rows.stream()
            .flatMap(row -> row.cells().stream())
            .map(Numeral::of)
            .collect(Collectors.toSet());
    boolean usual = point || delimiter == ';' || !Collections.disjoint(inTable, supporting);
    return usual && Collections.disjoint(inTable, opposing) ? own : '?';
  }

  private InvalidInputException refusal(int row, int column, String cause) {
    return InvalidInputException.of(
        "%s: %s in column %s %s",
        where(row),
        InputFiles.quote(rows.get(row).cell(column)),
        InputFiles.quote(columns.get(column)),
        cause);
  }

  private int indexOf(String name) {
    int[] found = matches(name);
    if (found.length == 0) {
      throw InvalidInputException.of(
          "%s has no column %s. %s%s.",
          file,
          InputFiles.quote(name),
          hasHeader ? "Its columns are " : "It has no header, so its columns are ",
          columns.stream().limit(50).map(InputFiles::quote).collect(Collectors.joining(", ")));
    } else if (found.length > 1) {
      throw InvalidInputException.of(
          "%s: columns %s and %s are both called %s. Rename one.",
          file, found[0] + 1, found[1] + 1, InputFiles.quote(name));
    }
    return found[0];
  }

  /** The columns with exactly this name, or else those with nearly this name. */
  private int[] matches(String name) {
    UnaryOperator<String> key =
        columns.contains(name)
            ? UnaryOperator.identity()
            : text ->
                Normalizer.normalize(text, Normalizer.Form.NFKC)
                    .replaceAll("[\\s_]", "")
                    .toLowerCase(Locale.ROOT);
    return IntStream.range(0, columns.size())
        .filter(k -> key.apply(columns.get(k)).equals(key.apply(name)))
        .toArray();
  }
}
