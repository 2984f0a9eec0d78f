package org.whittle.cli.internal.spde;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.whittle.cli.Console;
import org.whittle.core.Numbers;
import org.whittle.study.Estimate;
import org.whittle.study.Outcome;
import org.whittle.study.Probability;

/** Tells the console what a flow's quantities came to. */
final class FlowOutput {
  private static final List<Double> PROBABILITIES =
      List.of(0.025, 0.05, 0.25, 0.5, 0.75, 0.95, 0.975);

  private record Exceedance(double value, double probability, double low, double high) {}

  private record Term(String term, double mean, double standardError, double sd) {}

  private record Moment(
      double time, double mean, double sd, double q05, double median, double q95) {}

  private FlowOutput() {}

  /** Puts the first quantity's statistics at the top, and those of all under "quantities". */
  static void put(List<Outcome> outcomes, List<Double> limits, Console console) {
    var all =
        outcomes.stream()
            .filter(outcome -> outcome.terms().isEmpty())
            .map(outcome -> statistics(outcome, limits))
            .toList();
    all.get(0).forEach(console::put);
    console.put("quantities", all);
    for (Outcome sum : outcomes) {
      if (!sum.terms().isEmpty()) {
        console.put(
            "budget",
            sum.terms().stream()
                .map(
                    term ->
                        new Term(
                            term.name(),
                            term.estimate().mean(),
                            term.estimate().standardError(),
                            term.standardDeviation()))
                .toList());
        console.put("imbalance", Math.max(-sum.quantile(0), sum.quantile(1)));
      }
    }
  }

  private static Map<String, Object> statistics(Outcome outcome, List<Double> limits) {
    Estimate estimate = outcome.estimate();
    Map<String, Double> quantiles = new LinkedHashMap<>();
    PROBABILITIES.forEach(p -> quantiles.put(Numbers.format(p), outcome.quantile(p)));
    Map<String, Object> statistics = new LinkedHashMap<>();
    statistics.put("quantity", outcome.name());
    statistics.put("mean", estimate.mean());
    statistics.put("standardError", estimate.standardError());
    statistics.put("samples", estimate.samples());
    if (estimate.scramblings() > 0) {
      statistics.put("scramblings", estimate.scramblings());
    }
    statistics.put("low", estimate.low());
    statistics.put("high", estimate.high());
    statistics.put("sd", outcome.standardDeviation());
    statistics.put("quantiles", quantiles);
    statistics.put("histogram", outcome.histogram());
    if (!limits.isEmpty()) {
      statistics.put("exceedance", outcome.exceedance(limits.get(0)).estimate());
      statistics.put(
          "exceedances", limits.stream().map(limit -> exceedance(outcome, limit)).toList());
    }
    if (!outcome.events().isEmpty()) {
      statistics.put("fates", outcome.events());
    }
    List<Moment> curve = new ArrayList<>();
    outcome
        .history()
        .forEach(
            (time, at) ->
                curve.add(
                    new Moment(
                        time,
                        at.estimate().mean(),
                        at.standardDeviation(),
                        at.quantile(0.05),
                        at.quantile(0.5),
                        at.quantile(0.95))));
    if (!curve.isEmpty()) {
      statistics.put("drawdown", curve);
    }
    return statistics;
  }

  private static Exceedance exceedance(Outcome outcome, double limit) {
    Probability p = outcome.exceedance(limit);
    return new Exceedance(limit, p.estimate(), p.low(), p.high());
  }
}
