package org.whittle.cli.internal.options;

import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.field.FieldModel;
import org.whittle.field.FractionalOptions;
import org.whittle.space.FunctionSpace;
import picocli.CommandLine.Option;

/** The options for approximating and applying a fractional power. */
public final class MethodOptions {
  @Option(
      names = "--method",
      order = 30,
      paramLabel = "ID",
      description =
          "best (default), clenshaw-lord or sinc; or circulant, which draws a stationary field on a grid exactly, and faster.")
  private String method = FractionalOptions.DEFAULT.method();

  @Option(
      names = "--tolerance",
      order = 31,
      paramLabel = "TOL",
      description =
          "The relative error of best or circulant (default: 1e-6; a study chooses its own).")
  private @Nullable Double tolerance;

  @Option(
      names = "--order",
      order = 32,
      paramLabel = "M",
      description = "clenshaw-lord's degree (default: 3), or best's number of poles.")
  private @Nullable Integer order;

  @Option(
      names = "--step",
      order = 33,
      paramLabel = "K",
      description = "sinc's step (default: -1 / (beta ln h)).")
  private @Nullable Double step;

  @Option(names = "--lumped", order = 34, description = "Use the diagonal, lumped mass matrix.")
  public boolean lumped;

  @Option(
      names = "--solver",
      order = 35,
      paramLabel = "ID",
      description =
          "auto (default), cholesky, multigrid, chebyshev (the field only, with --lumped), or another that whittle plugins lists.")
  private String solver = "auto";

  @Option(
      names = "--memory",
      order = 36,
      paramLabel = "GB",
      description = "The memory for kept factors (default: 40%% of the heap, at most 4).")
  private @Nullable Double memory;

  /** Whether the command only draws the field, which is all that circulant embedding can do. */
  boolean admitsCirculant;

  public boolean isCirculant() {
    return method.equals("circulant");
  }

  /**
   * The model by circulant embedding if that is the method, and else with a hint if it could be.
   */
  FieldModel choose(FieldModel model, FunctionSpace space) {
    int dim = space.mesh().tdim();
    boolean tuned = order != null || step != null || memory != null || lumped;
    if (isCirculant()) {
      if (tuned) {
        throw new InvalidInputException(
            "--order, --step, --memory and --lumped belong to a fractional power, and --method circulant has none. Leave them out.");
      }
      return tolerance == null
          ? model.circulant(dim)
          : model.circulant(dim).withTolerance(tolerance);
    }
    try {
      if (!tuned && !namesMethod() && model.circulant(dim).suits(space)) {
        Notices.say(
            "This field is stationary and its nodes lie on a grid, so --method circulant would draw it exactly, and usually faster. Its samples are other ones.");
      }
    } catch (InvalidInputException notStationary) {
      // Then there is nothing to suggest.
    }
    return model;
  }

  FractionalOptions options() {
    FractionalOptions options = FractionalOptions.DEFAULT.withSolver(solver);
    options = isCirculant() && admitsCirculant ? options : options.withMethod(method);
    options = tolerance == null ? options : options.withTolerance(tolerance);
    options = order == null ? options : options.withOrder(order);
    options = step == null ? options : options.withStep(step);
    options =
        memory == null
            ? options
            : options.withMemory(
                (long) Math.ceil(1e9 * Numbers.requirePositive("--memory", memory)));
    return lumped ? options.lumped() : options;
  }

  /** The solver for systems other than the field's. */
  String linearSolver() {
    return solver.equals("chebyshev") ? "auto" : solver;
  }

  public boolean namesMethod() {
    return !method.equals(FractionalOptions.DEFAULT.method()) && !isCirculant();
  }
}
