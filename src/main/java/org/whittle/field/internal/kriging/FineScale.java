package org.whittle.field.internal.kriging;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.core.Parallel;
import org.whittle.field.ConditionedModel;
import org.whittle.field.internal.matern.Anisotropy;
import org.whittle.field.internal.matern.Subgrid;
import org.whittle.mesh.PointTree;
import org.whittle.space.FunctionSpace;

/**
 * Puts the part e of a field that its mesh leaves out back into kriging. To the discrete field T, e
 * is more noise on each measurement, and those that share it share the weight of one. At a point x,
 * e(x) is independent of everything but the nearest measurements, of average y, so given T the
 * whole field there is (1 - b) T(x) + b y + r z, with z standard normal.
 */
public final class FineScale {
  private static final int SHARING = 24;

  /** The numbers b and r^2 at one point, and the measurements of y. */
  record Correction(double weight, double variance, List<Integer> rows) {}

  /** The measurements at one place, which share its e. The point is in isotropic coordinates. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Site(
      double[] point, List<Integer> rows, double hidden, DoubleUnaryOperator semivariogram) {}

  private final Subgrid subgrid;
  private final Anisotropy anisotropy;
  private final double noise;
  private final List<Site> sites;
  private final PointTree tree;
  private final double[] errorVariances;

  public FineScale(ConditionedModel model, FunctionSpace space) {
    subgrid = new Subgrid(model.prior(), space);
    anisotropy = model.prior().parts().anisotropy();
    noise = model.noise() * model.noise();
    List<double[]> points = model.data().points();
    List<List<Integer>> places = List.copyOf(model.data().byPlace());
    sites =
        Parallel.map(
            places.size(),
            k -> {
              double[] x = points.get(places.get(k).get(0));
              return new Site(
                  anisotropy.isotropic(x),
                  places.get(k),
                  subgrid.varianceAt(x),
                  subgrid.semivariogramAt(x));
            });
    tree = new PointTree(sites.stream().map(Site::point).toList());
    errorVariances = new double[points.size()];
    Parallel.forEach(
        sites.size(),
        k -> {
          Site site = sites.get(k);
          double shared = 0;
          for (int near : tree.nearest(site.point(), SHARING)) {
            Site other = sites.get(near);
            shared += other.rows().size() * covariance(site.point(), site.hidden(), other);
          }
          for (int row : site.rows()) {
            errorVariances[row] = noise + shared;
          }
        });
  }

  /** The variance of each measurement's error, as the discrete field sees it. */
  double[] errorVariances() {
    return errorVariances.clone();
  }

  /**
   * How far a discrete field would have to bend: the largest ratio of the variance of e at a
   * measurement to what its neighbours leave unknown, where that is under half of the variance.
   */
  public double crowding() {
    double largest = 0;
    Conditional given = new Conditional(8);
    for (Site site : sites) {
      int[] near = tree.nearest(site.point(), given.rows().length);
      int n = near.length - 1;
      double variance = site.semivariogram().applyAsDouble(Double.POSITIVE_INFINITY);
      for (int i = 0; i <= n; i++) {
        Site other = sites.get(near[n - i]);
        for (int j = 0; j < i; j++) {
          given.rows()[i][j] =
              variance
                  - site.semivariogram().applyAsDouble(tree.distance(near[n - j], other.point()));
        }
        given.rows()[i][i] = variance + noise / other.rows().size();
      }
      double unknown = given.eliminate(n, DenseFactor.JITTER * variance);
      largest = Math.max(largest, unknown < variance / 2 ? site.hidden() / unknown : 0);
    }
    return largest;
  }

  /** The measurements at each place that has several. They differ by their noise alone. */
  List<List<Integer>> repeats() {
    return sites.stream().map(Site::rows).filter(rows -> rows.size() > 1).toList();
  }

  Correction at(double[] x) {
    double hidden = subgrid.varianceAt(x);
    double[] point = anisotropy.isotropic(x);
    Site site = sites.get(tree.nearest(point, 1)[0]);
    double covariance = covariance(point, hidden, site);
    double weight = covariance > 0 ? covariance / (site.hidden() + noise / site.rows().size()) : 0;
    return new Correction(weight, Math.max(0, hidden - weight * covariance), site.rows());
  }

  /** e at a point and e at a site differ by no more than the whole field does. */
  private static double covariance(double[] point, double hidden, Site site) {
    double apart = site.semivariogram().applyAsDouble(MathArrays.distance(point, site.point()));
    return Math.max(
        0, Math.min(Math.sqrt(hidden * site.hidden()), (hidden + site.hidden()) / 2 - apart));
  }
}
