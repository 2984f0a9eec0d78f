package org.whittle.field.internal.matern;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.whittle.assembly.DirichletBC;
import org.whittle.core.InvalidInputException;
import org.whittle.field.Boundary;
import org.whittle.field.Footprint;
import org.whittle.field.FractionalOptions;
import org.whittle.field.FractionalSpde;
import org.whittle.field.Surroundings;
import org.whittle.form.Form;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * A field's operator as a weak form, before anything is assembled.
 *
 * @param lowest a known lower bound of the spectrum, or 0
 */
public record Equation(Form form, List<DirichletBC> conditions, double lowest) {
  public FractionalSpde power(double beta, FractionalOptions options) {
    return new FractionalSpde(form, beta, options, conditions, lowest);
  }

  /**
   * The operator for fields of this exponent in this space; with a stationary boundary, on a larger
   * mesh.
   */
  public static Equation of(
      Helmholtz operator, FunctionSpace target, double beta, FractionalOptions options) {
    if (!target.element().isContinuous() || !target.element().isNodal()) {
      throw InvalidInputException.of(
          "An SPDE field needs continuous elements, but the space is %s. Use the family P or KMV.",
          target);
    }
    Mesh mesh = target.mesh();
    Boundary boundary = operator.boundary();
    double[] bounds = Parameters.bounds(operator.kappa());
    if (bounds[0] == 0 && boundary != Boundary.DIRICHLET) {
      throw InvalidInputException.of(
          "With kappa = 0 and the boundary %s the operator is singular: constants are in its kernel. Use a positive kappa, or the boundary dirichlet.",
          boundary);
    }
    if (bounds[0] == 0 && !target.periodicAxes().isEmpty() && target.boundary().isEmpty()) {
      throw new InvalidInputException(
          "With kappa = 0 and all sides joined the operator is singular: constants are in its kernel. Use a positive kappa.");
    }
    Footprint.FIELD.require(target);
    double nu = 2 * beta - mesh.tdim() / 2.0;
    FunctionSpace space = target;
    if (boundary == Boundary.STATIONARY && hasSurroundings(target)) {
      // The boundary's echo decays over a range, or over 2 / kappa if the field is rough.
      double reach = Math.max(Math.sqrt(8 * nu), 2) / bounds[0];
      List<Double> stretch = IntStream.range(0, mesh.gdim()).mapToObj(operator::stretch).toList();
      space =
          target.on(
              new Surroundings(
                      stretch.stream().map(s -> s * reach).toList(),
                      Collections.min(stretch) * Math.sqrt(8 * nu) / bounds[1] / 20)
                  .of(mesh));
      Footprint.FIELD.require(space);
    }
    boolean known = boundary != Boundary.DIRICHLET && operator.kappa().mesh().isEmpty();
    return new Equation(
        operator.form(space, options),
        boundary.conditions(space),
        known ? bounds[0] * bounds[0] / operator.scale() : 0);
  }

  /** A curve, a surface or a periodic space has none. */
  static boolean hasSurroundings(FunctionSpace space) {
    return space.mesh().tdim() == space.mesh().gdim() && space.periodicAxes().isEmpty();
  }
}
