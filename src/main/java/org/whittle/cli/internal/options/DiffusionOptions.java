package org.whittle.cli.internal.options;

import org.jspecify.annotations.Nullable;
import org.whittle.mesh.Mesh;
import org.whittle.study.Diffusion;
import picocli.CommandLine.Option;

/** The options that state the log-normal diffusion. */
public final class DiffusionOptions {
  @Option(
      names = "--source",
      order = 37,
      paramLabel = "FORMULA",
      description =
          "f in -div(exp(T) grad u) = f (default: 1, but 0 with any --head, --flux, --leak or well).")
  private @Nullable String source;

  @Option(
      names = "--coefficient",
      order = 48,
      paramLabel = "KIND",
      description = "pointwise (default): exp(T) at quadrature points; nodal: its interpolant.")
  private Diffusion.Coefficient coefficient = Diffusion.Coefficient.POINTWISE;

  public Diffusion problem(Mesh mesh, MethodOptions method) {
    Diffusion problem =
        Diffusion.logNormal().withCoefficient(coefficient).withSolver(method.linearSolver());
    return source == null
        ? problem
        : problem.withSource(SpaceOptions.formula("--source", source, mesh));
  }
}
