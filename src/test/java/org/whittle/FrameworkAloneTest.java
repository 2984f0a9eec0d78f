package org.whittle;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FrameworkAloneTest {
  @Test
  void theFrameworkRunsWithoutTheSpdeClasses(@TempDir Path folder) throws Exception {
    Path classes =
        Path.of(Whittle.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    Path copy = folder.resolve("classes");
    try (Stream<Path> files = Files.walk(classes)) {
      for (Path file : files.toList()) {
        String name = classes.relativize(file).toString().replace(File.separatorChar, '/');
        if (!name.matches("org/whittle/(rational|field|study|inverse|cli/internal/spde)(/.*)?")) {
          Files.copy(file, copy.resolve(name));
        }
      }
    }
    Files.writeString(
        folder.resolve("Alone.java"),
        """
    import static org.whittle.Whittle.*;
    public class Alone {
      public static void main(String[] args) {
        var V = functionSpace(unitIntervalMesh(4), "P", 2);
        var v = testFunction(V);
        var u = solve(inner(grad(trialFunction(V)), grad(v)).times(dx), v.times(dx),
            dirichletBC(V, 0.0, onBoundary()));
        var f = expression(V.mesh(), "x^2");
        System.out.println((float) u.at(0.5) + " " + (float) project(f, V).at(0.3) + " "
            + (float) interpolate(f, V).at(0.3) + " "
            + Alone.class.getResource("/org/whittle/field/Matern.class"));
      }
    }
    """);
    String path =
        Stream.concat(
                Stream.of(copy.toString()),
                Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                    .filter(entry -> entry.endsWith(".jar")))
            .collect(Collectors.joining(File.pathSeparator));
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                path,
                "org.whittle.cli.Main",
                "run",
                folder.resolve("Alone.java").toString())
            .redirectErrorStream(true)
            .start();
    assertThat(new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
        .contains("0.125 0.09 0.09 null");
    assertThat(process.waitFor()).isZero();
  }
}
