package org.whittle.study.internal.flow;

import static org.whittle.form.Operators.dot;
import static org.whittle.form.Operators.grad;
import static org.whittle.form.Operators.inner;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.whittle.assembly.Assembly;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Diffusion;

/**
 * The flow into the domain through a part R of the facets D that have a head. With k = exp(T), the
 * residual r_i of the weak form at a fixed node is the integral of k du/dn phi_i over D. So the
 * flow is the sum of the r_i of R's nodes.
 *
 * <p>A node that R shares with the rest of D has one residual for both. Each side first takes the
 * integral d_i of the discrete k du/dn phi_i over its own facets, and the remainder is divided by
 * their sizes: R gets d_i(R) + w_i (r_i - d_i(D)). That conserves mass, and is exact whenever u is.
 */
final class HeadFlow implements Inflow {
  private final Diffusion problem;
  private final WeightedSum share;
  private final WeightedSum linearTerms;
  private final LooseCells strip;
  private final Expr weightGradient;
  private final Expr junction;
  private final Expr junctionShare;
  private final boolean meets;
  private final Measure ownFacets;
  private final Measure headFacets;

  private HeadFlow(Diffusion problem, DiffusionData data, BitSet own) {
    this.problem = problem;
    FunctionSpace space = data.space;
    double[] w = Sides.sizeAtNodes(space, own);
    double[] total = Sides.sizeAtNodes(space, data.headSides);
    double[] shared = new double[w.length];
    double[] sharedShare = new double[w.length];
    for (int node = 0; node < w.length; node++) {
      if (w[node] > 0) {
        shared[node] = w[node] < total[node] ? 1 : 0;
        w[node] /= total[node];
        sharedShare[node] = shared[node] * w[node];
      }
    }
    share = new WeightedSum(0, w);
    linearTerms =
        new WeightedSum(
            -share.of(dof -> data.load[dof]),
            data.leakage == null ? new double[0] : data.leakage.times(w));

    int[] cells = Sides.cellsTouching(space, w);
    BitSet heads = new BitSet();
    data.headSides.stream()
        .filter(side -> Arrays.binarySearch(cells, Sides.cell(space.mesh(), side)) >= 0)
        .forEach(heads::set);
    strip = new LooseCells(space.mesh(), cells, List.of(own, heads));
    weightGradient = grad(strip.restrict(FeFunction.of(space, w)));
    junction = strip.restrict(FeFunction.of(space, shared));
    junctionShare = strip.restrict(FeFunction.of(space, sharedShare));
    meets = Arrays.stream(shared).anyMatch(value -> value > 0);
    ownFacets = strip.over(own);
    headFacets = strip.over(heads);
  }

  /** Through those of these sides that have a head. */
  static Inflow through(BitSet sides, Diffusion problem, DiffusionData data) {
    BitSet own = Sides.both(sides, data.headSides);
    return own.isEmpty() ? Inflow.constant(0) : new HeadFlow(problem, data, own);
  }

  @Override
  public double of(FeFunction field, FeFunction head, double[] storing) {
    Expr k = problem.conductivity(strip.restrict(field));
    Expr gradient = grad(strip.restrict(head));
    Form form = DiffusionForm.integral(k.times(inner(gradient, weightGradient)), Measure.CELLS);
    if (meets) {
      Expr normal = k.times(dot(gradient, Expr.facetNormal(strip.mesh)));
      form =
          form.plus(DiffusionForm.integral(normal.times(junction), ownFacets))
              .minus(DiffusionForm.integral(normal.times(junctionShare), headFacets));
    }
    return linearTerms.of(head::value)
        + Assembly.scalar(form)
        + (storing.length == 0 ? 0 : share.of(dof -> storing[dof]));
  }
}
