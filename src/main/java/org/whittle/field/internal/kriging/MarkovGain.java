package org.whittle.field.internal.kriging;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.whittle.field.Variances;
import org.whittle.field.internal.power.Diagonals;
import org.whittle.field.internal.power.Pencil;
import org.whittle.linalg.Block;
import org.whittle.linalg.Cholesky;
import org.whittle.linalg.Eigenbounds;
import org.whittle.linalg.Factorisation;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.Triplets;
import org.whittle.rational.FractionalPower;
import org.whittle.rational.PartialFractions;
import org.whittle.rational.Spectrum;

/**
 * Conditions through one sparse precision matrix, at a cost that hardly grows with the number of
 * measurements. With a diagonal mass matrix D and lambda^-alpha near lambda^-p (c + sum of w_j /
 * (lambda + s_j)), the field is a sum of independent Markov fields with the precisions (K + s_j D)
 * (D^-1 K)^p / w_j and D (D^-1 K)^p / c. Unknown {@code dof * parts + j} belongs to part j.
 */
final class MarkovGain implements Gain {
  /** The relative error in the spectral density, which the mesh's own error soon exceeds. */
  private static final double TOLERANCE = 0.02;

  /** The largest condition number of a part's precision. */
  static final double CONDITION = 1e14;

  /** The least variance of an error, relative to the field's. */
  private static final double LEAST_NOISE = 1e-8;

  /** The field on its own nodes, from the parts. */
  private final SparseMatrix synthesis;

  private final SparseMatrix evaluation;

  /** H^T N^-1, where H takes the parts to the measurements. */
  private final SparseMatrix spreading;

  private final SparseMatrix noiseInverse;
  private final SparseMatrix precision;
  private final Factorisation factor;
  private final double logDeterminant;

  /** The parts of one field, before any is built. */
  @SuppressWarnings("ArrayRecordComponent")
  record Plan(SparseMatrix stiffness, double[] mass, PartialFractions fractions, double ratio) {
    static Plan of(Pencil pencil, double alpha) {
      // The diagonal, scaled to the whole mass, is positive for every element, as row sums are not.
      double[] diagonal = pencil.mass().diagonal();
      double scale = Arrays.stream(pencil.mass().values()).sum() / Arrays.stream(diagonal).sum();
      double[] mass = Arrays.stream(diagonal).map(entry -> entry * scale).toArray();
      SparseMatrix lumped = SparseMatrix.diagonal(mass);
      double low;
      try (Factorisation factor = Factorisation.of(pencil.stiffness())) {
        low = Eigenbounds.lowest(factor, lumped, 1e-2);
      }
      double high = Math.max(low, Eigenbounds.upper(pencil.stiffness(), lumped));
      // Above a quarter of the top, the mesh's eigenvalues are wrong by more than any fit.
      var request =
          new FractionalPower.Request(
              alpha,
              new Spectrum(low, Math.max(2 * low, high / 4)),
              TOLERANCE,
              OptionalInt.empty(),
              OptionalDouble.empty(),
              1);
      return new Plan(
          pencil.stiffness(), mass, FractionalPower.named("best").approximate(request), high / low);
    }

    int parts() {
      return fractions.weights().length + (fractions.constant() > 0 ? 1 : 0);
    }

    /** How many times wider the precision's separators are than those of K. */
    int width() {
      return fractions.weights().length * (fractions.integerPower() + 1)
          + (fractions.constant() > 0 ? Math.max(1, fractions.integerPower()) : 0);
    }

    boolean isStable() {
      return Math.pow(ratio, fractions.integerPower() + Math.min(1, fractions.weights().length))
          <= CONDITION;
    }
  }

  /**
   * Factors the precision given the measurements.
   *
   * @param field the field on its own nodes, from the unknowns of K
   * @param variance the size of the field's variance
   */
  MarkovGain(
      Plan plan, SparseMatrix field, SparseMatrix evaluation, double[] noise, double variance) {
    int parts = plan.parts();
    int n = plan.mass().length;
    Triplets sum = new Triplets(n, n * parts);
    for (int k = 0; k < n * parts; k++) {
      sum.add(k / parts, k, 1);
    }
    this.evaluation = evaluation;
    synthesis = field.times(sum.toMatrix());
    double[] errors = Arrays.stream(noise).map(v -> Math.max(v, LEAST_NOISE * variance)).toArray();
    noiseInverse = SparseMatrix.diagonal(Arrays.stream(errors).map(v -> 1 / v).toArray());
    SparseMatrix observation = evaluation.times(synthesis);
    spreading = observation.transpose().times(noiseInverse);

    Triplets prior = new Triplets(n * parts, n * parts);
    double priorLogDeterminant = addParts(plan, prior);
    SparseMatrix whole = prior.toMatrix().plus(1, spreading.times(observation));
    double[][] coordinates =
        Arrays.stream(plan.stiffness().pattern().coordinates())
            .map(axis -> IntStream.range(0, n * parts).mapToDouble(k -> axis[k / parts]).toArray())
            .toArray(double[][]::new);
    precision = new SparseMatrix(whole.pattern().withCoordinates(coordinates), whole.values());
    factor = Factorisation.of(precision);
    logDeterminant =
        factor.logDeterminant() - priorLogDeterminant + Arrays.stream(errors).map(Math::log).sum();
  }

  @Override
  public Block solve(Block residuals) {
    Block unexplained = residuals.copy();
    unexplained.add(-1, evaluation.times(update(residuals)));
    return noiseInverse.times(unexplained);
  }

  @Override
  public Block update(Block residuals) {
    return synthesis.times(factor.solve(spreading.times(residuals)));
  }

  @Override
  public double logDeterminant() {
    return logDeterminant;
  }

  @Override
  public Block covarianceTimes(Block columns) {
    return synthesis.times(factor.solve(synthesis.transpose().times(columns)));
  }

  @Override
  public Optional<Variances> variancesOf(SparseMatrix weights) {
    SparseMatrix onParts = weights.times(synthesis);
    Cholesky.Cost cost = Cholesky.cost(precision.pattern());
    if (4.0 * weights.rows() * cost.entries() < 3 * cost.flops() + 300.0 * cost.entries()) {
      return Optional.of(
          Diagonals.bySolves(onParts, columns -> columns.dots(factor.solve(columns))));
    }
    double[] values = Diagonals.ofInverse(Diagonals.widened(precision, onParts), onParts);
    Arrays.setAll(values, i -> Math.max(0, values[i]));
    return Optional.of(new Variances(values, 0, Variances.Method.SELECTED_INVERSE));
  }

  /** Adds each part's precision, and returns the logarithm of the determinant of the whole. */
  private static double addParts(Plan plan, Triplets entries) {
    SparseMatrix stiffness = plan.stiffness();
    SparseMatrix mass = SparseMatrix.diagonal(plan.mass());
    SparseMatrix step =
        SparseMatrix.diagonal(Arrays.stream(plan.mass()).map(entry -> 1 / entry).toArray())
            .times(stiffness);
    double ofMass = Arrays.stream(plan.mass()).map(Math::log).sum();
    double ofStep = logDeterminantOf(stiffness) - ofMass;
    double[] weights = plan.fractions().weights();
    int parts = plan.parts();
    double total = 0;
    for (int j = 0; j < parts; j++) {
      boolean constant = j == weights.length;
      double weight = constant ? plan.fractions().constant() : weights[j];
      SparseMatrix part = constant ? mass : stiffness.plus(plan.fractions().shifts()[j], mass);
      total += (constant ? ofMass : logDeterminantOf(part)) - mass.rows() * Math.log(weight);
      for (int k = 0; k < plan.fractions().integerPower(); k++) {
        part = part.times(step);
        total += ofStep;
      }
      int[] start = part.pattern().rowStart();
      int[] column = part.pattern().columnIndices();
      for (int i = 0; i < part.rows(); i++) {
        for (int k = start[i]; k < start[i + 1]; k++) {
          entries.add(i * parts + j, column[k] * parts + j, part.values()[k] / weight);
        }
      }
    }
    return total;
  }

  private static double logDeterminantOf(SparseMatrix matrix) {
    try (Factorisation factor = Factorisation.of(matrix)) {
      return factor.logDeterminant();
    }
  }
}
