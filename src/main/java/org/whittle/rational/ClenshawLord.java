package org.whittle.rational;

import static org.whittle.rational.Decimals.DIGITS;
import static org.whittle.rational.Decimals.addProduct;

import java.math.BigDecimal;
import java.util.Arrays;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;

/**
 * The Chebyshev-Pade approximant p(x) / q(x), of degrees m and m + 1, to x^e on [10^(-(5 + m) / 2),
 * 1], with e = beta - max(1, floor(beta)). With x = lambda_min / lambda it approximates the
 * fractional part of lambda^-beta.
 */
public final class ClenshawLord {
  private static final int HIGHEST_ORDER = 16;

  private final int wholePower;
  private final double exponent;
  private final BigDecimal[] p;
  private final BigDecimal[] q;

  private ClenshawLord(double beta, int m) {
    wholePower = Math.max(1, (int) beta);
    exponent = beta - wholePower;
    double start = Math.pow(10, -(5 + m) / 2.0);
    BigDecimal slope =
        BigDecimal.valueOf(2).divide(BigDecimal.ONE.subtract(new BigDecimal(start)), DIGITS);
    BigDecimal offset = BigDecimal.ONE.subtract(slope);
    BigDecimal[] c = series(exponent, start, offset, 2 * m + 2);
    // sum_j gamma_j c_(k - j) = 0 for k = m + 1 .. 2m + 1, with gamma_0 = 1.
    BigDecimal[][] system = new BigDecimal[m + 1][m + 2];
    for (int i = 0; i <= m; i++) {
      for (int j = 0; j <= m; j++) {
        system[i][j] = c[m + i - j];
      }
      system[i][m + 1] = c[m + 1 + i].negate();
    }
    BigDecimal[] gamma = new BigDecimal[m + 2];
    gamma[0] = BigDecimal.ONE;
    System.arraycopy(Decimals.solve(system), 0, gamma, 1, m + 1);
    // q = gamma(z) gamma(1 / z), and p is the series of q x^e up to degree m.
    BigDecimal[] b = Decimals.zeros(m + 2);
    for (int j = 0; j < b.length; j++) {
      for (int i = 0; i + j < b.length; i++) {
        b[j] = addProduct(b[j], gamma[i], gamma[i + j]);
      }
    }
    BigDecimal[] a = Decimals.zeros(m + 1);
    for (int i = 0; i <= m; i++) {
      for (int j = -m - 1; j <= m + 1; j++) {
        a[i] = addProduct(a[i], b[Math.abs(j)], c[Math.abs(i - j)]);
      }
    }
    p = Decimals.fromChebyshev(a, offset, slope);
    q = Decimals.fromChebyshev(b, offset, slope);
  }

  /** The approximant of order m for a beta that is not an integer. */
  public static ClenshawLord of(double beta, int m) {
    if (Numbers.requirePositive("beta", beta) == Math.rint(beta) || beta < 1e-12) {
      throw InvalidInputException.of(
          "beta = %s has no fractional part for a Clenshaw-Lord approximant. Use the method best.",
          Numbers.format(beta));
    }
    if (m < 1 || m > HIGHEST_ORDER) {
      throw InvalidInputException.of(
          "order = %s, but the method clenshaw-lord takes an order from 1 to %s. For more accuracy use the method best.",
          m, HIGHEST_ORDER);
    }
    return new ClenshawLord(beta, m);
  }

  /** The coefficients of p in ascending powers of x. The last is 1. */
  public double[] numerator() {
    return normalised(p);
  }

  /** The coefficients of q in ascending powers of x. */
  public double[] denominator() {
    return normalised(q);
  }

  /**
   * The approximation of lambda^-beta, in m + 1 terms, for an operator with this smallest
   * eigenvalue. For beta above 1, one shift lies between -smallestEigenvalue and 0.
   */
  public PartialFractions partialFractions(double smallestEigenvalue) {
    double low = Numbers.requirePositive("smallestEigenvalue", smallestEigenvalue);
    // With y = 1 / x and the coefficients reversed, p(x) / q(x) = y top(y) / bottom(y).
    BigDecimal[] top = reversed(p);
    BigDecimal[] bottom = reversed(q);
    BigDecimal[] roots = Decimals.realRoots(bottom);
    double[] weights = new double[roots.length];
    double[] shifts = new double[roots.length];
    for (int j = 0; j < roots.length; j++) {
      BigDecimal residue =
          Decimals.value(top, roots[j]).divide(Decimals.slope(bottom, roots[j]), DIGITS);
      weights[j] = Math.pow(low, -exponent) * residue.doubleValue();
      shifts[j] = -low * roots[j].doubleValue();
    }
    return new PartialFractions(wholePower - 1, 0, weights, shifts);
  }

  /**
   * The c_k in x^e = sum over all integers k of c_|k| z^k, where (z + 1 / z) / 2 = offset + slope
   * x. As x is a multiple of (1 + rho z) (1 + rho / z), binomial series give the first two. The
   * rest follow from the differential equation of x^e, in full precision: the Pade problem is
   * sensitive to errors that break this recurrence, but not to those in its starting values.
   */
  private static BigDecimal[] series(double e, double start, BigDecimal offset, int count) {
    double root = Math.sqrt(start);
    double rho = (1 - root) / (1 + root);
    double first = 0;
    double second = 0;
    double term = 1;
    for (int n = 0; n < 10 / root; n++) {
      double next = term * rho * (e - n) / (n + 1);
      first += term * term;
      second += term * next;
      term = next;
    }
    double scale = Math.pow((1 + root) / 2, 2 * e);
    BigDecimal[] c = new BigDecimal[count];
    c[0] = new BigDecimal(scale * first);
    c[1] = new BigDecimal(scale * second);
    BigDecimal power = new BigDecimal(e);
    for (int k = 1; k + 1 < count; k++) {
      BigDecimal sum =
          addProduct(
              offset.multiply(BigDecimal.valueOf(2L * k)).multiply(c[k]),
              power.subtract(BigDecimal.valueOf(k - 1L)),
              c[k - 1]);
      c[k + 1] = sum.divide(power.add(BigDecimal.valueOf(k + 1L)), DIGITS);
    }
    return c;
  }

  private double[] normalised(BigDecimal[] polynomial) {
    return Arrays.stream(polynomial)
        .mapToDouble(a -> a.divide(p[p.length - 1], DIGITS).doubleValue())
        .toArray();
  }

  private static BigDecimal[] reversed(BigDecimal[] polynomial) {
    BigDecimal[] reversed = new BigDecimal[polynomial.length];
    Arrays.setAll(reversed, i -> polynomial[polynomial.length - 1 - i]);
    return reversed;
  }
}
