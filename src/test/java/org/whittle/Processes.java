package org.whittle;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs other programs. */
public final class Processes {
  /** Debian's Python, which sees its packages. */
  public static final String PYTHON = "/usr/bin/python3";

  private Processes() {}

  /** The command that starts a JVM like this one, without the vector module. */
  public static List<String> java(String... arguments) {
    return Stream.concat(
            Stream.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path")),
            Stream.of(arguments))
        .toList();
  }

  public static Commands.Result run(
      Path folder, List<String> command, Map<String, String> environment, String input) {
    try {
      Path out = Files.createTempFile(folder, "out", ".txt");
      Path err = Files.createTempFile(folder, "err", ".txt");
      Path in = Files.writeString(Files.createTempFile(folder, "in", ".txt"), input);
      ProcessBuilder builder =
          new ProcessBuilder(command)
              .directory(folder.toFile())
              .redirectInput(in.toFile())
              .redirectOutput(out.toFile())
              .redirectError(err.toFile());
      builder.environment().putAll(environment);
      return new Commands.Result(
          builder.start().waitFor(), Files.readString(out), Files.readString(err));
    } catch (IOException | InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  /** Skips the test unless Python has these modules. */
  public static void assumePython(Path folder, String modules) {
    assumeTrue(
        Files.isExecutable(Path.of(PYTHON))
            && run(folder, List.of(PYTHON, "-c", "import " + modules), Map.of(), "").status() == 0,
        "Python lacks " + modules);
  }
}
