package org.whittle.study.internal.flow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.whittle.assembly.Assembly;
import org.whittle.core.InvalidInputException;
import org.whittle.element.QuadratureRule;
import org.whittle.form.BinaryOp;
import org.whittle.form.Expr;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.form.Operators;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;

/**
 * A leak on one space: the term c (u - stage) v over some facets. Each facet is integrated from one
 * of its cells, so a river inside the domain couples no more unknowns than the cells do.
 */
public final class LeakyFacets {
  /** One side of each facet. */
  public final BitSet sides;

  private final FunctionSpace space;
  private final Region where;
  private final Expr conductance;
  private final Expr stage;
  private final int degree;
  private final LooseCells strip;

  LeakyFacets(FunctionSpace space, Region where, Expr conductance, Expr stage) {
    this.space = space;
    this.where = where;
    this.conductance = conductance;
    this.stage = stage;
    Mesh mesh = space.mesh();
    sides = Sides.onePerFacet(mesh, Sides.of(mesh, where));
    strip = new LooseCells(mesh, sides);
    degree =
        Math.min(
            QuadratureRule.MAX_DEGREE,
            conductance.estimatedDegree()
                + space.embeddedDegree()
                + Math.max(space.embeddedDegree(), stage.estimatedDegree())
                + (mesh.isAffine() ? 0 : mesh.tdim() * mesh.mapDegree()));
    Expr negativePart = Operators.apply(BinaryOp.MIN, strip.restrictData(conductance), Expr.of(0));
    if (!(Assembly.scalar(negativePart.on(strip.mesh).times(over(strip, sides))) >= 0)) {
      throw InvalidInputException.of(
          "The conductance of the leak on %s is negative, or no number, in places. It must be 0 or more.",
          Site.label(where));
    }
  }

  /** Adds c u v. */
  void addTo(SparseMatrix matrix) {
    FunctionSpace part = strip.part(space);
    Expr product = Expr.trialFunction(part).times(Expr.testFunction(part));
    strip.addTo(
        matrix, space, strip.restrictData(conductance).times(product).times(over(strip, sides)));
  }

  /** Adds c stage v to one vector and c v to the other, over those of these sides that leak. */
  public void addTo(double[] load, double[] weights, BitSet region) {
    BitSet common = Sides.both(sides, region);
    if (!common.isEmpty()) {
      LooseCells cells = common.equals(sides) ? strip : new LooseCells(space.mesh(), common);
      Expr weighted = cells.restrictData(conductance).times(Expr.testFunction(cells.part(space)));
      cells.addTo(
          load, space, weighted.times(cells.restrictData(stage)).times(over(cells, common)));
      cells.addTo(weights, space, weighted.times(over(cells, common)));
    }
  }

  /** The flow through those of some sides that leak. */
  Inflow through(BitSet region) {
    double[] stages = new double[space.dim()];
    double[] weights = new double[space.dim()];
    addTo(stages, weights, region);
    WeightedSum outflow = new WeightedSum(-Arrays.stream(stages).sum(), weights);
    return (field, head, storing) -> -outflow.of(head::value);
  }

  /** The term for a function u, on the whole mesh. */
  Form outflow(Expr u) {
    Expr term = conductance.times(u.minus(stage)).times(Expr.testFunction(space));
    int outer = Sides.both(sides, Sides.of(space.mesh(), space.mesh().boundary())).cardinality();
    List<Form> forms = new ArrayList<>();
    if (outer > 0) {
      forms.add(term.times(Measure.BOUNDARY.over(where).withDegree(degree)));
    }
    if (outer < sides.cardinality()) {
      forms.add(term.side("+").times(Measure.INTERIOR_FACETS.over(where).withDegree(degree)));
    }
    return forms.stream().reduce(Form::plus).orElseThrow();
  }

  private Measure over(LooseCells cells, BitSet chosen) {
    return cells.over(chosen).withDegree(degree);
  }
}
