package org.whittle.linalg;

import org.whittle.linalg.internal.direct.Analysis;
import org.whittle.linalg.internal.direct.Factor;
import org.whittle.linalg.internal.direct.SelectedInverse;

/**
 * The sparse factorisation P A P^T = L L^T of a symmetric positive definite matrix. The ordering P
 * and the structure of L are found once for each {@link SparsityPattern} object. Several threads
 * may factor matrices of one pattern, or solve with one factor, at once; the number of threads
 * changes no digit, and neither does solving for a vector alone or in a block.
 */
public final class Cholesky implements Factorisation {
  /**
   * What a factorisation takes.
   *
   * @param entries the stored entries of L
   * @param bytes the memory of L and of the work space for computing it on one thread
   * @param flops the additions and multiplications that compute L
   */
  public record Cost(long entries, long bytes, double flops) {}

  private final Factor factor;

  private Cholesky(Factor factor) {
    this.factor = factor;
  }

  /**
   * Factors a matrix that is taken to be symmetric: of each pair of entries it uses one. The matrix
   * may change afterwards.
   *
   * @throws UnsuitableMatrixException if the matrix is singular, indefinite or not finite
   */
  public static Cholesky of(SparseMatrix a) {
    return new Cholesky(Factor.of(a));
  }

  /** Orders and analyses the pattern, which a later factorisation need not repeat. */
  public static Cost cost(SparsityPattern pattern) {
    Analysis analysis = Analysis.of(pattern);
    return new Cost(
        analysis.entries(),
        Double.BYTES * analysis.entries() + analysis.workBytes(),
        analysis.flops());
  }

  @Override
  public double[] solve(double[] b) {
    return factor.solve(b);
  }

  @Override
  public Block solve(Block b) {
    return factor.solve(b);
  }

  /** P^T L^-T P z, whose columns have the covariance A^-1 if those of z are standard normal. */
  @Override
  public Block solveUpper(Block z) {
    return factor.solveUpper(z);
  }

  @Override
  public SparseMatrix selectedInverse() {
    return SelectedInverse.of(factor);
  }

  @Override
  public double logDeterminant() {
    return factor.logDeterminant();
  }

  @Override
  public void close() {
    factor.release();
  }
}
