package org.whittle.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.whittle.Commands.whittle;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.Commands;
import org.whittle.Reference;
import org.whittle.io.Raster;
import org.whittle.io.Table;

class KrigeCommandTest {
  private static final Path POINTS = Path.of("../shared/points");
  private static final String LINE = "x,value\n0.1,1\n0.5,2\n0.9,0\n";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void meuseMatchesDenseKriging(boolean outlined) throws IOException {
    List<Reference.Row> expected = Reference.table("kriging-meuse");
    Path at =
        file(
            "at.csv",
            expected.stream()
                .map(row -> row.text("x") + "," + row.text("y") + "\n")
                .collect(Collectors.joining("", "x,y\n", "")));
    JsonNode found =
        krige(
                "--value zinc --log --nu 1 --range 1500 --noise 0.3 --mean 6 --at "
                    + at
                    + (outlined ? " --outline " + shared("meuse_area.csv") : ""),
                shared("meuse.csv"))
            .json()
            .get("predictions");
    assertThat(found).hasSameSizeAs(expected);
    for (int i = 0; i < expected.size(); i++) {
      assertThat(found.get(i).get("mean").asDouble())
          .isCloseTo(expected.get(i).number("mean"), within(0.03));
      assertThat(found.get(i).get("sd").asDouble())
          .isCloseTo(expected.get(i).number("sd"), withinPercentage(5));
    }
  }

  @Test
  void meusesEstimatesMatchTheDenseFit() {
    assertFits(krige("--value zinc --log --nu 1 --estimate", shared("meuse.csv")).json(), 0);
  }

  /** Dense kriging with the fitted parameters errs by 6.415, and covers 95 of the 100 values. */
  @Test
  void jurasEstimatesMatchTheDenseFitAndPredictAsWell() {
    JsonNode result =
        krige(
                "--x Xloc --y Yloc --value Ni --nu 1 --estimate --at "
                    + shared("jura_validation.csv"),
                shared("jura_prediction.csv"))
            .json();
    assertFits(result, 1);
    assertThat(result.at("/validation/rootMeanSquareError").asDouble())
        .isCloseTo(6.415, within(0.02));
    assertThat(result.at("/validation/coverage").asDouble()).isCloseTo(0.95, within(0.011));
  }

  @Test
  void aRowWithNoValueIsSkippedAndCounted() throws IOException {
    Commands.Result result =
        krige(
            "--nu 0.5 --range 1 --samples 2 --at " + file("at.csv", "x\n0.3\n"),
            file("wells.csv", LINE + "0.3,\n0.4,NA\n"));
    assertThat(result.err()).contains("skipped 2 rows");
    assertThat(result.json().get("measurements").asInt()).isEqualTo(3);
    // Midway between two values of an Ornstein-Uhlenbeck process, with kappa 2.
    assertThat(result.json().at("/predictions/0/mean").asDouble())
        .isCloseTo(1.5 / Math.cosh(0.4), within(1e-3));
    assertThat(result.json().at("/predictions/0/sd").asDouble())
        .isCloseTo(Math.sqrt(Math.tanh(0.4)), within(1e-3));
    assertThat(Files.readString(folder.resolve("out/report.html")))
        .contains("The predictions:", "(0.3)", "1.387", "0.616");
    assertThat(Table.read(folder.resolve("out/samples.csv")).columns())
        .containsExactly("x", "sample_0", "sample_1");
    assertThat(
            List.of(
                "mean.png",
                "sd.png",
                "sample.png",
                "report.html",
                "kriging.vtu",
                "predictions.csv"))
        .allSatisfy(name -> assertThat(folder.resolve("out").resolve(name)).isNotEmptyFile());
  }

  @Test
  void aCoordinateThatTheMeshLacksIsMentioned() throws IOException {
    Path data = file("data.csv", "x,y,value\n0.25,0.5,1\n0.75,0.1,2\n");
    assertThat(krige("--nu 1 --range 1 --mesh interval:8", data).err())
        .contains("the column y is ignored");
  }

  @Test
  void pureNoiseHasNoIdentifiedRange() throws IOException {
    Random random = new Random(1);
    Path data =
        file(
            "noise.csv",
            IntStream.range(0, 100)
                .mapToObj(i -> random.nextDouble() + "," + random.nextGaussian() + "\n")
                .collect(Collectors.joining("", "x,value\n", "")));
    JsonNode result = krige("--estimate", data).json();
    assertThat(result.get("status").asText()).isEqualTo("range not identified");
    assertThat(result.get("parameters")).hasSize(5).allMatch(JsonNode::isNumber);
    assertThat(result.at("/parameters/noise").asDouble()).isCloseTo(1, within(0.3));
    assertThat(result.get("logLikelihood").isNumber()).isTrue();
  }

  @Test
  void diffusionFollowsTheMeasurements() throws IOException {
    // With T near ln 4 everywhere, u = x (1 - x) / 8, whose integral is 1/48.
    JsonNode result =
        whittle(
                "diffusion --mesh interval:64 --nu 1.5 --range 20 --log --samples 32 --json --data",
                file("k.csv", "x,value\n0,4\n0.3,4\n0.7,4\n1,4\n"),
                "--out",
                folder.resolve("out"))
            .json();
    assertThat(result.get("mean").asDouble()).isCloseTo(1.0 / 48, withinPercentage(0.5));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "--nu 1 --range 1; 0.5,3; row 3 and",
        "--nu 1 --range 1; 0.5,3; row 5 give the values 2 and 3",
        "--nu 1 --range 1 --mesh interval:8 --boundary neumann; 1.5,3; row 5: the point (1.5) lies outside",
        "--nu 1 --range 1; ,3; row 5",
        "--nu 1 --range 1; 0.2,high; high",
        "--nu 1 --range 1 --log; ; row 4: the value 0 has no logarithm",
        "--nu 1 --range 1 --value k; ; value",
        "--nu 1 --range 1 --noise -1; ; --noise",
        "--nu 1,2 --range 1; ; one field",
        "--nu 1; ; --range",
        "--nu 1 --range 1 --y X; ; named twice",
        "--range 1; ; No field is given",
        "--beta 1; ; --beta",
        "--covariance gaussian; ; --covariance",
        "--nu 1 --range 1 --degree 2; ; --mesh",
        "--nu 1 --range 1 --mesh interval:8 --family DG --boundary robin; ; continuous",
        "--nu 1 --range 1 --trend x --trend 2*x+1; ; collinear",
        "--nu 1 --range 1 --trend depth; ; names depth",
        "--nu 1 --range 1 --scales 2; ; for each scale",
        "--nu 1 --range 1 --raster 0.1; ; region of the plane",
        "--nu 1 --range 1 --lonlat; ; no longitude and latitude",
        "--estimate --estimate-anisotropy; ; 2D only",
        "--estimate --mean x; ; --fix mean",
        "--nu 1 --range 1 --outline site.csv; ; 2 coordinates",
        "--nu 1 --range 1 --anisotropy 2,0; ; for 2D",
        "--nu 1 --range 1 --at missing.csv; ; missing.csv",
        "--nu 1 --range 1 --fix range; ; --estimate",
        "--estimate --fix range; ; --range",
        "--estimate --range 1+x; ; must be a number",
        "--estimate; ; takes more than 3 measurements"
      })
  void badInputIsRefusedWithTheReason(String options, @Nullable String row, String reason)
      throws IOException {
    Commands.Result result = krige(options, file("wells.csv", LINE + (row == null ? "" : row)));
    assertThat(result.err()).contains(reason);
    assertThat(result.status()).isEqualTo(2);
  }

  static Stream<List<Reference.Row>> references() {
    return Reference.table("kriging-commands").stream()
        .collect(Collectors.groupingBy(row -> row.text("name")))
        .values()
        .stream();
  }

  @ParameterizedTest
  @MethodSource("references")
  void trendsAndScoresMatchDenseKriging(List<Reference.Row> rows) {
    String command = rows.get(0).text("arguments").replace("points/", shared("") + "/");
    JsonNode result = whittle(command + " --json --no-plots --out", folder).json();
    for (Reference.Row row : rows) {
      assertThat(result.at("/" + row.text("key").replace('.', '/')).asDouble(Double.NaN))
          .as(row.text("key"))
          .isCloseTo(row.number("value"), within(row.number("tolerance")));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "x,rock~0.3,sand; covariate depth is missing",
        "x,rock,depth~0.3,sand,1~0.4,sand,NA; row 3: the trend's term sqrt(depth) is missing",
        "x,rock,depth~0.3,peat,1; \"peat\" of rock is not seen"
      })
  void aTargetNeedsKnownCovariates(String targets, String reason) throws IOException {
    Commands.Result result =
        krige(
            "--nu 1 --range 1 --trend rock --trend sqrt(depth) --at "
                + file("at.csv", targets.replace('~', '\n')),
            file(
                "wells.csv",
                "x,value,rock,depth\n0,1,clay,3\n1,2,clay,5\n2,0,sand,1\n3,1,sand,9\n"));
    assertThat(result.err()).contains(reason);
    assertThat(result.status()).isEqualTo(2);
  }

  /** One value of an exponential field: at the distance r, the correlation is exp(-2 r). */
  @Test
  void resultsComeOnTheOriginalScaleAndAsMaskedRasters() throws IOException {
    Commands.Result result =
        krige(
            "--nu 0.5 --range 1 --log --exceed 3 --raster 0.5 --no-plots --trend 1 --outline "
                + file("site.wkt", "POLYGON((0 0, 2.2 0, 0 2.2, 0 0))")
                + " --at "
                + file("at.csv", "name,x,y,value\n=1+1,0.75,0.25,6\nfar,2,2,1\n"),
            file("wells.csv", "x,y,value\n0.25,0.25,3\n"));
    double variance = 2 - 2 * Math.exp(-1);
    assertThat(result.json().at("/predictions/0/expected").asDouble())
        .isCloseTo(3 * Math.exp(variance / 2), within(1e-9));
    assertThat(result.json().at("/predictions/0/exceedance").asDouble())
        .isCloseTo(0.5, within(1e-9));
    assertThat(result.json().at("/predictions/1/mean").isNull()).isTrue();
    Table table = Table.read(folder.resolve("out/predictions.csv"));
    assertThat(table.texts("name")).containsExactly("'=1+1", "far");
    assertThat(table.numbers("residual")[0]).isCloseTo(Math.log(2), within(1e-9));
    Raster sd = Raster.read(folder.resolve("out/sd.tif"));
    assertThat(sd.at(0.7, 0.2)).isCloseTo(Math.sqrt(variance), within(1e-9));
    assertThat(sd.at(1.9, 1.9)).isNaN();
  }

  @Test
  void repeatedRowsAndAHiddenTrendAreNoticed() throws IOException {
    Random random = new Random(1);
    String rows =
        IntStream.range(0, 40)
            .mapToObj(i -> i + "," + (i + 0.3 * random.nextGaussian()) + "\n")
            .collect(Collectors.joining());
    Commands.Result result =
        krige("--nu 1 --estimate --no-plots", file("twice.csv", "x,value\n" + rows + rows));
    assertThat(result.err()).contains("40 of the 80 rows repeat", "--trend", "estimates: --nu 1");
    assertThat(
            krige("--nu 1 --estimate --mean x --fix mean --no-plots", folder.resolve("twice.csv"))
                .json()
                .at("/parameters/noise")
                .asDouble())
        .isCloseTo(0.3, within(0.1));
  }

  private static void assertFits(JsonNode result, int row) {
    Reference.Row expected = Reference.table("kriging-fit").get(row);
    assertThat(result.get("logLikelihood").asDouble())
        .isCloseTo(expected.number("log_likelihood"), within(1.0));
    for (String name : List.of("nu", "range", "sigma", "noise", "mean")) {
      assertThat(result.get("parameters").get(name).asDouble())
          .as(name)
          .isCloseTo(expected.number(name), withinPercentage(3));
    }
  }

  private Commands.Result krige(String options, Path data) {
    return whittle("krige --json " + options, "--data", data, "--out", folder.resolve("out"));
  }

  private Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private static Path shared(String name) {
    assumeTrue(Files.isDirectory(POINTS), "needs " + POINTS);
    return POINTS.resolve(name);
  }
}
