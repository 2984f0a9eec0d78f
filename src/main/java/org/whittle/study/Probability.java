package org.whittle.study;

import org.apache.commons.math3.distribution.BetaDistribution;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;

/**
 * An estimated probability with its 95% confidence interval. The interval is Clopper and Pearson's,
 * so it keeps its width where no sample, or every sample, shows the event.
 */
public record Probability(double estimate, double low, double high) {
  /** From the share of independent samples that show the event. */
  public static Probability of(double share, double samples) {
    if (!(share >= 0 && share <= 1 && samples > 0)) {
      throw InvalidInputException.of(
          "A share of %s of %s samples is no probability. Give a share from 0 to 1 of more than 0 samples.",
          share, samples);
    }
    return new Probability(share, lowEnd(share, samples), 1 - lowEnd(1 - share, samples));
  }

  private static double lowEnd(double share, double samples) {
    return share == 0
        ? 0
        : new BetaDistribution(null, share * samples, (1 - share) * samples + 1, 1e-14)
            .inverseCumulativeProbability(0.025);
  }

  @Override
  public String toString() {
    return "%s (95%% confidence %s to %s)"
        .formatted(Numbers.format(estimate, 3), Numbers.format(low, 3), Numbers.format(high, 3));
  }
}
