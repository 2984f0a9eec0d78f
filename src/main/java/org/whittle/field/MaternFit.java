package org.whittle.field;

import java.util.Locale;

/**
 * The result of a {@link MaternEstimator}.
 *
 * @param model the fitted field and noise, given the measurements
 * @param logLikelihood the likelihood that was maximised, at these parameters
 * @param evaluations how often it was computed
 */
public record MaternFit(
    ConditionedModel model, double logLikelihood, Status status, int evaluations) {
  /** Whether the estimates can be trusted. Any other status than the first comes with a notice. */
  public enum Status {
    CONVERGED,
    /** The data show no correlation, or no end to it. */
    RANGE_NOT_IDENTIFIED,
    NOT_CONVERGED;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
  }
}
