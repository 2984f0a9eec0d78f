package org.whittle.cli;

import java.io.PrintStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.whittle.plugin.Registry;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** Runs one command. The exit status is 0, 2 for bad input, or 1 for a failed computation. */
public final class Main {
  private static final Map<String, Supplier<Subcommand>> COMMANDS = commands();

  private Main() {}

  private static Map<String, Supplier<Subcommand>> commands() {
    Map<String, Supplier<Subcommand>> commands = new LinkedHashMap<>();
    commands.put("study", StudyCommand::new);
    commands.put("compare", CompareCommand::new);
    commands.put("sample", SampleCommand::new);
    commands.put("diffusion", DiffusionCommand::new);
    commands.put("reproduce", ReproduceCommand::new);
    commands.put("covariance", CovarianceCommand::new);
    commands.put("precision", PrecisionCommand::new);
    commands.put("kl", KlCommand::new);
    commands.put("krige", KrigeCommand::new);
    commands.put("mesh", MeshCommand::new);
    commands.put("run", RunCommand::new);
    commands.put("shell", ShellCommand::new);
    commands.put("plugins", PluginsCommand::new);
    return commands;
  }

  public static void main(String[] args) {
    System.exit(run(System.out, System.err, args));
  }

  /** Runs a command line in this process, and returns its exit status. */
  public static int run(PrintStream out, PrintStream err, String... args) {
    int status = dispatch(commandFirst(args), out, err);
    if (out.checkError()) {
      err.println(
          "whittle: the results could not be written to standard output. Check the disk's free space, or the program that reads them.");
      return Math.max(status, 1);
    }
    return status;
  }

  private static int dispatch(List<String> words, PrintStream out, PrintStream err) {
    // Java puts this character for each byte that the locale's encoding lacks.
    for (String text : List.of(String.join(" ", words), System.getProperty("user.dir"))) {
      if (text.indexOf('\ufffd') >= 0) {
        err.println(
            "whittle: \""
                + text
                + "\" has letters that Java cannot read in this locale, whose encoding is "
                + System.getProperty("native.encoding")
                + ". Choose a locale that has them, as with LC_ALL=C.UTF-8.");
        return 2;
      }
    }
    if (words.equals(List.of("--version"))) {
      out.println("whittle " + Registry.current().version());
      return 0;
    }
    Supplier<Subcommand> known = words.isEmpty() ? null : COMMANDS.get(words.get(0));
    if (known == null) {
      return overview(words, out, err);
    }
    // Only the command that runs is looked at, since reading a command's options takes time.
    Subcommand command = known.get();
    List<String> arguments = words.subList(1, words.size());
    try (Console console = new Console(out, err, words)) {
      if (command.acceptPlain(arguments) || parse(command, words.get(0), arguments, out)) {
        command.execute(console);
      }
      return 0;
    } catch (CommandLine.ParameterException e) {
      err.println(
          "whittle: "
              + String.valueOf(e.getMessage())
                  .replaceFirst("is not an int$", "is not a whole number below 2^31.")
                  .replaceFirst("is not a long$", "is not a whole number below 2^63.")
                  .replaceFirst("is not a double$", "is not a number. Decimals take a point."));
      CommandLine.UnmatchedArgumentException.printSuggestions(e, err);
      err.println("See whittle " + words.get(0) + " --help.");
      return 2;
    } catch (RuntimeException | OutOfMemoryError e) {
      return Failures.report(e, err);
    }
  }

  /** Sets the command's options. Returns false if it printed the help instead. */
  private static boolean parse(
      Subcommand command, String name, List<String> arguments, PrintStream out) {
    CommandLine line =
        new CommandLine(command)
            .setCommandName("whittle " + name)
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setUnmatchedOptionsArePositionalParams(command instanceof RunCommand);
    line.getCommandSpec().usageMessage().width(100).sortOptions(false).abbreviateSynopsis(true);
    if (line.parseArgs(arguments.toArray(String[]::new)).isUsageHelpRequested()) {
      line.usage(out);
      return false;
    }
    return true;
  }

  /** Moves {@code --plugin} options that stand before the command's name to after it. */
  private static List<String> commandFirst(String[] args) {
    List<String> words = new ArrayList<>(List.of(args));
    int at = 0;
    while (at < args.length && args[at].startsWith("--plugin")) {
      at += args[at].contains("=") ? 1 : 2;
    }
    if (at < args.length) {
      words.add(0, words.remove(at));
    }
    return words;
  }

  private static int overview(List<String> words, PrintStream out, PrintStream err) {
    if (!words.isEmpty() && !List.of("--help", "-h", "help").contains(words.get(0))) {
      err.println(
          "whittle: there is no command \""
              + words.get(0)
              + "\". The commands are: "
              + String.join(", ", COMMANDS.keySet())
              + ".");
      return 2;
    }
    if (words.size() == 2 && COMMANDS.containsKey(words.get(1))) {
      return dispatch(List.of(words.get(1), "--help"), out, err);
    }
    out.printf(
        "Whittle: finite elements and Gaussian random fields.%n%nUsage: whittle COMMAND [OPTIONS]%n%n");
    COMMANDS.forEach(
        (name, command) ->
            out.printf(
                "  %-12s%s%n",
                name,
                CommandSpec.forAnnotatedObject(command.get()).usageMessage().description()[0]));
    out.printf(
        "%nwhittle COMMAND --help lists a command's options; whittle --version prints the version.%n");
    return 0;
  }
}
