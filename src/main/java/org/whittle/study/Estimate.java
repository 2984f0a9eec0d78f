package org.whittle.study;

import org.apache.commons.math3.distribution.TDistribution;
import org.whittle.core.Numbers;

/**
 * A Monte Carlo mean with its standard error, which is NaN for a single sample.
 *
 * @param scramblings for quasi-Monte Carlo, the independent means from which the standard error and
 *     the confidence interval come; 0 if they come from the single samples
 */
public record Estimate(double mean, double standardError, long samples, int scramblings) {
  /** From independent samples. */
  public Estimate(double mean, double standardError, long samples) {
    this(mean, standardError, samples, 0);
  }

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
    long independent = scramblings > 0 ? scramblings : samples;
    return independent < 2
        ? (standardError == 0 ? 0 : Double.NaN)
        : standardError
            * new TDistribution(null, (double) (independent - 1))
                .inverseCumulativeProbability(0.975);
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
