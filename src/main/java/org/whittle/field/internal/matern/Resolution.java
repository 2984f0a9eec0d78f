package org.whittle.field.internal.matern;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.field.ConditionedModel;
import org.whittle.field.Matern;
import org.whittle.field.MaternCovariance;
import org.whittle.mesh.PointTree;
import org.whittle.space.FunctionSpace;

/**
 * How much of a Matern field a cell leaves out, and how much the measurements do. Both are the
 * variance of the error in interpolating linearly at the middle of a gap.
 */
public record Resolution(double nu, double range, double sigma, double noise) {
  public static Resolution of(ConditionedModel model) {
    Matern prior = model.prior();
    return new Resolution(
        prior.nu(),
        prior.shortestRange(),
        Parameters.bounds(prior.parts().sigma())[1],
        model.noise());
  }

  /** Beyond these ratios, one of the operator's two terms is lost in the other's rounding. */
  static void requireComparable(double range, FunctionSpace space) {
    double cell = space.mesh().hmax();
    if (range > 1e9 * cell || range < 1e-9 * cell) {
      throw InvalidInputException.of(
          "The range, %s, is over a billion times %s than the mesh's largest cell, %s. Give the range in the mesh's units.",
          Numbers.format(range, 3), range > cell ? "longer" : "shorter", Numbers.format(cell, 3));
    }
  }

  public static void noticeIfCoarse(double range, FunctionSpace space) {
    double cell =
        space.mesh().hmax() / Math.sqrt(space.mesh().tdim()) / Math.max(1, space.degree());
    if (range < 3 * cell) {
      Notices.say(
          "The mesh is too coarse for this field: the range, %s, spans only %s of its largest cells. Refine it to 10 or more.",
          Numbers.format(range, 3), Numbers.format(range / cell, 2));
    }
  }

  public double lostAcross(double gap) {
    double scaled = Math.sqrt(8 * nu) * gap / range;
    return sigma
        * sigma
        * Math.max(
            0,
            1.5
                - 2 * MaternCovariance.correlation(nu, scaled / 2)
                + MaternCovariance.correlation(nu, scaled) / 2);
  }

  /** About the kriging variance at this distance from a measurement. */
  public double uncertainty(double spacing) {
    return Math.min(sigma * sigma, lostAcross(2 * spacing) + noise * noise / 4);
  }

  /** The longest gap, up to the range, across which no more than this variance is lost. */
  public double gapFor(double variance) {
    double gap = range;
    for (double factor = 256; factor > 1.01; factor = Math.sqrt(factor)) {
      if (lostAcross(gap / factor) > variance) {
        gap /= factor;
      }
    }
    return gap;
  }

  /** Distances to the nearest of some places. */
  public static final class Spacing {
    private final PointTree tree;

    public Spacing(List<double[]> places) {
      Set<double[]> distinct = new TreeSet<>(Arrays::compare);
      distinct.addAll(places);
      tree = new PointTree(List.copyOf(distinct));
    }

    /**
     * From each point to the nearest place that is not the point itself; infinite if there is none.
     */
    public double[] of(List<double[]> points) {
      return points.stream()
          .mapToDouble(
              x ->
                  Arrays.stream(tree.nearest(x, 2))
                      .mapToDouble(k -> tree.distance(k, x))
                      .filter(distance -> distance > 0)
                      .findFirst()
                      .orElse(Double.POSITIVE_INFINITY))
          .toArray();
    }
  }
}
