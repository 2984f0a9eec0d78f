package org.whittle.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.core.Parallel;

class ChebyshevOperatorTest {
  /** With lumped mass and free ends, cos(j pi x) has the eigenvalue (2 n sin(j pi / (2 n)))^2. */
  @ParameterizedTest
  @ValueSource(doubles = {0.3, 0.875, 2})
  void scalesEachEigenvector(double beta) {
    int n = 60;
    var matrices = EllipticMatrices.of(1, n, 1);
    double[] mass = matrices.rowSums();
    SparseMatrix K = matrices.stiffness().plus(25, SparseMatrix.diagonal(mass));
    Block b = new Block(n + 1, n + 1);
    for (int i = 0; i <= n; i++) {
      for (int j = 0; j <= n; j++) {
        b.set(i, j, mass[i] * Math.cos(j * Math.PI * i / n));
      }
    }
    var operator = ChebyshevOperator.of(K, mass, x -> Math.pow(x, -beta), 25, 25 + 4 * n * n, 1e-7);
    Block result = operator.apply(b);
    double worst = 0;
    for (int j = 0; j <= n; j++) {
      double lambda = 25 + Math.pow(2 * n * Math.sin(j * Math.PI / (2 * n)), 2);
      for (int i = 0; i <= n; i++) {
        worst =
            Math.max(
                worst, Math.abs(result.get(i, j) * Math.pow(lambda, beta) - b.get(i, j) / mass[i]));
      }
    }
    assertThat(worst).isBetween(5e-8, 1e-7);
    assertThat(operator.relativeError()).isCloseTo(worst, withinPercentage(25));
  }

  @Test
  void findsTheDegreeOfAPolynomial() {
    assertThat(ChebyshevOperator.degreeFor(x -> 1 + x * x * x, 1, 5, 1e-12)).hasValue(3);
    assertThat(ChebyshevOperator.degreeFor(x -> 1 / x, 2, 2, 1e-12)).hasValue(0);
    assertThat(ChebyshevOperator.degreeFor(x -> Math.pow(x, -10), 1, 1e4, 1e-6)).isEmpty();
    assertThat(ChebyshevOperator.degreeFor(x -> Math.pow(x, -0.5), 1, 1e12, 1e-6)).isEmpty();
  }

  @Test
  void oneUnknown() {
    var operator =
        ChebyshevOperator.of(
            SparseMatrix.diagonal(new double[] {8}), new double[] {2}, Math::sqrt, 4, 4, 1e-9);
    assertThat(operator.apply(Block.ofColumns(List.of(new double[] {3}))).get(0, 0))
        .isCloseTo(3, within(1e-14));
  }

  @Test
  void invertsInThreeDimensionsWithTheSameDigitsOnAnyThreads() {
    var matrices = EllipticMatrices.of(3, 32, 1);
    double[] mass = matrices.rowSums();
    SparseMatrix C = SparseMatrix.diagonal(mass);
    SparseMatrix K = matrices.stiffness().plus(400, C);
    var inverse = ChebyshevOperator.of(K, mass, x -> 1 / x, 400, Eigenbounds.upper(K, C), 1e-9);
    Block x = DirectFixtures.randomBlock(K.rows(), 9, new Random(1));
    Block b = K.times(x);
    Block all = Parallel.withThreads(1, () -> inverse.apply(b));
    Block last =
        Parallel.withThreads(7, () -> inverse.apply(Block.ofColumns(List.of(b.column(8)))));
    assertThat(last.column(0)).isEqualTo(all.column(8));
    all.add(-1, x);
    assertThat(Arrays.stream(all.data()).map(Math::abs).max().orElseThrow()).isLessThan(1e-8);
  }

  @Test
  void badInputNamesTheCause() {
    SparseMatrix K = SparseMatrix.diagonal(new double[] {1});
    assertThatThrownBy(() -> ChebyshevOperator.of(K, new double[] {0}, x -> 1 / x, 1, 2, 1e-6))
        .hasMessageContaining("mass = 0");
    assertThatThrownBy(() -> ChebyshevOperator.degreeFor(x -> 1 / x, 0, 2, 1e-6))
        .hasMessageContaining("Infinity at 0");
    assertThatThrownBy(() -> ChebyshevOperator.degreeFor(x -> 1 / x, 3, 2, 1e-6))
        .hasMessageContaining("high - low");
  }
}
