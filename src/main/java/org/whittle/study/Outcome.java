package org.whittle.study;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;

/**
 * The distribution of one quantity. Quantiles and the histogram rest on a run's first {@link
 * Tally#KEPT_SAMPLES} samples, and the mean and standard deviation on all.
 */
public final class Outcome {
  /** Bins of equal width, with one more edge than there are shares. The shares add up to 1. */
  public record Histogram(List<Double> edges, List<Double> shares) {}

  private final String name;
  private final Estimate estimate;
  private final double standardDeviation;
  private final double[] sorted;
  private final int bins;

  /**
   * {@code fewest} is the smallest sample behind the values, which limits the histogram's detail.
   */
  Outcome(String name, Estimate estimate, double standardDeviation, double[] values, long fewest) {
    this.bins = (int) Math.min(60, Math.ceil(Math.sqrt((double) fewest)));
    this.name = name;
    this.estimate = estimate;
    this.standardDeviation = standardDeviation;
    this.sorted = values.clone();
    Arrays.sort(sorted);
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
