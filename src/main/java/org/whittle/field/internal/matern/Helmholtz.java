package org.whittle.field.internal.matern;

import static org.whittle.form.Operators.dot;
import static org.whittle.form.Operators.grad;
import static org.whittle.form.Operators.inner;

import org.jspecify.annotations.Nullable;
import org.whittle.field.Boundary;
import org.whittle.field.FractionalOptions;
import org.whittle.form.Expr;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.form.Operators;
import org.whittle.form.UnaryOp;
import org.whittle.space.FunctionSpace;

/**
 * The operator (kappa^2 - div(H grad)) / scale as a weak form, with its boundary. Kappa may vary.
 *
 * @param anisotropy H, a constant symmetric positive definite matrix, or null for the identity
 * @param scale a divisor that keeps high powers of the operator in range
 */
public record Helmholtz(Expr kappa, @Nullable Expr anisotropy, double scale, Boundary boundary) {
  Form form(FunctionSpace space, FractionalOptions options) {
    Expr u = Expr.trialFunction(space);
    Expr v = Expr.testFunction(space);
    Expr k = Parameters.on(kappa, FunctionSpace.of(space.mesh(), "P", 1));
    Form form =
        inner(weighted(grad(u)), grad(v))
            .times(Measure.CELLS)
            .plus(k.pow(2).times(u).times(v).times(massMeasure(options)));
    if ((boundary == Boundary.ROBIN || boundary == Boundary.STATIONARY)
        && space.boundary().isPresent()) {
      Expr n = Expr.facetNormal(space.mesh());
      Expr across =
          anisotropy == null ? k : k.times(Operators.apply(UnaryOp.SQRT, dot(n, weighted(n))));
      form =
          form.plus(across.times(u).times(v).times(Measure.BOUNDARY.over(space.boundary().get())));
    }
    return form.dividedBy(scale);
  }

  private Expr weighted(Expr vector) {
    return anisotropy == null ? vector : anisotropy.times(vector);
  }

  public static Measure massMeasure(FractionalOptions options) {
    return options.isLumped() ? Measure.CELLS.lumped() : Measure.CELLS;
  }

  /** How much longer the range is along an axis. */
  double stretch(int axis) {
    return anisotropy == null ? 1 : Math.sqrt(Parameters.bounds(anisotropy.get(axis, axis))[0]);
  }
}
