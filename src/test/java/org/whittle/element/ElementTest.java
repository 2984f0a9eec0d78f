package org.whittle.element;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.core.InvalidInputException;

class ElementTest {
  /** The mean of a barycentric monomial over a simplex. */
  private static double mean(int[] exponent) {
    int dim = exponent.length - 1;
    double product = CombinatoricsUtils.factorialDouble(dim);
    for (int k : exponent) {
      product *= CombinatoricsUtils.factorialDouble(k);
    }
    return product / CombinatoricsUtils.factorialDouble(dim + Arrays.stream(exponent).sum());
  }

  private static void assertExact(QuadratureRule rule, int dim, int degree) {
    for (int[] exponent : Polynomials.exponents(dim, degree)) {
      double sum = 0;
      for (int q = 0; q < rule.size(); q++) {
        double[] point = rule.point(q);
        sum +=
            rule.weight(q)
                * IntStream.rangeClosed(0, dim)
                    .mapToDouble(i -> Math.pow(point[i], exponent[i]))
                    .reduce(1, (a, b) -> a * b);
      }
      assertThat(sum / mean(exponent))
          .as("%dD, %s", dim, Arrays.toString(exponent))
          .isCloseTo(1, within(1e-12));
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 60", "2, 30", "3, 12"})
  void rulesAreExactToTheirDegree(int dim, int highest) {
    for (int degree = 0; degree <= highest; degree++) {
      assertExact(QuadratureRule.of(dim, degree), dim, degree);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void dubinerBasisIsOrthonormalAndNested(int dim) {
    QuadratureRule rule = QuadratureRule.of(dim, 10);
    int n = Polynomials.count(dim, 5);
    double[][] gram = new double[n][n];
    for (int q = 0; q < rule.size(); q++) {
      double[] psi = Polynomials.orthonormal(5, rule.point(q));
      assertThat(psi).startsWith(Polynomials.orthonormal(2, rule.point(q)));
      for (int k = 0; k < n * n; k++) {
        gram[k / n][k % n] += rule.weight(q) * psi[k / n] * psi[k % n];
      }
    }
    assertThat(
            IntStream.range(0, n * n)
                .mapToDouble(k -> Math.abs(gram[k / n][k % n] - (k / n == k % n ? 1 : 0)))
                .max()
                .orElseThrow())
        .isLessThan(1e-12);
  }

  @ParameterizedTest
  @CsvSource({"P,1,10", "P,2,10", "P,3,7", "DG,3,3", "KMV,1,10", "KMV,2,3", "KMV,3,2", "KMV23,3,2"})
  void everyElementIsNodalAndReproducesItsDegree(String family, int dim, int highest) {
    for (int degree = 1; degree <= highest; degree++) {
      FiniteElement element = ElementFamily.named(family).create(dim, degree);
      double[] point = QuadratureRule.of(dim, 7).point(1);
      double value = 0;
      double slope = 0;
      for (int i = 0; i < element.size(); i++) {
        double[] unit = new double[element.size()];
        unit[i] = 1;
        assertThat(element.values(element.node(i))).containsExactly(unit, within(1e-10));
        double nodal = Math.pow(1 + element.node(i)[dim], degree);
        value += nodal * element.values(point)[i];
        slope += nodal * element.derivatives(List.of(dim - 1), point)[i];
      }
      assertThat(value).isCloseTo(Math.pow(1 + point[dim], degree), withinPercentage(1e-7));
      assertThat(slope)
          .isCloseTo(degree * Math.pow(1 + point[dim], degree - 1), withinPercentage(1e-6));
    }
  }

  @ParameterizedTest
  @CsvSource({"KMV,1,4,5,7", "KMV,2,2,7,3", "KMV,2,3,12,5", "KMV,3,2,15,3", "KMV23,3,2,23,4"})
  void lumpedElementsHaveThePublishedRules(
      String family, int dim, int degree, int nodes, int exactness) {
    QuadratureRule rule = ElementFamily.named(family).create(dim, degree).lumpingRule();
    assertThat(rule.size()).isEqualTo(nodes);
    assertExact(rule, dim, exactness);
  }

  @Test
  void plainP2CannotBeLumped() {
    for (int dim = 2; dim <= 3; dim++) {
      FiniteElement element = ElementFamily.named("P").create(dim, 2);
      assertThatThrownBy(element::lumpingRule)
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContaining("KMV");
    }
  }

  @Test
  void anUnknownFamilyListsTheKnownOnes() {
    assertThatThrownBy(() -> ElementFamily.named("Q"))
        .hasMessageContainingAll("\"Q\"", "P, DG, KMV");
  }
}
