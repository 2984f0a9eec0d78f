package org.whittle.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Notices;
import org.whittle.core.Parallel;
import picocli.CommandLine.Option;

/**
 * The {@code command} extension point: a command, with the options that all commands have. Its own
 * are fields with picocli's annotations. Each run gets a new instance.
 */
public abstract class Subcommand {
  @Option(
      names = "--json",
      order = 90,
      description = "Print one JSON object, and nothing else, on standard output.")
  private boolean json;

  @Option(
      names = "--threads",
      order = 91,
      paramLabel = "N",
      description = "Threads to use (default: all cores). It changes no digit.")
  private @Nullable Integer threads;

  @Option(
      names = "--plugin",
      order = 92,
      paramLabel = "JAR",
      description = "Load the extensions of a jar. Repeatable.")
  private List<Path> plugins = new ArrayList<>();

  @Option(
      names = {"-h", "--help"},
      order = 99,
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  protected Subcommand() {}

  /** Takes the arguments if they need no parser, which would take a fifth of a second to start. */
  protected boolean acceptPlain(List<String> arguments) {
    return false;
  }

  /** Whether it runs a user's code, which takes unknown options and decides what it prints. */
  protected boolean isTransparent() {
    return false;
  }

  /** The jars of {@code --plugin}. */
  protected final List<Path> plugins() {
    return plugins;
  }

  /** Does the work, and tells the console its results both as text and as data. */
  protected abstract void run(Console console);

  final void execute(Console console) {
    Parallel.withThreads(
        threads == null ? Parallel.threads() : threads,
        () ->
            Notices.redirect(
                console::notice,
                () -> {
                  run(console);
                  return console;
                }));
    console.finish(json);
  }
}
