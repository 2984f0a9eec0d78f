package org.whittle.study.internal.rates;

import java.util.Arrays;
import java.util.function.ToDoubleBiFunction;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.whittle.study.Estimate;

/**
 * The least-squares slope of ln |mean| against ln h, for means of the same samples on several
 * meshes.
 */
public final class Slope {
  private Slope() {}

  /**
   * The standard error is that of the slope's linearisation in the means, so it allows for their
   * correlation. A mean of zero gives NaN.
   *
   * @param values as [mesh][sample]
   */
  public static Estimate fit(double[] h, double[][] values) {
    double[] means = Arrays.stream(values).mapToDouble(StatUtils::mean).toArray();
    Covariance covariance = new Covariance();
    return fit(
        h,
        means,
        (l, m) ->
            values[l].length < 2 ? Double.NaN : covariance.covariance(values[l], values[m], false),
        values[0].length);
  }

  /** The same from the means, and the covariances of single samples on two meshes. */
  public static Estimate fit(
      double[] h, double[] means, ToDoubleBiFunction<Integer, Integer> covariance, long count) {
    double centre = Arrays.stream(h).map(Math::log).average().orElse(0);
    double[] offsets = Arrays.stream(h).map(width -> Math.log(width) - centre).toArray();
    double spread = StatUtils.sumSq(offsets);
    double slope = h.length < 2 ? Double.NaN : 0;
    double variance = 0;
    for (int l = 0; l < h.length; l++) {
      slope += means[l] == 0 ? Double.NaN : offsets[l] / spread * Math.log(Math.abs(means[l]));
      for (int m = 0; m < h.length; m++) {
        variance += offsets[l] / means[l] * offsets[m] / means[m] * covariance.applyAsDouble(l, m);
      }
    }
    return new Estimate(
        slope, Math.sqrt(Math.max(0, variance) / (double) (count - 1)) / spread, count);
  }
}
