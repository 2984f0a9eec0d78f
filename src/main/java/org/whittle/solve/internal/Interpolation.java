package org.whittle.solve.internal;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.assembly.Assembly;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.form.Evaluator;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Scalar;
import org.whittle.mesh.Mesh;
import org.whittle.solve.Transfer;
import org.whittle.space.FunctionSpace;
import org.whittle.space.NodePlaces;
import org.whittle.space.NodePlaces.Search;

/**
 * Takes the function's values at the space's nodes, all of which must lie in the function's mesh.
 * Where the function jumps at a node that one cell owns, the value is the limit from that cell. A
 * vector element takes the function's moments, and the constants take its mean.
 */
public class Interpolation implements Transfer {
  @Override
  public final FeFunction apply(Expr function, FunctionSpace space) {
    Expr f = Spaces.checked(function, space).requireKnown("A function to interpolate");
    if (space.isMixed()) {
      return Spaces.byParts(this, f, space);
    }
    if (space.element().isGlobal()) {
      return Transfer.named("project").apply(f, space);
    }
    double[] values = values(f, space, 0);
    if (!space.element().isContinuous()
        && space.element().size() > 1
        && Scalar.mayBreak(f.components())) {
      takeLimits(f, space, values);
    }
    for (int dof = 0; dof < values.length; dof++) {
      if (!Double.isFinite(values[dof])) {
        throw InvalidInputException.of(
            "The function is %s at the node %s, so it cannot be interpolated. If it is only singular there, project it.",
            values[dof], Numbers.format(space.dofCoordinates()[dof]));
      }
    }
    return FeFunction.of(space, values);
  }

  private double[] values(Expr f, FunctionSpace space, double inset) {
    Mesh mesh = f.mesh().orElseThrow();
    if (mesh == space.mesh()) {
      return Assembly.nodalValues(f, space, inset);
    }
    Spaces.requireSameCoordinates(f, space);

    try {
      if (f instanceof FeFunction source && !fillsOutside()) {
        return space.interpolationFrom(source.space()).times(source.values());
      }
      Evaluator evaluator = new Evaluator(mesh, f.components());
      int n = space.components();
      double[] values = new double[space.dim()];
      Search search = fillsOutside() ? Search.NEAREST : Search.SIDED;
      if (space.element().isNodal()) {
        NodePlaces.visit(
            space,
            mesh,
            inset,
            search,
            (node, cell, lambda) ->
                System.arraycopy(evaluator.at(cell, lambda), 0, values, node * n, n));
      } else {
        NodePlaces.visitMoments(
            space,
            mesh,
            search,
            (dofs, weights, cell, lambda) -> {
              double[] value = evaluator.at(cell, lambda);
              for (int i = 0; i < dofs.length; i++) {
                values[dofs[i]] += MathArrays.linearCombination(weights[i], value);
              }
            });
      }
      return values;
    } catch (InvalidInputException e) {
      throw new InvalidInputException(e.getMessage() + Supermesh.WAY_OUT, e);
    }
  }

  boolean fillsOutside() {
    return false;
  }

  /** A jump shows in that a small step into the cell changes far more than a second one. */
  private void takeLimits(Expr f, FunctionSpace space, double[] values) {
    Mesh mesh = space.mesh();
    double reach =
        DoubleStream.concat(Arrays.stream(mesh.lowerCorner()), Arrays.stream(mesh.upperCorner()))
            .map(Math::abs)
            .max()
            .orElseThrow();
    double step = Math.min(1e-3, Math.max(1e-8, 100 * Math.ulp(reach) / mesh.hmin()));
    double[] near = values(f, space, step);
    double[] far = values(f, space, 2 * step);
    for (int k = 0; k < values.length; k++) {
      if (Math.abs(values[k] - near[k])
          > 100 * Math.abs(far[k] - near[k]) + 1e-12 * Math.abs(near[k])) {
        values[k] = 2 * near[k] - far[k];
      }
    }
  }

  /** Gives a node outside the function's mesh the value at the nearest point inside. */
  public static final class Nearest extends Interpolation {
    @Override
    boolean fillsOutside() {
      return true;
    }
  }
}
