package org.whittle.field;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import no.uib.cipr.matrix.DenseCholesky;
import no.uib.cipr.matrix.DenseMatrix;
import no.uib.cipr.matrix.DenseVector;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.random.Well19937c;
import org.whittle.linalg.Lapack;

/** Simple kriging by LAPACK's dense algebra, from any covariance function. */
final class DenseKriging {
  private final ToDoubleBiFunction<double[], double[]> covariance;
  private final List<double[]> points;
  private final double mean;
  private final DenseCholesky factor;
  private final DenseVector weights;
  final double logLikelihood;

  DenseKriging(ConditionedModel model) {
    this(model, model.prior()::covariance);
  }

  DenseKriging(ConditionedModel model, ToDoubleBiFunction<double[], double[]> covariance) {
    Lapack.prepare();
    this.covariance = covariance;
    points = model.data().points();
    mean = model.prior().mean();
    int m = points.size();
    DenseMatrix matrix = new DenseMatrix(m, m);
    for (int i = 0; i < m; i++) {
      for (int j = i; j < m; j++) {
        matrix.set(i, j, covariance.applyAsDouble(points.get(i), points.get(j)));
      }
      matrix.add(i, i, model.noise() * model.noise());
    }
    factor = DenseCholesky.factorize(matrix);
    DenseVector residuals =
        new DenseVector(Arrays.stream(model.data().values()).map(y -> y - mean).toArray());
    weights = solve(residuals);
    logLikelihood =
        -residuals.dot(weights) / 2
            - IntStream.range(0, m).mapToDouble(i -> Math.log(factor.getU().get(i, i))).sum()
            - m * Math.log(2 * Math.PI) / 2;
  }

  Kriging.Prediction at(double... x) {
    DenseVector cross =
        new DenseVector(points.stream().mapToDouble(p -> covariance.applyAsDouble(p, x)).toArray());
    return new Kriging.Prediction(
        mean + cross.dot(weights),
        Math.sqrt(covariance.applyAsDouble(x, x) - cross.dot(solve(cross))));
  }

  /** Uniform points in the unit cube. */
  static List<double[]> scatter(int count, int dim, long seed) {
    Random random = new Random(seed);
    return Stream.generate(() -> random.doubles(dim).toArray()).limit(count).toList();
  }

  /** Measurements of a Matern field that is a sum of waves drawn from its spectrum. */
  static Measurements simulate(Matern field, List<double[]> points, double noise, long seed) {
    var random = new Well19937c(seed);
    var gamma = new GammaDistribution(random, field.nu(), 2);
    double[] values =
        points.stream().mapToDouble(x -> field.mean() + noise * random.nextGaussian()).toArray();
    int waves = Math.max(2000, points.size());
    for (int wave = 0; wave < waves; wave++) {
      double scale = Math.sqrt(8 * field.nu() / gamma.sample()) / field.range();
      double[] k =
          Arrays.stream(points.get(0)).map(axis -> scale * random.nextGaussian()).toArray();
      double phase = 2 * Math.PI * random.nextDouble();
      for (int i = 0; i < values.length; i++) {
        double angle = phase;
        for (int axis = 0; axis < k.length; axis++) {
          angle += k[axis] * points.get(i)[axis];
        }
        values[i] += field.sigma() * Math.sqrt(2.0 / waves) * Math.cos(angle);
      }
    }
    return Measurements.of(points, values);
  }

  private DenseVector solve(DenseVector b) {
    return new DenseVector(factor.solve(new DenseMatrix(b)).getData());
  }
}
