package org.whittle.rational;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.polynomials.PolynomialFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.core.Notices;

class FractionalPowerTest {
  private static final Spectrum WIDE = new Spectrum(10, 1e5);

  private static PartialFractions adaptive(
      String id, double beta, Spectrum spectrum, double tolerance) {
    return FractionalPower.named(id)
        .approximate(
            new FractionalPower.Request(
                beta, spectrum, tolerance, OptionalInt.empty(), OptionalDouble.empty(), 0.01));
  }

  private static PartialFractions ofOrder(String id, double beta, Spectrum spectrum, int order) {
    return FractionalPower.named(id)
        .approximate(
            new FractionalPower.Request(
                beta, spectrum, 1e-6, OptionalInt.of(order), OptionalDouble.empty(), 0.01));
  }

  private static PartialFractions sinc(
      double beta, Spectrum spectrum, double h, OptionalDouble step) {
    return FractionalPower.named("sinc")
        .approximate(
            new FractionalPower.Request(beta, spectrum, 1e-6, OptionalInt.empty(), step, h));
  }

  private static double[] errors(
      PartialFractions r, double beta, Spectrum spectrum, int intervals) {
    return IntStream.rangeClosed(0, intervals)
        .mapToDouble(i -> spectrum.low() * Math.pow(spectrum.ratio(), (double) i / intervals))
        .map(lambda -> r.value(lambda) * Math.pow(lambda, beta) - 1)
        .toArray();
  }

  private static double sampledError(
      PartialFractions r, double beta, Spectrum spectrum, int intervals) {
    return Arrays.stream(errors(r, beta, spectrum, intervals)).map(Math::abs).max().orElseThrow();
  }

  private static List<String[]> table(String name) throws IOException {
    try (var reader =
        new BufferedReader(
            new InputStreamReader(
                FractionalPowerTest.class.getResourceAsStream(name), StandardCharsets.UTF_8))) {
      return reader.lines().skip(1).map(line -> line.split("\t", -1)).toList();
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 0.01, 0.26, 0.75, 0.999999, 1 - 1e-9, 1 + 1e-9, 2.5, 25.3})
  void bestReachesTheToleranceWithTheFewestPoles(double beta) {
    for (double ratio : new double[] {1, 1 + 1e-6, 3, 1e4, 1e9, 1e16}) {
      Spectrum spectrum = new Spectrum(3e-7, 3e-7 * ratio);
      for (double tolerance : new double[] {0.1, 1e-6, 1e-12}) {
        PartialFractions r = adaptive("best", beta, spectrum, tolerance);
        assertThat(sampledError(r, beta, spectrum, 1000)).isLessThanOrEqualTo(tolerance);
        int poles = r.shifts().length;
        if (poles > 0) {
          assertThat(r.constant()).isZero();
          assertThat(Arrays.stream(r.weights()).min().orElseThrow()).isPositive();
          assertThat(Arrays.stream(r.shifts()).min().orElseThrow()).isPositive();
        }
        if (poles > 1) {
          assertThat(sampledError(ofOrder("best", beta, spectrum, poles - 1), beta, spectrum, 1000))
              .isGreaterThan(tolerance);
        }
      }
    }
  }

  /**
   * By Chebyshev's theorem, 2m + 1 level peaks of alternating sign prove that nothing is better.
   */
  @ParameterizedTest
  @CsvSource({
    "0.01, 1e6, 4",
    "0.26, 1e16, 1",
    "0.5, 1e16, 3",
    "0.75, 19000, 10",
    "0.99, 50, 2",
    "2.5, 1e9, 20"
  })
  void bestEquioscillates(double beta, double ratio, int poles) {
    Spectrum spectrum = new Spectrum(7, 7 * ratio);
    PartialFractions r = ofOrder("best", beta, spectrum, poles);
    double level = r.relativeError(beta, spectrum);
    int peaks = 0;
    double last = 0;
    for (double error : errors(r, beta, spectrum, 50_000)) {
      assertThat(Math.abs(error)).isLessThan(level * (1 + 1e-6));
      if (Math.abs(error) > 0.9999 * level && error * last <= 0) {
        peaks++;
        last = error;
      }
    }
    assertThat(peaks).isEqualTo(2 * poles + 1);
    assertThat(r.solves()).isEqualTo(poles + (int) beta);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-200, 1, 1e200})
  void bestIgnoresTheScale(double low) {
    Spectrum spectrum = new Spectrum(low, 19_000 * low);
    PartialFractions r = adaptive("best", 0.75, spectrum, 1e-6);
    assertThat(r.solves()).isEqualTo(10);
    assertThat(sampledError(r, 0.75, spectrum, 1000)).isLessThan(1e-6);
  }

  @Test
  void bestKeepsAnOrderBeyondRoundingLevel() {
    Spectrum narrow = new Spectrum(2, 3);
    PartialFractions r = ofOrder("best", 0.4, narrow, 60);
    assertThat(r.solves()).isEqualTo(60);
    assertThat(sampledError(r, 0.4, narrow, 100)).isLessThan(1e-13);
  }

  @Test
  void anUnreachableToleranceIsAnnounced() {
    List<String> notices = new ArrayList<>();
    PartialFractions r = Notices.redirect(notices::add, () -> adaptive("best", 0.6, WIDE, 1e-20));
    assertThat(sampledError(r, 0.6, WIDE, 1000)).isLessThan(1e-13);
    assertThat(notices).singleElement().asString().contains("1e-20", "double precision");
  }

  @ParameterizedTest
  @ValueSource(strings = {"best", "clenshaw-lord", "sinc"})
  void integerPowersAreExactAndTheirNeighboursAgree(String id) {
    PartialFractions square = adaptive(id, 2, WIDE, 1e-6);
    assertThat(square.weights()).isEmpty();
    assertThat(square.solves()).isEqualTo(2);
    assertThat(square.value(4)).isEqualTo(1 / 16.0);
    for (double beta : new double[] {1 - 1e-9, 1 + 1e-9, 2 - 1e-15, 2 - 2e-8}) {
      PartialFractions r = adaptive(id, beta, WIDE, 1e-6);
      assertThat(sampledError(r, Math.rint(beta), WIDE, 200)).isLessThan(1e-6);
      assertThat(r.solves()).isLessThan(400);
    }
  }

  @Test
  void clenshawLordMatchesThePublishedCoefficients() throws IOException {
    List<String[]> rows = table("/reference/clenshaw-lord.tsv");
    assertThat(rows).hasSize(16);
    for (String[] row : rows) {
      ClenshawLord approximant =
          ClenshawLord.of(Double.parseDouble(row[0]), Integer.parseInt(row[1]));
      assertCoefficients(approximant.numerator(), row[2]);
      assertCoefficients(approximant.denominator(), row[3]);
    }
  }

  private static void assertCoefficients(double[] actual, String published) {
    String[] expected = published.split(" ", -1);
    assertThat(actual).hasSameSizeAs(expected);
    for (int i = 0; i < actual.length; i++) {
      assertThat(actual[i] / Double.parseDouble(expected[i])).isCloseTo(1, within(1e-4));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.26, 0.75, 1.25, 3.9})
  void clenshawLordTermsEqualItsQuotientAndConverge(double beta) {
    Spectrum spectrum = new Spectrum(5, 500);
    int whole = Math.max(1, (int) beta);
    double previous = 1;
    for (int m : new int[] {1, 2, 3, 4, 6, 8, 12}) {
      ClenshawLord approximant = ClenshawLord.of(beta, m);
      var p = new PolynomialFunction(approximant.numerator());
      var q = new PolynomialFunction(approximant.denominator());
      PartialFractions r = ofOrder("clenshaw-lord", beta, spectrum, m);
      for (double lambda : new double[] {5, 77, 1e5}) {
        double quotient =
            Math.pow(5, whole - beta)
                * Math.pow(lambda, -whole)
                * p.value(5 / lambda)
                / q.value(5 / lambda);
        assertThat(r.value(lambda) / quotient).isCloseTo(1, within(1e-10));
      }
      double error = sampledError(r, beta, spectrum, 200);
      assertThat(error).isLessThan(previous);
      previous = error;
    }
    assertThat(previous).isLessThan(1e-6);
  }

  @Test
  void sincHasThePublishedNodeCounts() throws IOException {
    List<String[]> rows = table("/reference/sinc-study.tsv");
    assertThat(rows).hasSize(35);
    for (String[] row : rows) {
      double h = Math.sqrt(Integer.parseInt(row[0])) / Integer.parseInt(row[2]);
      assertThat(sinc(Double.parseDouble(row[1]), WIDE, h, OptionalDouble.empty()).solves())
          .isEqualTo(Integer.parseInt(row[4]));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-7, 0.375, 0.875, 0.9999, 2.5})
  void sincConvergesExponentiallyInAnyUnits(double beta) {
    for (double low : new double[] {1e-12, 10, 1e12}) {
      Spectrum spectrum = new Spectrum(low, 100 * low);
      for (double k : new double[] {0.4, 0.2}) {
        PartialFractions r = sinc(beta, spectrum, 0.01, OptionalDouble.of(k));
        assertThat(sampledError(r, beta, spectrum, 300))
            .isLessThan(1e4 * Math.exp(-Math.PI * Math.PI / (2 * k)));
      }
    }
  }

  @Test
  void sincWorksOnOneCell() {
    Spectrum spectrum = new Spectrum(10, 20);
    for (double h : new double[] {1, Math.sqrt(3)}) {
      assertThat(sampledError(sinc(0.75, spectrum, h, OptionalDouble.empty()), 0.75, spectrum, 50))
          .isLessThan(0.05);
    }
  }

  @Test
  void aPoleInsideTheSpectrumHasInfiniteError() {
    var r = new PartialFractions(0, 0, new double[] {1e-30}, new double[] {-33.3});
    assertThat(r.relativeError(0.5, WIDE)).isInfinite();
  }

  @Test
  void badRequestsNameTheValue() {
    assertThatThrownBy(() -> new Spectrum(0, 1)).hasMessageContaining("[0, 1]");
    assertThatThrownBy(() -> adaptive("best", Double.NaN, WIDE, 1e-6))
        .hasMessageContaining("beta = NaN");
    assertThatThrownBy(() -> adaptive("best", 0.5, WIDE, 0)).hasMessageContaining("tolerance = 0");
    assertThatThrownBy(() -> ofOrder("best", 0.5, WIDE, 101)).hasMessageContaining("order = 101");
    assertThatThrownBy(() -> ofOrder("clenshaw-lord", 0.5, WIDE, 17))
        .hasMessageContaining("1 to 16");
    assertThatThrownBy(() -> ofOrder("sinc", 0.5, WIDE, 3)).hasMessageContaining("no order");
    assertThatThrownBy(() -> sinc(0.5, WIDE, 0.1, OptionalDouble.of(1e-9)))
        .hasMessageContaining("step = 1e-9");
  }
}
