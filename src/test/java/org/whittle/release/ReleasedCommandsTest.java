package org.whittle.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.whittle.Commands.whittle;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The release's flags and JSON keys stay, and others may join them. {@link ReleasedCheckpointsTest}
 * holds the keys of the commands that resume.
 */
class ReleasedCommandsTest {
  private static final Pattern OPTION = Pattern.compile("(?m)^ {2,6}((-[-\\w]+, )*--[-\\w]+=?)");

  @TempDir Path out;

  static Stream<Arguments> flags() throws IOException {
    return Release.cases("flags");
  }

  static Stream<Arguments> commands() throws IOException {
    return Release.cases("commands");
  }

  /** A flag that takes a value is listed with its equals sign. */
  @ParameterizedTest(name = "{0}")
  @MethodSource("flags")
  void flagsStay(String command, String flags) {
    List<String> offered =
        OPTION
            .matcher(whittle(command + " --help").out())
            .results()
            .flatMap(option -> Stream.of(option.group(1).split(", ", -1)))
            .toList();
    assertThat(offered).contains(flags.split(" ", -1));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("commands")
  void keysAndFilesStay(String name, String command) throws IOException {
    JsonNode released = Release.result("commands/" + name);
    JsonNode now =
        (released.has("out")
                ? whittle(command + " --json --out", out)
                : whittle(command + " --json"))
            .json();
    Release.assertKeepsKeys(now, released, "");
    for (JsonNode file : released.path("files")) {
      assertThat(out.resolve(file.asText())).isNotEmptyFile();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"methods", "thesis-paths", "lumping"})
  void anExperimentsKeysStay(String name) throws IOException {
    JsonNode now = whittle("reproduce " + name + " --quick --samples 2 --json --out", out).json();
    Release.assertKeepsKeys(now, Release.result("experiments/" + name), "");
  }

  /** Flags such as --solver and --family take these ids. */
  @Test
  void extensionsStay() throws IOException {
    assertThat(extensions(whittle("plugins --json").json()))
        .containsAll(extensions(Release.result("commands/plugins")))
        .contains("solver cholesky");
  }

  private static List<String> extensions(JsonNode listing) {
    return listing
        .get("points")
        .valueStream()
        .flatMap(
            point ->
                point.get("extensions").findValuesAsText("id").stream()
                    .map(id -> point.get("id").asText() + " " + id))
        .toList();
  }
}
