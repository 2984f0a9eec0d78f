package org.whittle.linalg.internal.multigrid;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.PreparedSolver;
import org.whittle.linalg.UnsuitableMatrixException;
import org.whittle.linalg.internal.direct.CholeskySolver;

/**
 * A level of smoothed-aggregation multigrid and all below it. Its cycle is symmetric and positive
 * definite, so it can precondition conjugate gradients. Coarse levels that are cheap are visited
 * twice.
 */
final class Hierarchy {
  /** A level of at most this many unknowns is factored. */
  private static final int COARSEST = 800;

  /** Ends the circle where the plug-in that replaces {@code cholesky} itself uses multigrid. */
  private static final ThreadLocal<Boolean> FACTORING = ThreadLocal.withInitial(() -> false);

  private final int size;
  private final int entries;
  private final Smoother smoother;
  private final @Nullable PreparedSolver factor;
  private final @Nullable Coarsening below;

  private record Coarsening(
      RowSweep restriction, RowSweep prolongation, Hierarchy level, boolean twice) {}

  /**
   * Takes over a symmetric matrix, with the modes that it nearly annihilates, in its scaling: the
   * constant function, or for blocks those of a {@link NodalSystem}.
   */
  Hierarchy(Rows a, double[] modes) {
    size = a.rows() * a.height;
    entries = a.value.length;

    double[] diagonal = a.diagonal();
    if (!Arrays.stream(diagonal).allMatch(d -> d > 0)) {
      throw indefinite();
    }
    below =
        size <= COARSEST
            ? null
            : a.height == 1 ? coarsen(a, diagonal, modes) : coarsenBlocks(a, modes);
    factor = size <= COARSEST ? factor(a) : null;
    smoother = new Smoother(a, diagonal);
  }

  private static @Nullable Coarsening coarsen(Rows a, double[] diagonal, double[] mode) {
    Aggregation aggregation = new Aggregation(a, diagonal, mode, Aggregation.STRONG);
    if (aggregation.count() == 0 || aggregation.count() > 0.8 * a.rows()) {
      return null;
    }
    Rows p = aggregation.prolongation();
    Rows r = p.transpose();
    double[] ones = new double[aggregation.count()];
    Arrays.fill(ones, 1);
    return joined(a, r, p, new Hierarchy(r.times(a.times(p)), ones));
  }

  private static @Nullable Coarsening coarsenBlocks(Rows a, double[] modes) {
    BlockAggregation aggregation = new BlockAggregation(a, modes);
    if (aggregation.unknowns() == 0 || aggregation.unknowns() > 0.8 * a.rows() * a.height) {
      return null;
    }
    Rows p = aggregation.prolongation();
    Rows coarse = p.transpose().times(a.times(p));
    new BlockScaling(coarse, aggregation.coarseModes).scaleColumns(p);
    return joined(a, p.transpose(), p, new Hierarchy(coarse, aggregation.coarseModes));
  }

  private static Coarsening joined(Rows a, Rows r, Rows p, Hierarchy level) {
    boolean twice = level.factor == null && 4L * level.entries <= a.value.length;
    return new Coarsening(RowSweep.of(r), RowSweep.of(p), level, twice);
  }

  private static PreparedSolver factor(Rows a) {
    boolean nested = FACTORING.get();
    FACTORING.set(true);
    try {
      return (nested ? new CholeskySolver() : LinearSolver.named("cholesky")).factor(a.toMatrix());
    } catch (UnsuitableMatrixException e) {
      throw e.reason() == UnsuitableMatrixException.Reason.INDEFINITE ? indefinite() : e;
    } finally {
      FACTORING.set(nested);
    }
  }

  static UnsuitableMatrixException indefinite() {
    return new UnsuitableMatrixException(
        UnsuitableMatrixException.Reason.INDEFINITE,
        "The matrix is not positive definite, as conjugate gradients need. Check the signs of the"
            + " coefficients, or use the solver \"lu\" or \"gmres\".");
  }

  /** r = b - A x, where a null b stands for zeros. */
  void residual(double @Nullable [] b, double[] x, double[] r) {
    smoother.residual(b, x, r);
  }

  /** The cycle on vectors of 1 or {@link RowSweep#WIDE} columns, with work space for one caller. */
  final class Cycle {
    private final int width;
    private final double[] scratch;
    private final @Nullable Cycle next;
    private final double[] coarseLoad;
    private final double[] coarseSolution;
    private final double[] coarseCorrection;

    Cycle(int width) {
      this.width = width;
      scratch = new double[size * width];
      next = below == null ? null : below.level.new Cycle(width);
      coarseLoad = new double[below == null ? 0 : below.level.size * width];
      coarseSolution = coarseLoad.clone();
      coarseCorrection = coarseLoad.clone();
    }

    /** Sets x to about A^-1 b. */
    void apply(double[] b, double[] x) {
      if (factor != null) {
        solveColumns(factor, b, x);
        return;
      }
      smoother.forward(b, x, scratch);
      if (below != null && next != null) {

        // Sweeps subtract their product, so the coarse level works on the negated correction.
        below.restriction.apply(null, scratch, coarseLoad);
        next.apply(coarseLoad, coarseSolution);
        if (below.twice) {
          below.level.residual(coarseLoad, coarseSolution, coarseLoad);
          next.apply(coarseLoad, coarseCorrection);
          for (int i = 0; i < coarseSolution.length; i++) {
            coarseSolution[i] += coarseCorrection[i];
          }
        }
        below.prolongation.apply(x, coarseSolution, x);
      }
      smoother.backward(b, x, scratch);
    }

    private void solveColumns(PreparedSolver cholesky, double[] b, double[] x) {
      double[] column = new double[size];
      for (int j = 0; j < width; j++) {
        for (int i = 0; i < size; i++) {
          column[i] = b[i * width + j];
        }
        double[] solution = cholesky.solve(column);
        for (int i = 0; i < size; i++) {
          x[i * width + j] = solution[i];
        }
      }
    }
  }
}
