package org.whittle.field.internal.matern;

import org.apache.commons.math3.special.Gamma;

/**
 * The modified Bessel function of the second kind, scaled to be 1 at x = 0 so that it cannot
 * overflow: M_nu(x) = 2 (x / 2)^nu K_nu(x) / Gamma(nu). Temme's two methods give the orders mu and
 * mu + 1, for |mu| <= 1/2, and a recurrence of positive terms goes on from there:
 *
 * <pre>
 * M_(nu + 1) = M_nu + x^2 / (4 nu (nu - 1)) M_(nu - 1).
 * </pre>
 */
public final class BesselK {
  private static final double RESCALE = 0x1p600;

  private BesselK() {}

  /** M_nu(x), for positive nu and x. */
  public static double normalised(double nu, double x) {
    if (x > 1000 + 10 * nu) {
      return 0;
    }
    if (x < 1e-100 && nu >= 0.5) {
      return 1;
    }
    int steps = (int) Math.round(nu);
    return x <= 2 ? bySeries(nu - steps, steps, x) : byFraction(nu - steps, steps, x);
  }

  /** Sums M - 1 and adds the 1 last, so that rounding cannot make M rise near x = 0. */
  private static double bySeries(double mu, int steps, double x) {
    double quarter = x * x / 4;
    double log = Math.log(x) - Math.log(2);
    double exponent = 2 * mu * log + Gamma.logGamma1p(-mu) - Gamma.logGamma1p(mu);
    double p = 1;
    double q = Math.exp(exponent);
    double f = Math.abs(mu) < 1e-100 ? -2 * (log + Gamma.GAMMA) : -Math.expm1(exponent) / mu;
    double first = f;
    double rest = 0;
    double excess = 0;
    double c = 1;
    for (int k = 1; c > 1e-19 * quarter; k++) {
      f = (k * f + p + q) / ((k - mu) * (k + mu));
      p /= k - mu;
      q /= k + mu;
      c *= quarter / k;
      rest += c * f;
      excess += c * (p - k * f);
    }
    if (steps == 0) {
      return exponent < -1 ? 1 - (Math.exp(exponent) - mu * rest) : mu * (first + rest);
    }
    double lower = first + rest;
    for (int k = 1; k < steps; k++) {
      double increment = quarter * lower / (mu + k);
      lower = (1 + excess) / (mu + k);
      excess += increment;
    }
    return 1 + excess;
  }

  /**
   * Runs the recurrence of U(mu + 1/2 + k, 2 mu + 1, 2 x) backwards, with Miller's normalising sum.
   */
  private static double byFraction(double mu, int steps, double x) {
    double ratio = 0;
    double sum = 0;
    for (int k = 14 + (int) (200 / x); k >= 1; k--) {
      ratio = 1 / (2 * (k + x) - ((k + 0.5) * (k + 0.5) - mu * mu) * ratio);
      sum = ((k - 0.5) * (k - 0.5) - mu * mu) / k * ratio * (1 + sum);
    }
    // These are e^x M_mu / mu and e^x M_(mu + 1).
    double lower =
        Math.sqrt(2 * Math.PI / x) * Math.pow(x / 2, mu) * (1 + Gamma.invGamma1pm1(mu)) / (1 + sum);
    double upper = steps == 0 ? mu * lower : lower * (mu + 0.5 + x - (0.25 - mu * mu) * ratio) / 2;
    double decay = x;
    for (int k = 1; k < steps; k++) {
      double increment = x * x / 4 * lower / (mu + k);
      lower = upper / (mu + k);
      upper += increment;
      if (upper > RESCALE) {
        // A whole number leaves the exponent exact.
        lower *= Math.exp(-400);
        upper *= Math.exp(-400);
        decay -= 400;
      }
    }
    double half = Math.exp(-decay / 2);
    return upper * half * half;
  }
}
