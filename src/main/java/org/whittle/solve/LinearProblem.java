package org.whittle.solve;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.whittle.assembly.Assembly;
import org.whittle.assembly.ConstraintMethod;
import org.whittle.assembly.DirichletBC;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.linalg.Block;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.PreparedSolver;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.UnsuitableMatrixException;
import org.whittle.space.FunctionSpace;

/**
 * The problem a(u, v) = L(v) with Dirichlet conditions, assembled and factored once for any number
 * of right-hand sides. Several threads may solve with it at once.
 */
public final class LinearProblem implements AutoCloseable {
  private static final int USUAL_SOLVES = 12;

  private final FunctionSpace space;
  private final SparseMatrix matrix;
  private final DirichletBC condition;
  private final ConstraintMethod method = ConstraintMethod.named("elimination");
  private final PreparedSolver solver;

  /** Prepares the problem with the solver of this id, such as {@code "auto"}. */
  public LinearProblem(Form a, String solverId, List<DirichletBC> conditions) {
    this(a, solverId, conditions, USUAL_SOLVES);
  }

  /**
   * Prepares the problem for about this many right-hand sides. For a few of them on a large solid,
   * {@code "auto"} iterates, and for many it factors.
   */
  public LinearProblem(Form a, String solverId, List<DirichletBC> conditions, int solves) {
    this(squareSpace(a), Assembly.matrix(a), solverId, conditions, solves);
  }

  /** The same for a matrix that is assembled already, and must not change afterwards. */
  public LinearProblem(
      FunctionSpace space,
      SparseMatrix matrix,
      String solverId,
      List<DirichletBC> conditions,
      int solves) {
    if (matrix.rows() != space.dim() || matrix.columns() != space.dim()) {
      throw InvalidInputException.of(
          "A %s x %s matrix does not fit %s, of dimension %s.",
          matrix.rows(), matrix.columns(), space, space.dim());
    }
    if (solves < 1) {
      throw InvalidInputException.of(
          "A problem cannot plan for %s solves: give 1 or more.", solves);
    }
    this.space = space;
    condition = DirichletBC.merge(space, conditions);
    this.matrix = matrix;
    try {
      solver =
          LinearSolver.named(solverId)
              .prepare(
                  method.matrix(matrix, condition.dofs()),
                  suitsMultigrid(space) ? solves : Integer.MAX_VALUE);
    } catch (UnsuitableMatrixException e) {
      throw explained(e);
    }
  }

  /** Multigrid takes the unknowns for the values of one continuous field at nodes. */
  private static boolean suitsMultigrid(FunctionSpace space) {
    return !space.isMixed() && space.element().isContinuous() && space.element().isNodal();
  }

  /** The one space of a bilinear form's test and trial functions. */
  public static FunctionSpace squareSpace(Form a) {
    List<FunctionSpace> spaces = a.requireRank(2, "The left-hand side").arguments();
    if (spaces.get(0) != spaces.get(1)) {
      throw InvalidInputException.of(
          "The test function is of %s and the trial function of %s, but they need one space.",
          spaces.get(0), spaces.get(1));
    }
    return spaces.get(0);
  }

  /** The vector of a right-hand side on this space, with finite entries. */
  public static double[] load(Form linear, FunctionSpace space) {
    FunctionSpace test = linear.requireRank(1, "The right-hand side").arguments().get(0);
    if (test != space) {
      throw InvalidInputException.of(
          "The right-hand side is on %s, but the left-hand side is on another space, %s.",
          test, space);
    }
    double[] b = Assembly.vector(linear);
    for (int dof = 0; dof < b.length; dof++) {
      if (!Double.isFinite(b[dof])) {
        throw InvalidInputException.of(
            "The right-hand side is %s near %s. Look there for a division by zero, an overflow, or a root or logarithm of a negative number.",
            b[dof], Numbers.format(space.dofCoordinates()[dof]));
      }
    }
    return b;
  }

  public FunctionSpace space() {
    return space;
  }

  /**
   * Solves, with the conditions given at the start or, if any are given here, with their values.
   */
  public FeFunction solve(Form linear, DirichletBC... newValues) {
    return solve(load(linear, space), newValues);
  }

  /** Solves for an assembled right-hand side. */
  public FeFunction solve(double[] load, DirichletBC... newValues) {
    if (load.length != space.dim()) {
      throw InvalidInputException.of(
          "A right-hand side of %s entries does not fit %s, of dimension %s.",
          load.length, space, space.dim());
    }
    DirichletBC now =
        newValues.length == 0 ? condition : DirichletBC.merge(space, List.of(newValues));
    int[] dofs = now.dofs();
    if (newValues.length > 0 && !Arrays.equals(dofs, condition.dofs())) {
      throw InvalidInputException.of(
          "These conditions fix other degrees of freedom (%s) than the problem was factored with (%s). Only their values may change.",
          dofs.length, condition.dofs().length);
    }
    double[] values = now.values();
    double[] u;
    try {
      u = solver.solve(method.rightHandSide(matrix, load, dofs, values));
    } catch (UnsuitableMatrixException e) {
      throw explained(e);
    }
    for (int k = 0; k < dofs.length; k++) {
      u[dofs[k]] = values[k];
    }
    for (double value : u) {
      if (!Double.isFinite(value)) {
        throw new ComputationException(
            "The solution overflowed. Rescale the coefficients or the right-hand side.");
      }
    }
    return FeFunction.of(space, u);
  }

  /** Solves for each column of assembled right-hand sides, with zero for every Dirichlet value. */
  public Block solveHomogeneous(Block loads) {
    int[] dofs = condition.dofs();
    double[] zeros = new double[dofs.length];
    if (loads.rows() != space.dim()) {
      throw new InvalidInputException(
          "Right-hand sides of " + loads.rows() + " entries do not fit " + space + ".");
    }
    try {
      return solver.solve(
          Block.ofColumns(
              loads.toColumns().stream()
                  .map(load -> method.rightHandSide(matrix, load, dofs, zeros))
                  .toList()));
    } catch (UnsuitableMatrixException e) {
      throw explained(e);
    }
  }

  /**
   * Hands the factor's storage to the next problem on this space. Optional; no solve may follow.
   */
  @Override
  public void close() {
    solver.close();
  }

  private UnsuitableMatrixException explained(UnsuitableMatrixException e) {
    String cause =
        switch (e.reason()) {
          case SINGULAR ->
              "The form is singular on %s, so the solution is not unique. %s"
                  .formatted(space, likelyCause());
          case INDEFINITE ->
              "The form is not positive definite, which this solver needs. Check its signs, or use the solver \"lu\".";
          case NOT_SYMMETRIC ->
              "The form is not symmetric, which this solver needs. Use the solver \"lu\" or \"gmres\".";
          case NOT_FINITE ->
              "The form's matrix has an entry that is NaN or infinite. Look for an overflow or a division by zero in a coefficient.";
        };
    return e.explained(cause);
  }

  private String likelyCause() {
    double[] diagonal = method.matrix(matrix, condition.dofs()).diagonal();
    if (hasConstraint(diagonal)) {
      return "It is a saddle point. Its pressure or multiplier may be free up to a constant: fix it at one point, or fix its mean with the family R. Or the pair of spaces is unstable, as equal degrees are, or a condition is missing.";
    }
    if (!space.isMixed() && !space.element().isNodal()) {
      return "A curl or a divergence alone vanishes on many fields. Add a term such as dot(u, v)*dx, or a constraint.";
    }
    return condition.dofs().length == 0
        ? "With no Dirichlet condition, add one, or a term such as u*v*dx or u*v*ds."
        : "Check that the conditions reach every connected part and component, and that no coefficient vanishes.";
  }

  /** Whether a row has a zero on the diagonal, but not everywhere. */
  private boolean hasConstraint(double[] diagonal) {
    int[] start = matrix.pattern().rowStart();
    return IntStream.range(0, diagonal.length)
        .anyMatch(
            i ->
                diagonal[i] == 0
                    && Arrays.stream(matrix.values(), start[i], start[i + 1])
                        .anyMatch(v -> v != 0));
  }
}
