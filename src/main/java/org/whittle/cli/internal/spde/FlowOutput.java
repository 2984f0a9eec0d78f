package org.whittle.cli.internal.spde;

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

  private FlowOutput() {}

  /** Puts the first quantity's statistics at the top, and those of all under "quantities". */
  static void put(List<Outcome> outcomes, List<Double> limits, Console console) {
    var all = outcomes.stream().map(outcome -> statistics(outcome, limits)).toList();
    all.get(0).forEach(console::put);
    console.put("quantities", all);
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
    return statistics;
  }

  private static Exceedance exceedance(Outcome outcome, double limit) {
    Probability p = outcome.exceedance(limit);
    return new Exceedance(limit, p.estimate(), p.low(), p.high());
  }
}
