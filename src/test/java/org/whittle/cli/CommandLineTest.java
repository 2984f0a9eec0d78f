package org.whittle.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.whittle.Commands.whittle;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.Commands;
import org.whittle.Processes;

class CommandLineTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sample --mesh cube:6 --beta 0.9 --degree 2",
        "diffusion --mesh square:12 --nu 0.7 --range 0.5",
        "study --mesh square:2 --levels 0..2 --alpha 1.5 --degree 1"
      })
  void neitherThreadsNorLocaleChangeADigit(String command) {
    Set<JsonNode> results = new HashSet<>();
    Locale original = Locale.getDefault();
    try {
      for (int threads : new int[] {1, 2, 7}) {
        Locale.setDefault(threads == 2 ? Locale.forLanguageTag("tr-TR") : original);
        results.add(
            ((ObjectNode)
                    whittle(
                            command + " --json --samples 150 --threads " + threads + " --out",
                            folder)
                        .json())
                .without(List.of("command", "notices")));
      }
    } finally {
      Locale.setDefault(original);
    }
    assertThat(results).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "sample --beta 0.4; must exceed d/4 = 0.5",
        "sample; No field is given",
        "sample --beta 1 --boundary neumann; singular",
        "sample --beta 1 --nu 1; only one",
        "sample --nu 1; --range and --kappa",
        "sample --beta 1 --sigma 2; Matern",
        "sample --beta NaN; NaN",
        "sample --beta 1 --samples 0; samples = 0",
        "sample --beta 1 --degree 2 --family P --lumped; KMV",
        "sample --beta 1 --method pade; best, clenshaw-lord, sinc",
        "sample --beta 1 --mesh square:x; square:16",
        "sample --beta 1 --mesh missing.msh; missing.msh",
        "sample --beta one; is not a number",
        "sample --beta 1 --samples 1e3; is not a whole number",
        "precision --beta 1 --method sinc; --method has no meaning",
        "study --reference 2000000000; over a million GB",
        "sample --beta 1 --mesh s\ufffd\ufffdd.msh; LC_ALL=C.UTF-8",
        "sample --sampels 3; --samples",
        "sample --beta 1 --threads 0; threads = 0",
        "sample --beta 1 --tolerance 2; tolerance",
        "sample --beta 1 --mesh cube:300; heap",
        "diffusion --beta 1 --source sin(x; --source",
        "diffusion --beta 1 --mesh square:4 --source ln(x-2); NaN",
        "study --levels 3; 1..4",
        "study --levels 1..4 --fit 3..6; fit",
        "study --reference 40; heap",
        "study --lumped --levels 1..2; --lumped",
        "study --alpha 0.5; too rough"
      })
  void badInputGetsStatus2AndNoResult(String command, String message) {
    Commands.Result result = whittle(command + " --json --out", folder);
    assertThat(result.err()).contains(message).doesNotContain("\tat ");
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.out()).isEmpty();
    assertThat(folder.resolve("result.json")).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sample --beta 0.9 --mesh square:300",
        "sample --polynomial 1,2,1 --mesh square:300",
        "covariance --nu 1 --range 100 --mesh cube:16",
        "diffusion --beta 1 --mesh square:250",
        "precision --beta 1 --mesh interval:500000",
        "kl --mesh square:300",
        "krige --data wells.csv --nu 1 --range 0.1 --mesh square:220",
        "mesh cube:70"
      })
  void aJobTooLargeForTheHeapIsRefusedWithItsEstimate(String command) throws IOException {
    Files.writeString(folder.resolve("wells.csv"), "x,y,value\n0.5,0.5,1\n");
    String[] words = ("-Xmx96m " + Main.class.getName() + " " + command).split(" ", -1);
    Commands.Result result = Processes.run(folder, Processes.java(words), Map.of(), "");
    assertThat(result.err()).containsPattern("needs about [0-9.]+ [MG]B, but the Java heap");
    assertThat(result.status()).isEqualTo(2);
  }

  /** Runs a command that ends in --out, in a JVM with a heap of so many megabytes. */
  private JsonNode inHeap(int megabytes, String command) {
    String flags = "--add-modules=jdk.incubator.vector -XX:+UseParallelGC -Xmx" + megabytes + "m ";
    String[] words =
        (flags + Main.class.getName() + " " + command + "tight --threads 2").split(" ", -1);
    return Processes.run(folder, Processes.java(words), Map.of(), "").json();
  }

  @Test
  void aTightHeapKeepsFewerFactorsAndGivesTheSameDigits() {
    String command =
        "sample --mesh square:150 --beta 0.9 --order 6 --samples 64 --keep 0 --json --out ";
    JsonNode tight = inHeap(96, command);
    assertThat(tight.get("notices").toString()).contains("factored again");
    assertThat(tight.get("meanSquareNorm"))
        .isEqualTo(whittle(command.strip(), folder.resolve("roomy")).json().get("meanSquareNorm"));
  }

  @Test
  void aHeapWithNoRoomForAFactorIteratesBesideMultigrid() {
    String command =
        "sample --mesh cube:28 --beta 1.3 --kappa 10 --boundary neumann --samples 2 --keep 0 --json --out ";
    JsonNode tight = inHeap(220, command);
    assertThat(tight.get("solver").asText()).isEqualTo("multigrid");
    assertThat(tight.get("iteratedSolves").asInt()).isEqualTo(tight.get("solves").asInt() - 1);
    JsonNode factored =
        whittle(
                command.replace("--json", "--solver cholesky --json").strip(),
                folder.resolve("roomy"))
            .json();
    assertThat(tight.get("meanSquareNorm").asDouble() / factored.get("meanSquareNorm").asDouble())
        .isBetween(1 - 2e-6, 1 + 2e-6);
  }

  @Test
  void aReportShowsItsCommandAsText() throws IOException {
    whittle("covariance --mesh interval:40 --nu 1 --range x<2?1:3 --json --out", folder).json();
    assertThat(Files.readString(folder.resolve("report.html")))
        .contains("whittle covariance --mesh interval:40", "x&lt;2?1:3");
  }

  @Test
  void anUnusableOutputIsRefusedInPlainWords() throws IOException {
    Path file = Files.writeString(folder.resolve("taken"), "mine");
    assertThat(whittle("sample --beta 1 --out", file).err())
        .contains("cannot be written")
        .doesNotContain("Exception");
    assertThat(whittle("sample --beta 1 --out", "").err()).contains("--out is empty");
    Path first = folder.resolve("first.vtu");
    assertThat(whittle("mesh square:1 --to", first, "--to", folder.resolve("second.jpg")).err())
        .contains("second.jpg", ".png");
    assertThat(first).doesNotExist();
  }

  @Test
  void everyCommandHasHelp() {
    List<String> commands =
        whittle("--help")
            .out()
            .lines()
            .filter(line -> line.startsWith("  "))
            .map(line -> line.strip().split(" ", -1)[0])
            .toList();
    assertThat(commands)
        .contains("study", "sample", "diffusion", "run", "plugins", "mesh")
        .allSatisfy(
            command ->
                assertThat(whittle(command + " --help").out())
                    .contains("Usage: whittle " + command, "--plugin", "--json"));
    assertThat(whittle("smaple").status()).isEqualTo(2);
  }

  @Test
  void meshDescribesAndConverts() {
    Path file = folder.resolve("a cube.vtu");
    whittle("mesh cube:1 --refine 1 --to", file);
    JsonNode mesh = whittle("mesh --json", file).json();
    assertThat(
            Stream.of("tdim", "gdim", "cells", "vertices", "boundaryFacets")
                .map(key -> mesh.get(key).asInt()))
        .containsExactly(3, 3, 48, 27, 48);
    assertThat(mesh.get("tags").get(5).toString())
        .isEqualTo("{\"tag\":6,\"name\":\"top\",\"dim\":2,\"count\":8}");
    assertThat(whittle("mesh cube:1 --to", file).err()).contains("exists");
  }

  @Test
  void aScriptsMistakesNameItsLine() throws IOException {
    Path script = folder.resolve("Trial.java");
    String head =
        "import static org.whittle.Whittle.*;\nclass Trial {\n  public static void main(String[] args) {\n";
    Files.writeString(
        script, head + "System.out.println(String.join(\"|\", args));\nunitSquareMesh(0, 1);\n}}");
    Commands.Result result = whittle("run", script, "--size", "a b");
    assertThat(result.out()).startsWith("--size|a b");
    assertThat(result.err())
        .contains("at least 1 cell", "Trial.java:5")
        .doesNotContain("org.whittle");
    assertThat(result.status()).isEqualTo(2);
    assertThat(whittle("run", script, "@size", "a b").out()).startsWith("@size|a b");
    Files.writeString(script, head + "unitSquareMesh(1);\n}}");
    assertThat(whittle("run", script).err()).contains("does not compile", "Trial.java:4");
  }
}
