package org.whittle.linalg;

import java.util.BitSet;
import java.util.Optional;
import java.util.function.Supplier;
import org.whittle.linalg.internal.lanes.LaneCholesky;

/**
 * Solves eight symmetric positive definite systems of one pattern at once. A system's digits depend
 * on neither its column nor the other columns. Several threads may solve at once.
 */
public interface LaneSolver {
  int LANES = 8;

  /**
   * The solver for a pattern, unless one system at a time is as fast.
   *
   * @param typical a matrix on the pattern; entries that are zero in it must be so in every system
   */
  static Optional<LaneSolver> of(SparsityPattern pattern, Supplier<SparseMatrix> typical) {
    return LaneCholesky.of(pattern, typical);
  }

  /** The pattern's entries that the solver reads: one of each symmetric pair. Not a copy. */
  int[] entries();

  /**
   * Overwrites each right-hand side with its solution.
   *
   * @param values one matrix to a column, with a row for each of the {@link #entries}
   * @return the columns whose matrix is not clearly definite, and whose results mean nothing
   */
  BitSet solve(Block values, Block rightHandSides);
}
