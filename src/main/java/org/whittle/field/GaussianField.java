package org.whittle.field;

import java.util.List;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;

/** A Gaussian random field, whose mean and covariance are known without sampling. */
public interface GaussianField extends RandomField {
  FeFunction mean();

  /** The covariance matrix of the degrees of freedom times each column. */
  Block covarianceTimes(Block columns);

  /**
   * The variance at each node. Between nodes it is not their interpolant: see {@link #variancesAt}.
   */
  default Variance<FeFunction> variance() {
    Variance<double[]> nodal = variancesOf(Variances.identity(space().dim()));
    return nodal.with(FeFunction.of(space(), nodal.values()));
  }

  /** The variance at each point. */
  default Variance<double[]> variancesAt(List<double[]> points) {
    return variancesOf(space().evaluationAt(points));
  }

  /** The variance of each row's weighted sum of the degrees of freedom. Rows should be short. */
  default Variance<double[]> variancesOf(SparseMatrix weights) {
    return Variances.bySolves(weights, columns -> columns.dots(covarianceTimes(columns)));
  }

  /** The covariance of the field at a point with the field everywhere. */
  default FeFunction covarianceWith(double... point) {
    double[] weights = space().evaluationAt(List.of(point)).transpose().times(new double[] {1});
    return FeFunction.of(space(), covarianceTimes(Block.ofColumns(List.of(weights))).column(0));
  }
}
