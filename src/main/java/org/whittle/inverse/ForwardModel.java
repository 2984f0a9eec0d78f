package org.whittle.inverse;

import java.io.Serializable;
import java.util.List;
import org.whittle.assembly.Assembly;
import org.whittle.assembly.DirichletBC;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.FormAlgebra;
import org.whittle.linalg.SparseMatrix;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Diffusion;
import org.whittle.study.Response;

/**
 * A response u(T) that solves a weak form F(T, u; v) = 0, whose derivatives give its adjoint. The
 * form may be nonlinear in both.
 */
public interface ForwardModel extends Response {
  /** F(T, u; v), written with the two functions themselves, and not with interpolants of them. */
  @FunctionalInterface
  interface Residual extends Serializable {
    Form of(FeFunction field, FeFunction solution);
  }

  /**
   * The root of a residual, by {@link org.whittle.solve.Newton} from the start, which gives the
   * solution's space. The field may lie in another space on the same mesh.
   */
  static ForwardModel of(FeFunction start, Residual residual, List<DirichletBC> conditions) {
    return new WeakForm(start, residual, List.copyOf(conditions));
  }

  /** The head of a steady flow. */
  static ForwardModel of(Diffusion flow) {
    return new SteadyFlow(flow);
  }

  /** F(T, u; v). */
  Form residual(FeFunction field, FeFunction solution);

  /** The Dirichlet conditions, whose values must not depend on the field. */
  List<DirichletBC> conditions(FunctionSpace solutionSpace);

  /** The matrix of dF/dT, with a row for each test function. */
  default SparseMatrix fieldDerivative(FeFunction field, FeFunction solution) {
    return Assembly.matrix(FormAlgebra.derivative(residual(field, solution), field));
  }
}
