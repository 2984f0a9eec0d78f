package org.whittle.field;

import java.util.List;
import org.whittle.field.internal.power.Diagonals;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;

/** A Gaussian random field, whose mean and covariance are known without sampling. */
public interface GaussianField extends RandomField {
  FeFunction mean();

  /** The covariance matrix of the degrees of freedom times each column. */
  Block covarianceTimes(Block columns);

  /**
   * Whether the mean and the covariance are exactly those of the samples. Quasi-Monte Carlo relies
   * on it, so a field that only approximates them must say no.
   */
  default boolean isExact() {
    return true;
  }

  /**
   * The {@link #nodalVariances} as a function, with a notice if they come from samples. Between
   * nodes the variance is not their interpolant: see {@link #variancesAt}.
   */
  default FeFunction variance() {
    return nodalVariances().in(space());
  }

  /** The variance of each degree of freedom, with the error and the method. */
  default Variances nodalVariances() {
    return variancesOf(Diagonals.identity(space().dim()));
  }

  /** The variance at each point. */
  default Variances variancesAt(List<double[]> points) {
    return variancesOf(space().evaluationAt(points));
  }

  /** The variance of each row's weighted sum of the degrees of freedom. Rows should be short. */
  default Variances variancesOf(SparseMatrix weights) {
    return Diagonals.bySolves(weights, columns -> columns.dots(covarianceTimes(columns)));
  }

  /** The covariance of the field at a point with the field everywhere. */
  default FeFunction covarianceWith(double... point) {
    double[] weights = space().evaluationAt(List.of(point)).transpose().times(new double[] {1});
    return FeFunction.of(space(), covarianceTimes(Block.ofColumns(List.of(weights))).column(0));
  }
}
