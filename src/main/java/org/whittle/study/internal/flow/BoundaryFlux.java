package org.whittle.study.internal.flow;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.Stream;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.form.FeFunction;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Diffusion;
import org.whittle.study.Quantity;
import org.whittle.study.Response;

/**
 * The flow into the domain through a region: its {@link HeadFlow}, its given flux and its leaks.
 *
 * @param trusted whether the solutions are known to be the problem's own. Otherwise each is
 *     checked, since another source or coefficient has another residual.
 */
public record BoundaryFlux(Diffusion problem, Region where, boolean trusted)
    implements SteadyQuantity {
  /** The share of the flow that the free nodes beside the region may leave unbalanced. */
  private static final double IMBALANCE = 1e-5;

  /** The quantity, without its check if it is a flux of this very response. */
  public static Quantity trusting(Quantity quantity, Response response) {
    if (quantity instanceof Quantities.Named named) {
      return Quantity.named(named.name(), trusting(named.quantity(), response));
    }
    return quantity instanceof BoundaryFlux flux && flux.problem.equals(response)
        ? new BoundaryFlux(flux.problem, flux.where, true)
        : quantity;
  }

  @Override
  public double of(FeFunction field, FeFunction solution) {
    if (!trusted) {
      requireSolved(field, solution);
    }
    return on(solution.space()).of(field, solution, Inflow.nothing());
  }

  @Override
  public String name() {
    return "inflow through " + Site.label(where);
  }

  @Override
  public void check(FunctionSpace solutionSpace) {
    var unused = on(solutionSpace);
  }

  public Inflow on(FunctionSpace space) {
    return problem.on(space).memo.recent(where, () -> prepare(space));
  }

  /** Refuses a solution whose residual does not vanish at the free nodes beside the region. */
  private void requireSolved(FeFunction field, FeFunction solution) {
    FunctionSpace space = solution.space();
    DiffusionData data = problem.on(space);
    SparseMatrix matrix = data.matrix(data.forms.quickFlow(problem.conductivity(field)));
    BitSet free = nodesBeside(space);
    double[] residual = residual(matrix, solution, data);
    double flow = free.stream().mapToDouble(i -> Math.abs(residual[i])).sum();
    Arrays.stream(data.condition.dofs()).forEach(free::clear);
    double imbalance = free.stream().mapToDouble(i -> Math.abs(residual[i])).sum();
    double[] diagonal = matrix.diagonal();
    double terms = free.stream().mapToDouble(i -> Math.abs(diagonal[i] * solution.value(i))).sum();
    if (imbalance <= IMBALANCE * flow + 1e-12 * terms) {
      return;
    }
    // A form of the user's own may have been given a finer rule.
    double[] finer =
        residual(data.matrix(data.forms.flow(problem.conductivity(field))), solution, data);
    if (free.stream().mapToDouble(i -> Math.abs(finer[i])).sum() <= IMBALANCE * flow) {
      return;
    }
    if (field.space() == space) {
      // Where hardly anything flows, an iterative solver's own tolerance leaves more than that.
      double[] own = residual(matrix, problem.solve(field), data);
      if (imbalance <= 100 * free.stream().mapToDouble(i -> Math.abs(own[i])).sum()) {
        return;
      }
    }
    throw InvalidInputException.of(
        "The %s is that of the problem %s, but the solution does not solve it: beside those facets a flow of %s is unbalanced. Give the problem your form's source, fluxes and coefficient, or integrate your own flux with ds and facetNormal.",
        name(), problem, Numbers.format(imbalance, 3));
  }

  private static double[] residual(SparseMatrix matrix, FeFunction u, DiffusionData data) {
    double[] residual = matrix.times(u.values());
    Arrays.setAll(residual, i -> residual[i] - data.load[i]);
    return residual;
  }

  /** The nodes of the cells that touch the region. */
  private BitSet nodesBeside(FunctionSpace space) {
    Mesh mesh = space.mesh();
    double[] sizes = Sides.sizeAtNodes(space, Sides.of(mesh, where));
    BitSet nodes = new BitSet();
    for (int cell : Sides.cellsTouching(space, sizes)) {
      for (int i = 0; i < space.element().size(); i++) {
        nodes.set(space.node(cell, i));
      }
    }
    return nodes;
  }

  private Inflow prepare(FunctionSpace space) {
    DiffusionData data = problem.on(space);
    BitSet region = Sides.of(space.mesh(), where);
    requireConditions(data, region);
    return Stream.concat(
            data.inflows.stream().map(flux -> flux.through(region, space.mesh())),
            data.leaks.stream().map(leak -> leak.through(region)))
        .reduce(HeadFlow.through(region, problem, data), Inflow::plus);
  }

  /** Water enters through an interior facet only where it has a head or a leak. */
  private void requireConditions(DiffusionData data, BitSet region) {
    Mesh mesh = data.space.mesh();
    BitSet open = (BitSet) data.headSides.clone();
    data.leaks.forEach(leak -> open.or(leak.sides));
    if (!open.intersects(region)) {
      where.boundaryFacets(mesh);
      return;
    }
    open.or(Sides.of(mesh, mesh.boundary()));
    if (Sides.onePerFacet(mesh, region).stream().anyMatch(side -> !open.get(side))) {
      Notices.say(
          "The %s leaves out the interior facets that have no head or leak. Give those a tag of their own.",
          name());
    }
  }
}
