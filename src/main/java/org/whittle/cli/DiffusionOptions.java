package org.whittle.cli;

import org.whittle.mesh.Mesh;
import org.whittle.study.Diffusion;
import picocli.CommandLine.Option;

/** The options that state the log-normal diffusion. */
final class DiffusionOptions {
  @Option(
      names = "--source",
      order = 40,
      paramLabel = "FORMULA",
      description = "f in -div(exp(T) grad u) = f (default: 1).")
  private String source = "1";

  @Option(
      names = "--coefficient",
      order = 41,
      paramLabel = "KIND",
      description = "pointwise (default): exp(T) at quadrature points; nodal: its interpolant.")
  private Diffusion.Coefficient coefficient = Diffusion.Coefficient.POINTWISE;

  Diffusion problem(Mesh mesh, MethodOptions method) {
    return Diffusion.logNormal()
        .withSource(FieldOptions.formula("--source", source, mesh))
        .withCoefficient(coefficient)
        .withSolver(method.linearSolver());
  }
}
