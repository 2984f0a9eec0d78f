package org.whittle.linalg.internal.multigrid;

import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import no.uib.cipr.matrix.DenseVector;
import no.uib.cipr.matrix.MatrixSingularException;
import no.uib.cipr.matrix.Vector;
import no.uib.cipr.matrix.sparse.AbstractIterationMonitor;
import no.uib.cipr.matrix.sparse.BiCGstab;
import no.uib.cipr.matrix.sparse.CG;
import no.uib.cipr.matrix.sparse.CompRowMatrix;
import no.uib.cipr.matrix.sparse.GMRES;
import no.uib.cipr.matrix.sparse.ILU;
import no.uib.cipr.matrix.sparse.IterativeSolver;
import no.uib.cipr.matrix.sparse.IterativeSolverNotConvergedException;
import no.uib.cipr.matrix.sparse.Preconditioner;
import no.uib.cipr.matrix.sparse.SSOR;
import org.whittle.core.Memory;
import org.whittle.linalg.Lapack;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.PreparedSolver;
import org.whittle.linalg.SparseMatrix;

/**
 * MTJ's Krylov solvers. They and their preconditioners keep work vectors, so each running solve
 * borrows a set of its own.
 */
public abstract sealed class KrylovSolver implements LinearSolver {
  private final String id;

  private KrylovSolver(String id) {
    this.id = id;
  }

  /**
   * The solver {@code cg}, with symmetric Gauss-Seidel, which unlike incomplete Cholesky cannot
   * break down.
   */
  public static final class ConjugateGradients extends KrylovSolver {
    public ConjugateGradients() {
      super("cg");
    }

    @Override
    public PreparedSolver prepare(SparseMatrix matrix) {
      ScaledSystem.requireSymmetric(matrix, "cg");
      PreparedSolver prepared = super.prepare(matrix);
      if (Arrays.stream(matrix.diagonal()).anyMatch(d -> d <= 0)) {
        throw Hierarchy.indefinite();
      }
      return prepared;
    }

    @Override
    IterativeSolver create(CompRowMatrix a, Vector template) {
      // MTJ's SSOR iterates from whatever x holds, which would make it a different map each time.
      Preconditioner ssor =
          new SSOR(a.copy()) {
            @Override
            public Vector apply(Vector b, Vector x) {
              return super.apply(b, x.zero());
            }
          };
      ssor.setMatrix(a);
      IterativeSolver solver = new CG(template);
      solver.setPreconditioner(ssor);
      return solver;
    }
  }

  /** The solver {@code gmres}, with ILU(0). */
  public static final class Gmres extends KrylovSolver {
    private static final int RESTART = 100;

    public Gmres() {
      super("gmres");
    }

    @Override
    IterativeSolver create(CompRowMatrix a, Vector template) {
      Memory.require(
          Double.BYTES * (RESTART + 5.0) * template.size(),
          "GMRES on " + template.size() + " unknowns");
      return withIlu(new GMRES(template, Math.min(RESTART, template.size())), a);
    }
  }

  /** The solver {@code bicgstab}, with ILU(0). */
  public static final class BiCgStab extends KrylovSolver {
    public BiCgStab() {
      super("bicgstab");
    }

    @Override
    IterativeSolver create(CompRowMatrix a, Vector template) {
      return withIlu(new BiCGstab(template), a);
    }
  }

  abstract IterativeSolver create(CompRowMatrix a, Vector template);

  @Override
  public PreparedSolver prepare(SparseMatrix matrix) {
    Lapack.prepare();
    ScaledSystem system = new ScaledSystem(matrix, id);
    CompRowMatrix a = system.scaledMatrix().toMatrix().toMtj();
    Queue<IterativeSolver> idle = new ConcurrentLinkedQueue<>();
    return system.solvedBy(
        1,
        (loads, reduction) -> {
          DenseVector b = new DenseVector(loads.get(0));
          DenseVector x = new DenseVector(b.size());
          IterativeSolver borrowed = idle.poll();
          IterativeSolver solver = borrowed == null ? create(a, b) : borrowed;
          solver.setIterationMonitor(new Monitor(reduction, Math.min(20_000, 200 + 2 * b.size())));
          try {
            solver.solve(a, b, x);
            idle.add(solver);
          } catch (IterativeSolverNotConvergedException | MatrixSingularException breakdown) {
            // A breakdown often comes at the solution itself. The true residual will tell.
          }
          return List.of(x.getData());
        });
  }

  /**
   * Leaves the solver without a preconditioner if ILU(0) meets a zero pivot, as on a saddle point.
   */
  private static IterativeSolver withIlu(IterativeSolver solver, CompRowMatrix a) {
    CompRowMatrix factors = a.copy();
    Preconditioner ilu = new ILU(factors);
    try {
      ilu.setMatrix(a);
    } catch (RuntimeException zeroPivot) {
      return solver;
    }
    if (IntStream.range(0, a.numRows()).allMatch(i -> Math.abs(factors.get(i, i)) > 1e-8)) {
      solver.setPreconditioner(ilu);
    }
    return solver;
  }

  /** Ends the iteration when it has converged, failed or run too long, without saying which. */
  private static final class Monitor extends AbstractIterationMonitor {
    private final double reduction;
    private final int limit;
    private double initial = Double.NaN;

    Monitor(double reduction, int limit) {
      this.reduction = reduction;
      this.limit = limit;
    }

    @Override
    protected boolean convergedI(double norm) {
      if (Double.isNaN(initial)) {
        initial = norm;
      }
      return !(norm > reduction * initial) || iterations() >= limit;
    }

    @Override
    protected boolean convergedI(double norm, Vector x) {
      return convergedI(norm);
    }
  }
}
