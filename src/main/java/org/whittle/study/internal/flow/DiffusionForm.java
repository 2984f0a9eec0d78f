package org.whittle.study.internal.flow;

import static org.whittle.form.Operators.grad;
import static org.whittle.form.Operators.inner;

import java.util.List;
import java.util.Optional;
import org.whittle.element.QuadratureRule;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Well;

/**
 * The weak form of -div(k grad u) = f, with wells, and the inflow k du/dn = g on parts of the
 * boundary. {@link LeakyFacets} has the leaks' term.
 */
public final class DiffusionForm {
  private final Expr v;
  private final Expr gradients;

  public DiffusionForm(FunctionSpace space) {
    v = Expr.testFunction(space);
    gradients = inner(grad(Expr.trialFunction(space)), grad(v));
  }

  /** The left-hand side, by a rule that is found by trial. */
  public Form flow(Expr k) {
    return k.times(gradients).times(Measure.CELLS);
  }

  /** The same by {@link #integral}'s rule. */
  public Form quickFlow(Expr k) {
    return integral(k.times(gradients), Measure.CELLS);
  }

  /** {@link #quickFlow} for a function in the trial function's place. */
  Form quickFlow(Expr k, Expr u) {
    int degree = quickFlow(k).integrals().get(0).degree();
    return k.times(inner(grad(u), grad(v))).times(Measure.CELLS.withDegree(degree));
  }

  public Form source(Expr f) {
    return f.times(v).times(Measure.CELLS);
  }

  public Optional<Form> wells(List<Well> wells) {
    return wells.stream()
        .map(well -> v.times(well.rate()).times(Measure.at(well.point())))
        .reduce(Form::plus);
  }

  Form inflow(Expr g, Region where) {
    return g.times(v).times(Measure.BOUNDARY.over(where));
  }

  /**
   * An integral with exp(T), by the rule of its estimated degree. One rule for all samples needs no
   * trial in each, and lets the fluxes balance to rounding.
   */
  static Form integral(Expr integrand, Measure measure) {
    return integrand.times(
        measure.withDegree(Math.min(integrand.estimatedDegree(), QuadratureRule.MAX_DEGREE)));
  }

  /** Up to a rise of 3 in a cell, the estimated rule changes a study's errors by under 1%. */
  public static boolean isSteep(FeFunction field) {
    FunctionSpace space = field.space();
    for (int cell = 0; cell < space.mesh().numCells(); cell++) {
      double low = Double.POSITIVE_INFINITY;
      double high = Double.NEGATIVE_INFINITY;
      for (int i = 0; i < space.element().size(); i++) {
        low = Math.min(low, field.value(space.node(cell, i)));
        high = Math.max(high, field.value(space.node(cell, i)));
      }
      if (high - low > 3) {
        return true;
      }
    }
    return false;
  }
}
