package org.whittle.linalg;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.DoubleUnaryOperator;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.linalg.internal.chebyshev.ChebyshevSeries;
import org.whittle.linalg.internal.chebyshev.ClenshawRecurrence;

/**
 * The matrix f(C^-1 K) C^-1, for a symmetric K and a diagonal mass matrix C, as a Chebyshev
 * polynomial in C^-1/2 K C^-1/2. It needs no factorisation: each degree costs one product with K.
 * For a power of lambda the degree grows as the root of high / low. Several threads may apply it at
 * once.
 */
public final class ChebyshevOperator {
  private final ChebyshevSeries series;
  private final ClenshawRecurrence recurrence;

  private ChebyshevOperator(ChebyshevSeries series, ClenshawRecurrence recurrence) {
    this.series = series;
    this.recurrence = recurrence;
  }

  /**
   * Cuts the Chebyshev series of f at the least degree whose relative error on [low, high] meets
   * the tolerance. That interval must hold every eigenvalue of C^-1 K: outside it the polynomial
   * explodes.
   */
  public static ChebyshevOperator of(
      SparseMatrix K,
      double[] diagonalMass,
      DoubleUnaryOperator f,
      double low,
      double high,
      double tolerance) {
    if (K.rows() != diagonalMass.length || K.columns() != diagonalMass.length) {
      throw new InvalidInputException(
          "A diagonal mass of " + diagonalMass.length + " entries does not fit " + K + ".");
    }
    double[] scale = new double[diagonalMass.length];
    Arrays.setAll(
        scale, i -> 1 / Math.sqrt(Numbers.requirePositive("A lumped mass", diagonalMass[i])));
    ChebyshevSeries series =
        fit(f, low, high, tolerance)
            .orElseThrow(
                () ->
                    InvalidInputException.of(
                        "No polynomial of a practical degree reaches the relative error %s on the spectrum from %s to %s. Raise the tolerance, or use a solver for the shifted systems instead.",
                        tolerance, Numbers.format(low, 3), Numbers.format(high, 3)));
    return new ChebyshevOperator(series, new ClenshawRecurrence(K, scale, series, low, high));
  }

  /**
   * The degree that {@link #of} would choose. It is empty above 65,536, and where f spans so many
   * orders of magnitude that rounding exceeds the tolerance.
   */
  public static OptionalInt degreeFor(
      DoubleUnaryOperator f, double low, double high, double tolerance) {
    return fit(f, low, high, tolerance)
        .map(series -> OptionalInt.of(series.degree()))
        .orElse(OptionalInt.empty());
  }

  /** f(C^-1 K) C^-1 b. The block b is left unchanged. */
  public Block apply(Block b) {
    return recurrence.apply(b);
  }

  public int degree() {
    return series.degree();
  }

  /** The polynomial's largest relative error on [low, high], as measured. */
  public double relativeError() {
    return series.relativeError();
  }

  private static Optional<ChebyshevSeries> fit(
      DoubleUnaryOperator f, double low, double high, double tolerance) {
    Numbers.requireFinite("low", low);
    Numbers.requireNonNegative("high - low", high - low);
    return ChebyshevSeries.fit(f, low, high, Numbers.requirePositive("tolerance", tolerance));
  }
}
