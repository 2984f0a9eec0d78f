package org.whittle.field.internal.lowrank;

import org.whittle.core.Numbers;
import org.whittle.field.CovarianceFunction;
import org.whittle.field.Matern;

/** The built-in covariance functions, as values that describe themselves. */
public final class Covariances {
  private Covariances() {}

  public record Gaussian(double length) implements CovarianceFunction {
    @Override
    public double at(double[] x, double[] y) {
      return Math.exp(-squaredDistance(x, y) / (2 * length * length));
    }

    @Override
    public String toString() {
      return "Gaussian covariance of length " + Numbers.format(length);
    }
  }

  public record Exponential(double length) implements CovarianceFunction {
    @Override
    public double at(double[] x, double[] y) {
      return Math.exp(-Math.sqrt(squaredDistance(x, y)) / length);
    }

    @Override
    public String toString() {
      return "exponential covariance of length " + Numbers.format(length);
    }
  }

  public record OfMatern(Matern matern) implements CovarianceFunction {
    @Override
    public double at(double[] x, double[] y) {
      return matern.covariance(x, y);
    }

    @Override
    public String toString() {
      return "covariance of "
          + matern
              .withMean(0)
              .toString()
              .replaceFirst(", mean 0", "")
              .replaceFirst(", boundary \\w+$", "");
    }
  }

  public record Scaled(CovarianceFunction unit, double sigma) implements CovarianceFunction {
    @Override
    public double at(double[] x, double[] y) {
      return sigma * sigma * unit.at(x, y);
    }

    @Override
    public String toString() {
      return describe(unit) + ", scaled by sigma " + Numbers.format(sigma);
    }
  }

  /** A lambda's own text differs from run to run. */
  public static String describe(CovarianceFunction function) {
    return function.getClass().isSynthetic() ? "given covariance function" : function.toString();
  }

  private static double squaredDistance(double[] x, double[] y) {
    double sum = 0;
    for (int axis = 0; axis < x.length; axis++) {
      sum += (x[axis] - y[axis]) * (x[axis] - y[axis]);
    }
    return sum;
  }
}
