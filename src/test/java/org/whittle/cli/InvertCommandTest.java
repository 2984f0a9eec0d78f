package org.whittle.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.whittle.Commands.whittle;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.Commands;
import org.whittle.Reference;

class InvertCommandTest {
  private static final String SITE =
      "invert --mesh square:6 --nu 1 --range 0.6 --boundary neumann --head left=1 --head right=0 ";

  @TempDir Path folder;

  private Commands.Result invert(String heads, String options) throws IOException {
    Path table = Files.writeString(folder.resolve("heads.csv"), "x,y,head\n" + heads);
    return whittle(
        SITE + options + " --json --observations", table, "--out", folder.resolve("out"));
  }

  @Test
  void theMostProbableFieldIsThatOfADenseInversion() throws IOException {
    Path shared = Path.of("../shared/reference");
    assumeTrue(Files.exists(shared.resolve("heads.csv")), "../shared is absent");
    List<Reference.Row> rows =
        Reference.parse(Files.readString(shared.resolve("command-cases.tsv"))).stream()
            .filter(row -> row.text("name").equals("most-probable"))
            .toList();
    JsonNode result =
        whittle(
                rows.get(0).text("arguments").replace("reference/", shared + "/")
                    + " --json --no-plots --out",
                folder)
            .json();
    for (Reference.Row row : rows) {
      assertThat(result.at("/" + row.text("key").replace('.', '/')).asDouble())
          .as(row.text("key"))
          .isCloseTo(row.number("value"), within(row.number("tolerance")));
    }
  }

  @Test
  void chainsAreReportedAndResumed() throws IOException {
    String heads = "0.3,0.4,0.8\n0.6,0.6,0.45\n";
    String options =
        "--observation-noise 0.05 --coefficient nodal --quantity point:0.5,0.5 --exceed 1 --mcmc ";
    Commands.Result brief = invert(heads, options + "80 --no-plots");
    assertThat(brief.json().get("mixed").asBoolean()).isFalse();
    assertThat(brief.err()).contains("The chains have NOT mixed", "--resume");
    Commands.Result longer = invert(heads, options + "4000 --resume");
    JsonNode result = longer.json();
    assertThat(longer.err()).contains("Resuming the chains after 80 steps").doesNotContain("NOT");
    assertThat(result.get("effectiveSamples").asDouble()).isBetween(100.0, 4000.0);
    assertThat(Files.readString(folder.resolve("out/report.html")))
        .contains(
            "Prior mean of T",
            "Posterior mean of T",
            "Observed against fitted",
            "chance above 1",
            "The chains have mixed");
    assertThat(folder.resolve("out/flow.html")).exists();
  }

  /** With a uniform field, the heads before pumping are 1 - x. */
  @Test
  void headsFromBeforePumpingAreFittedWithoutTheWells() throws IOException {
    String heads = "0.4,0.5,0.6\n0.7,0.2,0.3\n";
    String options = "--observation-noise 0.01 --well 0.5,0.5=-1 --no-plots";
    JsonNode before =
        invert(heads, options + " --before-pumping --quantity drawdown:0.4,0.5 --samples 32")
            .json();
    assertThat(before.get("chiSquare").asDouble()).isLessThan(1e-12);
    assertThat(before.get("mean").asDouble()).isGreaterThan(0.1);
    assertThat(invert(heads, options).json().get("chiSquare").asDouble()).isGreaterThan(0.5);
  }

  @Test
  void aHeadAboveEveryBoundaryIsNamed() throws IOException {
    Commands.Result result =
        invert("0.3,0.4,0.8\n0.6,0.6,4.5\n", "--observation-noise 0.2 --no-plots");
    assertThat(result.err())
        .contains("No field that the prior allows fits", "heads.csv, row 3, observed as 4.5");
    assertThat(result.out()).containsPattern("\"fits\" ?: ?false");
    assertThat(result.status()).as("a misfit of over ten times the noise").isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1.5,0.5,0.2 | --observation-noise 0.1                  | heads.csv, row 2: the point (1.5, 0.5) lies outside
          0.5,0.5,0.2 | --observation-noise 0                    | --observation-noise = 0, but it must be positive
          0.5,0.5,0.2 | --seed 1                                 | as in --observation-noise 0.05
          0.5,0.5,    | --observation-noise 0.1                  | there is no row with a value
          0.5,0.5,0.2 | --observation-noise 0.1 --mcmc 100 --qmc | --qmc is for independent samples
          """)
  void mistakesAreRefused(String heads, String options, String message) throws IOException {
    Commands.Result result = invert(heads + "\n", options);
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains(message);
  }
}
