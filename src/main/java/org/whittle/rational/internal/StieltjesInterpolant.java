package org.whittle.rational.internal;

import java.util.Arrays;

/**
 * The function r(x) = sum_j w_j / (x + s_j), with m terms, that equals x^-beta at 2m nodes x_i.
 *
 * <p>For 0 < beta < 1, x^-beta is the integral of dmu(t) / (x + t) over t > 0, with dmu = sin(pi
 * beta) / pi t^-beta dt. So the shifts are the points of Gauss's rule for dmu(t) / prod_i (t +
 * x_i), and the error is
 *
 * <pre>
 * x^-beta - r(x) = G(x) prod_i (x - x_i) / prod_j (x + s_j)^2,
 * G(x) = integral of prod_j (t - s_j)^2 / prod_i (t + x_i) dmu(t) / (x + t).
 * </pre>
 *
 * Shifts, weights and error all come from sums of positive terms, so they keep their relative
 * accuracy however small the error or wide the interval.
 */
final class StieltjesInterpolant {
  /** The trapezoidal rule in ln(t) has the relative error exp(-2 pi^2 / STEP). */
  private static final double STEP = 0.375;

  /** Steps beyond each end of the interval, after which one point stands for the whole tail. */
  private static final int MARGIN = 56;

  private final double beta;
  private final double[] t;
  private final double[] mu;
  private final double[] shifts;

  /** The measure in G. */
  private final double[] density;

  private double[] nodes = new double[0];

  StieltjesInterpolant(double beta, double ratio, double[] firstShifts) {
    this.beta = beta;
    this.shifts = firstShifts.clone();
    int last = (int) (Math.log(ratio) / STEP) + 2 * MARGIN + 2;
    t = new double[last + 1];
    mu = new double[last + 1];
    density = new double[last + 1];
    double scale = STEP * Math.sin(Math.PI * Math.min(beta, 1 - beta)) / Math.PI;
    for (int k = 1; k < last; k++) {
      t[k] = Math.exp((k - MARGIN) * STEP);
      mu[k] = scale * t[k] / Math.pow(t[k], beta);
    }
    // Each tail is a geometric series. Its point matches two moments: in t below, in 1 / t above.
    double below = Math.expm1((1 - beta) * STEP);
    t[0] = t[1] * below / Math.expm1((2 - beta) * STEP);
    mu[0] = mu[1] / below;
    double above = Math.expm1(beta * STEP);
    t[last] = t[last - 1] * Math.expm1((1 + beta) * STEP) / above;
    mu[last] = mu[last - 1] / t[last - 1] / above * t[last];
  }

  /**
   * Moves the shifts to those for these ascending nodes. Each in turn becomes the mean of t under
   * its squared Lagrange polynomial: a coordinate descent that converges quadratically, since those
   * polynomials end up orthogonal.
   */
  void interpolate(double[] newNodes) {
    nodes = newNodes;
    computeDensity();
    double change = 1;
    for (int sweep = 0; sweep < 500 && change > 1e-9; sweep++) {
      change = 0;
      for (int j = 0; j < shifts.length; j++) {
        double old = shifts[j];
        shifts[j] = recentre(old);
        change = Math.max(change, Math.abs(shifts[j] / old - 1));
      }
    }
    Arrays.sort(shifts);
  }

  double[] shifts() {
    return shifts.clone();
  }

  double[] weights() {
    computeDensity();
    double[] weights = new double[shifts.length];
    for (int j = 0; j < shifts.length; j++) {
      double s = shifts[j];
      for (int k = 0; k < t.length; k++) {
        weights[j] += density[k] / squaredGap(t[k], s);
      }
      for (int i = 0; i < shifts.length; i++) {
        weights[j] *=
            (s + nodes[2 * i]) * (s + nodes[2 * i + 1]) / (i == j ? 1 : squaredGap(s, shifts[i]));
      }
    }
    return weights;
  }

  /** The relative error 1 - r(x) x^beta. */
  double error(double x) {
    double error = Math.pow(x, beta) * remainder(x);
    for (int j = 0; j < shifts.length; j++) {
      error *= (x - nodes[2 * j]) * (x - nodes[2 * j + 1]) / ((x + shifts[j]) * (x + shifts[j]));
    }
    return error;
  }

  /** G(x). */
  double remainder(double x) {
    double sum = 0;
    for (int k = 0; k < t.length; k++) {
      sum += density[k] / (x + t[k]);
    }
    return sum;
  }

  /**
   * Where the error peaks between two neighbouring nodes, by a bracketed Newton method in ln(x).
   */
  double peak(double leftNode, double rightNode) {
    double left = leftNode;
    double right = rightNode;
    double x = Math.sqrt(left * right);
    double close = 1e-3 * Math.min(1, Math.log(right / left));
    for (int iteration = 0; iteration < 60; iteration++) {
      double step = newtonStep(x);
      if (Math.abs(step) < close) {
        return x * Math.exp(step);
      }
      if (step > 0) {
        left = x;
      } else {
        right = x;
      }
      double next = x * Math.exp(step);
      x = next > left && next < right ? next : Math.sqrt(left * right);
    }
    return x;
  }

  /** The slope of ln |error| in ln(x), divided by the size of its curvature. */
  private double newtonStep(double x) {
    double g = 0;
    double first = 0;
    double second = 0;
    for (int k = 0; k < t.length; k++) {
      double share = x / (x + t[k]);
      double term = density[k] * share;
      g += term;
      first += term * share;
      second += term * share * share;
    }
    double slope = beta - first / g;
    double curvature = (2 * second - first) / g - (first / g) * (first / g);
    for (double node : nodes) {
      double share = x / (x - node);
      slope += share;
      curvature += share * (1 - share);
    }
    for (double shift : shifts) {
      double share = x / (x + shift);
      slope -= 2 * share;
      curvature -= 2 * share * (1 - share);
    }
    return slope / Math.abs(curvature);
  }

  private void computeDensity() {
    for (int k = 0; k < t.length; k++) {
      density[k] = densityAt(t[k], mu[k]);
    }
  }

  private double densityAt(double point, double mass) {
    double product = mass;
    for (int j = 0; j < shifts.length; j++) {
      product *=
          squaredGap(point, shifts[j]) / ((point + nodes[2 * j]) * (point + nodes[2 * j + 1]));
    }
    return product;
  }

  private double recentre(double shift) {
    double mass = 0;
    double moment = 0;
    for (int k = 0; k < t.length; k++) {
      density[k] /= squaredGap(t[k], shift);
      mass += density[k];
      moment += density[k] * t[k];
    }
    double mean = moment / mass;
    for (int k = 0; k < t.length; k++) {
      density[k] *= squaredGap(t[k], mean);
    }
    return mean;
  }

  /** Never zero, so that a factor can be divided out again. */
  private static double squaredGap(double a, double b) {
    return a == b ? 1e-40 * a * a : (a - b) * (a - b);
  }
}
