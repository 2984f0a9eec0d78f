package org.whittle.study;

import java.io.Serializable;
import org.whittle.assembly.Assembly;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Measure;
import org.whittle.space.FunctionSpace;

/** A number computed from a sample of a field and from its response. */
@FunctionalInterface
public interface Quantity extends Serializable {
  /** Threads call this at once. */
  double of(FeFunction field, FeFunction solution);

  /** The integral of the solution over the mesh. */
  static Quantity integral() {
    return (field, solution) -> {
      FunctionSpace space = solution.space();
      double[] weights =
          space
              .memo()
              .get(
                  Quantity.class,
                  () -> Assembly.vector(Expr.testFunction(space).times(Measure.CELLS)));
      double sum = 0;
      for (int dof = 0; dof < weights.length; dof++) {
        sum += weights[dof] * solution.value(dof);
      }
      return sum;
    };
  }

  /** The solution's value at a point. */
  static Quantity valueAt(double... point) {
    double[] x = point.clone();
    return (field, solution) -> solution.at(x);
  }
}
