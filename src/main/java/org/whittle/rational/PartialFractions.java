package org.whittle.rational;

import java.io.Serializable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;

/**
 * The rational function lambda^-p (c + sum_j w_j / (lambda + s_j)), with the integer power p, the
 * constant c, the weights w and the shifts s.
 */
public final class PartialFractions implements Serializable {
  private static final long serialVersionUID = 1;

  private final int integerPower;
  private final double constant;
  private final double[] weights;
  private final double[] shifts;

  public PartialFractions(int integerPower, double constant, double[] weights, double[] shifts) {
    if (integerPower < 0 || weights.length != shifts.length) {
      throw InvalidInputException.of(
          "Partial fractions need an integer power of at least 0 and one weight for each shift, but got the power %s, %s weights and %s shifts.",
          integerPower, weights.length, shifts.length);
    }
    this.integerPower = integerPower;
    this.constant = Numbers.requireFinite("constant", constant);
    this.weights = weights.clone();
    this.shifts = shifts.clone();
    for (int j = 0; j < weights.length; j++) {
      Numbers.requireFinite("weight", weights[j]);
      Numbers.requireFinite("shift", shifts[j]);
    }
  }

  /** Exactly lambda^-power. */
  public static PartialFractions ofInteger(int power) {
    return new PartialFractions(power, 1, new double[0], new double[0]);
  }

  public int integerPower() {
    return integerPower;
  }

  public double constant() {
    return constant;
  }

  public double[] weights() {
    return weights.clone();
  }

  /** A shift may be negative, but lambda + shift stays positive on the spectrum asked for. */
  public double[] shifts() {
    return shifts.clone();
  }

  public double value(double lambda) {
    return Math.pow(lambda, -integerPower) * bracket(lambda);
  }

  /**
   * The sparse solves that one application takes: one for each term and each integer power. The
   * constant takes one with the mass matrix, unless an integer power absorbs it.
   */
  public int solves() {
    return weights.length + integerPower + (integerPower == 0 && constant != 0 ? 1 : 0);
  }

  /**
   * The maximum of |value(lambda) lambda^beta - 1| on the spectrum. It is sampled at Chebyshev
   * points in ln(lambda), several to each possible oscillation, and every peak is then refined.
   */
  public double relativeError(double beta, Spectrum spectrum) {
    for (double shift : shifts) {
      if (-shift >= spectrum.low() && -shift <= spectrum.high()) {
        return Double.POSITIVE_INFINITY;
      }
    }
    double width = Math.log(spectrum.ratio());
    int intervals = 64 + (int) Math.min(12.0 * shifts.length, 200 + 40 * width);
    double step = Math.PI / intervals;
    double[] errors = new double[intervals + 1];
    double largest = 0;
    for (int i = 0; i <= intervals; i++) {
      errors[i] = errorAt(i * step, beta, spectrum);
      largest = Math.max(largest, errors[i]);
    }
    for (int i = 1; i < intervals; i++) {
      if (errors[i] >= Math.max(errors[i - 1], errors[i + 1]) && errors[i] > largest / 2) {
        largest = Math.max(largest, peakNear(i * step, step, beta, spectrum));
      }
    }
    return largest;
  }

  /** Climbs by parabolas through ever closer points. */
  private double peakNear(double start, double step, double beta, Spectrum spectrum) {
    double angle = start;
    double peak = errorAt(angle, beta, spectrum);
    for (double reach = step; reach > step / 100; reach /= 8) {
      double left = errorAt(angle - reach, beta, spectrum);
      double right = errorAt(angle + reach, beta, spectrum);
      double bend = 2 * peak - left - right;
      if (bend > 0) {
        double next = angle + reach * (right - left) / (2 * bend);
        double error = errorAt(next, beta, spectrum);
        if (error > peak) {
          angle = next;
          peak = error;
        }
      }
    }
    return peak;
  }

  private double errorAt(double angle, double beta, Spectrum spectrum) {
    double lambda = spectrum.low() * Math.pow(spectrum.ratio(), (1 - Math.cos(angle)) / 2);
    return Math.abs(bracket(lambda) * Math.pow(lambda, beta - integerPower) - 1);
  }

  private double bracket(double lambda) {
    double sum = constant;
    for (int j = 0; j < weights.length; j++) {
      sum += weights[j] / (lambda + shifts[j]);
    }
    return sum;
  }

  @Override
  public String toString() {
    return "lambda^-%s (%s + %s partial fractions)"
        .formatted(integerPower, Numbers.format(constant), weights.length);
  }
}
