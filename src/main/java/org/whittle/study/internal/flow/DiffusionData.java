package org.whittle.study.internal.flow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.whittle.assembly.Assembly;
import org.whittle.assembly.DirichletBC;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memo;
import org.whittle.core.Numbers;
import org.whittle.element.QuadratureRule;
import org.whittle.form.Expr;
import org.whittle.form.Form;
import org.whittle.mesh.Facets;
import org.whittle.mesh.Mesh;
import org.whittle.solve.LinearProblem;
import org.whittle.solve.Transfer;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Diffusion;
import org.whittle.study.Diffusion.Condition;

/**
 * What all samples of a {@link Diffusion} on one space share, checked. A set of facets holds the
 * sides cell * (tdim + 1) + local, so an interior facet is in it twice.
 */
public final class DiffusionData {
  /**
   * A given flux, as a formula or a discontinuous function, with its estimated degree and its rule.
   */
  record Inflow(BitSet sides, Expr value, int degree, QuadratureRule rule) {}

  public final DiffusionForm forms;

  /** The integrals of the source and of the given fluxes against the basis. */
  public final double[] load;

  /** What is derived from these data, and goes with them. */
  public final Memo memo = new Memo();

  public final DirichletBC condition;
  final BitSet headSides = new BitSet();
  final List<Inflow> inflows = new ArrayList<>();

  public DiffusionData(
      FunctionSpace space, Expr source, List<Condition> heads, List<Condition> fluxes) {
    if (!space.element().isContinuous() || !space.shape().isEmpty()) {
      throw new InvalidInputException(
          "The diffusion needs continuous scalar elements, not " + space + ". Use the family P.");
    }
    Mesh mesh = space.mesh();
    forms = new DiffusionForm(space);
    List<DirichletBC> conditions = new ArrayList<>();
    for (Condition head : heads) {
      Expr value =
          head.value().isAnalytic()
              ? head.value()
              : Transfer.named("interpolate").apply(head.value(), space);
      conditions.add(DirichletBC.of(space, value, head.where()));
      headSides.or(sides(mesh, head.where().facets(mesh)));
    }

    Form form = forms.source(moved(source, space));
    BitSet taken = (BitSet) headSides.clone();
    for (Condition flux : fluxes) {
      Expr value = moved(flux.value(), space);
      Form term = Assembly.thorough(forms.inflow(value, flux.where()));
      Inflow inflow =
          new Inflow(
              sides(mesh, flux.where().boundaryFacets(mesh)),
              value,
              term.integrals().get(0).degree(),
              term.rule(term.integrals().get(0)));
      if (taken.intersects(inflow.sides())) {
        throw InvalidInputException.of(
            "The flux on %s covers facets that have a head or another flux too. Give each part of the boundary one condition.",
            Diffusion.label(flux.where()));
      }
      taken.or(inflow.sides());
      inflows.add(inflow);
      form = form.plus(term);
    }
    requireHeadOnEveryPart(mesh);
    condition = DirichletBC.merge(space, conditions);
    load = LinearProblem.load(form, space);

    LoadCheck.ofSource(source, mesh, form.integrals().get(0).degree());
    for (int k = 0; k < fluxes.size(); k++) {
      LoadCheck.ofFlux(fluxes.get(k).where(), inflows.get(k), mesh);
    }
  }

  static BitSet sides(Mesh mesh, Facets facets) {
    BitSet sides = new BitSet();
    for (int f = 0; f < facets.count(); f++) {
      sides.set(facets.cell(f) * (mesh.tdim() + 1) + facets.local(f));
    }
    return sides;
  }

  static double sideSize(Mesh mesh, int side) {
    int cell = side / (mesh.tdim() + 1);
    double[] gradient = mesh.barycentricGradients(cell)[side % (mesh.tdim() + 1)];
    return mesh.tdim()
        * mesh.cellMeasure(cell)
        * Math.sqrt(Arrays.stream(gradient).map(g -> g * g).sum());
  }

  /** Data for integrals on a mesh, which need not be the one that they were written on. */
  private static Expr moved(Expr value, FunctionSpace space) {
    int degree = Math.max(value.estimatedDegree(), value.isPolynomial() ? 0 : space.degree() + 2);
    return value.isAnalytic()
        ? value.on(space.mesh())
        : Transfer.named("project")
            .apply(value, FunctionSpace.of(space.mesh(), "DG", Math.min(degree, 10)));
  }

  private void requireHeadOnEveryPart(Mesh mesh) {
    if (headSides.isEmpty()) {
      throw new InvalidInputException(
          "Fluxes alone fix u only up to a constant. Give a head on some part of the boundary.");
    }
    int[] parent = IntStream.range(0, mesh.numVertices()).toArray();
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      int first = root(parent, mesh.vertex(cell, 0));
      for (int i = 1; i <= mesh.tdim(); i++) {
        parent[root(parent, mesh.vertex(cell, i))] = first;
      }
    }
    BitSet held = new BitSet();
    headSides.stream()
        .forEach(side -> held.set(root(parent, mesh.vertex(side / (mesh.tdim() + 1), 0))));
    for (int vertex = 0; vertex < parent.length; vertex++) {
      if (!held.get(root(parent, vertex))) {
        throw InvalidInputException.of(
            "The mesh is in several pieces, and the one at %s has no head, so u is not unique there. Give a head on every piece.",
            Numbers.format(mesh.point(vertex)));
      }
    }
  }

  private static int root(int[] parent, int vertex) {
    int at = vertex;
    while (parent[at] != at) {
      parent[at] = parent[parent[at]];
      at = parent[at];
    }
    return at;
  }
}
