package org.whittle.study.internal.flow;

import static org.whittle.form.Operators.dot;
import static org.whittle.form.Operators.grad;
import static org.whittle.form.Operators.inner;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.whittle.assembly.Assembly;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Diffusion;
import org.whittle.study.Quantity;
import org.whittle.study.Response;

/**
 * The flow into the domain through a region R. With k = exp(T), the residual r_i = (k grad u, grad
 * phi_i) - load_i of a fixed node is the integral of k du/dn phi_i over the facets D that have a
 * head. So the flow is the given flux on R, and what leaks in there, plus the r_i of R's nodes.
 *
 * <p>A node that R shares with the rest of D has one residual for both. Each side first takes the
 * integral d_i of the discrete k du/dn phi_i over its own facets, and the remainder is divided by
 * their sizes: R gets d_i(R) + w_i (r_i - d_i(D)). That conserves mass, and is exact whenever u is.
 *
 * @param trusted whether the solutions are known to be the problem's own. Otherwise each is
 *     checked, since another source or coefficient has another residual.
 */
public record BoundaryFlux(Diffusion problem, Region where, boolean trusted) implements Quantity {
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
    return on(solution.space()).applyAsDouble(field, solution);
  }

  @Override
  public String name() {
    return "inflow through " + Site.label(where);
  }

  @Override
  public void check(FunctionSpace solutionSpace) {
    var unused = on(solutionSpace);
  }

  private ToDoubleBiFunction<FeFunction, FeFunction> on(FunctionSpace space) {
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
    for (int cell : cellsTouching(space, sizes)) {
      for (int i = 0; i < space.element().size(); i++) {
        nodes.set(space.node(cell, i));
      }
    }
    return nodes;
  }

  private static int[] cellsTouching(FunctionSpace space, double[] weights) {
    return IntStream.range(0, space.mesh().numCells())
        .filter(
            cell ->
                IntStream.range(0, space.element().size())
                    .anyMatch(i -> weights[space.node(cell, i)] > 0))
        .toArray();
  }

  private ToDoubleBiFunction<FeFunction, FeFunction> prepare(FunctionSpace space) {
    Mesh mesh = space.mesh();
    DiffusionData data = problem.on(space);
    BitSet region = Sides.of(mesh, where);
    BitSet own = Sides.both(region, data.headSides);
    requireConditions(data, region);

    double[] stages = new double[space.dim()];
    double[] weights = new double[space.dim()];
    data.leaks.forEach(leak -> leak.addTo(stages, weights, region));
    double known = givenInflow(mesh, data, region) + Arrays.stream(stages).sum();
    if (own.isEmpty()) {
      ToDoubleFunction<FeFunction> leaked = linear(known, weights);
      return (field, solution) -> leaked.applyAsDouble(solution);
    }

    double[] share = shares(space);
    double[] shared = new double[share.length];
    double[] sharedShare = new double[share.length];
    double[] leaking = data.leakage == null ? new double[share.length] : data.leakage.times(share);
    for (int node = 0; node < share.length; node++) {
      weights[node] -= leaking[node];
      if (share[node] > 0) {
        shared[node] = share[node] < 1 ? 1 : 0;
        sharedShare[node] = shared[node] * share[node];
        known -= share[node] * data.load[node];
      }
    }
    ToDoubleFunction<FeFunction> rest = linear(known, weights);

    int[] cells = cellsTouching(space, share);
    BitSet heads = new BitSet();
    data.headSides.stream()
        .filter(side -> Arrays.binarySearch(cells, Sides.cell(mesh, side)) >= 0)
        .forEach(heads::set);
    LooseCells strip = new LooseCells(mesh, cells, List.of(own, heads));
    Expr weightGradient = grad(strip.restrict(FeFunction.of(space, share)));
    Expr junction = strip.restrict(FeFunction.of(space, shared));
    Expr junctionShare = strip.restrict(FeFunction.of(space, sharedShare));
    boolean meets = Arrays.stream(shared).anyMatch(value -> value > 0);
    Measure ownFacets = strip.over(own);
    Measure headFacets = strip.over(heads);

    return (field, solution) -> {
      Expr k = problem.conductivity(strip.restrict(field));
      Expr gradient = grad(strip.restrict(solution));
      Form form = DiffusionForm.integral(k.times(inner(gradient, weightGradient)), Measure.CELLS);
      if (meets) {
        Expr normal = k.times(dot(gradient, Expr.facetNormal(strip.mesh)));
        form =
            form.plus(DiffusionForm.integral(normal.times(junction), ownFacets))
                .minus(DiffusionForm.integral(normal.times(junctionShare), headFacets));
      }
      return rest.applyAsDouble(solution) + Assembly.scalar(form);
    };
  }

  /** For each node, the share of its residual that belongs to the region. */
  public double[] shares(FunctionSpace space) {
    BitSet heads = problem.on(space).headSides;
    double[] share = Sides.sizeAtNodes(space, Sides.both(Sides.of(space.mesh(), where), heads));
    double[] total = Sides.sizeAtNodes(space, heads);
    Arrays.setAll(share, node -> share[node] > 0 ? share[node] / total[node] : 0);
    return share;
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

  /** The constant minus the weighted sum of a function's values. */
  private static ToDoubleFunction<FeFunction> linear(double constant, double[] weights) {
    int[] dofs = IntStream.range(0, weights.length).filter(dof -> weights[dof] != 0).toArray();
    double[] kept = Arrays.stream(dofs).mapToDouble(dof -> weights[dof]).toArray();
    return u -> {
      double sum = constant;
      for (int k = 0; k < dofs.length; k++) {
        sum -= kept[k] * u.value(dofs[k]);
      }
      return sum;
    };
  }

  private static double givenInflow(Mesh mesh, DiffusionData data, BitSet region) {
    double sum = 0;
    for (DiffusionData.Inflow inflow : data.inflows) {
      BitSet sides = Sides.both(region, inflow.sides());
      if (!sides.isEmpty()) {
        LooseCells strip = new LooseCells(mesh, sides);
        sum +=
            Assembly.scalar(
                strip
                    .restrictData(inflow.value())
                    .times(strip.over(sides).withRule(inflow.rule())));
      }
    }
    return sum;
  }
}
