package org.whittle.study;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.study.internal.run.Draws;
import org.whittle.study.internal.run.Experiment;

/**
 * The distribution of one quantity. Quantiles, probabilities and the histogram rest on a run's
 * first {@link Tally#KEPT_SAMPLES} samples, and the mean and standard deviation on all.
 */
public final class Outcome {
  /** Bins of equal width, with one more edge than there are shares. The shares add up to 1. */
  public record Histogram(List<Double> edges, List<Double> shares) {}

  private final String name;
  private final Estimate estimate;
  private final double standardDeviation;
  private final double[] sorted;
  private final int bins;
  private final List<Draws> draws;

  /** Whether nothing was random, so that the one value is exact. */
  private final boolean certain;

  private final List<Outcome> terms = new ArrayList<>();
  private final NavigableMap<Double, Outcome> history = new TreeMap<>();
  private final Map<String, Outcome> events = new LinkedHashMap<>();

  /** The values stand for the distribution, and the draws are the samples behind them. */
  Outcome(
      String name,
      Estimate estimate,
      double standardDeviation,
      double[] values,
      List<Draws> draws) {
    int fewest = draws.stream().mapToInt(term -> term.values().length).min().orElseThrow();
    this.bins = (int) Math.min(60, Math.ceil(Math.sqrt(fewest)));
    this.draws = new ArrayList<>(draws);
    this.certain = estimate.samples() == 1 && estimate.standardError() == 0;
    this.name = name;
    this.estimate = estimate;
    this.standardDeviation = standardDeviation;
    this.sorted = values.clone();
    Arrays.sort(sorted);
  }

  /**
   * An outcome for each quantity that was asked for, from one for each of the experiment's rows.
   */
  static List<Outcome> ofRows(Experiment experiment, IntFunction<Outcome> row) {
    List<Outcome> outcomes = new ArrayList<>();
    int next = experiment.asked().size();
    for (Quantity quantity : experiment.asked()) {
      Outcome outcome = row.apply(outcomes.size());
      for (Quantity.Detail detail : quantity.details()) {
        outcome.add(detail, row.apply(next++));
      }
      outcomes.add(outcome);
    }
    return List.copyOf(outcomes);
  }

  private void add(Quantity.Detail detail, Outcome part) {
    switch (detail.role()) {
      case TERM -> terms.add(part);
      case HISTORY -> history.put(detail.time(), part);
      case EVENT -> events.put(part.name, part);
      case ENDLESS -> {
        events.put(part.name, part);
        for (int k = 0; k < draws.size(); k++) {
          draws.set(k, draws.get(k).endlessIf(part.draws.get(k)));
        }
        if (part.draws.stream()
            .flatMapToDouble(term -> Arrays.stream(term.values()))
            .anyMatch(x -> x != 0)) {
          Notices.say(
              "The %s has no end in some samples (%s: %s). There it counts up to where it stops, so its mean and quantiles are lower bounds, and it exceeds every limit.",
              name, part.name, Numbers.format(part.exceedance(0.5).estimate(), 3));
        }
      }
    }
  }

  public String name() {
    return name;
  }

  /** The mean, with its confidence interval. */
  public Estimate estimate() {
    return estimate;
  }

  /** NaN for a single sample. */
  public double standardDeviation() {
    return standardDeviation;
  }

  /** The value that the quantity stays below with this probability. */
  public double quantile(double probability) {
    if (!(probability >= 0 && probability <= 1)) {
      throw InvalidInputException.of(
          "probability = %s, but it must lie between 0 and 1, as in 0.95.",
          Numbers.format(probability));
    }
    return quantile(sorted, probability);
  }

  /** The probability that the quantity is above a limit. */
  public Probability exceedance(double limit) {
    Probability found = Draws.exceedance(draws, Numbers.requireFinite("The limit", limit));
    return certain ? new Probability(found.estimate(), found.estimate(), found.estimate()) : found;
  }

  /** The terms of a quantity that is a sum, such as a water budget. */
  public List<Outcome> terms() {
    return List.copyOf(terms);
  }

  /** The curve in time that belongs to the quantity, such as the drawdown at its point. */
  public NavigableMap<Double, Outcome> history() {
    return Collections.unmodifiableNavigableMap(history);
  }

  /** How likely each of the quantity's events is, such as the fates of a particle. */
  public Map<String, Probability> events() {
    Map<String, Probability> all = new LinkedHashMap<>();
    events.forEach((event, outcome) -> all.put(event, outcome.exceedance(0.5)));
    return all;
  }

  List<Draws> draws() {
    return draws;
  }

  /** The columns that a table of samples has for this quantity, by their headers. */
  List<Map.Entry<String, Outcome>> columns() {
    List<Map.Entry<String, Outcome>> columns = new ArrayList<>(List.of(Map.entry(name, this)));
    terms.forEach(term -> columns.add(Map.entry(name + ": " + term.name, term)));
    events.forEach((event, outcome) -> columns.add(Map.entry(name + ": " + event, outcome)));
    return columns;
  }

  /** From the least value to the greatest, in at most 60 bins. */
  public Histogram histogram() {
    double least = sorted[0];
    double span = sorted[sorted.length - 1] - least;
    // A quantity that is constant but for rounding gets one bin around it.
    if (span <= 1e-11 * Math.abs(least)) {
      double margin = least == 0 ? 0.5 : 0.01 * Math.abs(least);
      return new Histogram(List.of(least - margin, least + margin), List.of(1.0));
    }

    int[] counts = new int[bins];
    for (double value : sorted) {
      counts[Math.min(bins - 1, (int) ((value - least) / span * bins))]++;
    }
    return new Histogram(
        IntStream.rangeClosed(0, bins).mapToObj(i -> least + span * i / bins).toList(),
        Arrays.stream(counts).mapToObj(count -> (double) count / sorted.length).toList());
  }

  @Override
  public String toString() {
    return "%s: mean %s (95%% confidence %s to %s), sd %s, 5%% to 95%% quantiles %s to %s"
        .formatted(
            name,
            Numbers.format(estimate.mean(), 6),
            Numbers.format(estimate.low(), 6),
            Numbers.format(estimate.high(), 6),
            Numbers.format(standardDeviation, 4),
            Numbers.format(quantile(0.05), 4),
            Numbers.format(quantile(0.95), 4));
  }

  /** Linear between the order statistics. */
  static double quantile(double[] sorted, double probability) {
    double place = probability * (sorted.length - 1);
    int below = (int) place;
    return below == sorted.length - 1
        ? sorted[below]
        : sorted[below] + (place - below) * (sorted[below + 1] - sorted[below]);
  }
}
