package org.whittle.cli.internal.options;

import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.field.CovarianceFunction;
import org.whittle.field.Matern;

/** The covariance functions that {@code --covariance} names. */
public enum CovarianceKind {
  GAUSSIAN,
  EXPONENTIAL,
  MATERN;

  /** With variance 1. A Matern function's length is its range. */
  public CovarianceFunction of(double length, @Nullable Double nu) {
    if ((this == MATERN) != (nu != null)) {
      throw new InvalidInputException(
          nu == null
              ? "--covariance matern needs its smoothness, as in --nu 1.5."
              : "--nu belongs to --covariance matern. Give that, or leave --nu out.");
    }
    if (nu != null) {
      return CovarianceFunction.of(Matern.of(nu, length));
    }
    return this == GAUSSIAN
        ? CovarianceFunction.gaussian(length)
        : CovarianceFunction.exponential(length);
  }
}
