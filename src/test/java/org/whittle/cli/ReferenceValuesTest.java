package org.whittle.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.whittle.Commands.whittle;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.whittle.Reference;

/**
 * The commands against the reference tables. Monte Carlo results must lie within 4.5 standard
 * errors.
 */
class ReferenceValuesTest {
  @TempDir Path folder;

  @Test
  void theMainJobMatchesTheIntervalStudy() throws IOException {
    JsonNode result = whittle("study --json --out", folder).json();
    Map<String, JsonNode> errors = new HashMap<>();
    List<String> keys = List.of("alpha", "degree", "quantity", "comparison", "level");
    result
        .get("errors")
        .forEach(
            row ->
                errors.put(
                    keys.stream().map(key -> row.get(key).asText()).toList().toString(), row));
    assertThat(errors).hasSize(3 * 2 * 2 * 3 * 10);
    for (Reference.Row row : Reference.table("interval-study")) {
      JsonNode ours = errors.get(keys.stream().map(row::text).toList().toString());
      // The table's solution rows are themselves estimates, from ten times our samples.
      double standardError =
          ours.get("standardError").asDouble()
              * (row.text("quantity").equals("field") ? 1 : Math.sqrt(1.1));
      double rounding = row.text("quantity").equals("field") ? 0 : 0.005 * row.number("error");
      assertThat(ours.get("error").asDouble())
          .as(row.toString())
          .isCloseTo(row.number("error"), within(4.5 * standardError + rounding));
    }
    assertThat(result.get("rates"))
        .hasSize(36)
        .allMatch(rate -> rate.get("low").asDouble() < rate.get("rate").asDouble());
    assertThat(Files.readString(folder.resolve("report.html")))
        .contains("whittle study --json --out", "data:image/png;base64");
  }

  @Test
  void sampleMatchesTheMeanSquareNorms() {
    for (Reference.Row row : Reference.table("mean-square")) {
      JsonNode result =
          whittle(
                  "sample --json --samples 4000 --out",
                  folder,
                  "--mesh",
                  row.text("mesh"),
                  "--kappa",
                  row.text("kappa"),
                  "--beta",
                  row.text("beta"),
                  "--boundary",
                  row.text("boundary"))
              .json();
      double standardError = row.number("standard_deviation") / Math.sqrt(4000);
      assertThat(result.get("meanSquareNorm").asDouble())
          .isCloseTo(row.number("mean_square_norm"), within(4.5 * standardError));
      assertThat(result.get("standardError").asDouble())
          .isCloseTo(standardError, withinPercentage(15));
      assertThat(result.get("rationalError").asDouble()).isLessThanOrEqualTo(1e-6);
      assertThat(result.get("dofs").asInt()).isEqualTo(33 * 33);
    }
  }

  @Test
  void diffusionMatchesTheLogNormalMeans() {
    for (Reference.Row row : Reference.table("log-normal")) {
      JsonNode result =
          whittle(
                  "diffusion --json --nu 0.5 --kappa 10 --boundary neumann --samples 6000 --out",
                  folder,
                  "--mesh",
                  row.text("mesh"),
                  "--coefficient",
                  row.text("coefficient"))
              .json();
      double standardError =
          Math.hypot(row.number("standard_error"), result.get("standardError").asDouble());
      assertThat(result.get("mean").asDouble())
          .isCloseTo(row.number("mean_integral"), within(4.5 * standardError));
    }
  }
}
