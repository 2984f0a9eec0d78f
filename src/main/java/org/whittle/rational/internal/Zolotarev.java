package org.whittle.rational.internal;

/**
 * Zolotarev's closed-form best approximation of x^(-1/2) on [1, ratio]. In relative error, its
 * interpolation points and its rate of convergence are nearly those of every other power too.
 */
final class Zolotarev {
  private final double ratio;

  /** K / K', for the complete elliptic integrals whose complementary modulus is ratio^(-1/2). */
  private final double periods;

  Zolotarev(double ratio) {
    this.ratio = ratio;
    this.periods = mean(Math.sqrt((ratio - 1) / ratio)) / mean(1 / Math.sqrt(ratio));
  }

  /** With m poles the error is about 4 sin(pi beta) exp(-m rate). */
  double rate() {
    return 2 * Math.PI / periods;
  }

  /** The 2m points where the error vanishes, ascending. */
  double[] nodes(int m) {
    double[] nodes = new double[2 * m];
    for (int i = 0; i < nodes.length; i++) {
      nodes[i] = point((i + 0.5) / nodes.length);
    }
    return nodes;
  }

  double[] shifts(int m) {
    double[] shifts = new double[m];
    for (int j = 0; j < m; j++) {
      double x = point((j + 0.5) / m);
      shifts[j] = ratio * (x - 1) / (ratio - x);
    }
    return shifts;
  }

  /** 1 / dn(fraction K)^2, which runs from 1 to the ratio. */
  private double point(double fraction) {
    double quotient = sechSeries(0) / sechSeries(fraction);
    return quotient * quotient;
  }

  /** dn(fraction K), up to a factor. All terms are positive, so no digits cancel. */
  private double sechSeries(double fraction) {
    double sum = 0;
    for (int n = 1 + (int) (13 / periods), k = -n; k <= n; k++) {
      sum += 1 / Math.cosh(Math.PI * periods * (fraction / 2 - k));
    }
    return sum;
  }

  /** The arithmetic-geometric mean of 1 and x. */
  private static double mean(double x) {
    double a = 1;
    double b = x;
    while (a - b > 1e-15 * a) {
      double arithmetic = (a + b) / 2;
      b = Math.sqrt(a * b);
      a = arithmetic;
    }
    return a;
  }
}
