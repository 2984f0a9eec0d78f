package org.whittle.io;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.whittle.core.InvalidInputException;

/** Text cut into rows of trimmed cells, at the delimiter that turns the most of it into numbers. */
record Delimited(char delimiter, List<Row> rows) {
  /** In order of preference. The last stands for a single column. */
  private static final String DELIMITERS = "\t;|, \0";

  private static final int SAMPLE_ROWS = 500;
  private static final Pattern BREAK = Pattern.compile("\r\n?|\n");

  /** A row that is not empty, with the number that a spreadsheet gives it. */
  record Row(long number, List<String> cells) implements Serializable {
    String cell(int column) {
      return column < cells.size() ? cells.get(column) : "";
    }

    /** Cells of several lines keep their outer line breaks until they have been checked. */
    private Row stripped() {
      for (String cell : cells) {
        if (hasBreak(cell)) {
          return new Row(number, cells.stream().map(String::strip).toList());
        }
      }
      return this;
    }

    /** The number of cells up to the last that is not empty. */
    int width() {
      int width = cells.size();
      while (width > 0 && cells.get(width - 1).isEmpty()) {
        width--;
      }
      return width;
    }
  }

  static Delimited parse(String file, String content) {
    if (content.indexOf('\0') >= 0) {
      throw new InvalidInputException(
          file + " is not text. If it is a spreadsheet, save it as .xlsx or as CSV.");
    }
    String text =
        content
            .replace('\u00a0', ' ')
            .replace('\u202f', ' ')
            .replace('\u2009', ' ')
            .replace("\u200b", "")
            .replace("\ufeff", "")
            .replace("\u001a", "");
    char best = ',';
    double bestScore = -1;
    for (int k = 0; k < DELIMITERS.length(); k++) {
      List<Row> sample = new ArrayList<>();
      cut(text, DELIMITERS.charAt(k), SAMPLE_ROWS, sample);
      double score = score(sample, DELIMITERS.charAt(k));
      if (score > bestScore) {
        best = DELIMITERS.charAt(k);
        bestScore = score;
      }
    }
    List<Row> rows = new ArrayList<>();
    long unclosed = cut(text, best, Integer.MAX_VALUE, rows);
    if (unclosed > 0) {
      throw InvalidInputException.of(
          "%s, row %s: a quotation mark opens a cell and never closes. Close or remove it.",
          file, unclosed);
    }
    requireNoStrayQuote(file, rows, best);
    rows.replaceAll(Row::stripped);
    rows.removeIf(row -> row.width() == 0);
    return new Delimited(best, rows);
  }

  /**
   * A stray quotation mark, or a ditto mark, that a later one closes is sound CSV. It shows by what
   * the cell swallows: rows of numbers, or nothing but the delimiter.
   */
  private static void requireNoStrayQuote(String file, List<Row> rows, char delimiter) {
    int widest = rows.stream().mapToInt(row -> row.cells.size()).max().orElse(0);
    long breaksAbove = 0;
    for (Row row : rows) {
      for (String cell : row.cells) {
        long line = row.number + breaksAbove;
        int breaks = hasBreak(cell) ? BREAK.split(cell, -1).length - 1 : 0;
        if (breaks > 0
            ? holdsRows(cell, row, delimiter)
            : row.cells.size() < widest && cell.equals(String.valueOf(delimiter))) {
          throw InvalidInputException.of(
              "%s, line %s: a quotation mark opens a cell that swallows %s. Remove the mark, or write out what it stands for.",
              file, line, breaks > 0 ? "the rows up to line " + (line + breaks) : "the next one");
        }
        breaksAbove += breaks;
      }
    }
  }

  /** A note of several lines has fewer delimiters than a row, or fewer numbers between them. */
  private static boolean holdsRows(String cell, Row row, char delimiter) {
    List<String> parts = parts(cell, delimiter);
    long inside = parts.stream().filter(part -> Numeral.of(part).isNumber()).count();
    long outside = row.cells.stream().filter(part -> Numeral.of(part).isNumber()).count();
    return inside > 0
        && (parts.size() > row.width() ? 2 * inside >= outside : inside >= Math.max(2, outside));
  }

  private static boolean hasBreak(String cell) {
    return cell.indexOf('\n') >= 0 || cell.indexOf('\r') >= 0;
  }

  /** What a cell of several lines would be without its quotation marks. */
  private static List<String> parts(String cell, char delimiter) {
    return Arrays.stream(BREAK.split(cell, -1))
        .flatMap(line -> Arrays.stream(line.split(Pattern.quote(String.valueOf(delimiter)), -1)))
        .map(String::strip)
        .toList();
  }

  /** The share of the digits that end up in numbers; then, the share of rows that are cut. */
  private static double score(List<Row> rows, char delimiter) {
    double inNumbers = 0;
    double total = 1;
    double cut = 0;
    for (Row row : rows) {
      cut += row.cells.size() > 1 ? 1 : 0;
      for (String cell :
          row.cells.stream()
              .flatMap(c -> (hasBreak(c) ? parts(c, delimiter) : List.of(c)).stream())
              .toList()) {
        long digits = cell.chars().filter(Character::isDigit).count();
        total += (double) digits;
        inNumbers += Numeral.of(cell).isNumber() ? (double) digits : 0;
      }
    }
    double shareCut = cut / Math.max(1, rows.size());
    // Spaces also cut dates and tabbed tables into numbers, and "100 200" is also one number.
    double weight = delimiter == ' ' ? 0.6 * shareCut : delimiter == '\0' ? 0.4 : 1;
    return cut == 0 && delimiter != '\0' ? -1 : weight * (inNumbers / total + 1e-6 * shareCut);
  }

  /** Adds the rows, and returns the number of one with an unclosed quotation, or else 0. */
  private static long cut(String text, char delimiter, int limit, List<Row> rows) {
    CSVFormat format =
        CSVFormat.RFC4180
            .builder()
            .setDelimiter(delimiter)
            .setIgnoreSurroundingSpaces(delimiter != ' ')
            .setTrailingData(true)
            .get();
    long number = 0;
    try (CSVParser parser =
        CSVParser.parse(delimiter == ' ' ? text.replace('\t', ' ') : text, format)) {
      for (Iterator<CSVRecord> records = parser.iterator();
          rows.size() < limit && records.hasNext(); ) {
        Row row =
            new Row(
                ++number,
                records.next().stream()
                    .map(cell -> hasBreak(cell) ? cell : cell.strip())
                    .filter(cell -> delimiter != ' ' || !cell.isEmpty())
                    .toList());
        if (row.width() > 0) {
          rows.add(row);
        }
      }
      return 0;
    } catch (IOException | UncheckedIOException e) {
      return number + 1;
    }
  }
}
