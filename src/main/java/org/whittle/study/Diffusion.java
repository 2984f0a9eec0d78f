package org.whittle.study;

import static org.whittle.form.Operators.grad;
import static org.whittle.form.Operators.inner;

import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.whittle.assembly.DirichletBC;
import org.whittle.core.InvalidInputException;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Measure;
import org.whittle.form.Operators;
import org.whittle.form.UnaryOp;
import org.whittle.linalg.LinearSolver;
import org.whittle.mesh.Region;
import org.whittle.solve.LinearProblem;
import org.whittle.solve.Transfer;
import org.whittle.space.FunctionSpace;

/**
 * The problem -div(exp(T) grad u) = f, with u in T's space. Unless they are set, f = 1, u = 0 on
 * the whole boundary, and exp(T) is taken at the quadrature points. Immutable.
 */
public final class Diffusion implements Response {
  private static final long serialVersionUID = 1;

  /** How exp(T) enters the form. */
  public enum Coefficient {
    /** The exponential of T's value at each quadrature point. It is always positive. */
    POINTWISE,
    /** The interpolant of exp(T). Above degree 1 it can turn negative. */
    NODAL
  }

  private Expr source = Expr.of(1);
  private Coefficient coefficient = Coefficient.POINTWISE;
  private String solver = "auto";

  private Diffusion() {}

  public static Diffusion logNormal() {
    return new Diffusion();
  }

  public Diffusion withSource(Expr value) {
    value.requireKnown("The source");
    return change(copy -> copy.source = value);
  }

  public Diffusion withCoefficient(Coefficient value) {
    return change(copy -> copy.coefficient = value);
  }

  public Diffusion withSolver(String id) {
    LinearSolver.named(id);
    return change(copy -> copy.solver = id);
  }

  @Override
  public FeFunction solve(FeFunction field) {
    FunctionSpace space = field.space();
    Fixed fixed = space.memo().get(this, () -> fixed(space));
    Expr a =
        coefficient == Coefficient.NODAL
            ? field.map(Math::exp)
            : Operators.apply(UnaryOp.EXP, field);
    try (LinearProblem problem =
        new LinearProblem(
            a.times(fixed.gradients).times(Measure.CELLS), solver, fixed.conditions)) {
      return problem.solve(fixed.load);
    }
  }

  private Fixed fixed(FunctionSpace space) {
    if (!space.element().isContinuous()) {
      throw new InvalidInputException(
          "The diffusion needs continuous elements, not " + space + ". Use the family P.");
    }
    Expr u = Expr.trialFunction(space);
    Expr v = Expr.testFunction(space);
    Expr f =
        source.isAnalytic()
            ? source.on(space.mesh())
            : Transfer.named("project").apply(source, space);
    return new Fixed(
        inner(grad(u), grad(v)),
        LinearProblem.load(f.times(v).times(Measure.CELLS), space),
        List.of(DirichletBC.of(space, Expr.of(0), Region.all())));
  }

  @Override
  public String toString() {
    return "-div(exp(T) grad u) = f, with the "
        + coefficient.name().toLowerCase(Locale.ROOT)
        + " coefficient";
  }

  private Diffusion change(Consumer<Diffusion> edit) {
    Diffusion copy = new Diffusion();
    copy.source = source;
    copy.coefficient = coefficient;
    copy.solver = solver;
    edit.accept(copy);
    return copy;
  }

  /** What all samples on one space share. */
  private static final class Fixed {
    final Expr gradients;
    final double[] load;
    final List<DirichletBC> conditions;

    Fixed(Expr gradients, double[] load, List<DirichletBC> conditions) {
      this.gradients = gradients;
      this.load = load;
      this.conditions = conditions;
    }
  }
}
