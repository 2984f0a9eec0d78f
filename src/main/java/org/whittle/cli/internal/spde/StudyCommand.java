package org.whittle.cli.internal.spde;

import org.jspecify.annotations.Nullable;
import org.whittle.cli.Console;
import org.whittle.cli.Subcommand;
import org.whittle.cli.internal.options.DiffusionOptions;
import org.whittle.cli.internal.options.FieldOptions;
import org.whittle.cli.internal.options.LevelOptions;
import org.whittle.cli.internal.options.OutputOptions;
import org.whittle.cli.internal.options.SamplingOptions;
import org.whittle.core.InvalidInputException;
import org.whittle.field.FieldModel;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshSource;
import org.whittle.report.StudyReport;
import org.whittle.solve.Norm;
import org.whittle.study.ConvergenceStudy;
import org.whittle.study.StudyResult;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Measures the strong convergence rates of a field T and of the diffusion's solution u.",
      "Level L is the mesh refined L times. --alpha, --beta, --nu and --degree take lists, as in 1,2. "
          + "The default alphas are d/2 plus 0.75, 1 and 1.25; the default levels suit the mesh.%n"
    })
public final class StudyCommand extends Subcommand {
  @Mixin private final LevelOptions on = new LevelOptions("interval:1");

  @Option(
      names = "--degree",
      order = 3,
      split = ",",
      paramLabel = "P",
      hideParamSyntax = true,
      description = "The element degrees (default: 1,2; 1 on large meshes).")
  private int[] degrees = {};

  @Option(
      names = "--reference",
      order = 5,
      paramLabel = "L",
      description = "The level that stands in for the exact solution.")
  private @Nullable Integer reference;

  @Option(
      names = "--fit",
      order = 6,
      paramLabel = "A..B",
      description = "The levels over which the rates are fitted.")
  private @Nullable String fit;

  @Option(
      names = "--norm",
      order = 7,
      paramLabel = "NORM",
      description = "The norm of the errors: L2 (default), H1, or H10 for the gradient alone.")
  private Norm norm = Norm.L2;

  @Mixin private final FieldOptions field = new FieldOptions();
  @Mixin private final DiffusionOptions diffusion = new DiffusionOptions();
  @Mixin private final SamplingOptions samples = new SamplingOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  @Override
  protected void run(Console console) {
    ConvergenceStudy study = study(MeshSource.open(on.mesh));
    samples.run(
        output,
        console,
        study.defaultSamples(),
        (sampling, folder) -> {
          folder.reserve(
              "report.html", "{errors,rates}.csv", "{errors,sample}-{field,solution}*.png");
          StudyResult result = study.run(sampling);
          console.line(StudyReport.text(result));
          if (folder.wantsPlots()) {
            folder.write(path -> StudyReport.write(path, result, console.command()));
            console.line("report", folder.resolve("report.html"));
          } else {
            folder.write(path -> StudyReport.writeTables(path, result));
          }
          console.put("norm", result.norm());
          console.put("levels", result.plan());
          console.put("errors", result.errors());
          console.put("rates", result.rates());
        });
  }

  private ConvergenceStudy study(Mesh mesh) {
    ConvergenceStudy study =
        ConvergenceStudy.on(mesh)
            .withFamily(on.family)
            .withNorm(norm)
            .withDegrees(degrees)
            .withSolution(diffusion.problem(mesh, field.method));
    for (FieldModel model : field.models(mesh, ConvergenceStudy.defaultAlphas(mesh.tdim()))) {
      study =
          study.withField(
              model
                  .alpha(mesh.tdim())
                  .orElseThrow(
                      () ->
                          InvalidInputException.of(
                              "A study takes an SPDE or a Matern field, not %s. Give --alpha or --nu.",
                              model)),
              model);
    }
    if (on.levels != null) {
      int[] ends = LevelOptions.range("--levels", on.levels);
      study = study.withLevels(ends[0], ends[1]);
    }
    if (fit != null) {
      int[] ends = LevelOptions.range("--fit", fit);
      study = study.withFit(ends[0], ends[1]);
    }
    return reference == null ? study : study.withReference(reference);
  }
}
