package org.whittle.linalg.internal.direct;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Budget;
import org.whittle.core.Memory;
import org.whittle.core.Parallel;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.internal.kernel.SignedPivots;

/**
 * An LU factorisation without row exchanges, on the kernels of the Cholesky factorisation. A
 * symmetric matrix needs only L and the pivots' signs. Nothing makes it stable, so it is tried out
 * before it is used.
 */
final class StaticFactor {
  /** So many steps of refinement must leave this much of an error whose entries are about 1. */
  private static final int TRIAL_STEPS = 5;

  private static final double TRIAL_ERROR = 1e-6;

  private final Factor lower;

  /** V, or L itself if A is symmetric. */
  private final Factor upper;

  private final SignedPivots pivots;

  private StaticFactor(
      Analysis analysis, Schedule schedule, List<double[]> values, double[] expected) {
    pivots = new SignedPivots(analysis.panels, expected);
    Multifrontal.Side[] sides = new Multifrontal.Side[values.size()];
    Arrays.setAll(sides, i -> new Multifrontal.Side(values.get(i), Factor.storage(analysis, 0)));
    new Multifrontal(analysis, schedule, sides, pivots).run();
    lower = new Factor(analysis, sides[0].slabs(), analysis.layout);
    upper = sides.length == 1 ? lower : new Factor(analysis, sides[1].slabs(), analysis.layout);
  }

  /** Null if the matrix needs row exchanges, or may be singular. */
  static @Nullable StaticFactor of(SparseMatrix a, Analysis analysis, ExpectedPivots expected) {
    if (analysis.graph.adjacent != a.pattern().columnIndices() || !expected.exist()) {
      return null;
    }
    // A front takes its columns from the rows of the values that it is given.
    List<double[]> values =
        expected.isSymmetric() ? List.of(a.values()) : List.of(expected.mirrored, a.values());
    Schedule schedule = analysis.schedule(Parallel.threads());
    if (bytes(analysis, schedule, values.size(), Parallel.threads())
        > (double) Budget.SOLVER.bytes()) {
      schedule = analysis.schedule(1);
      Memory.require(
          bytes(analysis, schedule, values.size(), 1),
          "The LU factorisation of " + a.rows() + " unknowns");
    }
    if (Math.max(schedule.sharedLength, schedule.stackLength) > Integer.MAX_VALUE / 2 - 8) {
      return null;
    }
    StaticFactor factor = new StaticFactor(analysis, schedule, values, expected.pivots);
    if (factor.passesTrial(a, expected)) {
      return factor;
    }
    factor.release();
    return null;
  }

  private static double bytes(Analysis analysis, Schedule schedule, int sides, int threads) {
    return Double.BYTES
        * ((double) sides * analysis.entries()
            + 2.0 * (schedule.sharedLength + threads * schedule.stackLength));
  }

  /**
   * Refines a random solution of A e = 0. It shrinks only if refinement converges and A is regular,
   * for a null vector stays as it is.
   */
  private boolean passesTrial(SparseMatrix a, ExpectedPivots expected) {
    double[] scale = expected.scale;
    SplittableRandom random = new SplittableRandom(1);
    double[] e = new double[scale.length];
    Arrays.setAll(e, i -> scale[i] * random.nextDouble(-0.5, 1.5));
    double[] image = a.times(e);
    for (int step = 0; step < TRIAL_STEPS; step++) {
      double[] correction = solve(image);
      double error = 0;
      for (int i = 0; i < e.length; i++) {
        e[i] -= correction[i];
        error = Math.max(error, Math.abs(e[i]) / scale[i]);
      }
      if (error <= TRIAL_ERROR) {
        return true;
      }
      image = a.times(e);
      // In a doubtful scale, the verdict is left to the factorisation with row exchanges.
      if (expected.isUnambiguous() && Diagnosis.isRounding(image, a, e, scale)) {
        release();
        throw Diagnosis.singular();
      }
    }
    return false;
  }

  double[] solve(double[] b) {
    double[] x = lower.forward(b);
    if (upper == lower) {
      pivots.applySigns(x);
    }
    return upper.finish(x);
  }

  void release() {
    lower.release();
    upper.release();
  }
}
