package org.whittle.rational.internal;

import org.whittle.rational.PartialFractions;

/**
 * The best approximation of x^-beta on [1, ratio] in relative error by sum_j w_j / (x + s_j), for 0
 * < beta < 1. It is the interpolant whose 2m + 1 error peaks are level. Newton's method moves the
 * 2m nodes there, starting from Zolotarev's.
 */
final class Minimax {
  private final double ratio;
  private final StieltjesInterpolant interpolant;

  /** Where the error peaks, both ends included, and the logarithm of its size there. */
  private final double[] peaks;

  private final double[] heights;
  private double[] nodes;
  private double highest;

  Minimax(double beta, double ratio, int poles) {
    this.ratio = ratio;
    Zolotarev start = new Zolotarev(ratio);
    interpolant = new StieltjesInterpolant(beta, ratio, start.shifts(poles));
    peaks = new double[2 * poles + 1];
    heights = new double[peaks.length];
    nodes = start.nodes(poles);
    double spread = measure();
    for (int iteration = 0; iteration < 100 && spread > 1e-6; iteration++) {
      nodes = advance(newtonStep());
      spread = measure();
    }
  }

  /** The error in exact arithmetic. */
  double error() {
    return Math.exp(highest);
  }

  /** The approximation of lambda^-(integerPower + beta) from {@code low} upwards. */
  PartialFractions scaled(int integerPower, double beta, double low) {
    double[] weights = interpolant.weights();
    double[] shifts = interpolant.shifts();
    double scale = low / Math.pow(low, beta);
    for (int j = 0; j < weights.length; j++) {
      weights[j] *= scale;
      shifts[j] *= low;
    }
    return new PartialFractions(integerPower, 0, weights, shifts);
  }

  /** Finds the peaks, and returns how far they are from level. */
  private double measure() {
    interpolant.interpolate(nodes);
    highest = Double.NEGATIVE_INFINITY;
    double lowest = Double.POSITIVE_INFINITY;
    for (int k = 0; k < peaks.length; k++) {
      peaks[k] = k == 0 ? 1 : k == nodes.length ? ratio : interpolant.peak(nodes[k - 1], nodes[k]);
      heights[k] = Math.log(Math.abs(interpolant.error(peaks[k])));
      highest = Math.max(highest, heights[k]);
      lowest = Math.min(lowest, heights[k]);
    }
    return highest - lowest;
  }

  /**
   * The change of each ln(x_i) that levels the peaks y_k to first order. The derivative of ln
   * |error(y)| by x_i is G(x_i) / (G(y) (x_i - y)): a Cauchy matrix, which Lagrange's formula
   * inverts.
   */
  private double[] newtonStep() {
    double[] residues = new double[peaks.length];
    double total = 0;
    double level = 0;
    for (int k = 0; k < peaks.length; k++) {
      residues[k] = interpolant.remainder(peaks[k]);
      for (int i = 0; i < nodes.length; i++) {
        residues[k] *= (peaks[k] - nodes[i]) / (peaks[k] - peaks[i < k ? i : i + 1]);
      }
      total += residues[k];
      level += residues[k] * heights[k];
    }
    level /= total;
    double[] step = new double[nodes.length];
    for (int i = 0; i < nodes.length; i++) {
      double x = nodes[i];
      double sum = 0;
      for (int k = 0; k < peaks.length; k++) {
        sum += residues[k] * (heights[k] - level) / (x - peaks[k]);
      }
      for (int j = 0; j < nodes.length; j++) {
        sum *=
            j == i
                ? (x - peaks[i]) * (x - peaks[i + 1])
                : (x - peaks[j < i ? j : j + 1]) / (x - nodes[j]);
      }
      step[i] = sum / (x * interpolant.remainder(x));
    }
    return step;
  }

  /** Takes as much of the step as moves no node far and leaves each gap half its width. */
  private double[] advance(double[] step) {
    int n = nodes.length;
    double length = 1;
    for (int k = 0; k <= n; k++) {
      double gap = Math.log((k == n ? ratio : nodes[k]) / (k == 0 ? 1 : nodes[k - 1]));
      double closing = (k == 0 ? 0 : step[k - 1]) - (k == n ? 0 : step[k]);
      length = Math.min(length, Math.min(1, gap / 2) / Math.max(closing, Double.MIN_NORMAL));
    }
    double[] moved = new double[n];
    for (int i = 0; i < n; i++) {
      moved[i] = nodes[i] * Math.exp(length * step[i]);
    }
    return moved;
  }
}
