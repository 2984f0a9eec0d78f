package org.whittle.rational;

import java.io.Serializable;
import org.whittle.core.InvalidInputException;

/** An interval of positive numbers that holds all the eigenvalues of an operator. */
public record Spectrum(double low, double high) implements Serializable {
  public Spectrum {
    if (!(low > 0 && low <= high && Double.isFinite(high / low))) {
      throw InvalidInputException.of(
          "The spectrum [%s, %s] is not valid: its bounds must be positive, finite and in ascending order.",
          low, high);
    }
  }

  public double ratio() {
    return high / low;
  }
}
