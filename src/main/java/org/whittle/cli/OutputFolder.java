package org.whittle.cli;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.whittle.core.InvalidInputException;
import org.whittle.io.AtomicFiles;
import org.whittle.plugin.Registry;

/**
 * A run's folder. Its result.json is written last, so a folder without one holds no finished run.
 */
final class OutputFolder {
  private static final String RESULT = "result.json";

  private final Path path;

  OutputFolder(Path path) {
    this.path = path;
    try {
      Files.createDirectories(path);
    } catch (IOException e) {
      throw new InvalidInputException(
          "--out: the folder " + path + " cannot be made (" + e + "). Choose another.", e);
    }
  }

  /** Lets the writer put files into the folder that it is given, under any names. */
  void write(Consumer<Path> writer) {
    writer.accept(path);
  }

  void finish(Console console) {
    console.put("version", Registry.current().version());
    console.put("command", console.command());
    console.put("out", path.toString());
    console.line("files", path);
    AtomicFiles.write(
        path.resolve(RESULT),
        out -> out.write((console.json() + "\n").getBytes(StandardCharsets.UTF_8)));
  }

  Path resolve(String name) {
    return path.resolve(name);
  }
}
