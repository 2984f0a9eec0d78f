package org.whittle.cli.internal.options;

import org.jspecify.annotations.Nullable;
import org.whittle.core.Numbers;
import org.whittle.field.FractionalOptions;
import picocli.CommandLine.Option;

/** The options for approximating and applying a fractional power. */
public final class MethodOptions {
  @Option(
      names = "--method",
      order = 30,
      paramLabel = "ID",
      description = "best (default), clenshaw-lord or sinc.")
  private String method = FractionalOptions.DEFAULT.method();

  @Option(
      names = "--tolerance",
      order = 31,
      paramLabel = "TOL",
      description = "best's relative error (default: 1e-6; a study chooses its own).")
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

  FractionalOptions options() {
    FractionalOptions options = FractionalOptions.DEFAULT.withMethod(method).withSolver(solver);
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
    return !method.equals(FractionalOptions.DEFAULT.method());
  }
}
