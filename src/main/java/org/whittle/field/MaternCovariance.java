package org.whittle.field;

import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.field.internal.matern.BesselK;

/** The Matern covariance function, with which a discrete field is compared. */
public final class MaternCovariance {
  private static final double SMOOTHEST = 1e6;

  private MaternCovariance() {}

  /**
   * The correlation 2^(1 - nu) / Gamma(nu) (kappa r)^nu K_nu(kappa r) of two points at the distance
   * r. It falls from 1 at r = 0, and is exp(-kappa r) for nu = 1/2.
   */
  public static double correlation(double nu, double kappaR) {
    if (Numbers.requirePositive("nu", nu) > SMOOTHEST) {
      throw InvalidInputException.of(
          "nu = %s, but it must be at most %s. For a smoother field use the Gaussian covariance exp(-(kappa r)^2 / (4 nu)).",
          nu, SMOOTHEST);
    }
    if (!(kappaR >= 0)) {
      throw new InvalidInputException(
          "kappa r = " + Numbers.format(kappaR) + ", but a scaled distance must not be negative.");
    }
    if (nu == 0.5) {
      return Math.exp(-kappaR);
    }
    return kappaR == 0 ? 1 : Math.min(1, BesselK.normalised(nu, kappaR));
  }
}
