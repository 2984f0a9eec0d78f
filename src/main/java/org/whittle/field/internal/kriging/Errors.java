package org.whittle.field.internal.kriging;

import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import org.whittle.core.Numbers;
import org.whittle.field.Kriging;

/** How far approximate predictions lie from better ones. */
public final class Errors {
  private Errors() {}

  /**
   * Beside a measurement without noise the sd vanishes, so a quarter of its median is the least
   * unit.
   */
  public static Kriging.Approximation between(
      List<Kriging.Prediction> found, List<Kriging.Prediction> better) {
    double least =
        StatUtils.percentile(better.stream().mapToDouble(Kriging.Prediction::sd).toArray(), 50) / 4;
    double means = 0;
    double sds = 0;
    for (int i = 0; i < found.size(); i++) {
      double unit = Math.max(better.get(i).sd(), Math.max(least, Double.MIN_NORMAL));
      means += Math.pow((found.get(i).mean() - better.get(i).mean()) / unit, 2);
      sds += Math.pow((found.get(i).sd() - better.get(i).sd()) / unit, 2);
    }
    return new Kriging.Approximation(
        Math.sqrt(means / found.size()), Math.sqrt(sds / found.size()), Double.NaN);
  }

  static boolean isLarge(Kriging.Approximation error) {
    return error.mean() > 0.1 || error.sd() > 0.02;
  }

  public static String describe(Kriging.Approximation error) {
    return "the mean is off by %s standard deviations and the standard deviation by %s%%, in root mean square"
        .formatted(Numbers.format(error.mean(), 2), Numbers.format(100 * error.sd(), 2));
  }
}
