package org.whittle.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Commands.whittle;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.Commands;

class DiffusionCommandTest {
  @TempDir Path folder;

  /** With a constant conductivity of 3, u = 1 - x and the flow is 3. */
  @ParameterizedTest
  @ValueSource(strings = {"--head left=1", "--flux left=3"})
  void headsAndFluxesGiveTheLinearSolution(String left) {
    JsonNode quantities =
        whittle(
                "diffusion --mesh square:6 --nu 1 --range 1 --sigma 1e-9 --mean ln(3) --samples 4 "
                    + left
                    + " --head right=0 --quantity flux:right --quantity point:0.3,0.4"
                    + " --quantity integral --no-plots --json --out",
                folder)
            .json()
            .get("quantities");
    assertThat(quantities.findValues("mean").stream().mapToDouble(JsonNode::asDouble).toArray())
        .containsExactly(new double[] {-3, 0.7, 0.5}, within(1e-7));
  }

  @Test
  void aMultilevelRunReportsItsLevels() {
    JsonNode result =
        whittle("diffusion --mesh interval:4 --beta 0.75 --mlmc 0.001 --json --out", folder).json();
    double sum = 0;
    for (JsonNode level : result.get("levels")) {
      sum += level.get("mean").asDouble();
    }
    assertThat(result.get("mean").asDouble()).isCloseTo(sum, within(1e-14));
    assertThat(result.get("rmse").asDouble()).isLessThanOrEqualTo(0.001);
    for (String file :
        List.of("mean.png", "sd.png", "histogram.png", "levels.png", "report.html")) {
      assertThat(folder.resolve(file)).isNotEmptyFile();
    }
  }

  @Test
  void aMissedToleranceIsAFailure() {
    Commands.Result result =
        whittle(
            "diffusion --mesh interval:2 --beta 0.5 --mlmc 1e-5 --max-level 2 --no-plots --out",
            folder);
    assertThat(result.status()).isEqualTo(1);
    assertThat(result.err()).contains("NOT reached");
  }
}
