package org.whittle.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.whittle.core.Numbers;
import org.whittle.study.Comparison;
import org.whittle.study.StudyResult;
import org.whittle.study.StudyResult.Rate;

/** A study's rates as text cells: one row for each quantity, alpha and degree. */
final class RateTable {
  private RateTable() {}

  static TextTable of(StudyResult result) {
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
    return new TextTable(header, rows);
  }

  private static String name(String quantity) {
    return quantity + (quantity.equals("field") ? " T" : " u");
  }

  static String decimal(double rate) {
    return String.format(Locale.ROOT, "%.2f", rate);
  }
}
