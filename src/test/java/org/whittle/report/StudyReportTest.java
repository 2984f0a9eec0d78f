package org.whittle.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.whittle.Whittle.expression;
import static org.whittle.Whittle.functionSpace;
import static org.whittle.Whittle.interpolate;
import static org.whittle.Whittle.unitIntervalMesh;
import static org.whittle.Whittle.unitSquareMesh;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.form.FeFunction;
import org.whittle.io.Table;
import org.whittle.mesh.Mesh;
import org.whittle.study.Comparison;
import org.whittle.study.StudyPlan;
import org.whittle.study.StudyResult;
import org.whittle.study.StudyResult.Case;
import org.whittle.study.StudyResult.Rate;
import org.whittle.study.StudyResult.StrongError;

class StudyReportTest {
  @Test
  void theTableOfTheMainStudyFitsATerminal() {
    String table =
        StudyReport.text(result(unitIntervalMesh(4), List.of(1.25, 1.5, 1.75), 2, 0.8125));
    assertThat(table.lines().toList())
        .hasSizeLessThanOrEqualTo(20)
        .allMatch(line -> line.length() <= 100);
    assertThat(table)
        .containsPattern(
            "solution u +1.5 +2 +0.75 +0.813 \\[0.803, 0.823] +1.813 \\[1.803, 1.823] +2.813");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void theFolderHoldsTablesPlotsAndOnePage(int dim, @TempDir Path folder) throws IOException {
    Mesh mesh = dim == 1 ? unitIntervalMesh(4) : unitSquareMesh(2, 2);
    List<Path> files =
        StudyReport.write(
            folder,
            result(mesh, List.of(1.5), 1, dim == 1 ? Double.NaN : 1),
            "whittle study --out <dir>");
    try (Stream<Path> found = Files.list(folder)) {
      assertThat(files).hasSize(2 + 6 + 2 + 1).containsExactlyInAnyOrderElementsOf(found.toList());
    }
    assertThat(Table.read(folder.resolve("errors.csv")).numbers("error"))
        .hasSize(18)
        .startsWith(0.25, 0.0625);
    assertThat(Table.read(folder.resolve("rates.csv")).numbers("theory"))
        .hasSize(6)
        .containsOnly(0.75);
    String html = Files.readString(folder.resolve("report.html"));
    assertThat(html.lines().filter(line -> line.startsWith("<figure>"))).hasSize(8);
    assertThat(html.replaceAll("base64,[^\"]*", ""))
        .contains("--out &lt;dir&gt;", "seed 4711", "Monte Carlo error only")
        .doesNotContain("NaN");
  }

  private static StudyResult result(Mesh mesh, List<Double> alphas, int degrees, double firstRate) {
    List<FeFunction> samples =
        List.of(interpolate(expression(mesh, "x"), functionSpace(mesh, "P", 1)));
    List<Case> cases = new ArrayList<>();
    List<StrongError> errors = new ArrayList<>();
    List<Rate> rates = new ArrayList<>();
    for (double alpha : alphas) {
      for (int degree = 1; degree <= degrees; degree++) {
        cases.add(new Case(alpha, degree, "a model", 17, 1e-7, samples, samples));
        for (String quantity : List.of("field", "solution")) {
          for (Comparison comparison : Comparison.values()) {
            double rate =
                firstRate
                    + Map.of("interpolate", 0, "project", 1, "restrict", 2)
                        .get(comparison.toString());
            rates.add(
                new Rate(
                    alpha, degree, quantity, comparison, rate, rate - 0.0099, rate + 0.0101, 0.75));
            for (int level = 1; level <= 3; level++) {
              double h = Math.scalb(1.0, -level);
              errors.add(
                  new StrongError(
                      alpha,
                      degree,
                      quantity,
                      comparison,
                      level,
                      h,
                      level == 3 ? 0 : h * h,
                      h / 100));
            }
          }
        }
      }
    }
    return new StudyResult(
        mesh, "P", new StudyPlan(1, 3, 4, 1, 2), 100, 4711, cases, errors, rates);
  }
}
