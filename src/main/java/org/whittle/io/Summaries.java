package org.whittle.io;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.whittle.core.Notices;
import org.whittle.io.Delimited.Row;
import org.whittle.io.internal.bytes.InputFiles;

/**
 * Finds the rows that sum up a table: a block at its foot or head, and subtotals. A row's label and
 * its values are both evidence. Neither need settle it, as a well can be called Max and the centre
 * of a grid is the mean of its other points. A doubtful row stays, with a notice.
 */
final class Summaries {
  private static final int MAX_BLOCK = 12;
  private static final int MAX_MISSES = 20;
  private static final int SAMPLE_ROWS = 500;

  /** Below this chance, values do not equal a statistic by accident. */
  private static final double UNLIKELY = 1e-4;

  /** Labels such as B or W-17, but not n, which heads a count. */
  private static final Pattern SERIAL = Pattern.compile("(?s)[A-Za-z&&[^n]]|.*\\d.*");

  private enum Verdict {
    DATA,
    DOUBTFUL,
    /** A summary if it stands beside another. */
    LIKELY,
    SUMMARY
  }

  private record Finding(Verdict verdict, Optional<Statistic> statistic, boolean oddLabel) {}

  private final String file;
  private final List<Row> rows;
  private final int[] numeric;

  /** For each column of numbers, its decimal mark. */
  private final char[] marks;

  /** Whole columns are parsed on demand, as the first usually rules a statistic out. */
  private final Map<Integer, double[]> parsed = new HashMap<>();

  /** Each row's first text. */
  private final List<String> labels;

  private final BitSet skipped = new BitSet();
  private final BitSet doubtful = new BitSet();

  /** The rows that were last compared with, and the columns' values in them, made on demand. */
  private int[] compared = new int[0];

  private final Map<Integer, DescriptiveStatistics> columns = new HashMap<>();

  private Summaries(String file, List<Row> rows, int[] numeric) {
    this.file = file;
    this.rows = rows;
    this.numeric = numeric;
    marks = new char[numeric.length];
    for (int k = 0; k < numeric.length; k++) {
      marks[k] = decimalMark(numeric[k]);
    }
    labels = IntStream.range(0, rows.size()).mapToObj(this::label).toList();
  }

  /** The rows that are not summaries, given the columns of numbers. */
  static List<Row> without(String file, List<Row> rows, int[] numeric) {
    if (rows.size() < 2) {
      return rows;
    }
    Summaries table = new Summaries(file, rows, numeric);
    table.subtotals();
    table.block(true);
    table.block(false);
    table.report();
    return Arrays.stream(table.kept()).mapToObj(rows::get).toList();
  }

  /** Skips the rows with a summary's word that sum up the group of rows above them. */
  private void subtotals() {
    int start = 0;
    int end = 0;
    for (int row = 1, misses = 0; row < rows.size() && misses < MAX_MISSES; row++) {
      boolean follows = skipped.get(row - 1);
      end = follows ? end : row;
      if (!labels.get(row).isEmpty() && SummaryWords.occursIn(labels.get(row))) {
        Finding finding = judge(row, IntStream.range(start, end).toArray());
        if (finding.verdict == Verdict.SUMMARY && finding.statistic.isPresent()) {
          skipped.set(row);
          continue;
        }
        misses++;
        doubtful.set(row);
      }
      start = follows ? row : start;
    }
  }

  /** Skips the longest block of summaries at one end of the table. */
  private void block(boolean atFoot) {
    int[] kept = kept();
    int[] order =
        IntStream.range(0, kept.length).map(k -> kept[atFoot ? k : kept.length - 1 - k]).toArray();
    for (int size = Math.min(MAX_BLOCK, order.length - 1); size > 0; size--) {
      int[] body = Arrays.copyOf(order, order.length - size);
      boolean supported = atFoot && skipped.nextSetBit(body[body.length - 1]) >= 0;
      Set<Statistic> seen = EnumSet.noneOf(Statistic.class);
      int k = body.length;
      for (; k < order.length; k++) {
        Finding finding = judge(order[k], body);
        // Below a summary, an odd label is enough: it may head a skewness or a note.
        if (finding.verdict.compareTo(Verdict.LIKELY) < 0
            && !(atFoot && supported && finding.oddLabel)) {
          break;
        }
        finding.statistic.ifPresent(seen::add);
        supported |= finding.verdict == Verdict.SUMMARY || seen.size() > 1;
      }
      if (k == order.length && supported) {
        Arrays.stream(order, body.length, order.length).forEach(skipped::set);
        return;
      }
    }
  }

  private Finding judge(int row, int[] body) {
    String label = labels.get(row);
    int[] filled = IntStream.range(0, numeric.length).filter(k -> has(k, row)).toArray();
    boolean sparse = filled.length < numeric.length;
    boolean leads = sparse || label.equals(rows.get(row).cell(0));
    // A word that other rows have too is a category, as in a column of grades.
    boolean fresh = Arrays.stream(body).noneMatch(other -> labels.get(other).equals(label));
    boolean worded = fresh && SummaryWords.occursIn(label);
    boolean odd =
        fresh
            && !isSerial(label)
            && (label.isEmpty()
                || Arrays.stream(body)
                    .allMatch(other -> labels.get(other).isEmpty() || isSerial(labels.get(other))));
    Optional<Statistic> found =
        Arrays.stream(Statistic.values())
            .filter(s -> worded || (body.length >= 3 && (fresh || !s.isCommon())))
            .filter(s -> filled.length > 0 && matches(row, filled, s, body))
            .findFirst();
    Verdict verdict = Verdict.DATA;
    if (worded
        && ((found.isPresent() && body.length > 1) || (leads && SummaryWords.isSure(label)))) {
      verdict = Verdict.SUMMARY;
    } else if (worded && leads && SummaryWords.isPossible(label)) {
      verdict = odd ? Verdict.LIKELY : Verdict.DOUBTFUL;
    } else if (!label.isEmpty() && labels.indexOf(label) != labels.lastIndexOf(label)) {
      // Rows that share a label are a group of data, whatever their values.
      verdict = Verdict.DATA;
    } else if (found.isPresent() && odd) {
      boolean headed = sparse && label.equals(rows.get(row).cell(0));
      boolean enough = filled.length >= (found.get().isCommon() ? 3 : headed ? 1 : 2);
      verdict = enough ? Verdict.SUMMARY : Verdict.LIKELY;
    } else if (found.isPresent() && filled.length >= 3) {
      verdict = byValues(row, filled, found.get(), body);
    }
    return new Finding(verdict, found, odd);
  }

  /** For a row that equals a statistic, but is labelled like the others or not at all. */
  private Verdict byValues(int row, int[] filled, Statistic statistic, int[] body) {
    double chance = 1;
    boolean exact = true;
    for (int k : filled) {
      DescriptiveStatistics column = column(k, body);
      chance *= Math.min(1, lastPlace(k, row) / Statistic.RANGE.of(column));
      exact &= Math.abs(value(k, row) - statistic.of(column)) <= 1e-12 * Math.abs(value(k, row));
    }
    String label = labels.get(row);
    if (!(exact || chance < UNLIKELY)) {
      return Verdict.DATA;
    } else if (isSerial(label)) {
      return statistic.isCommon() ? Verdict.DATA : Verdict.DOUBTFUL;
    }
    // With no label, the exact centre of a symmetric design must not pass for a summary.
    boolean telling =
        !label.isEmpty() || (chance < UNLIKELY && !(exact && statistic == Statistic.MEAN));
    return telling && !statistic.isCommon() ? Verdict.SUMMARY : Verdict.LIKELY;
  }

  private boolean matches(int row, int[] filled, Statistic statistic, int[] body) {
    return Arrays.stream(filled)
        .allMatch(
            k ->
                Math.abs(value(k, row) - statistic.of(column(k, body)))
                    <= 0.5 * lastPlace(k, row) + 1e-12 * Math.abs(value(k, row)));
  }

  private DescriptiveStatistics column(int k, int[] body) {
    if (body != compared) {
      compared = body;
      columns.clear();
    }
    double[] all =
        parsed.computeIfAbsent(
            k, unused -> IntStream.range(0, rows.size()).mapToDouble(r -> value(k, r)).toArray());
    return columns.computeIfAbsent(
        k,
        unused ->
            new DescriptiveStatistics(
                Arrays.stream(body).mapToDouble(r -> all[r]).filter(Double::isFinite).toArray()));
  }

  private void report() {
    if (!skipped.isEmpty()) {
      int count = skipped.cardinality();
      Notices.say(
          file
              + ", "
              + skipped.stream()
                  .limit(MAX_BLOCK)
                  .mapToObj(row -> "row " + rows.get(row).number())
                  .collect(Collectors.joining(", "))
              + (count > MAX_BLOCK ? " and " + (count - MAX_BLOCK) + " more" : "")
              + (count == 1 ? " is taken for a summary" : " are taken for summaries")
              + " of the others, and skipped.");
    }
    doubtful.set(last());
    doubtful.andNot(skipped);
    for (int row : doubtful.stream().toArray()) {
      Finding finding = judge(row, Arrays.stream(kept()).filter(other -> other != row).toArray());
      if (finding.verdict != Verdict.DATA) {
        Notices.say(
            "%s, row %s%s, and is kept. If it is a summary, remove it.",
            file,
            rows.get(row).number(),
            finding
                .statistic
                .map(s -> " equals the " + s.label + " of the others")
                .orElse(" is labelled " + InputFiles.quote(labels.get(row))));
        return;
      }
    }
  }

  private int last() {
    return skipped.previousClearBit(rows.size() - 1);
  }

  private int[] kept() {
    return IntStream.range(0, rows.size()).filter(row -> !skipped.get(row)).toArray();
  }

  private boolean has(int k, int row) {
    return Double.isFinite(value(k, row));
  }

  private static boolean isSerial(String label) {
    return SERIAL.matcher(label).matches();
  }

  private String label(int row) {
    List<String> cells = rows.get(row).cells();
    for (int column = 0; column < cells.size(); column++) {
      String cell = cells.get(column);
      if ((Arrays.binarySearch(numeric, column) < 0 || !endsInDigit(cell))
          && Numeral.of(cell) == Numeral.TEXT) {
        return cell;
      }
    }
    return "";
  }

  /** The unit of a value's last written digit. */
  private double lastPlace(int k, int row) {
    try {
      return new BigDecimal(Numeral.plain(rows.get(row).cell(numeric[k]), marks[k]))
          .ulp()
          .doubleValue();
    } catch (NumberFormatException e) {
      return 0;
    }
  }

  private char decimalMark(int column) {
    Set<Numeral> kinds = EnumSet.noneOf(Numeral.class);
    IntStream.range(Math.max(0, rows.size() - SAMPLE_ROWS), rows.size())
        .forEach(row -> kinds.add(Numeral.of(rows.get(row).cell(column))));
    boolean point =
        !Collections.disjoint(kinds, Set.of(Numeral.DECIMAL_POINT, Numeral.GROUPING_COMMA));
    boolean comma =
        !Collections.disjoint(
            kinds, Set.of(Numeral.DECIMAL_COMMA, Numeral.GROUPING_POINT, Numeral.EITHER_COMMA));
    return comma && !point ? ',' : '.';
  }

  /** NaN for a cell that is not a number. Asking {@link Numeral#of} first would take longer. */
  private double value(int k, int row) {
    String cell = rows.get(row).cell(numeric[k]);
    try {
      return endsInDigit(cell) ? Numeral.value(cell, marks[k]) : Double.NaN;
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }

  private static boolean endsInDigit(String cell) {
    return !cell.isEmpty() && Character.isDigit(cell.charAt(cell.length() - 1));
  }
}
