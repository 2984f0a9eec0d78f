package org.whittle.study.internal.flow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.assembly.Assembly;
import org.whittle.assembly.DirichletBC;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memo;
import org.whittle.core.Numbers;
import org.whittle.element.QuadratureRule;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Mesh;
import org.whittle.solve.LinearProblem;
import org.whittle.solve.Transfer;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Diffusion;
import org.whittle.study.Well;

/** What all samples of a {@link Diffusion} on one space share, checked. */
public final class DiffusionData {
  /**
   * A given flux, as a formula or a discontinuous function, with its estimated degree and its rule.
   */
  record GivenFlux(BitSet sides, Expr value, int degree, QuadratureRule rule) {
    /** The flow through those of some sides that have this flux. */
    Inflow through(BitSet region, Mesh mesh) {
      BitSet common = Sides.both(region, sides);
      if (common.isEmpty()) {
        return Inflow.constant(0);
      }
      LooseCells strip = new LooseCells(mesh, common);
      return Inflow.constant(
          Assembly.scalar(strip.restrictData(value).times(strip.over(common).withRule(rule))));
    }
  }

  public final Site site;
  public final FunctionSpace space;
  public final DiffusionForm forms;
  public final Expr source;

  /**
   * The integrals of the source, the given fluxes, the leaks' stages and the wells against the
   * basis.
   */
  public final double[] load;

  /** The wells' part of the load. */
  public final double[] wells;

  /** What is derived from these data, and goes with them. */
  public final Memo memo = new Memo();

  public final DirichletBC condition;
  public final BitSet headSides = new BitSet();
  public final List<LeakyFacets> leaks = new ArrayList<>();
  final List<GivenFlux> inflows = new ArrayList<>();

  /** The leaks' part of the matrix, if there are any. */
  final @Nullable SparseMatrix leakage;

  /** The source, the given fluxes and the wells. */
  private final Form given;

  private final Map<FeFunction, Memo> samples = Collections.synchronizedMap(new WeakHashMap<>());

  public DiffusionData(FunctionSpace space, Site site) {
    if (!space.element().isContinuous() || !space.shape().isEmpty()) {
      throw new InvalidInputException(
          "The diffusion needs continuous scalar elements, not " + space + ". Use the family P.");
    }
    this.space = space;
    this.site = site;
    Mesh mesh = space.mesh();
    forms = new DiffusionForm(space);
    List<DirichletBC> conditions = new ArrayList<>();
    for (Site.Condition head : site.headsOn(space)) {
      Expr value =
          head.value().isAnalytic()
              ? head.value()
              : Transfer.named("interpolate").apply(head.value(), space);
      conditions.add(DirichletBC.of(space, value, head.where()));
      headSides.or(Sides.of(mesh, head.where()));
    }
    condition = DirichletBC.merge(space, conditions);

    source = moved(site.source(), space);
    Form form = forms.source(source);
    for (Site.Condition flux : site.fluxes()) {
      form = form.plus(addInflow(flux));
    }
    load = LinearProblem.load(form, space);
    leakage = site.leaks().isEmpty() ? null : addLeaks(site.leaks());
    requireHeadOnEveryPart();

    Well.locate(site.wells(), mesh);
    Optional<Form> points = forms.wells(site.wells());
    wells = points.map(Assembly::vector).orElse(new double[space.dim()]);
    Arrays.setAll(load, dof -> load[dof] + wells[dof]);
    given = points.isPresent() ? form.plus(points.get()) : form;

    LoadCheck.ofSource(site.source(), mesh, form.integrals().get(0).degree());
    for (int k = 0; k < inflows.size(); k++) {
      LoadCheck.ofFlux(site.fluxes().get(k).where(), inflows.get(k), mesh);
    }
  }

  /** The heads' facets with other values. */
  public DirichletBC conditionWith(Expr values) {
    return DirichletBC.merge(
        space,
        site.headsOn(space).stream()
            .map(head -> DirichletBC.of(space, values, head.where()))
            .toList());
  }

  /** The heads' facets with the value 0. */
  public DirichletBC homogeneous() {
    return memo.get(DirichletBC.class, () -> conditionWith(Expr.of(0)));
  }

  /** The matrix of a form of the flow, with the leaks. */
  public SparseMatrix matrix(Form flow) {
    SparseMatrix matrix = Assembly.matrix(flow);
    if (leakage != null) {
      double[] values = matrix.values();
      double[] more = leakage.values();
      for (int k = 0; k < values.length; k++) {
        values[k] += more[k];
      }
    }
    return matrix;
  }

  /**
   * What several quantities of one sample share. It is kept as long as the function lives, so it
   * must not refer to that.
   */
  public <T> T ofSample(Object key, FeFunction sample, Supplier<T> supplier) {
    return samples.computeIfAbsent(sample, unused -> new Memo()).get(key, supplier);
  }

  /** The whole equation for a conductivity and a head. */
  public Form residual(Expr k, Expr u) {
    Form form = forms.quickFlow(k, u).minus(given);
    for (LeakyFacets leak : leaks) {
      form = form.plus(leak.outflow(u));
    }
    return form;
  }

  private Form addInflow(Site.Condition flux) {
    Expr value = moved(flux.value(), space);
    Form term = Assembly.thorough(forms.inflow(value, flux.where()));
    BitSet sides = Sides.of(space.mesh(), flux.where().boundaryFacets(space.mesh()));
    if (headSides.intersects(sides)
        || inflows.stream().anyMatch(other -> other.sides().intersects(sides))) {
      throw InvalidInputException.of(
          "The flux on %s covers facets that have a head or another flux too. Give each part of the boundary one condition.",
          Site.label(flux.where()));
    }
    Form.Integral integral = term.integrals().get(0);
    inflows.add(new GivenFlux(sides, value, integral.degree(), term.rule(integral)));
    return term;
  }

  private SparseMatrix addLeaks(List<Site.Leak> all) {
    SparseMatrix matrix = new SparseMatrix(space.pattern(space));
    for (Site.Leak leak : all) {
      LeakyFacets facets =
          new LeakyFacets(
              space, leak.where(), moved(leak.conductance(), space), moved(leak.stage(), space));
      if (headSides.intersects(facets.sides)) {
        throw InvalidInputException.of(
            "The leak on %s covers facets that have a head, where it would change nothing. Give each facet one of the two.",
            Site.label(leak.where()));
      }
      facets.addTo(matrix);
      facets.addTo(load, new double[space.dim()], facets.sides);
      leaks.add(facets);
    }
    return matrix;
  }

  /** The integral over each cell of a property of the ground, all of which must be positive. */
  public static double[] positiveInCells(String role, Expr value, FunctionSpace space) {
    Mesh mesh = space.mesh();
    double[] integrals =
        Assembly.vector(
            new DiffusionForm(FunctionSpace.of(mesh, "DG", 0)).source(moved(value, space)));
    for (int cell = 0; cell < integrals.length; cell++) {
      if (!(integrals[cell] > 0 && Double.isFinite(integrals[cell]))) {
        throw InvalidInputException.of(
            "%s is %s near %s, but it must be above 0 everywhere.",
            role,
            Numbers.format(integrals[cell] / mesh.cellMeasure(cell), 3),
            mesh.cellMidpoint(cell));
      }
    }
    return integrals;
  }

  /** Data for integrals on a mesh, which need not be the one that they were written on. */
  public static Expr moved(Expr value, FunctionSpace space) {
    int degree = Math.max(value.estimatedDegree(), value.isPolynomial() ? 0 : space.degree() + 2);
    return value.isAnalytic()
        ? value.on(space.mesh())
        : Transfer.named("project")
            .apply(value, FunctionSpace.of(space.mesh(), "DG", Math.min(degree, 10)));
  }

  private void requireHeadOnEveryPart() {
    double[] leaking = leakage == null ? new double[0] : leakage.diagonal();
    int[] anchors =
        IntStream.concat(
                Arrays.stream(condition.dofs()),
                IntStream.range(0, leaking.length).filter(dof -> leaking[dof] > 0))
            .toArray();
    if (anchors.length == 0) {
      throw new InvalidInputException(
          "Fluxes alone fix u only up to a constant. Give a head on some part of the boundary, or a leak whose conductance is above 0.");
    }
    int[] parent = IntStream.range(0, space.dim()).toArray();
    for (int cell = 0; cell < space.mesh().numCells(); cell++) {
      int first = root(parent, space.node(cell, 0));
      for (int i = 1; i < space.element().size(); i++) {
        parent[root(parent, space.node(cell, i))] = first;
      }
    }
    BitSet held = new BitSet();
    Arrays.stream(anchors).forEach(node -> held.set(root(parent, node)));
    for (int node = 0; node < parent.length; node++) {
      if (!held.get(root(parent, node))) {
        throw InvalidInputException.of(
            "The mesh is in several pieces, and the one at %s has no head, so u is not unique there. Give a head or a leak on every piece.",
            Numbers.format(space.dofCoordinates()[node]));
      }
    }
  }

  private static int root(int[] parent, int node) {
    int at = node;
    while (parent[at] != at) {
      parent[at] = parent[parent[at]];
      at = parent[at];
    }
    return at;
  }
}
