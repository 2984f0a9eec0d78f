package org.whittle.field.internal.kriging;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.field.ConditionedModel;
import org.whittle.field.Matern;
import org.whittle.field.Measurements;
import org.whittle.field.internal.matern.Resolution;
import org.whittle.mesh.GradedGrid;
import org.whittle.mesh.Grids;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.PointTree;

/**
 * The default mesh of a kriging problem: a box of equal cells around all points, finer cells at the
 * points where the field or the data call for them, and growing cells for a range beyond the box.
 * Sizes are cells' diameters.
 */
public final class KrigingMesh {
  /** The share of the kriging variance at a point that its cell may leave out. */
  private static final double LOSS = 0.02;

  private final int dim;
  private final Resolution resolution;
  private final List<double[]> sites;
  private final double[] sizes;
  private final double[] lower;
  private final double[] upper;
  private final double margin;
  private final int budget;
  private final double size;
  private final double smallest;

  /** For predictions at the targets, and with room for the corners too. */
  public KrigingMesh(ConditionedModel model, List<double[]> targets, List<double[]> corners) {
    Matern prior = model.prior();
    List<double[]> places = model.data().points();
    dim = model.data().dim();
    resolution = Resolution.of(model);
    sites = Stream.concat(places.stream(), targets.stream()).toList();
    sizes =
        Arrays.stream(new Resolution.Spacing(places).of(sites))
            .map(
                spacing ->
                    Math.min(
                        resolution.gapFor(
                            LOSS * resolution.uncertainty(Math.min(spacing, resolution.range()))),
                        model.noise() == 0 ? spacing / 2 : spacing * 1e6))
            .toArray();
    margin = prior.longestRange() * Math.max(1, 2 / Math.sqrt(8 * prior.nu()));

    List<double[]> all = Stream.concat(sites.stream(), corners.stream()).toList();
    lower = byAxis(axis -> all.stream().mapToDouble(x -> x[axis]).min().orElseThrow());
    upper = byAxis(axis -> all.stream().mapToDouble(x -> x[axis]).max().orElseThrow());
    double extent = StatUtils.max(byAxis(axis -> upper[axis] - lower[axis]));
    double pad = extent > 0 ? extent / 25 : resolution.range();
    Arrays.setAll(lower, axis -> lower[axis] - pad);
    Arrays.setAll(upper, axis -> upper[axis] + pad);
    extent += 2 * pad;

    boolean many = places.size() > Gains.FEW;
    double alpha = 2 * prior.beta(dim);
    budget =
        dim == 3
            ? 24_000
            : !many
                ? (dim == 1 ? 4_000 : 30_000)
                : alpha <= 2 && alpha == Math.rint(alpha) ? 160_000 : 60_000;
    double root = Math.sqrt(dim);
    double wanted =
        Math.min(
            Math.min(resolution.range() / 20, extent / (dim == 1 ? 500 : 50)) * root,
            (many ? 1 : 1.5) * StatUtils.percentile(sizes, 0, places.size(), 50));
    double share = dim == 3 ? 0.4 : many ? 0.8 : 0.6;
    // A range of under ten cells is worth a larger mesh.
    double affordable =
        Math.min(
            sizeFor(share * budget),
            Math.max(sizeFor((dim == 3 ? 2 : 4) * share * budget), resolution.range() / 10 * root));
    // The sparse precision's condition number is the spectrum's ratio to the power alpha.
    double stable =
        many
            ? 4
                * dim
                * resolution.range()
                / Math.sqrt(8 * prior.nu() * Math.pow(MarkovGain.CONDITION, 1 / Math.ceil(alpha)))
            : 0;
    size = Math.max(Math.max(wanted, affordable), Math.min(stable, extent / 30));
    smallest = Math.max(size / (many && dim > 1 ? 4 : 128), stable);
  }

  /**
   * A box just around the measurements and the targets, in equal cells with about this many nodes.
   */
  public static Mesh around(Measurements data, List<double[]> targets, int nodes) {
    double[][] box =
        Metric.bounds(
            Stream.concat(data.points().stream(), targets.stream().map(data::aligned))
                .toArray(double[][]::new));
    double extent = MathArrays.distanceInf(box[0], box[1]);
    double pad = extent > 0 ? extent / 25 : 1;
    Arrays.setAll(
        box[0],
        axis ->
            Math.max(box[0][axis] - pad, data.isLonLat() && axis == 1 ? -90 : -Double.MAX_VALUE));
    Arrays.setAll(
        box[1],
        axis -> Math.min(box[1][axis] + pad, data.isLonLat() && axis == 1 ? 90 : Double.MAX_VALUE));
    double[] sides = MathArrays.ebeSubtract(box[1], box[0]);
    double step = Math.pow(StatUtils.product(sides) / nodes, 1.0 / sides.length);
    return Grids.box(
        box[0],
        box[1],
        Arrays.stream(sides).mapToInt(side -> (int) Math.ceil(side / step)).toArray());
  }

  /** The size of the box's cells. */
  public double size() {
    return size;
  }

  /** The box alone, in equal cells. */
  public Mesh box() {
    return Grids.box(lower, byAxis(this::end), IntStream.range(0, dim).map(this::cells).toArray());
  }

  /** The box and its surroundings. */
  public Mesh graded() {
    Mesh plain = refined(this::background, Integer.MAX_VALUE).orElseThrow();
    int most = Math.max(budget, plain.numVertices() / 4 * 5);
    PointTree tree = new PointTree(sites);
    double growth = dim == 3 ? 0.7 : 0.35;
    for (double factor = 1;
        factor * Math.max(smallest, StatUtils.min(sizes)) < size;
        factor *= 1.5) {
      double coarsening = factor;
      Optional<Mesh> mesh =
          refined(
              x -> {
                double allowed = background(x);
                for (int site : tree.nearest(x, 3)) {
                  double least = coarsening * Math.max(smallest, sizes[site]);
                  allowed =
                      Math.min(
                          allowed, Math.max(least, least / 2 + growth * tree.distance(site, x)));
                }
                return allowed;
              },
              most);
      if (mesh.isPresent()) {
        return mesh.get();
      }
    }
    return plain;
  }

  /** The cells of the graded mesh that lie in the box. */
  public Mesh inBox(Mesh graded) {
    return graded.submesh(cell -> beyond(graded.cellMidpoint(cell)) == 0);
  }

  /** Starts from a coarse grid whose halvings have lines along the box's sides. */
  private Optional<Mesh> refined(ToDoubleFunction<double[]> diameter, int mostVertices) {
    double step = side() * Math.pow(2, Math.max(0, Math.getExponent(margin / 2 / side())));
    double[] from = byAxis(axis -> lower[axis] - Math.ceil(margin / step) * step);
    int[] cells =
        IntStream.range(0, dim)
            .map(axis -> (int) Math.ceil((end(axis) + margin - from[axis]) / step))
            .toArray();
    return GradedGrid.of(
        from, byAxis(axis -> from[axis] + cells[axis] * step), cells, diameter, mostVertices);
  }

  private double background(double[] x) {
    return 1.001 * size + (dim == 1 ? 0.05 : dim == 2 ? 0.25 : 0.6) * Math.max(0, beyond(x) - size);
  }

  /** The distance from the box. */
  private double beyond(double[] x) {
    double sum = 0;
    for (int axis = 0; axis < dim; axis++) {
      double gap = Math.max(0, Math.max(lower[axis] - x[axis], x[axis] - end(axis)));
      sum += gap * gap;
    }
    return Math.sqrt(sum);
  }

  /** The size at which the box has this many vertices. */
  private double sizeFor(double vertices) {
    double side = StatUtils.min(byAxis(axis -> upper[axis] - lower[axis])) / vertices;
    while (true) {
      double step = side;
      if (StatUtils.product(byAxis(axis -> (upper[axis] - lower[axis]) / step + 1)) <= vertices) {
        return side * Math.sqrt(dim);
      }
      side *= 1.02;
    }
  }

  private double side() {
    return size / Math.sqrt(dim);
  }

  private int cells(int axis) {
    return (int) Math.ceil((upper[axis] - lower[axis]) / side());
  }

  /** The box's upper side, a whole number of cells from the lower. */
  private double end(int axis) {
    return lower[axis] + cells(axis) * side();
  }

  private double[] byAxis(IntToDoubleFunction value) {
    return IntStream.range(0, dim).mapToDouble(value).toArray();
  }
}
