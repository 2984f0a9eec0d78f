package org.whittle.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.whittle.core.InvalidInputException;

/** Text cut into rows of trimmed cells, at the delimiter that turns the most of it into numbers. */
record Delimited(char delimiter, List<Row> rows) {
  /** In order of preference. The last stands for a single column. */
  private static final String DELIMITERS = "\t;|, \0";

  private static final int SAMPLE_ROWS = 500;

  /** A row that is not empty, with the number that a spreadsheet gives it. */
  record Row(long number, List<String> cells) {
    String cell(int column) {
      return column < cells.size() ? cells.get(column) : "";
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
          file + " is not text. If it is a spreadsheet, save it as CSV.");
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
      throw new InvalidInputException(
          file
              + ", row "
              + unclosed
              + ": a quotation mark opens a cell and never closes. Close or remove it.");
    }
    return new Delimited(best, rows);
  }

  /** The share of the digits that end up in numbers; then, the share of rows that are cut. */
  private static double score(List<Row> rows, char delimiter) {
    double inNumbers = 0;
    double total = 1;
    double cut = 0;
    for (Row row : rows) {
      cut += row.cells.size() > 1 ? 1 : 0;
      for (String cell : row.cells) {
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
                    .map(String::strip)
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
