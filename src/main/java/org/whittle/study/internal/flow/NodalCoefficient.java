package org.whittle.study.internal.flow;

import java.util.function.Function;
import org.whittle.assembly.Assembly;
import org.whittle.core.ComputationException;
import org.whittle.core.Notices;
import org.whittle.form.BinaryOp;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Measure;
import org.whittle.form.Operators;
import org.whittle.linalg.UnsuitableMatrixException;
import org.whittle.space.FunctionSpace;

/** The interpolant of exp(T), which above degree 1 can be negative between its positive nodes. */
public final class NodalCoefficient {
  private static final String WAY_OUT =
      " Use --coefficient pointwise, which is always positive, or degree 1.";

  private NodalCoefficient() {}

  /** Whether it is negative at a quadrature point of the stiffness matrix. */
  public static boolean turnsNegative(Expr interpolant, FunctionSpace space) {
    int degree = space.element().embeddedDegree();
    return degree > 1
        && Assembly.scalar(
                Operators.apply(BinaryOp.MIN, interpolant, Expr.of(0))
                    .times(Measure.CELLS.withDegree(3 * degree - 2)))
            < 0;
  }

  /**
   * Solves with a notice if the matrix is still definite, and fails if it is not. A solver for
   * general matrices would answer with numbers that mean nothing.
   *
   * @param solve the solution by the solver of an id
   */
  public static FeFunction solveIfDefinite(String solver, Function<String, FeFunction> solve) {
    try {
      FeFunction solution =
          solve.apply(solver.equals("cg") || solver.equals("multigrid") ? solver : "cholesky");
      Notices.say(
          "The nodal interpolant of exp(T) is negative in places for some samples, which makes their solutions unreliable."
              + WAY_OUT);
      return solution;
    } catch (UnsuitableMatrixException e) {
      throw new ComputationException(
          "The nodal interpolant of exp(T) is so negative between the nodes that the diffusion is not positive definite."
              + WAY_OUT,
          e);
    }
  }
}
