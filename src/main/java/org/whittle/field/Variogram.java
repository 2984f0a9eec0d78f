package org.whittle.field;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.whittle.field.internal.kriging.Kernel;
import org.whittle.field.internal.kriging.Metric;

/**
 * Half the mean squared difference of two measurements, by their distance, up to a third of the
 * data's extent. Under anisotropy, a distance counts as the one along its angle that is as
 * correlated. Of over 5,000 measurements, a random 5,000 are paired.
 */
public final class Variogram {
  /**
   * The pairs in one class of distances.
   *
   * @param distance their mean distance
   * @param fitted the model's semivariance there, with the noise; NaN if its range or sigma varies
   */
  public record Lag(double distance, long pairs, double empirical, double fitted) {}

  private static final int PAIRED = 5000;

  private final List<Lag> lags = new ArrayList<>();
  private final @Nullable Kernel kernel;
  private final double noise;

  private Variogram(ConditionedModel model) {
    kernel = model.prior().hasConstantCovariance() ? Kernel.of(model.scales()) : null;
    noise = model.noise();
  }

  static Variogram of(ConditionedModel model, double[] residuals) {
    double[][] points =
        new Metric(model.data(), model.prior().parts().anisotropy()).place(model.data().points());
    List<Integer> all = new ArrayList<>(IntStream.range(0, points.length).boxed().toList());
    Collections.shuffle(all, new Random(1));
    int[] some = all.stream().limit(PAIRED).mapToInt(i -> i).toArray();
    double cutoff = Metric.extent(points) / 3;
    // Many points can afford narrow classes at the short distances, which decide the predictions.
    boolean many = some.length > 1000;
    double[][] sums = new double[many ? 30 : 15][3];
    for (int i = 0; i < some.length; i++) {
      for (int j = 0; j < i; j++) {
        double distance = MathArrays.distance(points[some[i]], points[some[j]]);
        if (distance < cutoff) {
          double[] sum =
              sums[
                  Math.min(
                      sums.length - 1,
                      (int)
                          (sums.length
                              * (many ? Math.sqrt(distance / cutoff) : distance / cutoff)))];
          sum[0]++;
          sum[1] += distance;
          sum[2] += Math.pow(residuals[some[i]] - residuals[some[j]], 2) / 2;
        }
      }
    }
    Variogram variogram = new Variogram(model);
    for (double[] sum : sums) {
      if (sum[0] > 0) {
        variogram.lags.add(
            new Lag(
                sum[1] / sum[0],
                (long) sum[0],
                sum[2] / sum[0],
                variogram.fitted(sum[1] / sum[0])));
      }
    }
    return variogram;
  }

  public List<Lag> lags() {
    return List.copyOf(lags);
  }

  /** The Matern model's semivariance, with the noise; NaN if its range or sigma varies. */
  public double fitted(double distance) {
    return kernel == null
        ? Double.NaN
        : noise * noise + kernel.variance() - kernel.at(distance * distance);
  }
}
