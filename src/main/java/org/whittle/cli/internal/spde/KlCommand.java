package org.whittle.cli.internal.spde;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.whittle.cli.Console;
import org.whittle.cli.Subcommand;
import org.whittle.cli.internal.options.CovarianceKind;
import org.whittle.cli.internal.options.OutputOptions;
import org.whittle.cli.internal.options.SpaceOptions;
import org.whittle.field.KarhunenLoeve;
import org.whittle.field.KarhunenLoeveField;
import org.whittle.field.PivotedCholesky;
import org.whittle.report.Findings;
import org.whittle.report.RandomSourceReport;
import org.whittle.solve.Norm;
import org.whittle.space.FunctionSpace;
import org.whittle.study.RandomSourceProblem;
import org.whittle.study.Sampling;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Solves -Laplace u = f with a Gaussian source f for u's Karhunen-Loeve expansion.",
      "Example: whittle kl --mesh square:32 --length 0.4%n"
    })
public final class KlCommand extends Subcommand {
  @Mixin private final SpaceOptions space = new SpaceOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  @Option(
      names = "--covariance",
      order = 10,
      paramLabel = "KIND",
      description = "The source's covariance: gaussian (default), exponential or matern.")
  private CovarianceKind kernel = CovarianceKind.GAUSSIAN;

  @Option(
      names = {"--length", "--range"},
      order = 11,
      paramLabel = "L",
      description = "Its correlation length, or Matern range, in the mesh's units (default: 0.4).")
  private double length = 0.4;

  @Option(
      names = "--nu",
      order = 12,
      paramLabel = "NU",
      description = "The smoothness of --covariance matern.")
  private @Nullable Double nu;

  @Option(
      names = "--sigma",
      order = 13,
      paramLabel = "S",
      description = "The source's standard deviation (default: (2 pi L^2)^(-1/4)).")
  private @Nullable Double sigma;

  @Option(
      names = "--mean",
      order = 14,
      paramLabel = "FORMULA",
      description = "The source's mean (default: 2*cos(2*pi*x)*cos(1.5*pi*y)).")
  private @Nullable String mean;

  @Option(
      names = "--tolerance",
      order = 15,
      paramLabel = "TOL",
      description = "The trace of the source's covariance matrix that may be left (default: 1e-9).")
  private double tolerance = 1e-9;

  @Option(
      names = "--max-rank",
      order = 16,
      paramLabel = "M",
      description = "The rank cap (default: " + PivotedCholesky.DEFAULT_MAX_RANK + ").")
  private int maxRank = PivotedCholesky.DEFAULT_MAX_RANK;

  @Option(
      names = "--seed",
      order = 61,
      paramLabel = "N",
      description = "The realisations' seed (default: 1).")
  private long seed = Sampling.DEFAULT_SEED;

  @Override
  protected void run(Console console) {
    FunctionSpace V = space.space(false);
    String sheetMean = V.mesh().gdim() == 1 ? "2*cos(2*pi*x)" : "2*cos(2*pi*x)*cos(1.5*pi*y)";
    KarhunenLoeve model =
        KarhunenLoeve.of(
                kernel
                    .of(length, nu)
                    .scaledBy(
                        sigma == null ? Math.pow(2 * Math.PI * length * length, -0.25) : sigma))
            .withMean(SpaceOptions.formula("--mean", mean == null ? sheetMean : mean, V.mesh()))
            .withTolerance(tolerance)
            .withMaxRank(maxRank);
    output.write(
        console,
        folder -> {
          folder.reserve(
              "{variance,mean,eigenvalues,mode_?,realisation_?}.png",
              "{cholesky,source,leading,eigenvalues}.csv",
              "solution.vtu",
              "report.html");
          RandomSourceProblem problem = RandomSourceProblem.solve(model, V);
          Findings findings = RandomSourceReport.of(problem, seed).withCommand(console.command());
          folder.write(findings);

          KarhunenLoeveField solution = problem.solution();
          console.line(findings + "\n");
          console.put("field", model.toString());
          console.put("dofs", V.dim());
          console.put("seed", seed);
          FieldOutput.put(solution.truncation(), console);
          console.put("eigenvalues", solution.eigenvalues());
          console.put("maxVariance", problem.maxVariance());
          console.put("meanL2Norm", Norm.L2.of(solution.mean()));
          console.put("cholesky", findings.tables().getOrDefault("cholesky", List.of()).get(0));
        });
  }
}
