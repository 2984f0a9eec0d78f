package org.whittle.study.internal.flow;

import java.util.List;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.form.FeFunction;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Diffusion;
import org.whittle.study.Quantity;

/**
 * How far the wells lower the steady head at a point. The problem is linear, so one solve tells.
 */
public record Drawdown(Diffusion problem, List<Double> point) implements Quantity {
  @Override
  public double of(FeFunction field, FeFunction solution) {
    DiffusionData data = problem.on(field.space());
    return -data.ofSample(Drawdown.class, field, () -> problem.solveForWells(field)).at(place());
  }

  @Override
  public String name() {
    return "drawdown at " + Numbers.format(place());
  }

  @Override
  public void check(FunctionSpace solutionSpace) {
    solutionSpace.mesh().locator().locate(place());
    if (problem.wells().isEmpty()) {
      throw new InvalidInputException(
          "A drawdown is what wells do to the head, but there is no well. Give one.");
    }
  }

  private double[] place() {
    return point.stream().mapToDouble(x -> x).toArray();
  }
}
