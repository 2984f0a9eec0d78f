package org.whittle.cli;

import static org.assertj.core.api.Assertions.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.whittle.Commands.whittle;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.Commands;
import org.whittle.Processes;
import org.whittle.Reference;
import org.whittle.TestMeshes;
import org.whittle.core.Notices;
import org.whittle.field.Boundary;
import org.whittle.field.FieldModel;
import org.whittle.field.FractionalOptions;
import org.whittle.field.Markov;
import org.whittle.field.Matern;
import org.whittle.field.Spde;
import org.whittle.io.MatrixFiles;
import org.whittle.io.Table;
import org.whittle.mesh.MeshSource;
import org.whittle.space.FunctionSpace;
import org.whittle.study.CovarianceProfile;

/** The commands covariance, precision and kl, and the fields that they share with the others. */
class CovarianceCommandsTest {
  private static final String RSCRIPT = "/usr/bin/Rscript";

  @TempDir Path folder;

  @Test
  void lumpedCovariancesMatchTheReference() {
    Matern matern = Matern.ofKappa(1, 16).withBoundary(Boundary.NEUMANN);
    for (Reference.Row row : Reference.table("lumped-covariance")) {
      var V =
          FunctionSpace.of(
              MeshSource.open(row.text("mesh")), "KMV", row.text("element").equals("P1") ? 1 : 2);
      for (FieldModel model :
          List.of(matern.withOptions(FractionalOptions.DEFAULT.lumped()), Markov.of(matern))) {
        var entry =
            Notices.redirect(coarse -> {}, () -> CovarianceProfile.ofCentre(model, V))
                .at(0.5 + row.number("distance"), 0.5);
        assertThat(entry.covariance()).isCloseTo(row.number("covariance"), withinPercentage(1e-4));
        assertThat(entry.exact()).isCloseTo(row.number("matern"), withinPercentage(1e-4));
      }
    }
  }

  @Test
  void covarianceWritesItsTableAndPlot() {
    JsonNode json =
        run("covariance --mesh square:8 --nu 1 --kappa 16 --sigma 2 --boundary neumann --lumped --degree 2 --from 0.5,0.5 --to 0.5,0.5 --to 0.75,0.5")
            .json();
    assertThat(json.at("/covariance/0").asDouble()).isCloseTo(4 * 1.32157793, within(1e-6));
    assertThat(json.at("/covariance/1").asDouble()).isCloseTo(4 * 0.0481466613, within(1e-6));
    assertThat(json.at("/matern/1").asDouble()).isCloseTo(4 * 0.0499339955, within(1e-6));
    assertThat(Table.read(folder.resolve("covariance.csv")).numbers("covariance")[0])
        .isEqualTo(json.at("/covariance/0").asDouble());
    assertThat(folder.resolve("covariance.png")).isNotEmptyFile();
    assertThat(folder.resolve("covariance.vtu")).isNotEmptyFile();
  }

  /** Far from the boundary, and with 100 cells to a range, the two agree for a fractional beta. */
  @Test
  void anSpdeIsComparedWithItsMaternField() {
    JsonNode json =
        run("covariance --mesh interval:1000 --beta 0.8 --kappa 30 --tau 0.01 --to 0.53").json();
    assertThat(json.at("/covariance/0").asDouble())
        .isCloseTo(json.at("/matern/0").asDouble(), withinPercentage(0.05));
  }

  /** (-Laplace)^(1/2) T = W on an interval is the Brownian bridge. */
  @Test
  void withoutKappaThereIsNoMaternField() {
    var profile =
        CovarianceProfile.of(
            Markov.of(Spde.of(0.5)), FunctionSpace.of(MeshSource.open("interval:10"), "P", 1), 0.3);
    assertThat(profile.at(0.6).covariance()).isCloseTo(0.3 * 0.4, within(1e-14));
    assertThat(profile.at(0.6).exact()).isNaN();
  }

  @Test
  void aCurvedSurfaceGivesVerticesInPlaceOfARay() {
    var profile =
        CovarianceProfile.ofCentre(Matern.of(1, 2), FunctionSpace.of(TestMeshes.sphere(3), "P", 1));
    assertThat(profile.transect(List.of()))
        .hasSizeGreaterThan(20)
        .isSortedAccordingTo(Comparator.comparingDouble(CovarianceProfile.Entry::distance));
  }

  /** The table's other mesh is that of the example. */
  @Test
  void klMatchesTheReferenceAndTheSheet() {
    Reference.Row row = Reference.table("karhunen-loeve").get(0);
    JsonNode json = run("kl --mesh " + row.text("mesh")).json();
    assertThat(json.get("maxVariance").asDouble())
        .isCloseTo(row.number("max_variance"), withinPercentage(1e-3));
    assertThat(json.get("meanL2Norm").asDouble())
        .isCloseTo(row.number("mean_l2_norm"), withinPercentage(1e-3));
    for (int k = 0; k < 6; k++) {
      assertThat(json.at("/eigenvalues/" + k).asDouble())
          .isCloseTo(row.number("eigenvalue_" + (k + 1)), withinPercentage(1e-3));
    }
    assertThat(json.get("remainingTrace").asDouble()).isLessThan(1e-9);
    assertThat(json.at("/cholesky/frobeniusError").asDouble()).isBetween(1e-10, 1e-9);
    Stream.of(
            "variance.png",
            "mode_4.png",
            "mean.png",
            "realisation_3.png",
            "solution.vtu",
            "report.html")
        .forEach(name -> assertThat(folder.resolve(name)).isNotEmptyFile());
  }

  /** The mean square norm on the unit interval is sigma^2 + mean^2. */
  @Test
  void sampleTakesAnExpansion() {
    JsonNode json =
        run("sample --mesh interval:64 --covariance gaussian --length 0.2 --sigma 2 --mean 1 --samples 2000")
            .json();
    assertThat(json.get("meanSquareNorm").asDouble())
        .isCloseTo(5, within(4 * json.get("standardError").asDouble()));
    assertThat(json.get("remainingTrace").asDouble()).isLessThan(1e-6 * 4 * 65);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "covariance --nu 1 --range 0.2 --to 0.5|takes a point of this mesh",
        "covariance --nu 1 --range 0.2 --from 2,0.5|--from",
        "precision --nu 0.8 --range 0.2|integer alpha",
        "precision --polynomial -1,0,1|has a root at x = 1",
        "precision --covariance gaussian --length 1|no sparse precision",
        "sample --covariance gaussian|--length",
        "sample --covariance gaussian --length 1 --boundary neumann|--boundary has no meaning",
        "sample --covariance matern --nu 1 --range 1+x|constant range",
        "sample --nu 1 --range 1 --length 1|--covariance",
        "study --polynomial 1,1|SPDE or a Matern field",
        "kl --length 0|length = 0",
        "kl --covariance matern|--nu"
      })
  void mistakesAreExplained(String line, String message) {
    Commands.Result result = run(line + " --mesh square:4");
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains(message);
  }

  @Test
  @Tag("external")
  void scipyReadsThePrecision() {
    Processes.assumePython(folder, "scipy");
    run("precision --mesh square:8 --nu 1 --kappa 16 --boundary neumann --degree 2").json();
    String script =
        """
        import numpy as np, scipy.io, scipy.sparse.linalg as la
        Q, A = (scipy.io.mmread(name + '.mtx').tocsc() for name in ('precision', 'projection'))
        x = np.loadtxt('mean.csv', delimiter=',', skiprows=1)[:, :2]
        a = A[np.abs(x - 0.5).sum(1).argmin()].toarray().ravel()
        print(a @ la.spsolve(Q, a))
        """;
    Commands.Result result =
        Processes.run(folder, List.of(Processes.PYTHON, "-"), Map.of(), script);
    assertThat(Double.valueOf(result.out().strip())).isCloseTo(1.32157793, within(1e-7));
  }

  @Test
  @Tag("external")
  void rReadsThePrecision() {
    assumeTrue(Files.isExecutable(Path.of(RSCRIPT)), "R is absent");
    run("precision --mesh square:8 --nu 1 --kappa 16 --boundary neumann").json();
    String script =
        """
        if (!requireNamespace("Matrix", quietly = TRUE)) quit(status = 77)
        Q <- Matrix::readMM("precision.mtx")
        centre <- with(read.csv("nodes.csv"), as.numeric(x == 0.5 & y == 0.5))
        cat(format(sum(centre * Matrix::solve(Q, centre)), digits = 12))
        """;
    Commands.Result result = Processes.run(folder, List.of(RSCRIPT, "-"), Map.of(), script);
    assumeTrue(result.status() != 77, "R lacks Matrix");
    assertThat(result.status()).as(result.err()).isZero();
    assertThat(Double.valueOf(result.out().strip())).isCloseTo(0.97831806, within(1e-7));
  }

  @Test
  void theExamplesGiveTheReferenceValues() {
    Map<String, Double> markov = values(whittle("run examples/MarkovPrecision.java", folder));
    assertThat(markov.get("covariance 1")).isCloseTo(0.285527943, within(1e-8));
    assertThat(markov.get("covariance 2")).isCloseTo(0.277560878, within(1e-8));
    assertThat(MatrixFiles.read(folder.resolve("precision1.mtx")).rows()).isEqualTo(17 * 17);
    Map<String, Double> load = values(whittle("run examples/RandomLoad.java"));
    assertThat(load.get("first eigenvalue")).isCloseTo(0.00103744662, withinPercentage(1e-3));
    assertThat(load.get("largest variance")).isCloseTo(0.00364777063, withinPercentage(1e-3));
    assertThat(load.get("L2 norm of the mean")).isCloseTo(0.0139418969, withinPercentage(1e-3));
  }

  private Commands.Result run(String line) {
    return whittle(line + " --json --out", folder);
  }

  private static Map<String, Double> values(Commands.Result result) {
    assertThat(result.status()).as(result.err()).isZero();
    return result
        .out()
        .lines()
        .map(line -> line.split(" = ", -1))
        .filter(parts -> parts.length == 2)
        .collect(
            Collectors.toMap(
                parts -> parts[0], parts -> Double.valueOf(parts[1]), (first, later) -> first));
  }
}
