package org.whittle.field.internal.kriging;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.random.HaltonSequenceGenerator;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.core.Parallel;
import org.whittle.field.ConditionedModel;
import org.whittle.field.Kriging;
import org.whittle.field.Noise;
import org.whittle.linalg.Block;
import org.whittle.linalg.Dense;
import org.whittle.mesh.PointTree;

/**
 * Kriging with a stationary covariance itself, which needs no mesh. Up to {@link #DENSE}
 * measurements it is exact. Beyond, each tile of points is kriged exactly from its {@link
 * Neighbourhoods neighbourhood}, and the likelihood is {@link Vecchia}'s.
 */
public final class CovarianceKriging implements SimpleKriging {
  public static final int DENSE = 3000;

  /** The points that are kriged at once. */
  private static final int WIDTH = 64;

  private static final int PROBES = 24;

  private final Metric metric;
  private final Kernel kernel;
  private final double noise;

  /** The measurement at each place of the order from coarse to fine, and its point. */
  private final int[] order;

  private final double[][] points;
  private final Vecchia factor;
  private Neighbourhoods neighbourhoods;

  public CovarianceKriging(ConditionedModel model) {
    metric = new Metric(model.data(), model.prior().parts().anisotropy());
    kernel = Kernel.of(model.scales());
    noise = model.noise() * model.noise();
    double[][] placed = metric.place(model.data().points());
    order = Metric.coarseToFine(placed);
    points = Metric.select(placed, order);
    PointTree tree = new PointTree(List.of(points));
    int exact = isExact() ? points.length : StationaryLikelihood.EXACT;
    factor =
        new Vecchia(
            points, Vecchia.Plan.of(points, tree, exact, Vecchia.NEIGHBOURS), kernel, noise);
    neighbourhoods = new Neighbourhoods(points, tree, metric.dim(), kernel.longestRange(), 1);
    if (factor.dense().jitter() > 0) {
      Notices.say(
          "The field is so smooth between the measurements that their covariance is singular, so a noise of %s is added. If they do not lie on so smooth a surface, give --noise or a smaller --nu.",
          Numbers.format(Math.sqrt(factor.dense().jitter()), 2));
    }
  }

  @Override
  public boolean isExact() {
    return points.length <= DENSE;
  }

  @Override
  public String method() {
    return isExact() ? "dense" : "neighbours";
  }

  @Override
  public Block solve(Block columns) {
    double[][] solved = factor.solve(Rows.of(columns, order, false), columns.columns());
    Block result = new Block(points.length, columns.columns());
    IntStream.range(0, points.length).forEach(k -> Rows.set(result, order[k], solved[k]));
    return result;
  }

  @Override
  public double logDeterminant() {
    return factor.logDeterminant();
  }

  @Override
  public Estimates predict(List<double[]> targets, Block columns, boolean withVariances) {
    double[][] placed = metric.place(targets);
    Estimates found =
        new Estimates(new Block(placed.length, columns.columns()), new double[placed.length]);
    inWindows(
        placed, columns, (window, some) -> window.predict(placed, some, withVariances, found));
    return found;
  }

  @Override
  public Estimates precisions(Block columns) {
    Estimates found =
        new Estimates(new Block(points.length, columns.columns()), new double[points.length]);
    inWindows(points, columns, (window, some) -> window.precisions(some, found));
    return found;
  }

  /** Takes more neighbours while far more would change the predictions at some probes. */
  @Override
  public Kriging.Approximation calibrate(double[] residuals) {
    if (isExact()) {
      return new Kriging.Approximation(0, 0, 0);
    }
    Block column = Block.ofColumns(List.of(residuals));
    double[][] probes = probes();
    List<Kriging.Prediction> wide =
        Parallel.map(
            PROBES, p -> probe(neighbourhoods.withEffort(5), probes[p], probes[p], column));
    Kriging.Approximation error;
    for (int effort = 1; ; effort++) {
      Neighbourhoods tried = neighbourhoods.withEffort(effort);
      neighbourhoods = tried;
      error =
          Errors.between(
              Parallel.map(
                  PROBES,
                  p ->
                      probe(
                          tried,
                          tried.tiles(new double[][] {probes[p]}).get(0).centre(),
                          probes[p],
                          column)),
              wide);
      // More neighbours cost far more time, which few measurements can afford.
      if (effort == 3 || (points.length < 20_000 ? error.mean() < 0.02 : !Errors.isLarge(error))) {
        break;
      }
    }
    if (Errors.isLarge(error)) {
      Notices.say(
          "The predictions come from near neighbours, and more of them would matter here: %s. The standard deviations allow for it. Averaging close measurements into %s or fewer makes kriging exact.",
          Errors.describe(error), DENSE);
    }
    double loss = factor.loss(points, neighbourhoods.tree(), kernel, noise);
    return new Kriging.Approximation(
        error.mean(), error.sd(), loss * (points.length - StationaryLikelihood.EXACT));
  }

  @Override
  public Function<Noise, Draw> sampler(List<double[]> leading, List<double[]> targets) {
    // Equal points share one value, so that a sample meets a measurement without noise.
    Map<double[], Integer> places = new TreeMap<>(Arrays::compare);
    List<double[]> all = new ArrayList<>();
    double[][] placed = metric.place(targets);
    for (double[][] group : List.of(points, ordered(metric.place(leading)), ordered(placed))) {
      Arrays.stream(group).filter(x -> places.putIfAbsent(x, all.size()) == null).forEach(all::add);
    }
    double[][] joint = all.toArray(double[][]::new);
    PointTree tree = new PointTree(all);
    int exact = isExact() ? points.length + 1000 : 1000;
    Vecchia field =
        new Vecchia(joint, Vecchia.Plan.of(joint, tree, exact, 2 * Vecchia.NEIGHBOURS), kernel, 0);
    double loss = field.loss(joint, tree, kernel, 0);
    if (loss > 0.05) {
      Notices.say(
          "The samples are drawn point by point from near neighbours, which makes them about %s%% too rough at the smallest scale. Samples at up to 1000 points are exact.",
          Math.round(100 * Math.expm1(loss)));
    }
    int[] ofData = Arrays.stream(points).mapToInt(places::get).toArray();
    int[] ofTargets = Arrays.stream(placed).mapToInt(places::get).toArray();
    return random -> {
      int count = random.count();
      double[][] values =
          Rows.of(
              Rows.joined(random.normals("points", joint.length)),
              IntStream.range(0, joint.length).toArray(),
              true);
      field.colour(values, count);
      Draw draw = new Draw(new Block(points.length, count), new Block(placed.length, count));
      IntStream.range(0, ofData.length)
          .forEach(k -> Rows.set(draw.atData(), order[k], values[ofData[k]]));
      IntStream.range(0, ofTargets.length)
          .forEach(k -> Rows.set(draw.atPoints(), k, values[ofTargets[k]]));
      draw.atData()
          .add(Math.sqrt(noise), Rows.joined(random.normals("measurements", points.length)));
      return draw;
    };
  }

  private static double[][] ordered(double[][] placed) {
    return Metric.select(placed, Metric.coarseToFine(placed));
  }

  /** Half lie beside measurements, and half anywhere in their box. */
  private double[][] probes() {
    double[][] box = Metric.bounds(points);
    var spread = new HaltonSequenceGenerator(3);
    spread.skipTo(7);
    double[][] probes = new double[PROBES][];
    for (int p = 0; p < PROBES; p++) {
      double[] a = points[(int) ((p + 0.5) * points.length / PROBES)];
      double[] b = points[neighbourhoods.tree().nearest(a, 4)[3]];
      double[] t = spread.nextVector();
      boolean beside = p % 2 == 0;
      Arrays.setAll(
          t, k -> beside ? 0.6 * a[k] + 0.4 * b[k] : box[0][k] + t[k] * (box[1][k] - box[0][k]));
      probes[p] = t;
    }
    return probes;
  }

  private Kriging.Prediction probe(Neighbourhoods from, double[] centre, double[] x, Block column) {
    Estimates found = new Estimates(new Block(1, 1), new double[1]);
    new Window(from.around(centre), column).predict(new double[][] {x}, new int[] {0}, true, found);
    return new Kriging.Prediction(found.values().get(0, 0), Math.sqrt(found.variances()[0]));
  }

  /** Hands the targets, a few at a time, to the window that serves them. */
  private void inWindows(double[][] targets, Block columns, BiConsumer<Window, int[]> job) {
    BiConsumer<int[], int[]> serve =
        (members, some) -> {
          Window window = new Window(members, columns);
          Parallel.forEach(
              (some.length + WIDTH - 1) / WIDTH,
              k ->
                  job.accept(
                      window,
                      Arrays.copyOfRange(some, k * WIDTH, Math.min(some.length, (k + 1) * WIDTH))));
        };
    if (isExact()) {
      serve.accept(
          IntStream.range(0, points.length).toArray(),
          IntStream.range(0, targets.length).toArray());
    } else {
      List<Neighbourhoods.Tile> tiles = neighbourhoods.tiles(targets);
      Parallel.forEach(
          tiles.size(),
          k -> serve.accept(neighbourhoods.around(tiles.get(k).centre()), tiles.get(k).targets()));
    }
  }

  /** Dense kriging from some of the measurements. */
  private final class Window {
    private final int[] members;
    private final double[][] places;
    private final DenseFactor dense;
    private final int count;

    /** C^-1 times each column, one after another. */
    private final double[] weights;

    Window(int[] members, Block columns) {
      this.members = members;
      places = Metric.select(points, members);
      dense = isExact() ? factor.dense() : new DenseFactor(places, kernel, noise);
      count = columns.columns();
      double[][] solved =
          Rows.of(columns, Arrays.stream(members).map(k -> order[k]).toArray(), true);
      dense.solve(solved, count);
      weights = new double[count * members.length];
      Arrays.setAll(weights, k -> solved[k % members.length][k / members.length]);
    }

    void predict(double[][] targets, int[] some, boolean withVariances, Estimates into) {
      double[][] cross = DenseFactor.rows(members.length, some.length);
      double[][] chosen = Metric.select(targets, some);
      for (int l = 0; l < cross.length; l++) {
        DenseFactor.fill(cross[l], places[l], chosen, 0, some.length, kernel);
      }
      double[][] means = DenseFactor.rows(count, some.length);
      Dense.combine(weights, count, cross.length, cross, means, some.length);
      double[] explained = withVariances ? squares(cross, some.length) : new double[some.length];
      for (int j = 0; j < some.length; j++) {
        into.variances()[some[j]] = Math.max(0, kernel.variance() - explained[j]);
        for (int c = 0; c < count; c++) {
          into.values().set(some[j], c, means[c][j]);
        }
      }
    }

    void precisions(int[] some, Estimates into) {
      double[][] units = DenseFactor.rows(members.length, some.length);
      for (int j = 0; j < some.length; j++) {
        int member = Arrays.binarySearch(members, some[j]);
        if (member >= 0) {
          units[member][j] = 1;
          for (int c = 0; c < count; c++) {
            into.values().set(order[some[j]], c, weights[c * members.length + member]);
          }
        }
      }
      double[] squares = squares(units, some.length);
      IntStream.range(0, some.length).forEach(j -> into.variances()[order[some[j]]] = squares[j]);
    }

    /** x^T C^-1 x for each column. */
    private double[] squares(double[][] x, int width) {
      dense.forward(x, width);
      double[] sums = new double[width];
      for (double[] row : x) {
        for (int j = 0; j < width; j++) {
          sums[j] += row[j] * row[j];
        }
      }
      return sums;
    }
  }
}
