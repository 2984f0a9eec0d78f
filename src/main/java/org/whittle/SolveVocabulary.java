package org.whittle;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import no.uib.cipr.matrix.DenseVector;
import no.uib.cipr.matrix.sparse.CompRowMatrix;
import org.whittle.assembly.Assembly;
import org.whittle.assembly.DirichletBC;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.Operators;
import org.whittle.linalg.Lapack;
import org.whittle.mesh.Region;
import org.whittle.solve.Eigenpairs;
import org.whittle.solve.Equation;
import org.whittle.solve.LinearProblem;
import org.whittle.solve.Newton;
import org.whittle.solve.Norm;
import org.whittle.solve.Transfer;
import org.whittle.space.FunctionSpace;
import org.whittle.space.Subspace;

/**
 * The words of {@link Whittle} for assembling, solving, transferring and measuring.
 *
 * @hidden
 */
public abstract class SolveVocabulary extends FormVocabulary {
  public static final Norm L2 = Norm.L2;
  public static final Norm H1 = Norm.H1;
  public static final Norm H10 = Norm.H10;
  public static final Norm LINF = Norm.LINF;
  public static final Norm HDIV = Norm.HDIV;
  public static final Norm HCURL = Norm.HCURL;

  SolveVocabulary() {}

  public static double assembleScalar(Form functional) {
    return Assembly.scalar(functional);
  }

  public static DenseVector assembleVector(Form linear) {
    Lapack.prepare();
    return new DenseVector(Assembly.vector(linear), false);
  }

  public static CompRowMatrix assembleMatrix(Form bilinear) {
    Lapack.prepare();
    return Assembly.matrix(bilinear).toMtj();
  }

  /** Overwrites and returns a matrix that an earlier form on the same spaces gave. */
  public static CompRowMatrix assembleMatrix(Form bilinear, CompRowMatrix into) {
    Assembly.matrix(bilinear, into);
    return into;
  }

  /** Fixes every component at this value. */
  public static DirichletBC dirichletBC(FunctionSpace space, double value, Region where) {
    return DirichletBC.of(space, filled(space, value), where);
  }

  private static Expr filled(FunctionSpace space, double value) {
    return space.shape().isEmpty()
        ? Expr.of(value)
        : Operators.stack(Collections.nCopies(space.valueSize(), Expr.of(value)));
  }

  public static DirichletBC dirichletBC(FunctionSpace space, Expr value, Region where) {
    return DirichletBC.of(space, value, where);
  }

  public static DirichletBC dirichletBC(Subspace component, double value, Region where) {
    return DirichletBC.of(component, filled(component.collapse(), value), where);
  }

  public static DirichletBC dirichletBC(Subspace component, Expr value, Region where) {
    return DirichletBC.of(component, value, where);
  }

  /**
   * Solves a(u, v) = L(v) with a solver that suits the form. Where conditions overlap, the last
   * wins.
   */
  public static FeFunction solve(Form a, Form linear, DirichletBC... conditions) {
    return solve(a, linear, "auto", conditions);
  }

  /** Solves with the solver of this id; {@code whittle plugins} lists them. */
  public static FeFunction solve(Form a, Form linear, String solver, DirichletBC... conditions) {
    linear.requireRank(1, "The right-hand side");
    try (LinearProblem problem = new LinearProblem(a, solver, List.of(conditions), 1)) {
      return problem.solve(linear);
    }
  }

  /**
   * Solves an equation's text, linear or not, for u with the test function v; see {@link
   * Equation#solve}.
   */
  public static FeFunction solve(FunctionSpace space, String equation, DirichletBC... conditions) {
    return solve(space, equation, Map.of(), conditions);
  }

  public static FeFunction solve(
      FunctionSpace space, String equation, Map<String, ?> names, DirichletBC... conditions) {
    return Equation.solve(space, equation, names, List.of(conditions));
  }

  /**
   * The root of a residual F(w; v), by {@link Newton}'s method with a derived Jacobian and a line
   * search.
   */
  public static FeFunction newton(
      FeFunction start, Function<FeFunction, Form> residual, DirichletBC... conditions) {
    return Newton.DEFAULT.solve(start, residual, List.of(conditions));
  }

  /** The solutions of a(u, v) = lambda m(u, v) whose eigenvalues lie nearest to a number. */
  public static Eigenpairs eigenpairs(
      Form a, Form m, int count, double near, DirichletBC... conditions) {
    return Eigenpairs.of(a, m, count, near, List.of(conditions));
  }

  /** Factors a(u, v) once, for a time loop or any other run of right-hand sides. */
  public static LinearProblem linearProblem(Form a, DirichletBC... conditions) {
    return linearProblem(a, "auto", conditions);
  }

  public static LinearProblem linearProblem(Form a, String solver, DirichletBC... conditions) {
    return new LinearProblem(a, solver, List.of(conditions));
  }

  /** The true L2 projection, from the same mesh or any other that covers it. */
  public static FeFunction project(Expr f, FunctionSpace space) {
    return transfer("project", f, space);
  }

  /** The function with f's values at the nodes, from the same mesh or any other that covers it. */
  public static FeFunction interpolate(Expr f, FunctionSpace space) {
    return transfer("interpolate", f, space);
  }

  /** Brings f into the space by the transfer of this id. */
  public static FeFunction transfer(String id, Expr f, FunctionSpace space) {
    return Transfer.named(id).apply(f, space);
  }

  public static double norm(Expr f, Norm norm) {
    return norm.of(f);
  }

  /** See {@link Norm#ofError}. */
  public static double errorNorm(Expr exact, FeFunction approximation, Norm norm) {
    return norm.ofError(exact, approximation);
  }
}
