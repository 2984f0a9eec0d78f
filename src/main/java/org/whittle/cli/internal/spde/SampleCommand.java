package org.whittle.cli.internal.spde;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.whittle.cli.Console;
import org.whittle.cli.Subcommand;
import org.whittle.cli.internal.options.FieldOptions;
import org.whittle.cli.internal.options.OutputOptions;
import org.whittle.cli.internal.options.SamplingOptions;
import org.whittle.cli.internal.options.SpaceOptions;
import org.whittle.core.Memory;
import org.whittle.core.Numbers;
import org.whittle.core.Parallel;
import org.whittle.field.FieldModel;
import org.whittle.field.Footprint;
import org.whittle.form.FeFunction;
import org.whittle.io.FunctionFiles;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Estimate;
import org.whittle.study.FieldStatistics;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Draws Gaussian fields, and writes their mean, their variance and the first few.",
      "Example: whittle sample --mesh square:128 --nu 0.8 --range 0.2%n"
    })
public final class SampleCommand extends Subcommand {
  @Mixin private final SpaceOptions space = new SpaceOptions();
  @Mixin private final FieldOptions field = new FieldOptions();
  @Mixin private final SamplingOptions samples = new SamplingOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  @Option(
      names = "--keep",
      order = 62,
      paramLabel = "N",
      description = "How many samples to write (default: 3).")
  private int keep = 3;

  @Override
  protected void run(Console console) {
    Numbers.requireNonNegative("--keep", keep);
    FunctionSpace V = space.space(field.method.lumped);
    (field.method.isCirculant() ? Footprint.FIELD : Footprint.SAMPLING).require(V);
    FieldModel model = field.model(V);
    samples.run(
        output,
        console,
        1000,
        (sampling, folder) -> {
          folder.reserve("field.vtu");
          int kept = Math.min(keep, sampling.samples());
          Memory.require(24.0 * kept * V.dim(), "--keep " + keep);
          FieldStatistics statistics =
              Parallel.preparing(
                  () -> prepareFile(V.mesh()), () -> FieldStatistics.of(model, V, sampling));
          Map<String, FeFunction> functions =
              new LinkedHashMap<>(Map.of("mean", statistics.mean()));
          if (sampling.samples() > 1) {
            functions.put("variance", statistics.variance());
          }
          List<FeFunction> first = statistics.samples(kept);
          for (int i = 0; i < kept; i++) {
            functions.put("sample_" + i, first.get(i));
          }
          folder.write(path -> FunctionFiles.write(path.resolve("field.vtu"), functions));

          FieldOutput.describe(model, statistics.field(), console);
          Estimate norm = statistics.meanSquareNorm();
          console.line("mean square norm", norm);
          console.put("meanSquareNorm", norm.mean());
          console.put("standardError", norm.standardError());
        });
  }

  /** The file holds the mesh's tags. Those of a large mesh wait, since finding them takes room. */
  private static void prepareFile(Mesh mesh) {
    if (mesh.numCells() < 1_000_000) {
      mesh.tags();
    }
  }
}
