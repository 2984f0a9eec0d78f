package org.whittle.cli.internal.commands;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.whittle.cli.Console;
import org.whittle.cli.Subcommand;
import org.whittle.cli.internal.options.SparkOptions;
import org.whittle.cli.internal.script.Script;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Compiles and runs a Java script.",
      "Arguments after -- go to the script even if they look like this command's options.%n"
    })
public final class RunCommand extends Subcommand {
  @Parameters(
      index = "0",
      paramLabel = "FILE.java",
      description =
          "Bare statements, with all imports in place; or classes, one with a main method.")
  private String file = "";

  @Parameters(index = "1..*", paramLabel = "ARGS", description = "The script's arguments.")
  private List<String> arguments = new ArrayList<>();

  @Mixin private final SparkOptions spark = new SparkOptions();

  @Override
  protected boolean acceptPlain(List<String> words) {
    if (words.isEmpty() || words.stream().anyMatch(word -> word.startsWith("-"))) {
      return false;
    }
    file = words.get(0);
    arguments = words.subList(1, words.size());
    return true;
  }

  @Override
  protected boolean isTransparent() {
    return true;
  }

  @Override
  protected void run(Console console) {
    spark.around(() -> new Script(Path.of(file), plugins()).run(arguments));
  }
}
