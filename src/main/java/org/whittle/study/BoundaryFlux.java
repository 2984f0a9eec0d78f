package org.whittle.study;

import static org.whittle.form.Operators.dot;
import static org.whittle.form.Operators.grad;
import static org.whittle.form.Operators.inner;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.whittle.assembly.Assembly;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;

/**
 * The flow into the domain through a region R. With k = exp(T), the residual r_i = (k grad u, grad
 * phi_i) - load_i of a fixed node is the integral of k du/dn phi_i over the facets D that have a
 * head. So the flow is the given flux on R, plus the r_i of R's nodes.
 *
 * <p>A node that R shares with the rest of D has one residual for both. Each side first takes the
 * integral d_i of the discrete k du/dn phi_i over its own facets, and the remainder is divided by
 * their sizes: R gets d_i(R) + w_i (r_i - d_i(D)). That conserves mass, and is exact whenever u is.
 */
record BoundaryFlux(Diffusion problem, Region where) implements Quantity {
  @Override
  public double of(FeFunction field, FeFunction solution) {
    return on(solution.space()).applyAsDouble(field, solution);
  }

  @Override
  public String name() {
    return "inflow through " + Diffusion.label(where);
  }

  @Override
  public void check(FunctionSpace solutionSpace) {
    var unused = on(solutionSpace);
  }

  private ToDoubleBiFunction<FeFunction, FeFunction> on(FunctionSpace space) {
    return space.memo().get(this, () -> prepare(space));
  }

  private ToDoubleBiFunction<FeFunction, FeFunction> prepare(FunctionSpace space) {
    Mesh mesh = space.mesh();
    DiffusionData data = problem.on(space);
    BitSet region = DiffusionData.sides(mesh, where.facets(mesh));
    BitSet own = both(region, data.headSides);
    if (own.isEmpty()) {
      where.boundaryFacets(mesh);
      double given = givenInflow(mesh, data, region);
      return (field, solution) -> given;
    }

    double[] share = sizeAtNodes(space, own);
    double[] total = sizeAtNodes(space, data.headSides);
    double[] shared = new double[share.length];
    double[] sharedShare = new double[share.length];
    double known = givenInflow(mesh, data, region);
    for (int node = 0; node < share.length; node++) {
      if (share[node] > 0) {
        shared[node] = share[node] < total[node] ? 1 : 0;
        share[node] /= total[node];
        sharedShare[node] = shared[node] * share[node];
        known -= share[node] * data.load[node];
      }
    }
    double offset = known;

    int[] cells =
        IntStream.range(0, mesh.numCells())
            .filter(
                cell ->
                    IntStream.range(0, space.element().size())
                        .anyMatch(i -> share[space.node(cell, i)] > 0))
            .toArray();
    BitSet heads = new BitSet();
    data.headSides.stream()
        .filter(side -> Arrays.binarySearch(cells, side / (mesh.tdim() + 1)) >= 0)
        .forEach(heads::set);
    Strip strip = new Strip(mesh, cells, List.of(own, heads));
    Expr weightGradient = grad(strip.restrict(FeFunction.of(space, share)));
    Expr junction = strip.restrict(FeFunction.of(space, shared));
    Expr junctionShare = strip.restrict(FeFunction.of(space, sharedShare));
    boolean meets = Arrays.stream(shared).anyMatch(value -> value > 0);
    Measure ownFacets = strip.over(own);
    Measure headFacets = strip.over(heads);

    return (field, solution) -> {
      Expr k = problem.conductivity(strip.restrict(field));
      Expr gradient = grad(strip.restrict(solution));
      Form form = k.times(inner(gradient, weightGradient)).times(Measure.CELLS);
      if (meets) {
        Expr normal = k.times(dot(gradient, Expr.facetNormal(strip.mesh)));
        form =
            form.plus(normal.times(junction).times(ownFacets))
                .minus(normal.times(junctionShare).times(headFacets));
      }
      return offset + Assembly.scalar(form);
    };
  }

  private static double givenInflow(Mesh mesh, DiffusionData data, BitSet region) {
    double sum = 0;
    for (DiffusionData.Inflow inflow : data.inflows) {
      BitSet sides = both(region, inflow.sides());
      if (!sides.isEmpty()) {
        Strip strip =
            new Strip(
                mesh,
                sides.stream().map(side -> side / (mesh.tdim() + 1)).distinct().toArray(),
                List.of(sides));
        Expr value =
            inflow.value() instanceof FeFunction f
                ? strip.restrict(f)
                : inflow.value().on(strip.mesh);
        sum += Assembly.scalar(value.times(strip.over(sides).withDegree(inflow.degree())));
      }
    }
    return sum;
  }

  /** For each node, the sizes of those of these sides that it lies on, added up. */
  private static double[] sizeAtNodes(FunctionSpace space, BitSet sides) {
    Mesh mesh = space.mesh();
    double[] sizes = new double[space.dim()];
    sides.stream()
        .forEach(
            side -> {
              int cell = side / (mesh.tdim() + 1);
              int opposite = side % (mesh.tdim() + 1);
              double slope =
                  Math.sqrt(
                      Arrays.stream(mesh.barycentricGradients(cell)[opposite])
                          .map(g -> g * g)
                          .sum());
              for (int i = 0; i < space.element().size(); i++) {
                if (Math.abs(space.element().node(i)[opposite]) < 1e-12) {
                  sizes[space.node(cell, i)] += mesh.tdim() * mesh.cellMeasure(cell) * slope;
                }
              }
            });
    return sizes;
  }

  private static BitSet both(BitSet a, BitSet b) {
    BitSet common = (BitSet) a.clone();
    common.and(b);
    return common;
  }
}
