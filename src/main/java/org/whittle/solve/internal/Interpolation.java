package org.whittle.solve.internal;

import java.util.Arrays;
import org.whittle.assembly.Assembly;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.mesh.PointLocator;
import org.whittle.solve.Transfer;
import org.whittle.space.FunctionSpace;

/**
 * Takes the function's values at the space's nodes, all of which must lie in the function's mesh.
 */
public class Interpolation implements Transfer {
  @Override
  public final FeFunction apply(Expr function, FunctionSpace space) {
    Expr f = Spaces.checked(function, space).requireKnown("A function to interpolate");
    double[] values;
    if (f.mesh().orElseThrow() == space.mesh()) {
      values = Assembly.nodalValues(f, space);
    } else {
      values = across(Spaces.asFunction(f, space), space);
    }
    for (int dof = 0; dof < values.length; dof++) {
      if (!Double.isFinite(values[dof])) {
        throw new InvalidInputException(
            "The function is "
                + values[dof]
                + " at the node "
                + Numbers.format(space.dofCoordinates()[dof])
                + ", so it cannot be interpolated. If it is only singular there, project it.");
      }
    }
    return FeFunction.of(space, values);
  }

  double[] across(FeFunction source, FunctionSpace space) {
    try {
      return space.interpolationFrom(source.space()).times(source.values());
    } catch (InvalidInputException e) {
      throw new InvalidInputException(e.getMessage() + Supermesh.WAY_OUT, e);
    }
  }

  /** Gives a node outside the function's mesh the value at the nearest point inside. */
  public static final class Nearest extends Interpolation {
    @Override
    double[] across(FeFunction source, FunctionSpace space) {
      PointLocator locator = source.space().mesh().locator();
      return Arrays.stream(space.scalar().dofCoordinates())
          .map(locator::nearest)
          .flatMapToDouble(place -> Arrays.stream(source.inCell(place.cell(), place.barycentric())))
          .toArray();
    }
  }
}
