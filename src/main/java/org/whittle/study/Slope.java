package org.whittle.study;

import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The least-squares slope of ln |mean| against ln h, for means of the same samples on several
 * meshes.
 */
final class Slope {
  private Slope() {}

  /**
   * The standard error is that of the slope's linearisation in the means, so it allows for their
   * correlation. A mean of zero gives NaN.
   *
   * @param values as [mesh][sample]
   */
  static Estimate fit(double[] h, double[][] values) {
    double centre = Arrays.stream(h).map(Math::log).average().orElseThrow();
    double[] offsets = Arrays.stream(h).map(width -> Math.log(width) - centre).toArray();
    double spread = StatUtils.sumSq(offsets);
    double slope = 0;
    double[] linearised = new double[values[0].length];
    for (int l = 0; l < h.length; l++) {
      double mean = StatUtils.mean(values[l]);
      double weight = offsets[l] / spread;
      slope += mean == 0 ? Double.NaN : weight * Math.log(Math.abs(mean));
      for (int i = 0; i < linearised.length; i++) {
        linearised[i] += weight * values[l][i] / mean;
      }
    }
    int count = linearised.length;
    return new Estimate(
        slope, count < 2 ? Double.NaN : Math.sqrt(StatUtils.variance(linearised) / count), count);
  }
}
