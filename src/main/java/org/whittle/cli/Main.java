package org.whittle.cli;

import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.whittle.plugin.Extension;
import org.whittle.plugin.Registry;
import picocli.CommandLine;

/** Runs one command. The exit status is 0, 2 for bad input, or 1 for a failed computation. */
public final class Main {

  private Main() {}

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
    try {
      return Registry.withPlugins(plugins(words), () -> execute(words, out, err));
    } catch (RuntimeException e) {
      return Failures.report(e, err);
    }
  }

  /** The jars are needed before any option is parsed, since the command may be one of theirs. */
  private static List<Path> plugins(List<String> words) {
    List<Path> jars = new ArrayList<>();
    for (int at = 0; at < words.size() && !words.get(at).equals("--"); at++) {
      if (words.get(at).startsWith("--plugin=")) {
        jars.add(Path.of(words.get(at).substring("--plugin=".length())));
      } else if (words.get(at).equals("--plugin") && at + 1 < words.size()) {
        jars.add(Path.of(words.get(at + 1)));
      }
    }
    return jars;
  }

  private static int execute(List<String> words, PrintStream out, PrintStream err) {
    List<String> names =
        Registry.current().extensions("command").stream().map(Extension::id).toList();
    if (words.isEmpty() || !names.contains(words.get(0))) {
      return overview(words, names, out, err);
    }
    Subcommand command = Registry.current().create("command", words.get(0), Subcommand.class);
    List<String> arguments = words.subList(1, words.size());
    try (Console console = new Console(out, err, words, !command.isTransparent())) {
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
            .setUnmatchedOptionsArePositionalParams(command.isTransparent());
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

  private static int overview(
      List<String> words, List<String> names, PrintStream out, PrintStream err) {
    if (!words.isEmpty() && !List.of("--help", "-h", "help").contains(words.get(0))) {
      err.println(
          "whittle: there is no command \""
              + words.get(0)
              + "\". The commands are: "
              + String.join(", ", names)
              + ".");
      return 2;
    }
    if (words.size() == 2 && names.contains(words.get(1))) {
      return execute(List.of(words.get(1), "--help"), out, err);
    }
    out.printf(
        "Whittle: finite elements and Gaussian random fields.%n%nUsage: whittle COMMAND [OPTIONS]%n%n");
    for (Extension command : Registry.current().extensions("command")) {
      out.printf("  %-12s%s%n", command.id(), command.description());
    }
    out.printf(
        "%nwhittle COMMAND --help lists a command's options; whittle --version prints the version.%n");
    return 0;
  }
}
