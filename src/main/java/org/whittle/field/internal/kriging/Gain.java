package org.whittle.field.internal.kriging;

import java.util.Optional;
import org.whittle.field.Variances;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;

/**
 * The algebra of conditioning a field of covariance C on measurements A T + e, whose covariance is
 * S = A C A^T + N with N diagonal.
 */
public interface Gain {
  /** S^-1 times each column. */
  Block solve(Block residuals);

  /** C A^T S^-1 times each column: what these residuals add to the field. */
  Block update(Block residuals);

  /** The logarithm of the determinant of S. */
  double logDeterminant();

  /** The conditional covariance C - C A^T S^-1 A C times each column. */
  Block covarianceTimes(Block columns);

  /** The conditional variance of each row's weighted sum, unless only sampling can afford it. */
  Optional<Variances> variancesOf(SparseMatrix weights);
}
