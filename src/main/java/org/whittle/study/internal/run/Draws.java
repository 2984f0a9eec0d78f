package org.whittle.study.internal.run;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.TDistribution;
import org.jspecify.annotations.Nullable;
import org.whittle.study.Probability;

/**
 * One quantity's values in the kept samples of a plain run, or of one term of a multilevel run.
 *
 * @param coarse the values on the level below; empty unless the term is a difference
 * @param worth for correlated samples, how many independent ones an event's zeros and ones are
 *     worth
 */
@SuppressWarnings("ArrayRecordComponent")
public record Draws(
    int level,
    double[] values,
    double[] coarse,
    boolean qmc,
    @Nullable ToDoubleFunction<double[]> worth) {
  public Draws(int level, double[] values, double[] coarse, boolean qmc) {
    this(level, values, coarse, qmc, null);
  }

  /** Infinite values wherever an event's are 1. */
  public Draws endlessIf(Draws event) {
    return new Draws(
        level, endless(values, event.values), endless(coarse, event.coarse), qmc, worth);
  }

  private static double[] endless(double[] values, double[] event) {
    return IntStream.range(0, values.length)
        .mapToDouble(i -> event[i] == 0 ? values[i] : Double.POSITIVE_INFINITY)
        .toArray();
  }

  /**
   * The probability of exceeding a limit. Each term adds the share of its samples that cross the
   * limit upwards from the level below, and takes off those that cross it downwards. These shares'
   * intervals are added in squares, so a level on which none has crossed yet still widens the sum.
   */
  public static Probability exceedance(List<Draws> terms, double limit) {
    double sum = 0;
    double below = 0;
    double above = 0;
    for (Draws term : terms) {
      IntPredicate fine = i -> term.values[i] > limit;
      if (terms.size() == 1) {
        return term.share(fine);
      }
      IntPredicate coarse = i -> term.coarse.length > 0 && term.coarse[i] > limit;
      Probability up = term.share(fine.and(coarse.negate()));
      Probability down =
          term.coarse.length > 0 ? term.share(coarse.and(fine.negate())) : new Probability(0, 0, 0);
      sum += up.estimate() - down.estimate();
      below += Math.pow(up.estimate() - up.low(), 2) + Math.pow(down.high() - down.estimate(), 2);
      above += Math.pow(up.high() - up.estimate(), 2) + Math.pow(down.estimate() - down.low(), 2);
    }
    double estimate = Math.max(0, Math.min(1, sum));
    return new Probability(
        estimate,
        Math.max(0, estimate - Math.sqrt(below)),
        Math.min(1, estimate + Math.sqrt(above)));
  }

  /**
   * Quasi-Monte Carlo counts as the independent samples that would have its scramblings' spread
   * (Korn and Graubard), once each scrambling can be expected to show both outcomes.
   */
  private Probability share(IntPredicate event) {
    int n = values.length;
    double[] counts = new double[Scramblings.COUNT];
    IntStream.range(0, n).filter(event).forEach(i -> counts[i % counts.length]++);
    double count = Arrays.stream(counts).sum();
    double p = count / n;
    if (worth != null) {
      return Probability.of(
          p,
          worth.applyAsDouble(
              IntStream.range(0, n).mapToDouble(i -> event.test(i) ? 1 : 0).toArray()));
    }
    double squares = 0;
    for (int s = 0; s < counts.length; s++) {
      squares += Math.pow(counts[s] - p * Math.ceil((n - s) / (double) counts.length), 2);
    }
    if (!qmc || Math.min(count, n - count) < counts.length) {
      return Probability.of(p, n);
    }
    // Counts are whole numbers, so scramblings that agree may still be off by a part of one.
    double variance = Math.max(squares / (counts.length - 1), 0.25) * counts.length / n / n;
    double student =
        new TDistribution(null, counts.length - 1.0).inverseCumulativeProbability(0.975);
    return Probability.of(p, p * (1 - p) / variance * Math.pow(1.96 / student, 2));
  }
}
