package org.whittle.cli;

import static org.assertj.core.api.Assertions.*;
import static org.whittle.Commands.whittle;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.Commands;
import org.whittle.io.Raster;
import org.whittle.io.Table;

class AquiferCommandTest {
  @TempDir Path folder;

  /**
   * A strip of 200 by 100 m in map coordinates, with a river that crosses it and runs on outside.
   */
  @Test
  void anOutlineWithARiverRunsOnce() throws IOException {
    Path site =
        Files.writeString(
            folder.resolve("site.csv"),
            "x,y,side\n181000,330000,\n181200,330000,east\n181200,330100,\n181000,330100,west\n");
    Path river =
        Files.writeString(
            folder.resolve("river.wkt"),
            "LINESTRING (181100 329000, 181100 330040, 181100 331000)");
    Path out = folder.resolve("out");
    JsonNode result =
        whittle(
                "diffusion --sigma 0 --mean ln(100) --cell 13 --head west=0 --head east=0 --leak river=3,5 --porosity 0.3"
                    + " --quantity flux:river --quantity travel:181090,330033 --exceed 500 --raster 10 --no-plots --json --outline",
                site,
                "--line",
                "river=" + river,
                "--out",
                out)
            .json();
    // Each bank conducts 1 for each metre of river, which so stands at 3.
    assertThat(result.get("mean").asDouble()).isCloseTo(600, within(1e-6));
    assertThat(
            List.of(result.get("samples"), result.get("standardError"), result.get("exceedance")))
        .extracting(JsonNode::asDouble)
        .containsExactly(1.0, 0.0, 1.0);
    assertThat(result.at("/quantities/1/mean").asDouble()).isCloseTo(90 * 0.3 / 3, within(1e-6));
    assertThat(result.get("budget").findValuesAsText("term"))
        .containsExactly("head on west", "head on east", "leak on river");
    assertThat(result.at("/budget/0/mean").asDouble()).isCloseTo(-300, within(1e-6));
    assertThat(Raster.read(out.resolve("mean.tif")).at(181055, 330055))
        .isCloseTo(1.65, within(1e-6));
  }

  @Test
  void aPumpingTestResumesToTheSameDigits() throws IOException {
    Path wells = Files.writeString(folder.resolve("wells.csv"), "name,x,y,rate\nP1,0.53,0.47,-2\n");
    String command =
        "diffusion --mesh square:6 --beta 1 --head left=0 --leak right=2,1 --storage 1 --times 0.01,0.1 --quantity drawdown:0.2,0.6@0.04"
            + " --quantity travel:0.7,0.5 --qmc --no-plots --json --wells";
    Path out = folder.resolve("parts");
    whittle(command, wells, "--samples", 32, "--out", out).json();
    JsonNode resumed =
        whittle(command, wells, "--samples", 64, "--exceed", 0.1, "--resume", "--out", out).json();
    JsonNode whole =
        whittle(command, wells, "--samples", 64, "--exceed", 0.1, "--out", folder.resolve("whole"))
            .json();
    assertThat(resumed.get("quantities")).isEqualTo(whole.get("quantities"));
    assertThat(resumed.get("imbalance").asDouble()).isLessThan(1e-12);
    assertThat(resumed.get("budget").findValuesAsText("term")).contains("well P1", "storage");
    double[] values =
        Table.read(out.resolve("quantities.csv")).numbers("drawdown at (0.2, 0.6) at time 0.04");
    assertThat(Arrays.stream(values).average().orElseThrow())
        .isCloseTo(resumed.get("mean").asDouble(), within(1e-14));
    assertThat(Table.read(out.resolve("drawdown.csv")).numbers("time"))
        .containsExactly(0.01, 0.04, 0.1);
    assertThat(Files.readString(out.resolve("solution.pvd"))).contains("timestep=\"0.04\"");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --well 1.5,0.5=-1 | The well at (1.5, 0.5): the point (1.5, 0.5) lies outside the mesh, 0.5 from
          --well 0.5=-1 | needs 2 coordinates
          --well 0.5,0.5 | needs a point and a rate
          --leak left=1 | a conductance and a stage
          --leak left=y-0.5,0 | is negative
          --leak left=0,1 | only up to a constant
          --leak left=1,1 --head left=0 | covers facets that have a head
          --quantity point:0.5,0.5@1 | Add --storage
          --storage 1 | needs a time after 0
          --storage x-0.5 --times 1 | must be above 0 everywhere
          --quantity drawdown:0.5,0.5 | there is no well
          --outline site.csv | Give only one of them
          --cell 1 | Add --outline
          """)
  void mistakesAreExplained(String options, String message) {
    Commands.Result result =
        whittle("diffusion --mesh square:2 --sigma 0 " + options + " --out", folder);
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains(message);
  }
}
