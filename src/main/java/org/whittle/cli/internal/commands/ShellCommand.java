package org.whittle.cli.internal.commands;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import jdk.jshell.tool.JavaShellToolBuilder;
import org.whittle.cli.Console;
import org.whittle.cli.Subcommand;
import org.whittle.cli.internal.script.Imports;
import org.whittle.core.ComputationException;
import org.whittle.core.Parallel;
import org.whittle.linalg.Dense;
import picocli.CommandLine.Command;

@Command(description = "Opens JShell with Whittle's imports in place.")
public final class ShellCommand extends Subcommand {
  @Override
  protected boolean isTransparent() {
    return true;
  }

  @Override
  protected void run(Console console) {
    String classPath =
        Stream.concat(
                Stream.of(System.getProperty("java.class.path")),
                plugins().stream().map(Path::toString))
            .collect(Collectors.joining(File.pathSeparator));
    List<String> arguments =
        new ArrayList<>(
            List.of(
                "--class-path",
                classPath,
                "-R-Djava.awt.headless=true",
                "-R-XX:MaxRAMPercentage=70",
                "-R-Dwhittle.threads=" + Parallel.threads(),
                "-R--class-path=" + classPath));
    if (Dense.isVectorised()) {
      arguments.add("-R--add-modules=jdk.incubator.vector");
    }
    try {
      Path startup = Files.writeString(Files.createTempFile("whittle", ".jsh"), Imports.all());
      startup.toFile().deleteOnExit();
      arguments.addAll(List.of("--startup", startup.toString()));
      int status = JavaShellToolBuilder.builder().start(arguments.toArray(String[]::new));
      if (status != 0) {
        throw new IOException("its exit status was " + status);
      }
    } catch (Exception e) {
      throw new ComputationException("JShell failed: " + e.getMessage(), e);
    }
  }
}
