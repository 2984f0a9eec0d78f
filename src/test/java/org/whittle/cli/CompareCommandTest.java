package org.whittle.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.whittle.Commands.whittle;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.Commands;

class CompareCommandTest {
  @TempDir Path folder;

  private static JsonNode line(JsonNode json, int degree, int level, String of, String norm) {
    return json.get("errors")
        .valueStream()
        .filter(
            e ->
                e.get("degree").asInt() == degree
                    && e.get("level").asInt() == level
                    && e.get("approximation").asText().equals(of)
                    && e.get("norm").asText().equals(norm))
        .findFirst()
        .orElseThrow();
  }

  @Test
  void theReadmesExamplePrintsWhatTheReadmeShows() throws IOException {
    String readme = Files.readString(Path.of("README.md"));
    Matcher example =
        Pattern.compile("(?s)\\$ \\./whittle (compare .*?)\\n(.*?)```").matcher(readme);
    assertThat(example.find()).isTrue();
    Commands.Result result = whittle(example.group(1).replace("\"", "") + " --out", folder);
    assertThat(result.out().lines().toList())
        .containsSubsequence(example.group(2).lines().filter(line -> !line.equals("...")).toList());
    assertThat(folder.resolve("errors.png")).isNotEmptyFile();
    assertThat(folder.resolve("report.html")).content().contains("LINF");
  }

  @Test
  void aParabolasErrorsHaveClosedForms() {
    JsonNode json =
        whittle(
                "compare --function x^2 --mesh interval:2 --degree 1,2 --levels 1..2 --json --no-plots --out",
                folder)
            .json();
    double h = 0.125;
    Map<List<String>, Double> expected =
        Map.of(
            List.of("interpolant", "L2"), h * h / Math.sqrt(30),
            List.of("interpolant", "H1"), Math.hypot(h / Math.sqrt(3), h * h / Math.sqrt(30)),
            List.of("interpolant", "LINF"), h * h / 4,
            List.of("projection", "L2"), h * h / Math.sqrt(180),
            List.of("projection", "LINF"), h * h / 6);
    expected.forEach(
        (key, error) -> {
          JsonNode line = line(json, 1, 2, key.get(0), key.get(1));
          assertThat(line.get("error").asDouble())
              .as(key.toString())
              .isCloseTo(error, withinPercentage(1e-4));
          assertThat(line.get("rate").asDouble())
              .isCloseTo(line.get("theory").asDouble(), within(0.01));
          assertThat(line(json, 2, 2, key.get(0), key.get(1)).get("rate").isNull()).isTrue();
        });
    assertThat(folder.resolve("errors.png")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--function sin(x | --function",
        "--function x --levels 3..1 | 3..1",
        "--function x --degree 11 | 1 to 10",
        "--function 1/x | cannot be interpolated",
        "--function x --levels 0..40 | level 40"
      })
  void badInputIsNamed(String options, String cause) {
    Commands.Result result = whittle("compare " + options + " --out", folder);
    assertThat(result.status()).isNotZero();
    assertThat(result.err()).contains(cause);
  }

  @Test
  void aStudyInH1LosesOneOrder() {
    JsonNode json =
        whittle(
                "study --alpha 3 --degree 1 --levels 2..5 --reference 9 --samples 64 --norm H1 --json --no-plots --out",
                folder)
            .json();
    assertThat(
            json.get("rates")
                .valueStream()
                .filter(rate -> rate.get("comparison").asText().equals("interpolate")))
        .hasSize(2)
        .allSatisfy(
            rate -> {
              assertThat(rate.get("theory").asDouble()).isEqualTo(1);
              assertThat(rate.get("rate").asDouble()).isCloseTo(1, within(0.06));
            });
    assertThat(
            whittle(
                    "study --alpha 1.25 --levels 1..2 --samples 8 --norm H1 --no-plots --out",
                    folder)
                .err())
        .contains("no gradient");
  }
}
