package org.whittle.inverse.internal.mode;

import java.util.Arrays;
import java.util.List;
import org.whittle.assembly.Assembly;
import org.whittle.assembly.DirichletBC;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.FormAlgebra;
import org.whittle.inverse.ForwardModel;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.solve.LinearProblem;

/**
 * The Jacobian of the residuals by the field, J = -P (dF/du)^-1 dF/dT. A product with it or with
 * its transpose takes one solve.
 */
public final class Sensitivity implements AutoCloseable {
  private final SparseMatrix evaluation;
  private final SparseMatrix spreading;
  private final SparseMatrix byField;
  private final SparseMatrix byFieldTransposed;
  private final LinearProblem tangent;
  private final LinearProblem adjoint;

  public Sensitivity(Observations observations, Observations.Fit fit) {
    ForwardModel model = observations.model;
    FeFunction u = fit.solution();
    Form jacobian = FormAlgebra.derivative(model.residual(fit.field(), u), u);
    List<DirichletBC> conditions = model.conditions(u.space());
    int solves = 2 * observations.size();
    tangent = new LinearProblem(jacobian, "auto", conditions, solves);
    adjoint =
        Assembly.matrix(jacobian).isSymmetric()
            ? tangent
            : new LinearProblem(FormAlgebra.adjoint(jacobian), "auto", conditions, solves);
    byField = model.fieldDerivative(fit.field(), u);
    byFieldTransposed = byField.transpose();
    evaluation = observations.evaluation.copy();
    Arrays.setAll(evaluation.values(), k -> -evaluation.values()[k]);
    spreading = evaluation.transpose();
  }

  int observations() {
    return evaluation.rows();
  }

  public Block times(Block fields) {
    return evaluation.times(tangent.solveHomogeneous(byField.times(fields)));
  }

  public Block transposeTimes(Block weights) {
    return byFieldTransposed.times(adjoint.solveHomogeneous(spreading.times(weights)));
  }

  @Override
  public void close() {
    tangent.close();
    if (adjoint != tangent) {
      adjoint.close();
    }
  }
}
