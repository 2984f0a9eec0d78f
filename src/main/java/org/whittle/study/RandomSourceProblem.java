package org.whittle.study;

import java.util.Arrays;
import java.util.List;
import org.whittle.assembly.DirichletBC;
import org.whittle.core.InvalidInputException;
import org.whittle.field.Footprint;
import org.whittle.field.KarhunenLoeve;
import org.whittle.field.KarhunenLoeveField;
import org.whittle.form.Expr;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.form.Operators;
import org.whittle.mesh.Region;
import org.whittle.solve.LinearProblem;
import org.whittle.space.FunctionSpace;

/**
 * The problem -Laplace u = f with u = 0 on the boundary and a Gaussian f, solved for the law of u.
 * It is the subject of the University of Basel's programming sheet of March 2025.
 *
 * @param model the law of f
 * @param source the expansion of f
 * @param solution the expansion of u
 */
public record RandomSourceProblem(
    KarhunenLoeve model, KarhunenLoeveField source, KarhunenLoeveField solution) {
  public static RandomSourceProblem solve(KarhunenLoeve model, FunctionSpace space) {
    if (!space.element().isContinuous()) {
      throw new InvalidInputException(
          "The Poisson problem needs continuous elements, not " + space + ". Use the family P.");
    }
    if (space.mesh().boundary().count() == 0) {
      throw InvalidInputException.of(
          "The Poisson problem needs a boundary for u = 0, but %s is closed. In a script, KarhunenLoeveField.solve takes any other form, such as that of u - Laplace u.",
          space.mesh());
    }
    Footprint.RANDOM_SOURCE.require(space);
    Form laplace =
        Operators.inner(
                Operators.grad(Expr.trialFunction(space)), Operators.grad(Expr.testFunction(space)))
            .times(Measure.CELLS);
    try (LinearProblem problem =
        new LinearProblem(
            laplace, "auto", List.of(DirichletBC.of(space, Expr.of(0), Region.all())))) {
      KarhunenLoeveField source = model.on(space);
      return new RandomSourceProblem(model, source, source.solve(problem));
    }
  }

  /** The largest nodal variance of u. */
  public double maxVariance() {
    return Arrays.stream(solution.variance().values()).max().orElseThrow();
  }
}
