package org.whittle.cli.internal.options;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.whittle.cli.Console;
import org.whittle.cli.internal.output.OutputFolder;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.study.Checkpoint;
import org.whittle.study.Sampling;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options of a Monte Carlo run. */
public final class SamplingOptions {
  /** A run that proves to have bad input keeps its checkpoint only if it has lasted this long. */
  private static final Duration WORTH_KEEPING = Duration.ofSeconds(10);

  @Spec(Spec.Target.MIXEE)
  private CommandSpec command;

  @Option(
      names = "--samples",
      order = 60,
      paramLabel = "N",
      description = "The number of samples (default: 1000; a study takes fewer on large meshes).")
  private @Nullable Integer samples;

  @Option(names = "--seed", order = 61, paramLabel = "N", description = "The seed (default: 1).")
  private long seed = Sampling.DEFAULT_SEED;

  @Option(
      names = "--resume",
      order = 71,
      description = "Continue the run in --out, or extend it to more --samples.")
  private boolean resume;

  @Mixin private final SparkOptions spark = new SparkOptions();

  /**
   * Opens the run's folder, calls the body with the settings that go with it, and records the
   * result there.
   */
  public void run(
      OutputOptions output,
      Console console,
      int defaultSamples,
      BiConsumer<Sampling, OutputFolder> body) {
    Sampling sampling =
        Sampling.of(samples == null ? defaultSamples : samples)
            .withSeed(seed)
            .withProgress(console.progress());
    RunParameters parameters = new RunParameters(command);
    Map<String, String> identity = parameters.identity();
    identity.put("the command", console.commandName());
    console.put("samples", sampling.samples());
    console.put("seed", seed);
    console.put("parameters", parameters.values());
    output.writeResumable(
        console,
        folder ->
            checkpointed(
                folder.checkpoint(resume),
                identity,
                console,
                checkpoint ->
                    spark.around(() -> body.accept(sampling.withCheckpoint(checkpoint), folder))));
  }

  private void checkpointed(
      Path file, Map<String, String> identity, Console console, Consumer<Checkpoint> body) {
    boolean fresh = !Files.exists(file);
    if (resume && fresh) {
      console.notice("There is no " + file + " to resume, so the run starts from the beginning.");
    }
    long start = System.nanoTime();
    Checkpoint checkpoint = Checkpoint.open(file, identity);
    Thread onSignal = new Thread(() -> stop(checkpoint, file, console));
    Runtime.getRuntime().addShutdownHook(onSignal);
    try {
      body.accept(checkpoint);
      checkpoint.close();
    } catch (RuntimeException | Error e) {
      if (!withdraw(onSignal)) {
        throw e;
      }
      boolean refused = e instanceof InvalidInputException;
      boolean brief =
          !Files.exists(file) || (refused && System.nanoTime() - start < WORTH_KEEPING.toNanos());
      try {
        checkpoint.close();
      } catch (ComputationException unsaved) {
        e.addSuppressed(unsaved);
      }
      if (fresh && brief) {
        file.toFile().delete();
      } else if (!refused) {
        sayHowToResume(file, console);
      }
      throw e;
    }
    withdraw(onSignal);
  }

  /** False if it is too late, because the JVM is shutting down. */
  private static boolean withdraw(Thread hook) {
    try {
      return Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException shuttingDown) {
      return false;
    }
  }

  private static void stop(Checkpoint checkpoint, Path file, Console console) {
    try {
      checkpoint.save();
    } catch (ComputationException unsaved) {
      // The checkpoint's own shutdown hook reports it.
      return;
    }
    sayHowToResume(file, console);
  }

  private static void sayHowToResume(Path file, Console console) {
    if (Files.exists(file)) {
      console.notice(
          "The progress is saved in " + file + ". The same command with --resume continues.");
    }
  }
}
