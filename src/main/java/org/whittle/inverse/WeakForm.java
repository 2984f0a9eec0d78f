package org.whittle.inverse;

import java.util.List;
import java.util.Optional;
import org.whittle.assembly.DirichletBC;
import org.whittle.core.InvalidInputException;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.solve.Newton;
import org.whittle.space.FunctionSpace;

/** A user's own residual, solved by Newton's method. */
record WeakForm(FeFunction start, ForwardModel.Residual form, List<DirichletBC> fixed)
    implements ForwardModel {
  @Override
  public FeFunction solve(FeFunction field) {
    return Newton.DEFAULT
        .withMonitor((step, norm, damping) -> {})
        .solve(start, u -> residual(field, u), fixed);
  }

  @Override
  public Form residual(FeFunction field, FeFunction solution) {
    return form.of(field, solution);
  }

  @Override
  public List<DirichletBC> conditions(FunctionSpace solutionSpace) {
    return fixed;
  }

  @Override
  public Optional<FunctionSpace> solutionSpace(FunctionSpace fieldSpace) {
    if (fieldSpace.mesh() != start.space().mesh()) {
      throw InvalidInputException.of(
          "The field is on %s, but the forward model is written on another mesh, %s. For several meshes, implement ForwardModel on the field's own.",
          fieldSpace.mesh(), start.space().mesh());
    }
    return Optional.of(start.space());
  }
}
