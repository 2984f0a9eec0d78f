package org.whittle.linalg.internal.lanes;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import org.whittle.core.Budget;
import org.whittle.core.InvalidInputException;
import org.whittle.linalg.Block;
import org.whittle.linalg.LaneSolver;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.SparsityPattern;
import org.whittle.linalg.internal.direct.Analysis;
import org.whittle.linalg.internal.direct.AxisCouplings;
import org.whittle.linalg.internal.direct.Factor;
import org.whittle.linalg.internal.kernel.Pool;

/** Decides whether {@link LaneElimination} pays, and shares its storage among threads. */
public final class LaneCholesky implements LaneSolver {
  private static final long BYTES_PER_ENTRY = Double.BYTES * LANES;

  /** The storage for eight factors beyond which memory traffic eats the gain. */
  private static final long MOST_BYTES = 220_000_000;

  /** Beyond these flops for each entry of L, the fronts of one matrix fill the vectors as well. */
  private static final double MOST_FLOPS_PER_ENTRY = 150;

  private final LaneKernels kernels;
  private final int size;
  private final LanePlan plan;
  private final FringePlan fringe;
  private final Pool<LaneElimination> spares = new Pool<>();

  /** Keeps the storage of all threads within a quarter of the heap. */
  private final Semaphore room;

  private final int[] entries;

  private LaneCholesky(
      LaneKernels kernels, Analysis analysis, IntUnaryOperator source, long copies) {
    this.kernels = kernels;
    size = analysis.panels.size;
    Fringe split = new Fringe(analysis);
    plan = new LanePlan(analysis.pattern, split);
    fringe = new FringePlan(analysis.pattern, split, plan);
    int inCore = plan.entries.length;
    entries = new int[inCore + fringe.entries.length];
    Arrays.setAll(
        entries, k -> source.applyAsInt(k < inCore ? plan.entries[k] : fringe.entries[k - inCore]));
    room = new Semaphore((int) Math.min(copies, Integer.MAX_VALUE));
  }

  /** See {@link LaneSolver#of}. */
  public static Optional<LaneSolver> of(SparsityPattern pattern, Supplier<SparseMatrix> typical) {
    LaneKernels kernels = LaneKernels.BEST;
    // A factor has several times the matrix's entries, so this spares large patterns an ordering.
    if (kernels == null
        || pattern.rows() == 0
        || BYTES_PER_ENTRY * pattern.entries() > MOST_BYTES) {
      return Optional.empty();
    }
    return AxisCouplings.holding(typical.get())
        .map(part -> of(kernels, part.pattern, k -> part.source[k]))
        .orElseGet(() -> of(kernels, pattern, k -> k));
  }

  private static Optional<LaneSolver> of(
      LaneKernels kernels, SparsityPattern pattern, IntUnaryOperator source) {
    return pattern
        .memo()
        .get(
            LaneCholesky.class,
            () -> {
              Analysis analysis = Analysis.of(pattern);
              long bytes = BYTES_PER_ENTRY * analysis.entries();
              long copies = Budget.WORK.bytes() / bytes;
              return bytes <= MOST_BYTES
                      && copies > 0
                      && analysis.flops() <= MOST_FLOPS_PER_ENTRY * (double) analysis.entries()
                  ? Optional.of(new LaneCholesky(kernels, analysis, source, copies))
                  : Optional.empty();
            });
  }

  @Override
  public int[] entries() {
    return entries;
  }

  @Override
  public BitSet solve(Block values, Block rightHandSides) {
    Factor.requireRows(rightHandSides.rows(), size);
    if (values.rows() != entries.length
        || values.stride() != LANES
        || rightHandSides.columns() != values.columns()) {
      throw new InvalidInputException(
          "Both blocks need the same 1 to 8 columns, and the matrices a row for each entry.");
    }
    room.acquireUninterruptibly();
    try {
      LaneElimination spare = spares.poll();
      LaneElimination elimination =
          spare != null ? spare : new LaneElimination(kernels, plan, fringe);
      BitSet doubtful = elimination.solve(values, rightHandSides);
      spares.give(elimination);
      return doubtful;
    } finally {
      room.release();
    }
  }
}
