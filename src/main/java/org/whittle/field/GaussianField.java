package org.whittle.field;

import java.util.List;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;

/** A Gaussian random field, whose mean and covariance are known without sampling. */
public interface GaussianField extends RandomField {
  FeFunction mean();

  /** The covariance matrix of the degrees of freedom times each column. */
  Block covarianceTimes(Block columns);

  /** The covariance of the field at a point with the field everywhere. */
  default FeFunction covarianceWith(double... point) {
    double[] weights = space().evaluationAt(List.of(point)).transpose().times(new double[] {1});
    return FeFunction.of(space(), covarianceTimes(Block.ofColumns(List.of(weights))).column(0));
  }
}
