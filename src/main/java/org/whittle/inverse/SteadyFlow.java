package org.whittle.inverse;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.whittle.assembly.Assembly;
import org.whittle.assembly.DirichletBC;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.FormAlgebra;
import org.whittle.linalg.SparseMatrix;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Diffusion;

/** The diffusion as a forward model, which keeps its own fast solves. */
record SteadyFlow(Diffusion problem) implements ForwardModel {
  @Override
  public FeFunction solve(FeFunction field) {
    return problem.solve(field);
  }

  @Override
  public Map<Integer, FeFunction> solveTogether(List<FeFunction> fields) {
    return problem.solveTogether(fields);
  }

  @Override
  public Optional<FunctionSpace> solutionSpace(FunctionSpace fieldSpace) {
    return problem.solutionSpace(fieldSpace);
  }

  @Override
  public Form residual(FeFunction field, FeFunction solution) {
    return problem.residualFor(problem.conductivity(field), solution);
  }

  @Override
  public List<DirichletBC> conditions(FunctionSpace solutionSpace) {
    return problem.conditions(solutionSpace);
  }

  /** A nodal coefficient k is a function of its own, whose values have dk/dT = k. */
  @Override
  public SparseMatrix fieldDerivative(FeFunction field, FeFunction solution) {
    return problem.conductivity(field) instanceof FeFunction k
        ? Assembly.matrix(FormAlgebra.derivative(problem.residualFor(k, solution), k))
            .times(SparseMatrix.diagonal(k.values()))
        : ForwardModel.super.fieldDerivative(field, solution);
  }
}
