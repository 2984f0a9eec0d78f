package org.whittle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.whittle.Commands.whittle;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.io.Table;

class ExamplesTest {
  @TempDir Path folder;

  private static String example(String name) {
    return Path.of("examples", name).toAbsolutePath().toString();
  }

  @Test
  void poisson() {
    List<Double> values =
        whittle("run examples/Poisson.java")
            .out()
            .lines()
            .map(line -> Double.valueOf(line.split(" = ", -1)[1]))
            .toList();
    assertThat(values.get(0)).isCloseTo(1, within(1e-5));
    assertThat(values.get(1)).isBetween(1e-6, 1e-5);
  }

  @Test
  void swapDegreeMatchesDolfin() {
    List<Reference.Row> ours = Reference.parse(whittle("run examples/SwapDegree.java").out());
    List<Reference.Row> expected = Reference.table("swap-degree");
    assertThat(ours).hasSameSizeAs(expected);
    for (int i = 0; i < ours.size(); i++) {
      for (String column : expected.get(i).cells().keySet()) {
        assertThat(ours.get(i).number(column))
            .as(column)
            .isCloseTo(expected.get(i).number(column), withinPercentage(0.02));
      }
    }
  }

  /** Uniform refinement gives the rate 1/3. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void adaptiveRefinementHasTheOptimalRate(int degree) {
    SimpleRegression fit = new SimpleRegression();
    whittle("run examples/Adaptive.java " + degree)
        .out()
        .lines()
        .map(line -> Arrays.stream(line.split("\t", -1)).mapToDouble(Double::parseDouble).toArray())
        .filter(row -> row[0] > 200 * degree)
        .forEach(row -> fit.addData(Math.log(row[0]), Math.log(row[2])));
    assertThat(fit.getSlope()).isCloseTo(-degree / 2.0, withinPercentage(5));
  }

  /** On two squares to a side there is one unknown, whose equation is 4 u = 1/4. */
  @Test
  void torsion() {
    String[] columns = whittle("run examples/Torsion.java square:2").out().strip().split("\t", -1);
    assertThat(Double.valueOf(columns[1])).isCloseTo(1, within(1e-15));
    assertThat(Double.valueOf(columns[2])).isCloseTo(1.0 / 64, within(1e-15));
  }

  /** This one runs without the vector module, and so on the plain loops. */
  @ParameterizedTest
  @ValueSource(strings = {"square:4", "../shared/meshes/skfem_annulus.msh"})
  void logNormalDiffusion(String mesh) {
    assumeTrue(mesh.contains(":") || Files.exists(Path.of(mesh)), mesh + " is absent");
    Commands.Result result =
        Processes.run(
            folder,
            Processes.java(
                "org.whittle.cli.Main",
                "run",
                example("LogNormalDiffusion.java"),
                mesh.contains(":") ? mesh : Path.of(mesh).toAbsolutePath().toString()),
            Map.of(),
            "");
    List<Reference.Row> rows = Reference.parse(result.out());
    assertThat(rows)
        .as(result.err())
        .hasSize(3)
        .allMatch(row -> row.number("projected") < row.number("interpolated"));
    assertThat(rows.get(2).number("interpolated"))
        .isPositive()
        .isLessThan(rows.get(0).number("interpolated") / 5);
    assertThat(
            Whittle.readFunction(folder.resolve("pressure.vtu").toString(), "u").space().degree())
        .isEqualTo(3);
  }

  @Test
  void ownMonteCarloGivesTheCommandsDigits() {
    Reference.Row row =
        Reference.parse(whittle("run examples/OwnMonteCarlo.java square:16 100").out()).get(0);
    JsonNode command =
        whittle(
                "diffusion --mesh square:16 --nu 0.5 --range 0.2 --boundary neumann --coefficient nodal --samples 100 --json --out",
                folder)
            .json();
    assertThat(row.number("mean"))
        .isCloseTo(command.get("mean").asDouble(), withinPercentage(1e-10));
  }

  @Test
  void krigeRecoversTheSyntheticField() {
    double[] printed =
        whittle("run examples/Krige.java", folder.resolve("mean.png"))
            .out()
            .lines()
            .mapToDouble(line -> Double.parseDouble(line.split(" = ", -1)[1]))
            .toArray();
    assertThat(printed[0]).as("range").isBetween(0.25, 1.0);
    assertThat(printed[1]).as("noise").isCloseTo(0.2, within(0.06));
    assertThat(printed[3]).as("mean").isCloseTo(printed[2], within(3 * printed[4]));
    assertThat(printed[4]).as("sd").isBetween(0.05, 0.4);
    assertThat(folder.resolve("mean.png")).isNotEmptyFile();
  }

  /** The wells come from a known field, whose answers the estimate must cover. */
  @Test
  void theAquifersIntervalsHoldTheTruth() {
    Path wells = folder.resolve("wells.csv");
    Reference.Row truth =
        Reference.parse(whittle("run examples/aquifer/MakeWells.java", wells).out()).get(0);
    assertThat(Table.read(wells).numbers("transmissivity"))
        .containsExactly(
            Table.read(Path.of("examples/aquifer/synthetic-wells.csv")).numbers("transmissivity"),
            within(0.11));
    List<String[]> intervals =
        whittle("run examples/aquifer/Aquifer.java", folder)
            .out()
            .lines()
            .skip(1)
            .map(line -> line.split("quantiles | to ", -1))
            .toList();
    for (int q = 0; q < 2; q++) {
      double low = Double.parseDouble(intervals.get(q)[intervals.get(q).length - 2]);
      double high = Double.parseDouble(intervals.get(q)[intervals.get(q).length - 1]);
      assertThat(truth.number(q == 0 ? "flow" : "head")).isBetween(low, high);
      assertThat(high / low).isLessThan(1.4);
    }
  }

  /** The true drawdown is what MakeBoreholes.java prints. */
  @Test
  void theTutorialsBoreholesLeadBackToTheirTrueDrawdown() {
    String table = "examples/aquifer/boreholes.csv";
    double truth = 1.84;
    var result =
        whittle(
                "invert --mesh examples/aquifer/site.msh --well-cell 40 --value transmissivity --log --noise 0.2 --nu 1 --range 641 --sigma 0.76 --mean 5.39 --head hills=42 --head river=35 --source 0.0003 --well 1500,1000=-1000 --observation-noise 0.15 --before-pumping --quantity drawdown:1800,1100 --samples 64 --no-plots --json --data",
                table,
                "--observations",
                table,
                "--out",
                folder.resolve("risk"))
            .json();
    assertThat(result.get("fits").asBoolean()).isTrue();
    assertThat(result.get("sd").asDouble()).isLessThan(0.2);
    assertThat(result.get("mean").asDouble())
        .isCloseTo(truth, within(2 * result.get("sd").asDouble()));
  }

  @Test
  void ownStudyShowsTheFieldsRate() {
    assertThat(whittle("run examples/OwnStudy.java", folder).status()).isZero();
    Table rates = Table.read(folder.resolve("rates.csv"));
    assertThat(rates.numbers("rate")[0]).isCloseTo(1, within(0.05));
    assertThat(folder.resolve("report.html")).isNotEmptyFile();
  }

  @Test
  @Tag("external")
  void dolfinxHostsTheSampler() {
    String python = System.getenv("WHITTLE_DOLFINX_PYTHON");
    if (python == null) {
      Processes.assumePython(folder, "dolfinx, jpype");
      python = Processes.PYTHON;
    }
    JsonNode result =
        Processes.run(
                folder,
                List.of(python, example("fenics/log_normal.py"), "1500"),
                Map.of(
                    "WHITTLE_CLASSPATH",
                    System.getProperty("java.class.path"),
                    "JAVA_HOME",
                    System.getProperty("java.home")),
                "")
            .json();
    Reference.Row expected = Reference.table("log-normal").get(1);
    assertThat(result.get("mean").asDouble())
        .isCloseTo(
            expected.number("mean_integral"), within(4.5 * result.get("standardError").asDouble()));
  }

  @Test
  void theShellHasTheImports() {
    Commands.Result result =
        Processes.run(
            folder,
            Processes.java("org.whittle.cli.Main", "shell"),
            Map.of(),
            """
            Mesh mesh = unitSquareMesh(3, 3)
            System.out.println("dofs=" + functionSpace(mesh, "P", 2).dim())
            var V = functionSpace(mesh, "P", 1)
            trialFunction(V).times(testFunction(V)).times(dx)
            CellType.class.getName()
            /exit
            """);
    assertThat(result.out())
        .contains("dofs=49", "u*v*dx: a form of rank 2 on P1", "element.CellType");
  }
}
