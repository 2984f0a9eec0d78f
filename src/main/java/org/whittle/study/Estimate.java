package org.whittle.study;

import org.apache.commons.math3.distribution.TDistribution;
import org.whittle.core.Numbers;

/** A Monte Carlo mean with its standard error, which is NaN for a single sample. */
public record Estimate(double mean, double standardError, long samples) {
  static Estimate of(Tally tally, int row) {
    return new Estimate(tally.mean(row), tally.standardError(row), tally.count());
  }

  /** The lower end of the 95% confidence interval. */
  public double low() {
    return mean - halfWidth();
  }

  /** The upper end of the 95% confidence interval. */
  public double high() {
    return mean + halfWidth();
  }

  private double halfWidth() {
    return samples < 2
        ? Double.NaN
        : standardError
            * new TDistribution(null, (double) (samples - 1)).inverseCumulativeProbability(0.975);
  }

  @Override
  public String toString() {
    return "%s (standard error %s, %s%s"
        .formatted(
            Numbers.format(mean, 6),
            Numbers.format(standardError, 2),
            samples,
            samples == 1 ? " sample)" : " samples)");
  }
}
