package org.whittle.field.internal.kriging;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.core.Parallel;
import org.whittle.field.MaternCovariance;
import org.whittle.mesh.PointTree;

/**
 * The likelihood under the Matern covariance itself, with no mesh. The points are shuffled. The
 * first {@link #EXACT} have their exact joint density, and each later one is conditioned on its
 * nearest earlier neighbours only, which is Vecchia's approximation and costs time in proportion to
 * their number.
 */
public final class StationaryLikelihood implements Likelihood {
  public static final int EXACT = 600;
  private static final int NEIGHBOURS = 30;
  private static final int CHUNK = 256;

  /**
   * The step in ln(distance) of the table of correlations, whose cubics then err by about 1e-11.
   */
  private static final double STEP = 0.004;

  private final double[][] points;
  private final double[] values;

  /** For each later point, its neighbours and then itself. */
  private final List<int[]> groups;

  private final double logNearest;
  private final int tableSize;

  public StationaryLikelihood(List<double[]> places, double[] measured) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, measured.length).boxed().toList());
    // Sorting first makes the order of the rows irrelevant.
    order.sort(
        Comparator.<Integer, double[]>comparing(places::get, Arrays::compare)
            .thenComparingDouble(i -> measured[i]));
    Collections.shuffle(order, new Random(1));
    points = order.stream().map(places::get).toArray(double[][]::new);
    values = order.stream().mapToDouble(i -> measured[i]).toArray();
    PointTree tree = new PointTree(List.of(points));
    groups =
        Parallel.map(
            Math.max(0, points.length - EXACT),
            k ->
                IntStream.concat(
                        Arrays.stream(tree.nearest(points[EXACT + k], NEIGHBOURS, EXACT + k)),
                        IntStream.of(EXACT + k))
                    .toArray());
    double farthest =
        2
            * Arrays.stream(points)
                .mapToDouble(x -> MathArrays.distance(x, points[0]))
                .max()
                .orElseThrow();
    double nearest =
        IntStream.range(1, points.length)
            .mapToDouble(i -> tree.distance(tree.nearest(points[i], 1, i)[0], points[i]))
            .filter(distance -> distance > 0)
            .min()
            .orElseThrow();
    logNearest = Math.log(nearest) - 2 * STEP;
    tableSize = (int) ((Math.log(farthest) - logNearest) / STEP) + 4;
  }

  @Override
  public Terms at(double nu, double range, double noise) {
    double kappa = Math.sqrt(8 * nu) / range;
    double[] table = new double[tableSize];
    Arrays.setAll(
        table, k -> MaternCovariance.correlation(nu, kappa * Math.exp(logNearest + k * STEP)));
    int first = Math.min(EXACT, points.length);
    return Parallel.map(
            1 + (groups.size() + CHUNK - 1) / CHUNK,
            chunk -> {
              if (chunk == 0) {
                return conditional(
                    IntStream.range(0, first).toArray(),
                    0,
                    table,
                    noise,
                    new double[first + 2][first]);
              }
              double[][] work = new double[NEIGHBOURS + 3][NEIGHBOURS + 1];
              Terms sum = Terms.NONE;
              for (int[] group :
                  groups.subList((chunk - 1) * CHUNK, Math.min(groups.size(), chunk * CHUNK))) {
                sum = sum.plus(conditional(group, NEIGHBOURS, table, noise, work));
              }
              return sum;
            })
        .stream()
        .reduce(Terms.NONE, Terms::plus);
  }

  /**
   * The terms of a group's points from {@code given} on, conditioned on those before. The rows of
   * the work space become the Cholesky factor L, and then L^-1 y and L^-1 1.
   */
  private Terms conditional(int[] group, int given, double[] table, double noise, double[][] rows) {
    int n = group.length;
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < i; j++) {
        rows[i][j] = correlation(points[group[i]], points[group[j]], table);
      }
      rows[i][i] = 1 + noise;
      rows[n][i] = values[group[i]];
      rows[n + 1][i] = 1;
    }
    Terms sum = Terms.NONE;
    for (int j = 0; j < n; j++) {
      double pivot = rows[j][j] - dot(rows[j], rows[j], j);
      double scale = 1 / Math.sqrt(pivot);
      for (int i = j + 1; i < n + 2; i++) {
        rows[i][j] = (rows[i][j] - dot(rows[i], rows[j], j)) * scale;
      }
      if (j >= given) {
        double y = rows[n][j];
        double one = rows[n + 1][j];
        sum = sum.plus(new Terms(Math.log(pivot), y * y, y * one, one * one));
      }
    }
    return sum;
  }

  private double correlation(double[] a, double[] b, double[] table) {
    double square = 0;
    for (int axis = 0; axis < a.length; axis++) {
      square += (a[axis] - b[axis]) * (a[axis] - b[axis]);
    }
    if (square == 0) {
      return 1;
    }
    double place = (Math.log(square) / 2 - logNearest) * (1 / STEP);
    int k = (int) place;
    double t = place - k;
    return t * (t - 1) * ((t + 1) * table[k + 2] - (t - 2) * table[k - 1]) * (1.0 / 6)
        + (t + 1) * (t - 2) * ((t - 1) * table[k] - t * table[k + 1]) * 0.5;
  }

  private static double dot(double[] a, double[] b, int n) {
    double even = 0;
    double odd = n % 2 == 0 ? 0 : a[n - 1] * b[n - 1];
    for (int k = 1; k < n; k += 2) {
      even += a[k - 1] * b[k - 1];
      odd += a[k] * b[k];
    }
    return even + odd;
  }
}
