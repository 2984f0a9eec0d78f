package org.whittle.field.internal.matern;

import java.util.Arrays;
import org.whittle.assembly.Assembly;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Scalar;
import org.whittle.mesh.Mesh;
import org.whittle.solve.Transfer;
import org.whittle.space.FunctionSpace;

/**
 * A model's parameters, such as a range or a mean. Each is a constant, or varies on a mesh of its
 * own and keeps its nearest value beyond that.
 */
public final class Parameters {
  private Parameters() {}

  public record OfMatern(Expr range, Expr sigma, Expr mean, Anisotropy anisotropy) {}

  public static Expr scalar(String name, Expr value) {
    if (!value.requireKnown(name).shape().isEmpty()) {
      throw new InvalidInputException(
          name + " must be a scalar, but is " + value.describeShape() + ".");
    }
    // A formula that is only a number is a constant, whatever mesh it was written on.
    return value.components().get(0) instanceof Scalar.Constant constant
        ? Expr.of(constant.value())
        : value;
  }

  public static Expr positive(String name, Expr value) {
    Expr checked = scalar(name, value);
    Numbers.requirePositive(
        checked.mesh().isEmpty() ? name : "The least " + name, bounds(checked)[0]);
    return checked;
  }

  public static double constant(String name, Expr value) {
    if (value.mesh().isPresent()) {
      throw new InvalidInputException(
          "This needs a constant " + name + ", but the field's varies in space.");
    }
    return bounds(value)[0];
  }

  public static String describe(Expr value) {
    double[] bounds = bounds(value);
    return Numbers.format(bounds[0])
        + (bounds[0] == bounds[1] ? "" : " to " + Numbers.format(bounds[1]));
  }

  /** A parameter for use on a space's mesh. A constant stays as it is. */
  static Expr on(Expr parameter, FunctionSpace space) {
    if (parameter.mesh().isEmpty()) {
      return parameter;
    }
    Mesh own = parameter.mesh().orElseThrow();
    Mesh mesh = space.mesh();
    if (!parameter.isAnalytic() || mesh.levelsBelow(own) >= 0) {
      return Transfer.named("nearest").apply(parameter, space);
    }
    // A formula need not make sense beyond its mesh.
    return Transfer.named("nearest").apply(resolved(parameter, mesh.numVertices()), space);
  }

  public static double[] atNodes(Expr parameter, FunctionSpace space) {
    if (parameter.mesh().isPresent()) {
      return Assembly.nodalValues(on(parameter, space), space);
    }
    double[] values = new double[space.dim()];
    Arrays.fill(values, bounds(parameter)[0]);
    return values;
  }

  /**
   * The least and the greatest value of a parameter. They do not depend on the mesh that is solved
   * on.
   */
  public static double[] bounds(Expr parameter) {
    if (parameter.mesh().isEmpty()) {
      double value = ((Scalar.Constant) parameter.components().get(0)).value();
      return new double[] {value, value};
    }
    var values = Arrays.stream(resolved(parameter, 4096).values()).summaryStatistics();
    return new double[] {values.getMin(), values.getMax()};
  }

  /** The parameter at nodes of its own mesh, which for a formula is refined to about this many. */
  public static FeFunction resolved(Expr parameter, int vertices) {
    if (parameter instanceof FeFunction function) {
      return function;
    }
    Mesh mesh = parameter.mesh().orElseThrow();
    while (parameter.isAnalytic() && mesh.numVertices() << mesh.tdim() < vertices) {
      mesh = mesh.refine();
    }
    return Transfer.named("interpolate")
        .apply(parameter, FunctionSpace.of(mesh, parameter.isAnalytic() ? "P" : "DG", 1));
  }
}
