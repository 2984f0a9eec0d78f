package org.whittle.cli;

import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.whittle.study.Sampling;
import picocli.CommandLine.Option;

/** The options of a Monte Carlo run. */
final class SamplingOptions {
  @Option(
      names = "--samples",
      order = 60,
      paramLabel = "N",
      description = "The number of samples (default: 1000; a study takes fewer on large meshes).")
  private @Nullable Integer samples;

  @Option(names = "--seed", order = 61, paramLabel = "N", description = "The seed (default: 1).")
  private long seed = Sampling.DEFAULT_SEED;

  /**
   * Opens the run's folder, calls the body with the settings that go with it, and records the
   * result there.
   */
  void run(
      OutputOptions output,
      Console console,
      int defaultSamples,
      BiConsumer<Sampling, OutputFolder> body) {
    Sampling sampling =
        Sampling.of(samples == null ? defaultSamples : samples)
            .withSeed(seed)
            .withProgress(console.progress());
    console.put("samples", sampling.samples());
    console.put("seed", seed);
    output.write(console, folder -> body.accept(sampling, folder));
  }
}
