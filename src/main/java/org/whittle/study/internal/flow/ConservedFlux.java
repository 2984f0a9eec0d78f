package org.whittle.study.internal.flow;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.assembly.Assembly;
import org.whittle.assembly.DirichletBC;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.form.Operators;
import org.whittle.form.UnaryOp;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;
import org.whittle.solve.LinearProblem;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Well;

/**
 * The Darcy flux of the lowest Raviart-Thomas elements, which conserves mass in every cell. It is
 * found in its hybrid form: the same weak form is solved for Crouzeix-Raviart elements, with each
 * cell's harmonic mean of exp(T), and the flow out through a side is what the cell leaves
 * unbalanced against that facet's basis function, 1 - d lambda. The flux may then jump at a river.
 */
public final class ConservedFlux {
  /** A flow below this share of the terms that it is summed from is rounding. */
  private static final double ROUNDING = 1e-12;

  /** Around more wells than this, refining would cost more than the rest of the mesh. */
  private static final int MOST_WELLS = 100;

  public final Mesh mesh;
  private final int d;
  private final DiffusionData data;
  private final FunctionSpace cells;
  private final FunctionSpace fields;

  /** The source and the wells against each side's basis function, in its own cell. */
  private final double[] sideLoad;

  /** By facet: all loads, and the leaks' conductances. */
  private final double[] load;

  private final double[] conductance;

  /** By facet: the label of its head, flux or leak, if it has one. */
  private final Map<Integer, String> labels = new HashMap<>();

  /** For each side, the next side of its facet, in a ring. */
  private final int[] next;

  /** Heads are counted from this one, so that a high water table loses no digits. */
  private final double level;

  private final DirichletBC heads;

  public ConservedFlux(FunctionSpace space, Site site) {
    d = space.mesh().tdim();
    if (!space.mesh().hasStraightSimplices() || !space.periodicAxes().isEmpty()) {
      throw InvalidInputException.of(
          "Particles are tracked only on straight intervals, triangles and tetrahedra with no joined sides, but the space is %s. Use such a mesh; a file is read as one without exact: in front.",
          space);
    }
    mesh = finerAtWells(space.mesh(), site.wells());
    fields = space.envelope().on(mesh);
    // The head's own space has given the notices.
    data =
        Notices.redirect(
            notice -> {}, () -> new DiffusionData(FunctionSpace.of(mesh, "CR", 1), site));
    cells = FunctionSpace.of(mesh, "DG", 0);
    sideLoad = sideLoads();
    next = rings();
    load = new double[data.space.dim()];
    conductance = new double[load.length];
    addConditions(site);
    level =
        data.condition.dofs().length > 0
            ? data.condition.values()[0]
            : Arrays.stream(load).sum() / Arrays.stream(conductance).sum();
    Arrays.setAll(load, facet -> load[facet] - level * conductance[facet]);
    for (int side = 0; side < sideLoad.length; side++) {
      load[facet(side)] += sideLoad[side];
    }
    double[] values = new double[load.length];
    int[] fixed = data.condition.dofs();
    double[] given = data.condition.values();
    IntStream.range(0, fixed.length).forEach(k -> values[fixed[k]] = given[k] - level);
    heads = data.conditionWith(FeFunction.of(data.space, values));
  }

  /**
   * The error of a well's cell reaches far, so in a plane the flux has a mesh that is graded there.
   */
  private static Mesh finerAtWells(Mesh mesh, List<Well> wells) {
    return mesh.tdim() != 2 || wells.isEmpty() || wells.size() > MOST_WELLS
        ? mesh
        : Well.refineAround(
            wells,
            mesh,
            Math.max(Math.sqrt(mesh.measure() / mesh.numCells()) / 4, 1e-5 * mesh.hmax()));
  }

  public Sample solve(FeFunction field, String solver) {
    FeFunction moved =
        field.space().mesh() == mesh
            ? field
            : FeFunction.of(fields, fields.interpolationFrom(field.space()).times(field.values()));
    Expr resistance = Operators.apply(UnaryOp.EXP, moved.negate()).times(Expr.testFunction(cells));
    double[] k = Assembly.vector(DiffusionForm.integral(resistance, Measure.CELLS));
    Arrays.setAll(k, cell -> mesh.cellMeasure(cell) / k[cell]);
    SparseMatrix matrix = Assembly.matrix(data.forms.quickFlow(FeFunction.of(cells, k)));
    for (int facet : labels.keySet()) {
      matrix.values()[matrix.pattern().find(facet, facet)] += conductance[facet];
    }
    try (var problem = new LinearProblem(data.space, matrix, solver, List.of(heads), 1)) {
      return new Sample(k, problem.solve(load));
    }
  }

  /** The next side of the same facet; on the boundary, the side itself. */
  public int next(int side) {
    return next[side];
  }

  /** The label of the head, flux or leak on a side. */
  public Optional<String> label(int side) {
    return Optional.ofNullable(labels.get(facet(side)));
  }

  private int facet(int side) {
    return data.space.node(side / (d + 1), side % (d + 1));
  }

  private double[] sideLoads() {
    FunctionSpace broken = FunctionSpace.of(mesh, "DG", 1);
    DiffusionForm forms = new DiffusionForm(broken);
    Form source = forms.source(data.source);
    double[] moments =
        Assembly.vector(forms.wells(data.site.wells()).map(source::plus).orElse(source));
    double[] loads = new double[moments.length];
    for (int side = 0; side < loads.length; side++) {
      for (int j = 0; j <= d; j++) {
        loads[side] += (j == side % (d + 1) ? 1 - d : 1) * moments[broken.node(side / (d + 1), j)];
      }
    }
    return loads;
  }

  private int[] rings() {
    int[] ring = IntStream.range(0, sideLoad.length).toArray();
    int[] first = new int[data.space.dim()];
    Arrays.fill(first, -1);
    for (int side = 0; side < ring.length; side++) {
      int known = first[facet(side)];
      if (known < 0) {
        first[facet(side)] = side;
      } else {
        ring[side] = ring[known];
        ring[known] = side;
      }
    }
    return ring;
  }

  /**
   * A flux or a leak acts on its own facets' unknowns alone, so that no other facet's flow jumps.
   */
  private void addConditions(Site site) {
    for (int k = 0; k < data.inflows.size(); k++) {
      DiffusionData.GivenFlux flux = data.inflows.get(k);
      Region where = site.fluxes().get(k).where();
      add(
          where,
          flux.sides(),
          Assembly.vector(data.forms.inflow(flux.value(), where)),
          new double[load.length]);
    }
    for (int k = 0; k < data.leaks.size(); k++) {
      LeakyFacets leak = data.leaks.get(k);
      double[] stages = new double[load.length];
      double[] weights = new double[load.length];
      leak.addTo(stages, weights, leak.sides);
      add(site.leaks().get(k).where(), leak.sides, stages, weights);
    }
    double[] none = new double[load.length];
    site.headsOn(data.space)
        .forEach(head -> add(head.where(), Sides.of(mesh, head.where()), none, none));
  }

  private void add(Region where, BitSet sides, double[] loads, double[] conductances) {
    String label = Site.label(where);
    for (int facet : sides.stream().map(this::facet).toArray()) {
      labels.put(facet, label);
      load[facet] += loads[facet];
      conductance[facet] += Math.max(0, conductances[facet]);
    }
  }

  /** The flux for one field. */
  public final class Sample {
    private final double[] conductivity;
    private final FeFunction head;

    /** A flow out of a cell, and the rounding error that it may have. */
    private record Flow(double out, double noise) {}

    private Sample(double[] conductivity, FeFunction head) {
      this.conductivity = conductivity;
      this.head = head;
    }

    /**
     * The flow out of a cell through one side. Both sides of a plain facet take the more exact of
     * their two values, so they agree to the last digit.
     */
    public double outflow(int side) {
      int other = next[side];
      boolean plain = !labels.containsKey(facet(side));
      if (plain && other == side) {
        return 0;
      }
      Flow flow = own(side);
      if (plain && next[other] == side) {
        Flow back = own(other);
        if (back.noise < flow.noise || (back.noise == flow.noise && other < side)) {
          flow = new Flow(-back.out, back.noise);
        }
      }
      return Math.abs(flow.out) > flow.noise ? flow.out : 0;
    }

    private Flow own(int side) {
      int cell = side / (d + 1);
      double[][] gradients = mesh.barycentricGradients(cell);
      double factor = conductivity[cell] * mesh.cellMeasure(cell) * d * d;
      double out = sideLoad[side];
      double terms = Math.abs(out);
      for (int j = 0; j <= d; j++) {
        double entry =
            factor * MathArrays.linearCombination(gradients[side % (d + 1)], gradients[j]);
        double u = head.value(data.space.node(cell, j));
        out -= entry * u;
        terms += Math.abs(entry) * (Math.abs(u) + Math.abs(level) / 100);
      }
      return new Flow(out, ROUNDING * terms);
    }
  }
}
