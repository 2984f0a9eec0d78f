package org.whittle.field;

import java.io.Serializable;
import org.whittle.core.Numbers;
import org.whittle.field.internal.lowrank.Covariances;

/**
 * The covariance of a random field at two points. It must be symmetric and positive semidefinite.
 * Several threads call it at once, and it must not change the points.
 */
@FunctionalInterface
public interface CovarianceFunction extends Serializable {
  double at(double[] x, double[] y);

  /** exp(-r^2 / (2 length^2)), where r is the distance. */
  static CovarianceFunction gaussian(double length) {
    return new Covariances.Gaussian(Numbers.requirePositive("length", length));
  }

  /** exp(-r / length). */
  static CovarianceFunction exponential(double length) {
    return new Covariances.Exponential(Numbers.requirePositive("length", length));
  }

  /**
   * The Matern covariance in the whole space, with the model's anisotropy and its constant range
   * and sigma.
   */
  static CovarianceFunction of(Matern matern) {
    return new Covariances.OfMatern(matern);
  }

  /** The covariance of the field times sigma. */
  default CovarianceFunction scaledBy(double sigma) {
    return new Covariances.Scaled(this, Numbers.requirePositive("sigma", sigma));
  }
}
