package org.whittle.report.internal.papers;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.random.UnitSphereRandomVectorGenerator;
import org.apache.commons.math3.random.Well19937c;
import org.whittle.core.Parallel;
import org.whittle.field.Boundary;
import org.whittle.field.GaussianField;
import org.whittle.field.Markov;
import org.whittle.field.Matern;
import org.whittle.field.MaternCovariance;
import org.whittle.linalg.Block;
import org.whittle.space.FunctionSpace;

/**
 * The exact covariance of a Matern field with a Neumann boundary on the unit square or cube, at
 * fixed random pairs of points. It is the sum of the Matern covariances with all mirror images, so
 * a discrete field's distance from it holds no boundary effect. The pairs start near the centre,
 * lie at evenly spread distances up to the range or 0.4, and favour no element's nodes.
 */
final class BoxCovariance {
  private static final int STARTS = 32;
  private static final int LAGS = 16;

  /** Root mean square errors, for a field of variance 1 in the whole space. */
  record Errors(double variance, double covariance) {}

  private final List<double[]> starts = new ArrayList<>();

  /** For each start, itself and then its partners. */
  private final List<double[]> ends = new ArrayList<>();

  private final List<Double> exact;
  private final Markov model;

  BoxCovariance(int dim, double nu, double range) {
    model = Markov.of(Matern.of(nu, range).withBoundary(Boundary.NEUMANN));
    RandomGenerator random = new Well19937c(1);
    var directions = new UnitSphereRandomVectorGenerator(dim, random);
    for (int s = 0; s < STARTS; s++) {
      double[] start =
          DoubleStream.generate(() -> 0.4 + 0.2 * random.nextDouble()).limit(dim).toArray();
      starts.add(start);
      ends.add(start);
      for (int k = 0; k < LAGS; k++) {
        double lag = Math.min(range, 0.4) * (k + random.nextDouble()) / LAGS;
        double[] direction = directions.nextVector();
        ends.add(
            IntStream.range(0, dim)
                .mapToDouble(axis -> start[axis] + lag * direction[axis])
                .toArray());
      }
    }
    exact =
        Parallel.map(
            ends.size(),
            k -> images(nu, Math.sqrt(8 * nu) / range, starts.get(k / (LAGS + 1)), ends.get(k)));
  }

  /** The Markov field that converges to this covariance. */
  Markov model() {
    return model;
  }

  Errors errorsOf(GaussianField field) {
    FunctionSpace space = field.space();
    Block units = new Block(STARTS, STARTS);
    IntStream.range(0, STARTS).forEach(s -> units.set(s, s, 1));
    Block discrete =
        space
            .evaluationAt(ends)
            .times(field.covarianceTimes(space.evaluationAt(starts).transpose().times(units)));
    double[] squares = new double[2];
    for (int k = 0; k < ends.size(); k++) {
      squares[Math.min(1, k % (LAGS + 1))] +=
          Math.pow(discrete.get(k, k / (LAGS + 1)) - exact.get(k), 2);
    }
    return new Errors(Math.sqrt(squares[0] / STARTS), Math.sqrt(squares[1] / (STARTS * LAGS)));
  }

  private static double images(double nu, double kappa, double[] x, double[] y) {
    // Beyond kappa r = 30 a correlation with nu up to 3 is below 1e-10.
    double reach = 30 / kappa;
    int shifts = (int) Math.ceil(reach / 2) + 1;
    double[] squares = {0};
    for (int axis = 0; axis < x.length; axis++) {
      double[] gaps = {x[axis] - y[axis], x[axis] + y[axis]};
      double[] more =
          IntStream.rangeClosed(-shifts, shifts)
              .mapToObj(k -> Arrays.stream(gaps).map(gap -> Math.pow(gap + 2 * k, 2)))
              .flatMapToDouble(stream -> stream)
              .toArray();
      squares =
          Arrays.stream(squares)
              .flatMap(sum -> Arrays.stream(more).map(square -> sum + square))
              .filter(sum -> sum < reach * reach)
              .toArray();
    }
    return Arrays.stream(squares)
        .map(square -> MaternCovariance.correlation(nu, kappa * Math.sqrt(square)))
        .sum();
  }
}
