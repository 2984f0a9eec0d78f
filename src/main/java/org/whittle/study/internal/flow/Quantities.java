package org.whittle.study.internal.flow;

import java.util.List;
import org.whittle.assembly.Assembly;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Measure;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Quantity;

/** The quantities that any solution has. */
public final class Quantities {
  private Quantities() {}

  private static FeFunction requireScalar(Quantity quantity, FeFunction solution) {
    if (!solution.shape().isEmpty()) {
      throw InvalidInputException.of(
          "The quantity '%s' needs a scalar solution, but got one in %s. Write your own, such as (T, w) -> norm(split(w).get(0), L2).",
          quantity.name(), solution.space());
    }
    return solution;
  }

  /** A quantity without the names that it has been given. */
  public static Quantity bare(Quantity quantity) {
    return quantity instanceof Named named ? bare(named.quantity()) : quantity;
  }

  public record Named(String name, Quantity quantity) implements Quantity {
    @Override
    public double of(FeFunction field, FeFunction solution) {
      return quantity.of(field, solution);
    }

    @Override
    public double ofSample(FeFunction field, FeFunction solution, long index) {
      return quantity.ofSample(field, solution, index);
    }

    @Override
    public void check(FunctionSpace solutionSpace) {
      quantity.check(solutionSpace);
    }

    @Override
    public List<Detail> details() {
      return quantity.details();
    }
  }

  public record Integral() implements Quantity {
    @Override
    public double of(FeFunction field, FeFunction solution) {
      FunctionSpace space = requireScalar(this, solution).space();
      double[] weights =
          space
              .memo()
              .get(this, () -> Assembly.vector(Expr.testFunction(space).times(Measure.CELLS)));
      double sum = 0;
      for (int dof = 0; dof < weights.length; dof++) {
        sum += weights[dof] * solution.value(dof);
      }
      return sum;
    }

    @Override
    public String name() {
      return "integral of u";
    }
  }

  public static final class PointValue implements Quantity {
    private static final long serialVersionUID = 1;

    private final double[] point;

    public PointValue(double[] point) {
      this.point = point;
    }

    @Override
    public double of(FeFunction field, FeFunction solution) {
      return requireScalar(this, solution).at(point);
    }

    @Override
    public String name() {
      return "u at " + Numbers.format(point);
    }

    @Override
    public void check(FunctionSpace solutionSpace) {
      solutionSpace.mesh().locator().locate(point);
    }
  }
}
