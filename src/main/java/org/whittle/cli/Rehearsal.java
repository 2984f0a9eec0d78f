package org.whittle.cli;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Runs small jobs in a scratch folder, so that the launcher can archive the classes that they load.
 */
final class Rehearsal {
  private Rehearsal() {}

  public static void main(String[] args) {
    PrintStream quiet =
        new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8);
    int job = 0;
    for (String command :
        List.of(
            "sample --mesh square:48 --nu 0.5 --range 0.3 --samples 64 --json",
            "sample --mesh cube:10 --nu 0.25 --kappa 20 --boundary neumann --samples 8",
            "diffusion --mesh square:16 --beta 0.75 --samples 64",
            "diffusion --mesh square:16 --nu 0.5 --range 0.3 --coefficient nodal --samples 8",
            "study --alpha 1.5 --levels 1..3 --samples 8")) {
      List<String> words = new ArrayList<>(List.of(command.split(" ", -1)));
      words.addAll(List.of("--out", Path.of(args[0], "job" + job++).toString()));
      Main.run(quiet, quiet, words.toArray(String[]::new));
    }
    Main.run(quiet, quiet, "run", args[1]);
  }
}
