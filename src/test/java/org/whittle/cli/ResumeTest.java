package org.whittle.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.whittle.Commands.whittle;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.Commands;
import org.whittle.TestMeshes;
import org.whittle.io.MeshFiles;

@Timeout(300)
class ResumeTest {
  private static final String SAMPLE = "sample --mesh interval:200 --beta 1";

  @TempDir Path folder;
  private final List<Process> children = new ArrayList<>();

  @AfterEach
  void endChildren() throws InterruptedException {
    for (Process child : children) {
      child.destroyForcibly().waitFor();
    }
  }

  private Path out() {
    return folder.resolve("out");
  }

  private Path checkpoint() {
    return out().resolve("checkpoint.whittle");
  }

  private static JsonNode numbers(Commands.Result result) {
    return ((ObjectNode) result.json()).without(List.of("command", "out", "notices"));
  }

  private void assertResumesLikeAnUnbrokenRun(String command) {
    Commands.Result resumed = whittle(command + " --json --threads 3 --resume --out", out());
    assertThat(resumed.err()).contains("Resuming").doesNotContain("last digits");
    Path unbroken = folder.resolve("unbroken");
    assertThat(numbers(resumed)).isEqualTo(numbers(whittle(command + " --json --out", unbroken)));
    for (JsonNode file : resumed.json().get("files")) {
      if (file.asText().endsWith(".vtu")) {
        assertThat(out().resolve(file.asText()))
            .hasSameBinaryContentAs(unbroken.resolve(file.asText()));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        SAMPLE,
        "diffusion --mesh square:6 --nu 0.7 --range 0.9 --no-plots",
        "diffusion --mesh square:4 --beta 1 --mlmc 0.002 --no-plots",
        "study --levels 1..3 --alpha 1.5,1.75 --degree 1"
      })
  void moreSamplesExtendAFinishedRun(String command) {
    whittle(command + " --json --samples 70 --out", out()).json();
    assertResumesLikeAnUnbrokenRun(command + " --samples 150");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "sample --mesh interval:200 --beta 2 --samples 70; --beta was 1.0 and is now 2.0",
        "sample --mesh interval:20 --beta 1 --samples 70; --mesh was interval:200 and is now interval:20",
        "diffusion --mesh interval:200 --beta 1 --samples 70; the command was sample",
        SAMPLE + " --samples 70 --seed 5; --seed was 1 and is now 5",
        SAMPLE + " --samples 70 --boundary robin --kappa 2; --boundary was left at its default",
        SAMPLE + " --samples 69; holds 70 samples, more than the 69"
      })
  void anotherRunIsRefusedByNameAndHarmsNothing(String command, String reason) throws IOException {
    whittle(SAMPLE + " --json --samples 70 --out", out()).json();
    var before = OutputFolderTest.contents(out());
    Commands.Result refused = whittle(command + " --resume --out", out());
    assertThat(refused.err()).contains(reason);
    assertThat(refused.status()).isEqualTo(2);
    assertThat(OutputFolderTest.contents(out())).isEqualTo(before);
  }

  @Test
  void aMeshCountsByItsContent() throws IOException {
    Path mesh = folder.resolve("a.vtu");
    Path moved = folder.resolve("b.vtu");
    String command = "sample --beta 1 --samples 40 --resume --json --degree 1 --mesh";
    whittle("mesh square:3 --to", mesh);
    whittle(command.replace(" --degree 1", ""), mesh, "--out", out()).json();
    Files.move(mesh, moved);
    assertThat(whittle(command, moved, "--out", out()).err()).contains("Resuming");
    whittle("mesh square:4 --to", mesh);
    assertThat(whittle(command, mesh, "--out", out()).err())
        .contains("--mesh was a mesh of 18 cells");
  }

  /** The two meshes have the same vertices and cells. */
  @Test
  void curvedCellsCountByTheirMaps() {
    Path mesh = folder.resolve("a.msh");
    String command = "sample --beta 1 --samples 2 --resume --no-plots --json --mesh";
    MeshFiles.write(mesh, TestMeshes.bent("square:1", 2));
    whittle(command, "exact:" + mesh, "--out", out()).json();
    MeshFiles.write(mesh, TestMeshes.bent("square:1", 3));
    assertThat(whittle(command, "exact:" + mesh, "--out", out()).err())
        .contains("--mesh was a mesh of 2 cells");
  }

  @Test
  void dataCountByTheirContent() throws IOException {
    String command =
        "diffusion --mesh square:4 --nu 1 --range 1 --samples 9 --no-plots --json --resume --x x --y y --value k --data";
    Path wells = Files.writeString(folder.resolve("wells.csv"), "x,y,k\n0.5,0.5,1\n");
    whittle(command, wells, "--out", out()).json();
    assertThat(
            whittle(command, Files.copy(wells, folder.resolve("copy.csv")), "--out", out()).err())
        .contains("Resuming");
    Files.writeString(wells, "x,y,k\n0.5,0.5,2\n");
    assertThat(whittle(command, wells, "--out", out()).err()).contains("--data was a file of");
  }

  /** The fixture is from: whittle sample --mesh interval:8 --beta 1 --samples 100 */
  @Test
  void aCheckpointOfFormat1Resumes() throws IOException {
    Files.createDirectories(out());
    try (InputStream fixture = getClass().getResourceAsStream("/checkpoints/format-1.whittle")) {
      Files.copy(fixture, checkpoint());
    }
    String command = "sample --mesh interval:8 --beta 1 --samples 200 --json";
    Commands.Result resumed = whittle(command + " --resume --out", out());
    assertThat(resumed.err()).contains("after 100 samples");
    JsonNode unbroken = whittle(command + " --out", folder.resolve("unbroken")).json();
    // Another kind of processor than the fixture's may round differently.
    for (String key : List.of("meanSquareNorm", "standardError")) {
      assertThat(resumed.json().get(key).asDouble())
          .isCloseTo(unbroken.get(key).asDouble(), withinPercentage(1e-10));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  @DisabledOnOs(OS.WINDOWS)
  void aKilledRunResumes(boolean forcibly) throws Exception {
    Process child = start("true", SAMPLE + " --samples 2000000000 --threads 1");
    while (!Files.exists(checkpoint())) {
      assertThat(child.isAlive()).as(log()).isTrue();
      Thread.sleep(20);
    }
    Commands.Result second = whittle(SAMPLE + " --resume --out", out());
    assertThat(second.err()).contains("in use by another run");
    assertThat(second.status()).isEqualTo(2);

    if (forcibly) {
      child.destroyForcibly();
    } else {
      child.destroy();
    }
    child.waitFor();
    assertThat(log().contains("The progress is saved")).isEqualTo(!forcibly);
    assertThat(out().resolve("result.json")).doesNotExist();
    byte[] saved = Files.readAllBytes(checkpoint());
    assertThat(whittle(SAMPLE + " --out", out()).err()).contains("Add --resume");
    Matcher held =
        Pattern.compile("holds (\\d+) samples")
            .matcher(whittle(SAMPLE + " --samples 1 --resume --out", out()).err());
    assertThat(held.find()).isTrue();
    assertThat(checkpoint()).hasBinaryContent(saved);
    assertResumesLikeAnUnbrokenRun(SAMPLE + " --samples " + (Integer.parseInt(held.group(1)) + 77));
    assertThat(OutputFolderTest.contents(out()).keySet())
        .noneMatch(name -> name.matches(".*(lock|part|new|previous).*"));
  }

  /** A limit on the size of files fails writes as a full disk does, and needs no privilege. */
  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aFullDiskStopsTheRunAndSparesTheCheckpoint() throws Exception {
    whittle(SAMPLE + " --json --samples 70 --out", out()).json();
    byte[] saved = Files.readAllBytes(checkpoint());
    assertThat(start("ulimit -f 4", SAMPLE + " --samples 2000000000 --resume").waitFor())
        .isEqualTo(1);
    assertThat(log()).contains("cannot be saved").doesNotContain("\tat ");
    assertThat(checkpoint()).hasBinaryContent(saved);
    assertThat(out().resolve("result.json")).doesNotExist();
    assertResumesLikeAnUnbrokenRun(SAMPLE + " --samples 300");
  }

  private Process start(String setUp, String command) throws IOException {
    List<String> words =
        new ArrayList<>(
            List.of(
                "sh",
                "-c",
                setUp + "; exec \"$@\"",
                "sh",
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--add-modules=jdk.incubator.vector",
                "-XX:-UsePerfData",
                "-Xmx256m",
                "-cp",
                // Surefire ends it with an empty entry, which would stand for the working folder.
                System.getProperty("java.class.path").replaceFirst(":$", ""),
                Main.class.getName()));
    words.addAll(List.of(command.split(" ", -1)));
    words.addAll(List.of("--out", out().toString()));
    Process child =
        new ProcessBuilder(words)
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("log").toFile())
            .start();
    children.add(child);
    return child;
  }

  private String log() throws IOException {
    return Files.readString(folder.resolve("log"));
  }
}
