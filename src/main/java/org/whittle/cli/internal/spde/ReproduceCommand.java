package org.whittle.cli.internal.spde;

import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.whittle.cli.Console;
import org.whittle.cli.Subcommand;
import org.whittle.cli.internal.options.OutputOptions;
import org.whittle.cli.internal.options.SamplingOptions;
import org.whittle.report.Findings;
import org.whittle.report.PublishedExperiment;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Repeats a published experiment, and sets its results beside the published ones.",
      "Without NAME it lists the experiments. Example: whittle reproduce sinc-strong --quick%n"
    })
public final class ReproduceCommand extends Subcommand {
  @Parameters(arity = "0..1", paramLabel = "NAME", description = "The experiment.")
  private @Nullable String name;

  @Option(names = "--quick", order = 1, description = "Run a small version, which takes seconds.")
  private boolean quick;

  @Mixin private final SamplingOptions samples = new SamplingOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  @Override
  protected void run(Console console) {
    if (name == null) {
      list(console);
      return;
    }
    PublishedExperiment experiment = PublishedExperiment.named(name);
    output.defaultToSubfolder(name);
    console.put("experiment", name);
    console.put("quick", quick);
    samples.run(
        output,
        console,
        experiment.defaultSamples(quick),
        (sampling, folder) -> {
          folder.reserve("report.html");
          Findings findings = experiment.run(quick, sampling).withCommand(console.command());
          folder.write(findings);
          findings.tables().forEach(console::put);
          console.line(findings + "\n");
        });
  }

  private static void list(Console console) {
    Map<PublishedExperiment, String> summaries = new EnumMap<>(PublishedExperiment.class);
    for (PublishedExperiment experiment : PublishedExperiment.values()) {
      summaries.put(experiment, experiment.summary());
      console.line(experiment.toString(), experiment.summary());
    }
    console.line("The Basel sheet, on Poisson's equation with a random source, is whittle kl.");
    console.put("experiments", summaries);
  }
}
