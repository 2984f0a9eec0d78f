package org.whittle.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.whittle.Commands.whittle;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.StreamSupport;
import org.apache.commons.math3.analysis.polynomials.PolynomialFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.whittle.Commands;
import org.whittle.Reference;
import org.whittle.io.Table;

class ReproduceCommandTest {
  @TempDir Path folder;

  @Test
  void listsTheExperimentsAndRefusesOthers() {
    assertThat(whittle("reproduce").out())
        .contains("sinc-strong", "sinc-weak", "methods", "thesis-paths", "thesis-study");
    assertThat(whittle("reproduce --json").json().get("experiments").has("methods")).isTrue();
    Commands.Result unknown = whittle("reproduce sinc --out", folder);
    assertThat(unknown.status()).isEqualTo(2);
    assertThat(unknown.err()).contains("no experiment \"sinc\"", "sinc-strong");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void sincStrongHasNineRatesAndThePapersNodeCounts() {
    JsonNode result = quick("sinc-strong");
    int shared = 0;
    for (Reference.Row row : Reference.table("sinc-study")) {
      Predicate<JsonNode> same =
          node -> is(node, "dim", row.number("dim")) && is(node, "beta", row.number("beta"));
      JsonNode rate = rows(result, "rates", same).get(0);
      assertThat(rate.get("published").asDouble()).isEqualTo(row.number("published_rate"));
      assertThat(rate.get("fullRate").asDouble())
          .isCloseTo(row.number("theory_rate"), within(0.06));
      for (JsonNode error :
          rows(result, "errors", same.and(node -> is(node, "cells", row.number("cells"))))) {
        assertThat(error.get("sincNodes").asDouble()).isEqualTo(row.number("quadrature_nodes"));
        shared++;
      }
    }
    assertThat(shared).isEqualTo(9);
    assertThat(Table.read(folder.resolve("rates.csv")).numbers("rate"))
        .hasSize(9)
        .startsWith(result.at("/rates/0/rate").asDouble());
    assertThat(folder.resolve("errors-3d.png")).isNotEmptyFile();
    assertThat(folder.resolve("report.html"))
        .content()
        .contains("Kirchner", "small version", "data:image/png");
  }

  @Test
  void sincWeakFindsTheRatesOfTheory() {
    JsonNode result = quick("sinc-weak");
    // At beta 3/4 in 1D two error terms balance, which adds a logarithm; the cube is too coarse.
    List<JsonNode> rates =
        rows(result, "rates", node -> !is(node, "dim", 3) && !is(node, "beta", 0.75));
    assertThat(rates).hasSize(5);
    for (JsonNode rate : rates) {
      assertThat(rate.get("rate").asDouble())
          .isCloseTo(
              Math.min(4 * rate.get("beta").asDouble() - rate.get("dim").asInt(), 2), within(0.1));
    }
  }

  @Test
  void bestNeedsTheFewestSolves() {
    JsonNode result = quick("methods");
    Map<String, Integer> solves = new HashMap<>();
    for (JsonNode row : result.get("errors")) {
      assertThat(row.get("error").asDouble())
          .isLessThan(row.get("rationalError").asDouble() + 1e-12);
      if (row.get("error").asDouble() < 1e-6) {
        solves.merge(row.get("method").asText(), row.get("solves").asInt(), Math::min);
      }
    }
    assertThat(solves.get("best")).isLessThan(solves.get("clenshaw-lord"));
    assertThat(solves.get("sinc")).isGreaterThan(100);
  }

  @Test
  void thesisPathsImproveWithTheOrderAndTheMesh() {
    double[] errors =
        rows(quick("thesis-paths"), "errors", node -> true).stream()
            .mapToDouble(node -> node.get("error").asDouble())
            .toArray();
    assertThat(errors).hasSize(5);
    assertThat(errors[1]).isLessThan(errors[0]).isGreaterThan(errors[2]);
    assertThat(errors[2]).isCloseTo(expectedPathError(3), withinPercentage(5));
    assertThat(errors[3]).isCloseTo(expectedPathError(4), withinPercentage(5));
    // The table ends at order 4. The same sum, with an approximant computed in NumPy:
    assertThat(errors[4]).isCloseTo(0.0016629, withinPercentage(5));
    assertThat(folder.resolve("m5-cells2048.png")).isNotEmptyFile();
  }

  /** The expected rates are exact expectations for m = 3, from traces of the discrete operators. */
  @Test
  void thesisStudyShowsTheRatesOfOrderThree() {
    List<JsonNode> rates =
        rows(
            quick("thesis-study"),
            "rates",
            node ->
                node.get("quantity").asText().equals("field")
                    && node.get("comparison").asText().equals("interpolate"));
    assertThat(rates.stream().mapToDouble(node -> node.get("rate").asDouble()).toArray())
        .containsExactly(new double[] {1.32, 1.38, 1.45}, within(0.03));
    assertThat(rates.get(0).get("rateOfBest").asDouble()).isCloseTo(0.81, within(0.03));
    assertThat(rates.get(0).get("published").asDouble()).isEqualTo(0.582);
  }

  @Test
  void theSincExamplesFindTheirRates() {
    List<Reference.Row> series = example("SineSeriesErrors");
    assertThat(series.subList(0, 3))
        .extracting(row -> row.text("nodes"))
        .containsExactly("37", "48", "60");
    assertThat(series.get(3).number("strong")).isCloseTo(0.25, within(0.04));
    assertThat(series.get(3).number("weak")).isCloseTo(0.5, within(0.02));
    Reference.Row rate = example("WeakErrorOfFunctional").get(4);
    assertThat(rate.number("error")).isCloseTo(0.5, within(0.06));
  }

  @Test
  void theMethodsExampleRanksThem() {
    List<Reference.Row> rows = example("CompareMethods");
    assertThat(rows.get(0).number("error"))
        .isLessThan(1e-6)
        .isLessThan(rows.get(2).number("error"));
    assertThat(rows.subList(1, 3)).extracting(row -> row.text("solves")).containsExactly("4", "75");
  }

  @Test
  void theThesisExamplesShowWhatTheOrderDoes() {
    assertThat(example("ThesisPaths", folder))
        .extracting(row -> -row.number("distance"))
        .hasSize(3)
        .isSorted();
    assertThat(folder.resolve("path5.png")).isNotEmptyFile();
    assertThat(example("ThesisStudy").get(0).number("rate")).isCloseTo(1.32, within(0.03));
  }

  /** From the eigenvalues of 2048 P1 cells and the reference table's approximant. */
  private static double expectedPathError(int order) {
    Reference.Row row =
        Reference.table("clenshaw-lord").stream()
            .filter(r -> r.number("beta") == 0.625 && r.number("m") == order)
            .findFirst()
            .orElseThrow();
    double[] lambda =
        IntStream.range(1, 2048)
            .mapToDouble(j -> Math.cos(Math.PI * j / 2048))
            .map(c -> 6.0 * 2048 * 2048 * (1 - c) / (2 + c))
            .toArray();
    double sum = 0;
    for (double value : lambda) {
      double x = lambda[0] / value;
      sum +=
          Math.pow(
              x * polynomial(row.text("numerator"), x) / polynomial(row.text("denominator"), x)
                  - Math.pow(x, 0.625),
              2);
    }
    return Math.sqrt(sum) * Math.pow(lambda[0], -0.625);
  }

  private static double polynomial(String coefficients, double x) {
    return new PolynomialFunction(
            Arrays.stream(coefficients.split(" ", -1)).mapToDouble(Double::parseDouble).toArray())
        .value(x);
  }

  private JsonNode quick(String name) {
    return whittle("reproduce " + name + " --quick --json --out", folder).json();
  }

  private static List<Reference.Row> example(String name, Object... arguments) {
    Commands.Result result = whittle("run examples/" + name + ".java", arguments);
    assertThat(result.status()).as(result.err()).isZero();
    return Reference.parse(result.out());
  }

  private static List<JsonNode> rows(JsonNode result, String table, Predicate<JsonNode> wanted) {
    return StreamSupport.stream(result.get(table).spliterator(), false).filter(wanted).toList();
  }

  private static boolean is(JsonNode row, String column, double value) {
    return row.get(column).asDouble() == value;
  }
}
