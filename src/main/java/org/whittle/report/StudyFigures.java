package org.whittle.report;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.whittle.core.Numbers;
import org.whittle.form.FeFunction;
import org.whittle.report.internal.draw.Canvas;
import org.whittle.report.internal.draw.Pen;
import org.whittle.study.Comparison;
import org.whittle.study.StudyResult;
import org.whittle.study.StudyResult.Case;
import org.whittle.study.StudyResult.Rate;
import org.whittle.study.StudyResult.StrongError;

/** The figures of a study's report, by the names of their files. */
final class StudyFigures {
  /** The normal quantile of a two-sided 95% interval. */
  private static final double Z = 1.96;

  private StudyFigures() {}

  /** One plot for each degree and quantity, with a curve for each alpha. */
  static Map<String, Figure> errors(StudyResult result, Comparison comparison) {
    Map<String, List<Rate>> groups =
        result.rates().stream()
            .filter(rate -> rate.comparison() == comparison)
            .sorted(Comparator.comparingInt(Rate::degree).thenComparing(Rate::quantity))
            .collect(
                Collectors.groupingBy(
                    rate ->
                        "errors-" + rate.quantity() + "-" + comparison + "-degree-" + rate.degree(),
                    LinkedHashMap::new,
                    Collectors.toList()));
    Map<String, Figure> figures = new LinkedHashMap<>();
    groups.forEach((name, rates) -> figures.put(name, errors(result, rates)));
    return figures;
  }

  /** The first sample for each alpha, at the highest degree. */
  static Map<String, Figure> samples(StudyResult result) {
    int degree = result.cases().stream().mapToInt(Case::degree).max().orElse(0);
    Map<String, Figure> figures = new LinkedHashMap<>();
    Map<String, Map<String, FeFunction>> paths = new LinkedHashMap<>();
    for (Case shown : result.cases()) {
      for (String quantity : List.of("field", "solution")) {
        List<FeFunction> samples = quantity.equals("field") ? shown.fields() : shown.solutions();
        if (shown.degree() != degree || samples.isEmpty()) {
          continue;
        }
        if (result.mesh().gdim() == 1) {
          paths
              .computeIfAbsent(quantity, unused -> new LinkedHashMap<>())
              .put(label(shown.alpha()), samples.get(0));
        } else {
          figures.put(
              "sample-" + quantity + "-alpha-" + Numbers.format(shown.alpha()),
              Picture.of(title(quantity) + ", " + label(shown.alpha()), samples.get(0)));
        }
      }
    }
    paths.forEach(
        (quantity, functions) ->
            figures.put(
                "sample-" + quantity, Plot.paths(title(quantity) + ", first sample", functions)));
    return figures;
  }

  private static Plot errors(StudyResult result, List<Rate> rates) {
    Rate any = rates.get(0);
    Plot plot =
        Plot.of(
                title(any.quantity()) + ", degree " + any.degree() + ": " + any.comparison(),
                "mesh size h",
                "root mean square " + result.norm() + " error")
            .logX()
            .logY();
    double from = Double.NaN;
    double to = Double.NaN;
    for (Rate rate : rates) {
      List<StrongError> curve =
          result.errors().stream()
              .filter(
                  e ->
                      e.alpha() == rate.alpha()
                          && e.degree() == rate.degree()
                          && e.quantity().equals(rate.quantity())
                          && e.comparison() == rate.comparison())
              .toList();
      from = h(curve, result.plan().fitLast());
      to = h(curve, result.plan().fitFirst());
      String observed =
          Double.isNaN(rate.rate()) ? "no rate" : "rate " + RateTable.decimal(rate.rate());
      plot =
          plot.errorBars(
                  "%s: %s (theory %s)"
                      .formatted(label(rate.alpha()), observed, Numbers.format(rate.theory(), 3)),
                  column(curve, StrongError::h),
                  column(curve, StrongError::error),
                  column(curve, e -> Z * e.standardError()))
              .slope("", rate.theory(), from, to);
    }
    return plot.key("slope in theory", new Pen(Canvas.GREY, Pen.Line.DASHED))
        .strip("fit", from, to);
  }

  private static double h(List<StrongError> curve, int level) {
    return curve.stream()
        .filter(e -> e.level() == level)
        .mapToDouble(StrongError::h)
        .findFirst()
        .orElse(Double.NaN);
  }

  private static double[] column(List<StrongError> curve, ToDoubleFunction<StrongError> value) {
    return curve.stream().mapToDouble(value).toArray();
  }

  private static String title(String quantity) {
    return quantity.equals("field") ? "Field T" : "Solution u";
  }

  private static String label(double alpha) {
    return "α = " + Numbers.format(alpha);
  }
}
