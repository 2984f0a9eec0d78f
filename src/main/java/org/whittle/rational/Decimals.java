package org.whittle.rational;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import org.whittle.core.ComputationException;

/**
 * Small dense algebra in 100 digits, for Pade problems, whose condition numbers exceed double
 * precision. A polynomial is its coefficients in ascending powers.
 */
final class Decimals {
  static final MathContext DIGITS = new MathContext(100);

  private Decimals() {}

  static BigDecimal[] zeros(int count) {
    BigDecimal[] zeros = new BigDecimal[count];
    Arrays.fill(zeros, BigDecimal.ZERO);
    return zeros;
  }

  /** a + b c. */
  static BigDecimal addProduct(BigDecimal a, BigDecimal b, BigDecimal c) {
    return a.add(b.multiply(c), DIGITS);
  }

  /** Gauss-Jordan elimination, in place, on rows that end with their right-hand side. */
  static BigDecimal[] solve(BigDecimal[][] rows) {
    int n = rows.length;
    for (int k = 0; k < n; k++) {
      int column = k;
      Arrays.sort(rows, k, n, (a, b) -> b[column].abs().compareTo(a[column].abs()));
      for (int i = 0; i < n; i++) {
        if (i != k) {
          BigDecimal factor = rows[i][k].divide(rows[k][k], DIGITS).negate();
          for (int j = k; j <= n; j++) {
            rows[i][j] = addProduct(rows[i][j], factor, rows[k][j]);
          }
        }
      }
    }
    BigDecimal[] solution = new BigDecimal[n];
    Arrays.setAll(solution, i -> rows[i][n].divide(rows[i][i], DIGITS));
    return solution;
  }

  /** The polynomial sum_k a_|k| T_|k|(offset + slope x) over -n < k < n. */
  static BigDecimal[] fromChebyshev(BigDecimal[] a, BigDecimal offset, BigDecimal slope) {
    int n = a.length;
    BigDecimal[] sum = zeros(n);
    BigDecimal[] previous = zeros(n);
    BigDecimal[] current = zeros(n);
    current[0] = BigDecimal.ONE;
    for (int k = 0; k < n; k++) {
      BigDecimal twice = BigDecimal.valueOf(k == 0 ? 1 : 2);
      BigDecimal[] next = new BigDecimal[n];
      for (int i = 0; i < n; i++) {
        sum[i] = addProduct(sum[i], twice.multiply(a[k]), current[i]);
        BigDecimal product =
            addProduct(
                offset.multiply(current[i]), slope, i == 0 ? BigDecimal.ZERO : current[i - 1]);
        next[i] = addProduct(previous[i].negate(), twice, product);
      }
      previous = current;
      current = next;
    }
    return sum;
  }

  static BigDecimal value(BigDecimal[] p, BigDecimal x) {
    BigDecimal value = BigDecimal.ZERO;
    for (int i = p.length - 1; i >= 0; i--) {
      value = addProduct(p[i], value, x);
    }
    return value;
  }

  static BigDecimal slope(BigDecimal[] p, BigDecimal x) {
    return value(quotient(p, x), x);
  }

  /** The roots, descending, of a polynomial whose roots are all real and below 1. */
  static BigDecimal[] realRoots(BigDecimal[] polynomial) {
    BigDecimal[] roots = new BigDecimal[polynomial.length - 1];
    BigDecimal[] p = polynomial;
    BigDecimal x = BigDecimal.ONE;
    for (int j = 0; j < roots.length; j++) {
      x = newton(p, x);
      roots[j] = x;
      p = quotient(p, x);
    }
    return roots;
  }

  private static BigDecimal newton(BigDecimal[] p, BigDecimal start) {
    BigDecimal x = start;
    for (int iteration = 0; iteration < 500; iteration++) {
      BigDecimal step = value(p, x).divide(slope(p, x), DIGITS);
      x = x.subtract(step, DIGITS);
      if (step.abs().compareTo(x.abs().movePointLeft(30)) <= 0) {
        return x;
      }
    }
    throw new ComputationException(
        "The rational approximation has complex poles. Try another order, or the method best.");
  }

  /** (p(y) - p(x)) / (y - x). */
  private static BigDecimal[] quotient(BigDecimal[] p, BigDecimal x) {
    BigDecimal[] quotient = new BigDecimal[p.length - 1];
    BigDecimal carry = BigDecimal.ZERO;
    for (int i = p.length - 1; i > 0; i--) {
      carry = addProduct(p[i], carry, x);
      quotient[i - 1] = carry;
    }
    return quotient;
  }
}
