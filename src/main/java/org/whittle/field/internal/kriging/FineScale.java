package org.whittle.field.internal.kriging;

import java.util.ArrayList;
import java.util.List;
import org.whittle.field.ConditionedModel;
import org.whittle.field.internal.matern.Subgrid;
import org.whittle.mesh.PointTree;
import org.whittle.space.FunctionSpace;

/**
 * Puts the part e of a field that its mesh leaves out back into kriging. To the discrete field T, e
 * is more noise on each measurement. At a point x, e(x) is independent of everything but the
 * nearest measurements, of average y, so given T the whole field there is (1 - b) T(x) + b y + r z,
 * with z standard normal.
 */
public final class FineScale {
  /** The numbers b, b y and r^2 at one point. */
  public record Correction(double weight, double shift, double variance) {
    public static final Correction NONE = new Correction(0, 0, 0);

    public double mean(double discrete) {
      return (1 - weight) * discrete + shift;
    }

    public double variance(double discrete) {
      return (1 - weight) * (1 - weight) * discrete + variance;
    }
  }

  /** The measurements at one place, which share its e. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Site(double[] point, int count, double average, double scatter, double hidden) {}

  private final Subgrid subgrid;
  private final double noise;
  private final List<Site> sites;
  private final PointTree tree;
  private final double[] errorVariances;

  public FineScale(ConditionedModel model, FunctionSpace space) {
    subgrid = new Subgrid(model.prior(), space);
    noise = model.noise() * model.noise();
    List<double[]> points = model.data().points();
    double[] values = model.data().values();
    errorVariances = new double[values.length];
    sites = new ArrayList<>();
    for (List<Integer> rows : model.data().byPlace()) {
      double[] x = points.get(rows.get(0));
      double average = rows.stream().mapToDouble(i -> values[i]).average().orElseThrow();
      double scatter = rows.stream().mapToDouble(i -> Math.pow(values[i] - average, 2)).sum();
      Site site = new Site(x, rows.size(), average, scatter, subgrid.varianceAt(x));
      sites.add(site);
      rows.forEach(i -> errorVariances[i] = errorVariance(site));
    }
    tree = new PointTree(sites.stream().map(Site::point).toList());
  }

  /** The variance of each measurement's error, as the discrete field sees it. */
  public double[] errorVariances() {
    return errorVariances.clone();
  }

  /** What the log-likelihood lacks because repeated measurements differ by their noise alone. */
  public double logLikelihoodOfRepeats() {
    return sites.stream()
        .filter(site -> site.count() > 1)
        .mapToDouble(
            site ->
                (site.scatter() * (1 / errorVariance(site) - 1 / noise)
                        + (site.count() - 1) * Math.log(errorVariance(site) / noise))
                    / 2)
        .sum();
  }

  public Correction at(double[] x) {
    double hidden = subgrid.varianceAt(x);
    Site site = sites.get(tree.nearest(x, 1)[0]);
    // e(x) and e at the site differ by no more than the whole field does.
    double covariance =
        Math.min(
            Math.sqrt(hidden * site.hidden()),
            (hidden + site.hidden()) / 2 - subgrid.semivariance(x, site.point()));
    if (!(covariance > 0)) {
      return new Correction(0, 0, hidden);
    }
    double weight = covariance / (site.hidden() + noise / site.count());
    return new Correction(
        weight, weight * site.average(), Math.max(0, hidden - weight * covariance));
  }

  /** Such that the average of a site's measurements has the right variance. */
  private double errorVariance(Site site) {
    return noise + site.count() * site.hidden();
  }
}
