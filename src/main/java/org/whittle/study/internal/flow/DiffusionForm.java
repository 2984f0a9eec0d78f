package org.whittle.study.internal.flow;

import static org.whittle.form.Operators.grad;
import static org.whittle.form.Operators.inner;

import org.whittle.element.QuadratureRule;
import org.whittle.form.Expr;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;

/** The weak form of -div(k grad u) = f, with the inflow k du/dn = g on parts of the boundary. */
public final class DiffusionForm {
  private final Expr v;
  private final Expr gradients;

  DiffusionForm(FunctionSpace space) {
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

  Form source(Expr f) {
    return f.times(v).times(Measure.CELLS);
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
}
