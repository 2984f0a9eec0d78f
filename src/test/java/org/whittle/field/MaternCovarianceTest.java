package org.whittle.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.field.internal.matern.BesselK;

class MaternCovarianceTest {
  /** The expected values are 2 (x / 2)^nu kv(nu, x) / gamma(nu), by SciPy. */
  @ParameterizedTest
  @CsvSource({
    "1e-06, 0.5, 1.848836646599993e-06",
    "0.05, 1e-100, 0.9999999999011426",
    "0.05, 0.001, 0.5045400080500723",
    "0.05, 1.9, 0.01320852434583139",
    "0.25, 2.1, 0.05698109894942099",
    "0.3, 300, 1.119431366359656e-131",
    "0.75, 0.01, 0.9987052482484209",
    "0.999999, 1.5, 0.4160813664099685",
    "1, 0.0001, 0.9999999508686406",
    "1, 2, 0.2797317636330449",
    "1, 2.0001, 0.2797089856876697",
    "1, 40, 3.398852781944416e-17",
    "1.25, 0.7, 0.7999667416793282",
    "2, 1, 0.8124194493175887",
    "3.7, 8, 0.02634017660301669",
    "10, 0.3, 0.9975035118617865",
    "25.3, 17, 0.06016972498334705",
    "50, 1, 0.9949112222225328",
    "50, 90, 1.17992272222272e-14",
    "49.6, 600, 1.203934514306489e-200"
  })
  void matchesSciPy(double nu, double x, double expected) {
    assertThat(MaternCovariance.correlation(nu, x) / expected).isCloseTo(1, within(1e-13));
  }

  @Test
  void halfIntegerOrdersHaveClosedForms() {
    for (double x = 1e-9; x < 700; x *= 1.1) {
      double decay = Math.exp(-x);
      assertThat(BesselK.normalised(0.5, x) / decay).isCloseTo(1, within(2e-14));
      assertThat(MaternCovariance.correlation(1.5, x) / decay / (1 + x))
          .isCloseTo(1, within(2e-14));
      assertThat(MaternCovariance.correlation(2.5, x) / decay / (1 + x + x * x / 3))
          .isCloseTo(1, within(2e-14));
    }
  }

  @ParameterizedTest
  @ValueSource(
      doubles = {
        0.05, 0.3, 0.4999999, 0.5, 0.51, 1 - 1e-9, 1, 1 + 1e-9, 1.5, 1.6, 2, 7.3, 49.5, 50, 3000
      })
  void fallsFromOneToZero(double nu) {
    double previous = MaternCovariance.correlation(nu, 0);
    assertThat(previous).isEqualTo(1);
    for (double x = Double.MIN_VALUE; x < 1e7; x *= x < 1e-300 ? 2 : 1.05) {
      double value = MaternCovariance.correlation(nu, x);
      assertThat(value).isBetween(0.0, previous);
      previous = value;
    }
    assertThat(previous).isZero();
    assertThat(MaternCovariance.correlation(nu, Double.POSITIVE_INFINITY)).isZero();
  }

  @Test
  void tendsToTheGaussian() {
    assertThat(MaternCovariance.correlation(1e6, 2000)).isCloseTo(Math.exp(-1), within(1e-6));
  }

  @Test
  void refusesWhatHasNoMeaning() {
    assertThatThrownBy(() -> MaternCovariance.correlation(0, 1)).hasMessageContaining("nu = 0");
    assertThatThrownBy(() -> MaternCovariance.correlation(1, -2))
        .hasMessageContaining("kappa r = -2");
    assertThatThrownBy(() -> MaternCovariance.correlation(1, Double.NaN))
        .hasMessageContaining("NaN");
  }
}
