package org.whittle.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.whittle.Commands.whittle;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.Commands;
import org.whittle.cli.internal.output.OutputFolder;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.io.AtomicFiles;

class OutputFolderTest {
  @TempDir Path folder;

  /** Every file's content and every folder, by name. */
  static Map<String, String> contents(Path root) throws IOException {
    Map<String, String> contents = new TreeMap<>();
    try (Stream<Path> all = Files.walk(root)) {
      for (Path path : all.toList()) {
        contents.put(
            root.relativize(path).toString(),
            Files.isDirectory(path) ? "" : Files.readString(path, StandardCharsets.ISO_8859_1));
      }
    }
    return contents;
  }

  private static void run(Path out, String command, Consumer<OutputFolder> body) {
    PrintStream quiet =
        new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8);
    OutputFolder.use(out, true, new Console(quiet, quiet, List.of(command), true), body);
  }

  private static Consumer<OutputFolder> writing(String text, String... names) {
    return out ->
        out.write(
            path -> {
              for (String name : names) {
                AtomicFiles.write(
                    path.resolve(name), file -> file.write(text.getBytes(StandardCharsets.UTF_8)));
              }
            });
  }

  @Test
  void aRerunReplacesItsOwnFilesAndRemovesOnlyItsStaleOnes() throws IOException {
    Files.writeString(folder.resolve("notes.txt"), "mine");
    run(folder, "kl", writing("other", "modes.csv"));
    run(folder, "sample", writing("old", "a.csv", "plots/b.svg"));
    run(folder, "sample", writing("new", "a.csv"));
    assertThat(contents(folder))
        .containsEntry("notes.txt", "mine")
        .containsEntry("modes.csv", "other")
        .containsEntry("a.csv", "new")
        .doesNotContainKey("plots/b.svg");
  }

  @ParameterizedTest
  @ValueSource(strings = {"result.json", "a.csv", "z.html", "plots"})
  void aFileThatIsNotWhittlesStopsTheWholeCommit(String name) throws IOException {
    run(folder, "sample", writing("old", "a.csv", "b.csv"));
    Files.writeString(folder.resolve(name), "own");
    var before = contents(folder);
    assertThatThrownBy(
            () -> run(folder, "sample", writing("new", "a.csv", "b.csv", "plots/c.svg", "z.html")))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll(name, "would overwrite");
    assertThat(contents(folder)).isEqualTo(before);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sample --mesh square:4 --beta 1",
        "diffusion --mesh square:4 --beta 1",
        "study --levels 1..3 --alpha 1.5 --degree 1"
      })
  void eachFileOfACommandIsCheckedBeforeTheComputation(String command) throws IOException {
    String line = command + " --samples 4 --json --out";
    List<String> names = new ArrayList<>(List.of("result.json", "checkpoint.whittle"));
    whittle(line, folder.resolve("first"))
        .json()
        .get("files")
        .forEach(name -> names.add(name.asText()));
    for (String name : names) {
      Path out = Files.createTempDirectory(folder, "out");
      Files.createDirectories(out.resolve(name).getParent());
      Files.writeString(out.resolve(name), "own");
      var before = contents(out);
      Commands.Result refused = whittle(line, out);
      assertThat(refused.status()).as(name).isEqualTo(2);
      assertThat(refused.err()).as("no progress is shown").contains(name).hasLineCount(1);
      assertThat(contents(out)).isEqualTo(before);
    }
  }

  @Test
  void badInputHarmsNothingAndLeavesNothing() throws IOException {
    String good = "diffusion --mesh square:4 --beta 1 --samples 4";
    whittle(good + " --json --out", folder).json();
    var before = contents(folder);
    for (Path out : List.of(folder, folder.resolve("a/b"))) {
      assertThat(whittle(good + " --source ln(x-2) --out", out).status()).isEqualTo(2);
      assertThat(contents(folder)).isEqualTo(before);
    }
  }

  @Test
  void afterAFailureNoResultPassesForItsOwn() {
    run(folder, "sample", writing("old", "a.csv"));
    Consumer<OutputFolder> failing =
        out -> {
          throw new ComputationException("It overflowed.");
        };
    assertThatThrownBy(() -> run(folder, "sample", writing("new", "a.csv").andThen(failing)))
        .hasMessage("It overflowed.");
    assertThat(folder.resolve("result.json")).doesNotExist();
    assertThat(folder.resolve(".whittle/previous/result.json")).exists();
    assertThat(folder.resolve("a.csv")).hasContent("old");
  }

  @Test
  void theResultRecordsHowItWasMade() {
    var result =
        whittle(
            "sample --mesh square:4 --nu 1 --range 2 --seed 9 --samples 3 --json --out", folder);
    assertThat(folder.resolve("result.json")).hasContent(result.out());
    assertThat(result.json().get("version").asText()).matches("\\d+\\.\\d+\\.\\d+.*");
    assertThat(result.json().get("seed").asInt()).isEqualTo(9);
    assertThat(result.json().get("parameters").toString())
        .contains("\"mesh\":\"square:4\"", "\"range\":\"2\"", "\"degree\":1");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sample --mesh square:4 --beta 1 --samples 2",
        "diffusion --mesh square:4 --beta 1 --samples 2",
        "study --levels 1..3 --alpha 1.5 --degree 1 --samples 2",
        "kl --mesh square:4",
        "covariance --mesh square:4 --beta 1",
        "krige --mesh square:4 --nu 1 --range 1 --data DATA"
      })
  void commandsSpareUnfinishedRunsAndLeaveNoPlotsIfToldSo(String command) throws IOException {
    Path data = Files.writeString(folder.resolve("data.csv"), "x,y,value\n0.2,0.3,1\n0.7,0.6,2\n");
    Path out = folder.resolve("out");
    Object[] words =
        Stream.of(command.split(" "))
            .map(word -> word.equals("DATA") ? data : word)
            .skip(1)
            .toArray();
    Supplier<Commands.Result> run =
        () ->
            whittle(
                command.split(" ", -1)[0],
                Stream.concat(Stream.of(words), Stream.of("--no-plots", "--json", "--out", out))
                    .toArray());
    run(out, "other", writing("old", "report.html", "map.png", "other.csv"));
    Files.writeString(out.resolve("checkpoint.whittle"), "unfinished");
    var before = contents(out);
    Commands.Result refused = run.get();
    assertThat(refused.status()).isEqualTo(2);
    assertThat(refused.err()).contains("unfinished work");
    assertThat(contents(out)).isEqualTo(before);

    Files.delete(out.resolve("checkpoint.whittle"));
    Commands.Result result = run.get();
    assertThat(result.json().get("files")).isNotEmpty();
    assertThat(result.err()).contains("other.csv (other)");
    assertThat(contents(out).keySet())
        .contains("other.csv")
        .noneMatch(name -> name.endsWith(".png") || name.endsWith(".html"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"mesh square:2 --json", "mesh square:2", "--version", "kl --help"})
  void aFailedWriteToStandardOutputGivesStatus1(String line) {
    PrintStream closed =
        new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8);
    closed.close();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    assertThat(
            Main.run(closed, new PrintStream(err, true, StandardCharsets.UTF_8), line.split(" ")))
        .isEqualTo(1);
    assertThat(err.toString(StandardCharsets.UTF_8)).contains("standard output");
  }

  @Test
  void pointsOutsideTheMeshAreCounted() throws IOException {
    Path data = Files.writeString(folder.resolve("d.csv"), "x,y,value\n2,0,1\n0.5,0.5,2\n0,3,1\n");
    String options = " --mesh square:4 --nu 1 --range 1 --out";
    Path out = folder.resolve("out");
    assertThat(whittle("krige --boundary neumann" + options, out, "--data", data).err())
        .contains("2 of the 3 points", "row 2:", "row 4:");
    assertThat(whittle("covariance --to 2,0 --to 0,3" + options, out).err())
        .contains("2 of the 2 points", "(2, 0)", "(0, 3)");
    assertThat(whittle("diffusion --quantity point:2,0 --quantity point:0,3" + options, out).err())
        .contains("2 of the 2 points", "point:2,0", "point:0,3");
  }
}
