package org.whittle.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.whittle.core.Numbers;
import org.whittle.study.Comparison;
import org.whittle.study.StudyResult;
import org.whittle.study.StudyResult.Rate;

/** A study's rates as text cells: one row for each quantity, alpha and degree. */
record RateTable(List<String> header, List<List<String>> rows) {
  static RateTable of(StudyResult result) {
    List<Comparison> comparisons =
        result.rates().stream().map(Rate::comparison).distinct().toList();
    List<String> header = new ArrayList<>(List.of("quantity", "alpha", "degree", "theory"));
    comparisons.forEach(comparison -> header.add(comparison.toString()));
    Map<List<String>, Map<Comparison, String>> cells = new LinkedHashMap<>();
    for (Rate rate :
        result.rates().stream()
            .sorted(Comparator.comparing(Rate::quantity).thenComparingInt(Rate::degree))
            .toList()) {
      List<String> key =
          List.of(
              name(rate.quantity()),
              Numbers.format(rate.alpha()),
              Integer.toString(rate.degree()),
              decimal(rate.theory()));
      String interval =
          Double.isNaN(rate.low() + rate.high())
              ? ""
              : String.format(Locale.ROOT, " [%.3f, %.3f]", rate.low(), rate.high());
      cells
          .computeIfAbsent(key, unused -> new EnumMap<>(Comparison.class))
          .put(
              rate.comparison(),
              Double.isNaN(rate.rate())
                  ? "-"
                  : String.format(Locale.ROOT, "%.3f", rate.rate()) + interval);
    }
    List<List<String>> rows = new ArrayList<>();
    cells.forEach(
        (key, rates) ->
            rows.add(
                Stream.concat(
                        key.stream(), comparisons.stream().map(c -> rates.getOrDefault(c, "-")))
                    .toList()));
    return new RateTable(header, rows);
  }

  static String name(String quantity) {
    return quantity + (quantity.equals("field") ? " T" : " u");
  }

  static String decimal(double rate) {
    return String.format(Locale.ROOT, "%.2f", rate);
  }

  /** Aligned columns. */
  String text() {
    List<List<String>> lines = Stream.concat(Stream.of(header), rows.stream()).toList();
    int[] widths =
        IntStream.range(0, header.size())
            .map(i -> lines.stream().mapToInt(line -> line.get(i).length()).max().orElse(0))
            .toArray();
    return lines.stream()
        .map(
            line ->
                IntStream.range(0, widths.length)
                    .mapToObj(i -> line.get(i) + " ".repeat(widths[i] - line.get(i).length()))
                    .collect(Collectors.joining("  "))
                    .stripTrailing())
        .collect(Collectors.joining("\n"));
  }
}
