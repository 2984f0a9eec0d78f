package org.whittle.cli.internal.options;

import java.nio.file.Path;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.whittle.cli.Console;
import org.whittle.cli.internal.output.OutputFolder;
import org.whittle.core.InvalidInputException;
import picocli.CommandLine.Option;

/** The options that say where a command's files go, and whether plots are among them. */
public final class OutputOptions {
  @Option(
      names = "--out",
      order = 70,
      paramLabel = "DIR",
      description = "The folder for the results (default: whittle-out/COMMAND).")
  private @Nullable Path out;

  @Option(names = "--no-plots", order = 72, description = "Write no pictures and no report.html.")
  private boolean noPlots;

  private String variant = "";

  /** Gives one of a command's jobs a default folder of its own. */
  public void defaultToSubfolder(String name) {
    variant = name;
  }

  /** Opens the folder, calls the body, and then records the console's data there as result.json. */
  public void write(Console console, Consumer<OutputFolder> body) {
    writeResumable(
        console,
        folder -> {
          folder.requireNoUnfinishedRun("Continue it with its own command and --resume");
          body.accept(folder);
        });
  }

  /** As {@link #write}, for a body that takes the folder's checkpoint over. */
  void writeResumable(Console console, Consumer<OutputFolder> body) {
    if (out != null && out.toString().isEmpty()) {
      throw new InvalidInputException("--out is empty. Name a folder, or write . for this one.");
    }
    OutputFolder.use(
        out != null ? out : Path.of("whittle-out", console.commandName(), variant),
        !noPlots,
        console,
        body);
  }
}
