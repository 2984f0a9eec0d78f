package org.whittle.linalg;

/** A matrix that is factored or preconditioned. Several threads may solve with it at once. */
public interface PreparedSolver extends AutoCloseable {
  /** The solution for b, which is left unchanged. */
  double[] solve(double[] b);

  /** The solutions for all columns of b, which is left unchanged. */
  default Block solve(Block b) {
    return Block.ofColumns(b.toColumns().stream().map(this::solve).toList());
  }

  /** Lets the next matrix of this pattern reuse the storage. Optional; no solve may follow. */
  @Override
  default void close() {}
}
