package org.whittle.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.whittle.Commands.whittle;
import static org.whittle.Whittle.fieldStatistics;
import static org.whittle.Whittle.functionSpace;
import static org.whittle.Whittle.sampling;
import static org.whittle.Whittle.spde;
import static org.whittle.Whittle.unitIntervalMesh;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.Commands;
import org.whittle.study.Checkpoint;

/** The release's checkpoints resume, and end in the results of the release's unbroken runs. */
class ReleasedCheckpointsTest {
  @TempDir Path out;

  static Stream<Arguments> finished() throws IOException {
    return Release.cases("finished");
  }

  static Stream<Arguments> unfinished() throws IOException {
    return Release.cases("unfinished");
  }

  private void restore(String folder) throws IOException {
    PathUtils.copyDirectory(Release.FOLDER.resolve(folder), out);
  }

  private void assertResumes(String command, String result) throws IOException {
    Commands.Result resumed = whittle(command + " --json --resume --out", out);
    JsonNode released = Release.result(result);
    Release.assertKeepsKeys(resumed.json(), released, "");
    Release.assertKeepsNumbers(resumed.json(), released, "");
    assertThat(resumed.json().get("files")).containsAll(released.get("files"));
    assertThat(resumed.err()).contains("Resuming");
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("finished")
  void aFinishedRunGivesItsResultsAgain(String name, String command) throws IOException {
    restore("finished/" + name);
    assertResumes(command + " --samples 40", "finished/" + name + "/result");
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("finished")
  void aFinishedRunExtends(String name, String command) throws IOException {
    restore("finished/" + name);
    assertResumes(command + " --samples 100", "finished/" + name);
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("unfinished")
  void aKilledRunIsSparedAndContinues(String name, String command) throws IOException {
    restore("unfinished/" + name);
    assertThat(whittle(command + " --out", out).err()).contains("--resume");
    assertResumes(command, "unfinished/" + name);
  }

  @ParameterizedTest
  @ValueSource(strings = {"sinc-strong", "sinc-weak", "thesis-study"})
  void anExperimentGivesItsResultsAgain(String name) throws IOException {
    Files.copy(
        Release.FOLDER.resolve("experiments/" + name + ".whittle"),
        out.resolve("checkpoint.whittle"));
    assertResumes("reproduce " + name + " --quick --samples 2", "experiments/" + name);
  }

  @Test
  void aNewRunReplacesAFinishedOne() throws IOException {
    restore("finished/spde");
    JsonNode result =
        whittle("sample --mesh interval:4 --beta 1 --samples 2 --json --out", out).json();
    assertThat(result.get("dofs").asInt()).isEqualTo(5);
  }

  @Test
  void aScriptsTwoRunsContinue() throws IOException {
    Path file = Files.copy(Release.FOLDER.resolve("files/script.checkpoint"), out.resolve("saved"));
    List<String> released = Files.readAllLines(Release.FOLDER.resolve("files/script.txt"));
    var V = functionSpace(unitIntervalMesh(2), "P", 1);
    try (var checkpoint = Checkpoint.open(file, Map.of("site", "north"))) {
      for (int run = 0; run < 2; run++) {
        var starts = new ArrayList<Long>();
        var sampling =
            sampling(100)
                .withCheckpoint(checkpoint)
                .withProgress((task, done, total) -> starts.add(done));
        assertThat(fieldStatistics(spde(run == 0 ? 0.8 : 1), V, sampling).meanSquareNorm().mean())
            .isCloseTo(Double.parseDouble(released.get(run)), withinPercentage(1e-7));
        assertThat(starts).as("the saved chunk is not drawn again").startsWith(32L);
      }
    }
  }
}
