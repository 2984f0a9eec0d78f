package org.whittle.field;

import static org.whittle.form.Operators.dot;
import static org.whittle.form.Operators.grad;
import static org.whittle.form.Operators.inner;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.form.Expr;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.form.Operators;
import org.whittle.form.UnaryOp;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * The operator (kappa^2 - div(H grad)) / scale as a weak form, with its boundary. Kappa may vary.
 *
 * @param anisotropy H, a constant symmetric positive definite matrix, or null for the identity
 * @param scale a divisor that keeps high powers of the operator in range
 */
record Helmholtz(Expr kappa, @Nullable Expr anisotropy, double scale, Boundary boundary) {
  /**
   * The operator for fields of this exponent in this space; with a stationary boundary, on a larger
   * mesh.
   */
  Equation equation(FunctionSpace target, double beta, FractionalOptions options) {
    if (!target.element().isContinuous()) {
      throw new InvalidInputException(
          "An SPDE field needs continuous elements, but the space is "
              + target
              + ". Use the family P or KMV.");
    }
    Mesh mesh = target.mesh();
    double[] bounds = Parameters.bounds(kappa);
    if (bounds[0] == 0 && boundary != Boundary.DIRICHLET) {
      throw new InvalidInputException(
          "With kappa = 0 and the boundary "
              + boundary
              + " the operator is singular: constants are in its kernel. Use a positive kappa, or the boundary dirichlet.");
    }
    Footprint.FIELD.require(target);
    double nu = 2 * beta - mesh.tdim() / 2.0;
    FunctionSpace space = target;
    if (boundary == Boundary.STATIONARY && mesh.tdim() == mesh.gdim()) {
      // The boundary's echo decays over a range, or over 2 / kappa if the field is rough.
      double reach = Math.max(Math.sqrt(8 * nu), 2) / bounds[0];
      List<Double> stretch = IntStream.range(0, mesh.gdim()).mapToObj(this::stretch).toList();
      space =
          target.on(
              new Surroundings(
                      stretch.stream().map(s -> s * reach).toList(),
                      Collections.min(stretch) * Math.sqrt(8 * nu) / bounds[1] / 20)
                  .of(mesh));
      Footprint.FIELD.require(space);
    }
    boolean known = boundary != Boundary.DIRICHLET && kappa.mesh().isEmpty();
    return new Equation(
        form(space, options),
        boundary.conditions(space),
        known ? bounds[0] * bounds[0] / scale : 0);
  }

  private Form form(FunctionSpace space, FractionalOptions options) {
    Expr u = Expr.trialFunction(space);
    Expr v = Expr.testFunction(space);
    Expr k = Parameters.on(kappa, FunctionSpace.of(space.mesh(), "P", 1));
    Form form =
        inner(weighted(grad(u)), grad(v))
            .times(Measure.CELLS)
            .plus(k.pow(2).times(u).times(v).times(FractionalSpde.massMeasure(options)));
    if (boundary == Boundary.ROBIN || boundary == Boundary.STATIONARY) {
      Expr n = Expr.facetNormal(space.mesh());
      Expr across =
          anisotropy == null ? k : k.times(Operators.apply(UnaryOp.SQRT, dot(n, weighted(n))));
      form = form.plus(across.times(u).times(v).times(Measure.BOUNDARY));
    }
    return form.dividedBy(scale);
  }

  private Expr weighted(Expr vector) {
    return anisotropy == null ? vector : anisotropy.times(vector);
  }

  private double stretch(int axis) {
    return anisotropy == null ? 1 : Math.sqrt(Parameters.bounds(anisotropy.get(axis, axis))[0]);
  }
}
