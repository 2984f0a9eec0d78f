package org.whittle.study;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.Operators;
import org.whittle.form.Scalar;
import org.whittle.form.UnaryOp;
import org.whittle.linalg.LinearSolver;
import org.whittle.mesh.Region;
import org.whittle.solve.LinearProblem;
import org.whittle.space.FunctionSpace;
import org.whittle.study.internal.flow.BoundaryFlux;
import org.whittle.study.internal.flow.DiffusionData;
import org.whittle.study.internal.flow.DiffusionLanes;
import org.whittle.study.internal.flow.NodalCoefficient;

/**
 * The problem -div(exp(T) grad u) = f, with u in T's space. With no head and no flux, u = 0 on the
 * whole boundary and f = 1 unless it is set. Once a head or a flux is given, the rest of the
 * boundary lets nothing through and f = 0 unless it is set. Sources and fluxes are positive into
 * the domain. Immutable.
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

  /**
   * A head or a flux, and where it holds.
   *
   * @hidden
   */
  public record Condition(Region where, Expr value) implements Serializable {}

  private @Nullable Expr source;
  private List<Condition> heads = List.of();
  private List<Condition> fluxes = List.of();
  private Coefficient coefficient = Coefficient.POINTWISE;
  private String solver = "auto";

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
    return change(copy -> copy.source = value);
  }

  public Diffusion withHead(Region where, double value) {
    return withHead(where, Expr.of(Numbers.requireFinite("The head", value)));
  }

  /** Fixes u on some facets, which under a tag may be interior. Where heads meet, the last wins. */
  public Diffusion withHead(Region where, Expr value) {
    requireScalar("The head", value);
    return change(copy -> copy.heads = appended(heads, new Condition(where, value)));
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
    return change(copy -> copy.fluxes = appended(fluxes, new Condition(where, inflow)));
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
   * so the flows through all parts of the boundary and the integral of f add up to zero on every
   * mesh.
   */
  public Quantity fluxThrough(Region where) {
    return new BoundaryFlux(this, where, false);
  }

  @Override
  public FeFunction solve(FeFunction field) {
    DiffusionData data = on(field.space());
    Expr a = conductivity(field);
    Form form = careful && isSteep(field) ? data.forms.flow(a) : data.forms.quickFlow(a);
    return turnsNegative(a, field.space())
        ? NodalCoefficient.solveIfDefinite(solver, id -> solve(form, data, id))
        : solve(form, data, solver);
  }

  @Override
  public Diffusion forStudy() {
    return change(copy -> copy.careful = true);
  }

  /** Up to a rise of 3 in a cell, the estimated rule changes a study's errors by under 1%. */
  private static boolean isSteep(FeFunction field) {
    FunctionSpace space = field.space();
    for (int cell = 0; cell < space.mesh().numCells(); cell++) {
      double low = Double.POSITIVE_INFINITY;
      double high = Double.NEGATIVE_INFINITY;
      for (int i = 0; i < space.element().size(); i++) {
        low = Math.min(low, field.value(space.node(cell, i)));
        high = Math.max(high, field.value(space.node(cell, i)));
      }
      if (high - low > 3) {
        return true;
      }
    }
    return false;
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

  private static FeFunction solve(Form form, DiffusionData data, String solver) {
    try (LinearProblem problem = new LinearProblem(form, solver, List.of(data.condition), 1)) {
      return problem.solve(data.load);
    }
  }

  @Override
  public Optional<FunctionSpace> solutionSpace(FunctionSpace fieldSpace) {
    on(fieldSpace);
    return Optional.of(fieldSpace);
  }

  @Override
  public String toString() {
    return "-div(exp(T) grad u) = "
        + (source().components().get(0) instanceof Scalar.Constant f
            ? Numbers.format(f.value())
            : "f")
        + (isPlain()
            ? ", u = 0 on the boundary"
            : describe("heads", heads) + describe("fluxes", fluxes) + ", no flow elsewhere")
        + (coefficient == Coefficient.NODAL ? ", with the nodal coefficient" : "");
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
    return space
        .memo()
        .recent(
            this,
            () ->
                new DiffusionData(
                    space,
                    source(),
                    isPlain() ? List.of(new Condition(Region.all(), Expr.of(0))) : heads,
                    fluxes));
  }

  /**
   * A tag's bare name or number.
   *
   * @hidden
   */
  public static String label(Region region) {
    return region.equals(Region.all())
        ? "the boundary"
        : region
            .toString()
            .replaceFirst("^the tag \"(.*)\"$", "$1")
            .replaceFirst("^the tag ", "tag ");
  }

  private boolean isPlain() {
    return heads.isEmpty() && fluxes.isEmpty();
  }

  private Expr source() {
    return source != null ? source : Expr.of(isPlain() ? 1 : 0);
  }

  private static String describe(String kind, List<Condition> conditions) {
    return conditions.isEmpty()
        ? ""
        : conditions.stream()
            .map(condition -> label(condition.where()))
            .collect(Collectors.joining(" and ", ", " + kind + " on ", ""));
  }

  private static void requireScalar(String role, Expr value) {
    if (!value.requireKnown(role).shape().isEmpty()) {
      throw new InvalidInputException(
          role + " must be a scalar, but is " + value.describeShape() + ".");
    }
  }

  private static List<Condition> appended(List<Condition> conditions, Condition last) {
    return Stream.concat(conditions.stream(), Stream.of(last)).toList();
  }

  private Diffusion change(Consumer<Diffusion> edit) {
    Diffusion copy = new Diffusion();
    copy.source = source;
    copy.heads = heads;
    copy.fluxes = fluxes;
    copy.coefficient = coefficient;
    copy.solver = solver;
    copy.careful = careful;
    edit.accept(copy);
    return copy;
  }
}
