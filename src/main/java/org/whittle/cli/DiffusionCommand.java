package org.whittle.cli;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.whittle.field.FieldModel;
import org.whittle.form.FeFunction;
import org.whittle.io.FunctionFiles;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Diffusion;
import org.whittle.study.MonteCarlo;
import org.whittle.study.Quantity;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    description = {
      "Runs Monte Carlo for -div(exp(T) grad u) = f with a Gaussian field T.",
      "Example: whittle diffusion --mesh square:64 --nu 0.5 --range 0.2%n"
    })
final class DiffusionCommand extends Subcommand {
  @Mixin private final SpaceOptions space = new SpaceOptions();
  @Mixin private final FieldOptions field = new FieldOptions();
  @Mixin private final DiffusionOptions diffusion = new DiffusionOptions();
  @Mixin private final SamplingOptions samples = new SamplingOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  @Override
  void run(Console console) {
    FunctionSpace V = space.space(field.method.lumped);
    FieldModel model = field.model(V.mesh());
    Diffusion problem = diffusion.problem(V.mesh(), field.method);
    samples.run(
        output,
        console,
        1000,
        (sampling, folder) -> {
          MonteCarlo result =
              MonteCarlo.run(model, V, problem, List.of(Quantity.integral()), sampling);
          Map<String, FeFunction> functions =
              new LinkedHashMap<>(Map.of("mean", result.solutionMean()));
          if (sampling.samples() > 1) {
            functions.put("sd", result.solutionStandardDeviation());
          }
          folder.write(path -> FunctionFiles.write(path.resolve("solution.vtu"), functions));

          FieldOptions.describe(model, result.field(), console);
          console.line("integral of u", result.estimate());
          console.put("mean", result.estimate().mean());
          console.put("standardError", result.estimate().standardError());
        });
  }
}
