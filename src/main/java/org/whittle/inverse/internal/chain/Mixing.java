package org.whittle.inverse.internal.chain;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.ranking.NaturalRanking;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;

/**
 * How well several chains of one number have mixed, judged by their halves. The values come chain
 * after chain.
 */
public final class Mixing {
  private static final int SHORTEST_HALF = 4;

  private Mixing() {}

  /**
   * The ratio of the spread of all halves to that within one, after the values, or their distances
   * from the median, are replaced by normal scores. It is 1 if they agree, and NaN if they are too
   * short.
   */
  public static double rHat(double[] values, int chains) {
    int n = values.length / chains / 2;
    if (n < SHORTEST_HALF || isConstant(values)) {
      return n < SHORTEST_HALF ? Double.NaN : 1;
    }
    double[] all = halves(values, chains);
    double median = StatUtils.percentile(all, 50);
    double[] folded = Arrays.stream(all).map(x -> Math.abs(x - median)).toArray();
    return Math.max(ratio(scores(all), n), ratio(scores(folded), n));
  }

  /** How many independent samples would give the mean as well. */
  public static double effectiveSamples(double[] values, int chains) {
    int n = values.length / chains / 2;
    double[] all = halves(values, chains);
    if (n < SHORTEST_HALF || isConstant(all)) {
      return n < SHORTEST_HALF ? chains : values.length;
    }
    double within = within(all, n);
    double total = total(all, n);
    double[] covariance = autocovariance(all, n);
    // Geyer's sum of pairs of correlations, as long as they are positive and falling.
    double time = -1;
    double last = Double.POSITIVE_INFINITY;
    for (int lag = 0; lag + 1 < n; lag += 2) {
      double pair = 2 - (2 * within - covariance[lag] - covariance[lag + 1]) / total;
      if (pair <= 0) {
        break;
      }
      last = Math.min(last, pair);
      time += 2 * last;
    }
    return all.length / Math.max(1, time);
  }

  private static boolean isConstant(double[] values) {
    double high = StatUtils.max(values);
    return high - StatUtils.min(values) <= 1e-11 * Math.abs(high);
  }

  /** The values without the first of each chain, if its length is odd. */
  private static double[] halves(double[] values, int chains) {
    int length = values.length / chains;
    return IntStream.range(0, values.length)
        .filter(i -> i % length >= length % 2)
        .mapToDouble(i -> values[i])
        .toArray();
  }

  private static double ratio(double[] all, int n) {
    double total = total(all, n);
    return total == 0 ? 1 : Math.sqrt(total / Math.max(within(all, n), 1e-6 * total));
  }

  private static double within(double[] all, int n) {
    return IntStream.range(0, all.length / n)
        .mapToDouble(c -> StatUtils.variance(all, c * n, n))
        .average()
        .orElseThrow();
  }

  private static double total(double[] all, int n) {
    double[] means =
        IntStream.range(0, all.length / n)
            .mapToDouble(c -> StatUtils.mean(all, c * n, n))
            .toArray();
    return within(all, n) * (n - 1) / n + StatUtils.variance(means);
  }

  /** The halves' mean autocovariance at each lag, by the transform of their padded values. */
  private static double[] autocovariance(double[] all, int n) {
    int size = Integer.highestOneBit(n) * 4;
    int halves = all.length / n;
    double[] power = new double[size];
    for (int c = 0; c < halves; c++) {
      double[][] x = new double[2][size];
      double mean = StatUtils.mean(all, c * n, n);
      for (int i = 0; i < n; i++) {
        x[0][i] = all[c * n + i] - mean;
      }
      FastFourierTransformer.transformInPlace(x, DftNormalization.STANDARD, TransformType.FORWARD);
      Arrays.setAll(power, k -> power[k] + (x[0][k] * x[0][k] + x[1][k] * x[1][k]) / all.length);
    }
    FastFourierTransformer.transformInPlace(
        new double[][] {power, new double[size]}, DftNormalization.STANDARD, TransformType.INVERSE);
    return power;
  }

  private static double[] scores(double[] values) {
    return Arrays.stream(new NaturalRanking().rank(values))
        .map(rank -> Math.sqrt(2) * Erf.erfInv(2 * (rank - 0.375) / (values.length + 0.25) - 1))
        .toArray();
  }
}
