package org.whittle.linalg.internal.chebyshev;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import org.whittle.core.InvalidInputException;

/**
 * The series sum_k c_k T_k(t) of a function on [low, high], with t from -1 to 1, cut at the least
 * degree that meets a relative tolerance.
 */
public final class ChebyshevSeries {
  /** The function is sampled on at most this many intervals, twice the highest degree or more. */
  private static final int MOST_INTERVALS = 1 << 17;

  private final double[] coefficients;
  private final double relativeError;

  private ChebyshevSeries(double[] coefficients, double relativeError) {
    this.coefficients = coefficients;
    this.relativeError = relativeError;
  }

  /** Empty if the degree would pass 65,536, or if rounding keeps the error above the tolerance. */
  public static Optional<ChebyshevSeries> fit(
      DoubleUnaryOperator f, double low, double high, double tolerance) {
    for (int n = 32; n <= MOST_INTERVALS; n *= 2) {
      double[] c = cosineSums(sample(f, low, high, n), n);
      for (int k = 0; k <= n; k++) {
        c[k] *= (k == 0 ? 1.0 : 2.0) / n;
      }
      // Eight points or more to each oscillation of the error find its peaks to within 2 per cent.
      double[] exact = sample(f, low, high, 4 * n);
      int enough = n / 2;
      double error = error(c, enough, exact);
      if (error <= tolerance) {
        for (int tooFew = -1; enough - tooFew > 1; ) {
          int degree = (enough + tooFew) / 2;
          double candidate = error(c, degree, exact);
          if (candidate <= tolerance) {
            enough = degree;
            error = candidate;
          } else {
            tooFew = degree;
          }
        }
        return Optional.of(new ChebyshevSeries(Arrays.copyOf(c, enough + 1), error));
      }
    }
    return Optional.empty();
  }

  public int degree() {
    return coefficients.length - 1;
  }

  public double relativeError() {
    return relativeError;
  }

  double coefficient(int k) {
    return coefficients[k];
  }

  /** The values at t = cos(pi j / n). */
  private static double[] sample(DoubleUnaryOperator f, double low, double high, int n) {
    double[] values = new double[n + 1];
    for (int j = 0; j <= n; j++) {
      double sine = Math.sin(Math.PI * (n - j) / (2.0 * n));
      double lambda = Math.min(high, low + (high - low) * sine * sine);
      values[j] = f.applyAsDouble(lambda);
      if (!Double.isFinite(values[j]) || values[j] == 0) {
        throw InvalidInputException.of(
            "The function is %s at %s, but a relative error needs it finite and not zero from %s to %s.",
            values[j], lambda, low, high);
      }
    }
    return values;
  }

  private static double error(double[] c, int degree, double[] exact) {
    double[] kept = Arrays.copyOf(c, degree + 1);
    kept[0] *= 2;
    double[] values = cosineSums(kept, exact.length - 1);
    double error = 0;
    for (int j = 0; j < exact.length; j++) {
      error = Math.max(error, Math.abs(values[j] / exact[j] - 1));
    }
    return error;
  }

  /** For k = 0 .. n, the sum of x_j cos(pi j k / n), with the terms j = 0 and j = n halved. */
  private static double[] cosineSums(double[] x, int n) {
    double[] real = new double[2 * n];
    int shift = Integer.numberOfLeadingZeros(n);
    for (int j = 0; j < x.length; j++) {
      real[Integer.reverse(j) >>> shift] = x[j] / 2;
      real[Integer.reverse(2 * n - j) >>> shift] = x[j] / 2;
    }
    butterflies(real, new double[2 * n]);
    return Arrays.copyOf(real, n + 1);
  }

  /**
   * The Fourier transform of bit-reversed data. Commons Math's multiplies its twiddle factors up,
   * which loses the digits that a function of wide range needs.
   */
  private static void butterflies(double[] real, double[] imaginary) {
    int n = real.length / 2;
    double[] sines = new double[n / 2 + 1];
    Arrays.setAll(sines, j -> Math.sin(Math.PI * j / n));
    for (int half = 1; half <= n; half *= 2) {
      for (int a = 0, stride = n / half; a < 2 * n; a += half) {
        for (int angle = 0; angle < n; angle += stride, a++) {
          double cos = angle <= n / 2 ? sines[n / 2 - angle] : -sines[angle - n / 2];
          double sin = sines[Math.min(angle, n - angle)];
          int b = a + half;
          double re = cos * real[b] - sin * imaginary[b];
          double im = sin * real[b] + cos * imaginary[b];
          real[b] = real[a] - re;
          imaginary[b] = imaginary[a] - im;
          real[a] += re;
          imaginary[a] += im;
        }
      }
    }
  }
}
