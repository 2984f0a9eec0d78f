package org.whittle.field.internal.kriging;

import java.util.ArrayList;
import java.util.List;
import org.whittle.field.internal.matern.Anisotropy;

/** The coordinates of a {@link LikelihoodSearch}, and where its later stages may begin. */
final class Coordinates {
  /** The logarithms of nu and of the range's geometric mean over directions. */
  static final int SMOOTHNESS = 0, LENGTH = 1;

  /** The inverse hyperbolic sine of noise / sigma, which is smooth through zero noise. */
  static final int SCATTER = 2;

  /** The logarithm of the anisotropy's ratio, times the cosine and the sine of twice its angle. */
  static final int ALONG = 3, DIAGONAL = 4;

  /** The logarithms of the second scale's range and variance, each over the first's. */
  static final int LONGER = 5, STRONGER = 6;

  private Coordinates() {}

  /** The isotropic estimate, under anisotropies of several ratios and angles. */
  static List<double[]> turned(double[] x, Anisotropy given) {

    List<double[]> candidates = new ArrayList<>();
    for (int k = 0; k <= 24; k++) {
      double size =
          k == 24 ? Math.log(given.mostStretch() / given.leastStretch()) : k < 8 ? 0.7 : 2;
      double angle = k == 24 ? 2 * Math.toRadians(given.degrees()) : Math.PI * k / (k < 8 ? 4 : 8);
      candidates.add(
          new double[] {
            x[SMOOTHNESS],
            x[LENGTH],
            x[SCATTER],
            size * Math.cos(angle),
            size * Math.sin(angle),
            0,
            0
          });
    }
    return candidates;
  }

  /** The estimate of one scale, as the shorter or the longer of two, or between them. */
  static List<double[]> split(double[] x) {
    List<double[]> candidates = new ArrayList<>();
    candidates.add(
        new double[] {x[SMOOTHNESS], x[LENGTH], x[SCATTER], x[ALONG], x[DIAGONAL], 1, -8});
    for (double shorter : new double[] {0, 1, 2.3}) {
      for (double longer : new double[] {0.3, 1.2, 2.3}) {
        for (double stronger : new double[] {-1, 0.7, 2.2}) {
          double nu = shorter == 0 ? x[SMOOTHNESS] : Math.max(x[SMOOTHNESS], 1);
          candidates.add(
              new double[] {
                nu,
                x[LENGTH] - shorter,
                x[SCATTER],
                x[ALONG],
                x[DIAGONAL],
                shorter + longer,
                stronger
              });
        }
      }
    }
    return candidates;
  }
}
