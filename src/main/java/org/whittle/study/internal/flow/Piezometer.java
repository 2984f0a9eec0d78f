package org.whittle.study.internal.flow;

import java.util.List;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Diffusion;
import org.whittle.study.Quantity;
import org.whittle.study.Well;

/** The quantities of a point, at which a head is read. */
public final class Piezometer {
  private Piezometer() {}

  /** How far the wells lower the steady head. The problem is linear, so one solve tells. */
  public record Drawdown(Diffusion problem, Head head) implements SteadyQuantity {
    @Override
    public double of(FeFunction field, FeFunction solution) {
      DiffusionData data = problem.on(field.space());
      return -data.ofSample(
              Drawdown.class,
              field,
              () ->
                  problem.solve(
                      field, system -> system.factor().solve(data.wells, data.homogeneous())))
          .at(head.place());
    }

    @Override
    public String name() {
      return "drawdown at " + Numbers.format(head.place());
    }

    @Override
    public void check(FunctionSpace solutionSpace) {
      if (problem.wells().isEmpty()) {
        throw new InvalidInputException(
            "A drawdown is what wells do to the head, but there is no well. Give one.");
      }
      head.check(solutionSpace);
    }
  }

  /** The head at a point, which says so if it is too near to a well for the mesh. */
  public record Head(List<Well> wells, List<Double> point) implements Quantity {
    @Override
    public double of(FeFunction field, FeFunction solution) {
      return solution.at(place());
    }

    @Override
    public String name() {
      return "u at " + Numbers.format(place());
    }

    @Override
    public void check(FunctionSpace solutionSpace) {
      Mesh mesh = solutionSpace.mesh();
      double cell = mesh.cellDiameter(mesh.locator().locate(place()).cell());
      for (Well well : wells) {
        double distance = MathArrays.distance(well.point(), place());
        if (mesh.tdim() > 1 && well.rate() != 0 && distance < cell) {
          Notices.say(
              "The point %s is %s from the %s, and the cell there is %s wide, so its head depends on the mesh. At a well itself the head has no limit: ask at the well's radius, with cells a third of that (--well-cell).",
              place(), Numbers.format(distance, 3), well, Numbers.format(cell, 3));
        }
      }
    }

    public double[] place() {
      return point.stream().mapToDouble(x -> x).toArray();
    }
  }
}
