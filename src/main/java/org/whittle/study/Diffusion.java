package org.whittle.study;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.whittle.assembly.DirichletBC;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.Operators;
import org.whittle.form.UnaryOp;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Region;
import org.whittle.solve.LinearProblem;
import org.whittle.space.FunctionSpace;
import org.whittle.study.internal.flow.BoundaryFlux;
import org.whittle.study.internal.flow.ConservedFlux;
import org.whittle.study.internal.flow.DiffusionData;
import org.whittle.study.internal.flow.DiffusionForm;
import org.whittle.study.internal.flow.DiffusionLanes;
import org.whittle.study.internal.flow.NodalCoefficient;
import org.whittle.study.internal.flow.Piezometer;
import org.whittle.study.internal.flow.Site;
import org.whittle.study.internal.flow.SteadySystem;
import org.whittle.study.internal.flow.WaterBudget;
import org.whittle.study.internal.travel.LinearFlux;
import org.whittle.study.internal.travel.Tracker;
import org.whittle.study.internal.travel.TravelTime;

/**
 * The problem -div(exp(T) grad u) = f, with u in T's space. With no head, flux or leak, u = 0 on
 * the whole boundary, and f = 1 unless it is set or there are wells. Once one of the three is
 * given, the rest of the boundary lets nothing through and f = 0 unless it is set. Sources, fluxes
 * and wells' rates are positive into the domain. Immutable.
 */
public final class Diffusion implements Response {
  private static final long serialVersionUID = 1;

  /** How exp(T) enters the form. */
  public enum Coefficient {
    /** The exponential of T's value at each quadrature point: the default, and always positive. */
    POINTWISE,
    /**
     * The interpolant of exp(T). Above degree 1 it can turn negative: that draws a notice, and
     * fails the sample if its problem is no longer positive definite.
     */
    NODAL
  }

  private Site site = Site.PLAIN;
  private Coefficient coefficient = Coefficient.POINTWISE;
  private String solver = "auto";
  private @Nullable Expr porosity;

  /** Whether the rule for a steep field is found by trial. */
  private boolean careful;

  private Diffusion() {}

  public static Diffusion logNormal() {
    return new Diffusion();
  }

  public Diffusion withSource(double value) {
    return withSource(Expr.of(Numbers.requireFinite("The source", value)));
  }

  public Diffusion withSource(Expr value) {
    requireScalar("The source", value);
    return change(copy -> copy.site = site.withSource(value));
  }

  public Diffusion withHead(Region where, double value) {
    return withHead(where, Expr.of(Numbers.requireFinite("The head", value)));
  }

  /** Fixes u on some facets, which under a tag may be interior. Where heads meet, the last wins. */
  public Diffusion withHead(Region where, Expr value) {
    requireScalar("The head", value);
    return change(copy -> copy.site = site.withHead(new Site.Condition(where, value)));
  }

  public Diffusion withFlux(Region where, double inflow) {
    return withFlux(where, Expr.of(Numbers.requireFinite("The flux", inflow)));
  }

  /**
   * Sets exp(T) du/dn, the flow into the domain for each unit of boundary, on facets that have no
   * other condition.
   */
  public Diffusion withFlux(Region where, Expr inflow) {
    requireScalar("The flux", inflow);
    return change(copy -> copy.site = site.withFlux(new Site.Condition(where, inflow)));
  }

  public Diffusion withLeak(Region where, double conductance, double stage) {
    return withLeak(
        where,
        Expr.of(Numbers.requireNonNegative("A leak's conductance", conductance)),
        Expr.of(Numbers.requireFinite("A leak's stage", stage)));
  }

  /**
   * Adds the inflow conductance (stage - u) for each unit of some facets that have no head: a leaky
   * boundary or, under a tag, a river inside the domain.
   */
  public Diffusion withLeak(Region where, Expr conductance, Expr stage) {
    requireScalar("A leak's conductance", conductance);
    requireScalar("A leak's stage", stage);
    return change(copy -> copy.site = site.withLeak(new Site.Leak(where, conductance, stage)));
  }

  /** Adds a flow into the domain at a point. Pumping has a negative rate. */
  public Diffusion withWell(double rate, double... point) {
    return withWells(List.of(Well.of(rate, point)));
  }

  public Diffusion withWells(List<Well> wells) {
    return change(copy -> copy.site = site.withWells(wells));
  }

  /** The same site before any pumping, with its source as it is. */
  public Diffusion withoutWells() {
    return change(
        copy ->
            copy.site =
                new Site(site.source(), site.heads(), site.fluxes(), site.leaks(), List.of()));
  }

  public List<Well> wells() {
    return site.wells();
  }

  public Coefficient coefficient() {
    return coefficient;
  }

  public Diffusion withPorosity(double value) {
    return withPorosity(Expr.of(Numbers.requirePositive("The porosity", value)));
  }

  /**
   * Particles move at -exp(T) grad u / porosity. If exp(T) is a transmissivity, include the
   * thickness.
   */
  public Diffusion withPorosity(Expr value) {
    requireScalar("The porosity", value);
    return change(copy -> copy.porosity = value);
  }

  public TransientDiffusion withStorage(double storage, double... times) {
    return withStorage(Expr.of(Numbers.requirePositive("The storage", storage)), times);
  }

  /** The flow in time after the wells start, with the head kept at these times. */
  public TransientDiffusion withStorage(Expr storage, double... times) {
    requireScalar("The storage", storage);
    return new TransientDiffusion(this, site, storage, Arrays.stream(times));
  }

  public Diffusion withCoefficient(Coefficient value) {
    return change(copy -> copy.coefficient = value);
  }

  public Diffusion withSolver(String id) {
    LinearSolver.named(id);
    return change(copy -> copy.solver = id);
  }

  /**
   * The total flow into the domain through some facets, for solutions of this very problem; one
   * that does not solve it beside those facets is refused. It comes from the weak form's residual,
   * so the flows through all parts of the boundary and all rivers, the wells and the integral of f
   * add up to zero on every mesh.
   */
  public Quantity fluxThrough(Region where) {
    return new BoundaryFlux(this, where, false);
  }

  /**
   * The sum of all flows into the domain, with each head, flux, leak and well and the source as its
   * terms.
   */
  public Quantity budget() {
    return new WaterBudget(this, site);
  }

  /** {@link Quantity#valueAt}, with a notice if the point is too near to a well for the mesh. */
  public Quantity headAt(double... point) {
    return piezometer(point);
  }

  /**
   * How far the wells lower the steady head at a point. It takes a second solve for each sample.
   */
  public Quantity drawdownAt(double... point) {
    return new Piezometer.Drawdown(this, piezometer(point));
  }

  /** The time of {@link #pathFrom} for each sample's field, with the particle's fates as events. */
  public Quantity travelTimeFrom(double... point) {
    return new TravelTime(this, site, Arrays.stream(point).boxed().toList());
  }

  /** A particle's way through {@link #darcyFlux}, until it leaves, is captured or stalls. */
  public Pathline pathFrom(FeFunction field, double... point) {
    return tracker(field.space()).follow(conserved(field), point);
  }

  /**
   * -exp(T) grad u as a linear field in each cell that conserves mass there. It takes a solve of
   * its own, and straight simplices. On a plane its mesh is finer at the wells.
   */
  public FeFunction darcyFlux(FeFunction field) {
    return conserved(field).function();
  }

  /**
   * The steady problem as a form F(T, u; v) with all its terms, by the quadrature of {@link
   * #solve}. It vanishes at the solution for the test functions that {@link #conditions} leave
   * free, and {@code derivative} applies to either function. The conductivity is exp(T) pointwise;
   * for the nodal coefficient, use {@link #residualFor}.
   */
  public Form residual(FeFunction field, FeFunction head) {
    return residualFor(Operators.apply(UnaryOp.EXP, field), head);
  }

  /** {@link #residual} with a conductivity in exp(T)'s place, such as {@code T.map(Math::exp)}. */
  public Form residualFor(Expr conductivity, FeFunction head) {
    return on(head.space()).residual(conductivity, head);
  }

  /** The heads on a space. */
  public List<DirichletBC> conditions(FunctionSpace space) {
    return List.of(on(space).condition);
  }

  @Override
  public FeFunction solve(FeFunction field) {
    return solve(field, system -> system.factor().solve(on(field.space()).load));
  }

  /**
   * @hidden
   */
  public FeFunction solve(FeFunction field, Function<SteadySystem, FeFunction> use) {
    DiffusionData data = on(field.space());
    Expr a = conductivity(field);
    SparseMatrix matrix =
        data.matrix(
            careful && DiffusionForm.isSteep(field) ? data.forms.flow(a) : data.forms.quickFlow(a));
    Function<String, FeFunction> solve =
        id -> {
          try (var problem =
              new LinearProblem(data.space, matrix, id, List.of(data.condition), 1)) {
            return use.apply(new SteadySystem(matrix, problem, id));
          }
        };
    return turnsNegative(a, field.space())
        ? NodalCoefficient.solveIfDefinite(solver, solve)
        : solve.apply(solver);
  }

  @Override
  public Diffusion forStudy() {
    return change(copy -> copy.careful = true);
  }

  @Override
  public Map<Integer, FeFunction> solveTogether(List<FeFunction> fields) {
    FunctionSpace space = fields.get(0).space();
    return lanes(space)
        .map(
            lanes ->
                lanes.solve(
                    fields.stream().map(this::conductivity).toList(),
                    a -> !turnsNegative(a, space)))
        .orElse(Map.of());
  }

  /** Sets up {@link #solveTogether}, and gets its kernels compiled, by one solve. */
  @Override
  public void prepare(FunctionSpace space) {
    lanes(space)
        .ifPresent(lanes -> solveTogether(List.of(FeFunction.of(space, new double[space.dim()]))));
  }

  private Optional<DiffusionLanes> lanes(FunctionSpace space) {
    return LinearSolver.named(solver).factorsInBatches()
        ? on(space)
            .memo
            .get(
                DiffusionLanes.class,
                () -> DiffusionLanes.of(space, on(space), coefficient == Coefficient.NODAL))
        : Optional.empty();
  }

  private boolean turnsNegative(Expr a, FunctionSpace space) {
    return coefficient == Coefficient.NODAL && NodalCoefficient.turnsNegative(a, space);
  }

  @Override
  public Optional<FunctionSpace> solutionSpace(FunctionSpace fieldSpace) {
    on(fieldSpace);
    return Optional.of(fieldSpace);
  }

  @Override
  public String toString() {
    return site + (coefficient == Coefficient.NODAL ? ", with the nodal coefficient" : "");
  }

  /**
   * @hidden
   */
  public Expr conductivity(FeFunction field) {
    return coefficient == Coefficient.NODAL
        ? field.map(Math::exp)
        : Operators.apply(UnaryOp.EXP, field);
  }

  /**
   * @hidden
   */
  public DiffusionData on(FunctionSpace space) {
    return space.memo().recent(this, () -> new DiffusionData(space, site));
  }

  /**
   * @hidden
   */
  public Tracker tracker(FunctionSpace space) {
    return on(space)
        .memo
        .get(Tracker.class, () -> new Tracker(flux(space), site.wells(), porosity));
  }

  private ConservedFlux flux(FunctionSpace space) {
    return on(space).memo.get(ConservedFlux.class, () -> new ConservedFlux(space, site));
  }

  private LinearFlux conserved(FeFunction field) {
    ConservedFlux flux = flux(field.space());
    return on(field.space())
        .ofSample(LinearFlux.class, field, () -> new LinearFlux(flux, flux.solve(field, solver)));
  }

  private Piezometer.Head piezometer(double[] point) {
    return new Piezometer.Head(site.wells(), Arrays.stream(point).boxed().toList());
  }

  private static void requireScalar(String role, Expr value) {
    if (!value.requireKnown(role).shape().isEmpty()) {
      throw new InvalidInputException(
          role + " must be a scalar, but is " + value.describeShape() + ".");
    }
  }

  private Diffusion change(Consumer<Diffusion> edit) {
    Diffusion copy = new Diffusion();
    copy.site = site;
    copy.coefficient = coefficient;
    copy.solver = solver;
    copy.porosity = porosity;
    copy.careful = careful;
    edit.accept(copy);
    return copy;
  }
}
