package org.whittle.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.Arguments;

/** What commit 7624f4c wrote, through the script {@code record} in {@link #FOLDER}. */
final class Release {
  static final Path FOLDER = Path.of("src/test/resources/release");

  /** These say how a result was reached, which a later version may improve. */
  private static final Set<String> EFFORT = Set.of("rationalError", "iteratedSolves", "cost");

  private Release() {}

  /** The first word of each line, and the rest with its files found from the working folder. */
  static Stream<Arguments> cases(String list) throws IOException {
    return Files.readAllLines(FOLDER.resolve(list + ".txt")).stream()
        .map(line -> line.replaceAll(" (?=(files|input)/)", " src/test/resources/release/"))
        .map(line -> Arguments.of((Object[]) line.split(" ", 2)));
  }

  static JsonNode result(String name) throws IOException {
    return new ObjectMapper().readTree(FOLDER.resolve(name + ".json").toFile());
  }

  /** Every key of the release is still there, with a value of the same type. */
  static void assertKeepsKeys(JsonNode now, JsonNode released, String path) {
    if (!released.isNull()) {
      assertThat(now.getNodeType()).as(path).isEqualTo(released.getNodeType());
    }
    assertThat(now.isMissingNode()).as(path + " is missing").isFalse();
    for (Map.Entry<String, JsonNode> entry : released.properties()) {
      assertKeepsKeys(now.path(entry.getKey()), entry.getValue(), path + "/" + entry.getKey());
    }
    if (released.isArray() && !released.isEmpty() && !path.equals("/notices")) {
      assertKeepsKeys(now.path(0), released.get(0), path + "/0");
    }
  }

  /** Every number is the release's, but for the rounding of another kind of processor. */
  static void assertKeepsNumbers(JsonNode now, JsonNode released, String path) {
    if (released.isNumber()) {
      double expected = released.asDouble();
      assertThat(now.asDouble(Double.NaN))
          .as(path)
          .isCloseTo(expected, within(1e-9 * Math.abs(expected) + 1e-14));
    }
    for (Map.Entry<String, JsonNode> entry : released.properties()) {
      if (!EFFORT.contains(entry.getKey())) {
        assertKeepsNumbers(now.path(entry.getKey()), entry.getValue(), path + "/" + entry.getKey());
      }
    }
    for (int i = 0; released.isArray() && i < released.size(); i++) {
      assertKeepsNumbers(now.path(i), released.get(i), path + "/" + i);
    }
  }
}
