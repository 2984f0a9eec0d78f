package org.whittle.field.internal.power;

import java.util.Optional;
import org.whittle.linalg.Cholesky;
import org.whittle.linalg.SolverChoice;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.Triplets;
import org.whittle.rational.PartialFractions;
import org.whittle.rational.Spectrum;

/**
 * The matrices K and M of a {@link FractionalOperator} on its free degrees of freedom, and the
 * function r of M^-1 K that it applies. Its solutions for white noise have the covariance r^2 M^-1.
 *
 * @param size the number of all degrees of freedom
 * @param memory the bytes that factors may fill
 */
@SuppressWarnings("ArrayRecordComponent")
public record Pencil(
    SparseMatrix stiffness,
    SparseMatrix mass,
    int size,
    int[] free,
    Spectrum spectrum,
    PartialFractions power,
    long memory) {
  /** The matrix that takes the free degrees of freedom to all. */
  public SparseMatrix selection() {
    return selection(size, free);
  }

  public static SparseMatrix selection(int size, int[] free) {
    Triplets entries = new Triplets(size, free.length);
    for (int i = 0; i < free.length; i++) {
      entries.add(free[i], i, 1);
    }
    return entries.toMatrix();
  }

  /** The cost of a factor of K, if there is room for one. */
  public Optional<Cholesky.Cost> factorCost() {
    return SolverChoice.factorFits(stiffness.pattern(), 1)
        ? Optional.of(Cholesky.cost(stiffness.pattern())).filter(cost -> cost.bytes() <= memory)
        : Optional.empty();
  }
}
