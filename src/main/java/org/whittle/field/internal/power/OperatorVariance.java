package org.whittle.field.internal.power;

import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.whittle.core.Parallel;
import org.whittle.field.FractionalOperator;
import org.whittle.field.Variances;
import org.whittle.linalg.Block;
import org.whittle.linalg.Cholesky;
import org.whittle.linalg.SparseMatrix;

/**
 * Variances of a fractional operator's solutions for white noise. Their covariance is f(M^-1 K)
 * M^-1, with f the square of the power. Where f is near a sum of w_k / (lambda + s_k), it is near
 * the sum of w_k (K + s_k M)^-1, whose selected inverses hold what is needed. If the two differ by
 * at most e (f + 1 / lambda), a variance is off by at most e times itself plus that under K^-1.
 */
public final class OperatorVariance {
  private static final double TOLERANCE = 1e-8;

  /** Flops that nobody notices, and flops worth spending where only Monte Carlo is cheaper. */
  private static final double CHEAP = 1e9;

  private static final double BEARABLE = 1e12;

  private OperatorVariance() {}

  public static Variances of(FractionalOperator operator, SparseMatrix weights, Pencil pencil) {
    Optional<Cholesky.Cost> cost = pencil.factorCost();
    int rows = weights.rows();
    if (cost.isEmpty()) {
      return rows <= Diagonals.SAMPLES
          ? bySolves(operator, weights, pencil)
          : Diagonals.bySamples(weights, operator.batchSize(), operator::draw);
    }
    double solving = 4.0 * rows * pencil.power().solves() * cost.get().entries();
    // A selected inverse takes twice a factor's flops, and both run slowly on small fronts.
    double inverting = 20 * (3 * cost.get().flops() + 300.0 * cost.get().entries());
    if (solving <= Math.max(CHEAP, inverting)) {
      return bySolves(operator, weights, pencil);
    }
    double low = pencil.spectrum().low();
    double first = pencil.power().value(low);
    SimplePoles poles =
        SimplePoles.fit(
            x -> Math.pow(pencil.power().value(low * x) / first, 2),
            pencil.spectrum().ratio(),
            TOLERANCE);
    if (poles.error > 1e-5 && solving <= BEARABLE) {
      return bySolves(operator, weights, pencil);
    }
    if (poles.error > 1e-3) {
      return Diagonals.bySamples(weights, operator.batchSize(), operator::draw);
    }
    // A Chebyshev polynomial stands in for the power that was fitted.
    double substitution =
        operator.summary().isPolynomial()
            ? 2
                * (operator.summary().rationalError()
                    + pencil.power().relativeError(operator.beta(), pencil.spectrum()))
            : 0;
    return byInverses(
        weights.times(pencil.selection()),
        pencil,
        poles,
        first * first * low,
        poles.error + substitution,
        cost.get());
  }

  private static Variances byInverses(
      SparseMatrix weights,
      Pencil pencil,
      SimplePoles poles,
      double scale,
      double error,
      Cholesky.Cost cost) {
    SparseMatrix stiffness = Diagonals.widened(pencil.stiffness(), weights);
    SparseMatrix mass = new SparseMatrix(stiffness.pattern()).plus(1, pencil.mass());
    int threads =
        (int) Math.max(1, Math.min(Parallel.threads(), pencil.memory() / (4 * cost.bytes())));
    IntFunction<double[]> term =
        k ->
            Diagonals.ofInverse(
                stiffness.plus(poles.shifts[k] * pencil.spectrum().low(), mass), weights);
    List<double[]> terms =
        threads > 1
            ? Parallel.withThreads(threads, () -> Parallel.map(poles.shifts.length, term))
            : IntStream.range(0, poles.shifts.length).mapToObj(term).toList();
    double[] values = new double[weights.rows()];
    double bound = 0;
    for (int i = 0; i < values.length; i++) {
      double sum = 0;
      for (int k = 0; k < terms.size(); k++) {
        sum += poles.weights[k] * terms.get(k)[i];
      }
      values[i] = Math.max(0, scale * sum);
      bound = Math.max(bound, error / (1 - error) * (values[i] + scale * terms.get(0)[i]));
    }
    return new Variances(values, bound, Variances.Method.SELECTED_INVERSE);
  }

  public static Variances bySolves(
      FractionalOperator operator, SparseMatrix weights, Pencil pencil) {
    SparseMatrix free = pencil.selection().transpose();
    return Diagonals.bySolves(
        weights,
        columns -> {
          Block half = free.times(operator.apply(List.of(columns)).get(0));
          return pencil.mass().quadraticForms(half);
        });
  }
}
