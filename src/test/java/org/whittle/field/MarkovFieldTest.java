package org.whittle.field;

import static org.assertj.core.api.Assertions.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;
import static org.whittle.field.DenseMatrices.*;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.polynomials.PolynomialFunction;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.TestMeshes;
import org.whittle.assembly.Assembly;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Parallel;
import org.whittle.space.FunctionSpace;

class MarkovFieldTest {
  @ParameterizedTest
  @CsvSource({
    "1, 1, 0.5",
    "1, 4, 1.5",
    "2, 1, 1",
    "2, 1, 2",
    "2, 1, 3",
    "2, 2, 1.5",
    "2, 3, 1",
    "3, 2, 1",
    "3, 1, 2.5"
  })
  void thePrecisionHasNoFactorTooMany(int dim, int degree, double beta) {
    var V = functionSpace(TestMeshes.irregular(dim, dim == 3 ? 3 - degree : 3, 5), "KMV", degree);
    var field = markov(spde(beta).withKappa(7).withTau(3).withBoundary(Boundary.NEUMANN)).on(V);
    RealMatrix K = stiffness(V).add(mass(V).scalarMultiply(49));
    RealMatrix expected =
        K.multiply(inverse(mass(V)).multiply(K).power((int) (2 * beta) - 1)).scalarMultiply(9);

    RealMatrix Q = dense(field.precision());
    assertClose(Q, expected, 1e-12);
    assertThat(Q).isEqualTo(Q.transpose());
    assertClose(covariance(field), inverse(expected), 1e-8);
    assertClose(sampledCovariance(field), inverse(expected), 1e-8);
  }

  /** Distinct, repeated and complex roots, roots above the spectrum, and complex ones beside it. */
  @ParameterizedTest
  @CsvSource({
    "NEUMANN, 6 5 1",
    "NEUMANN, 6 11 6 1",
    "NEUMANN, 1000 300 30 1",
    "NEUMANN, 900 -40 1",
    "NEUMANN, 900 860 -39 1",
    "NEUMANN, 5000 9999 4998 -1",
    "NEUMANN, 1e4 0 200 0 1",
    "DIRICHLET, 0 0 1",
    "DIRICHLET, -50 5 1"
  })
  void anyPositivePolynomialIsSampledExactly(Boundary boundary, String text) {
    double[] c = Arrays.stream(text.split(" ", -1)).mapToDouble(Double::parseDouble).toArray();
    var V = functionSpace(TestMeshes.irregular(2, 4, 3), "P", 1);
    var field = markov(boundary, c).on(V);
    int[] fixed =
        boundary == Boundary.DIRICHLET ? dirichletBC(V, 0.0, onBoundary()).dofs() : new int[0];
    int[] free =
        IntStream.range(0, V.dim()).filter(i -> Arrays.binarySearch(fixed, i) < 0).toArray();
    RealMatrix C = mass(V).getSubMatrix(free, free);
    RealMatrix L = inverse(C).multiply(stiffness(V).getSubMatrix(free, free));
    RealMatrix Q =
        IntStream.range(0, c.length)
            .mapToObj(k -> C.multiply(L.power(k)).scalarMultiply(c[k]))
            .reduce(RealMatrix::add)
            .orElseThrow();
    RealMatrix A = dense(field.projection());
    RealMatrix expected = A.multiply(inverse(Q)).multiply(A.transpose());

    assertClose(dense(field.precision()), Q, 1e-12);
    assertThat(field.nodes()[1]).isEqualTo(V.dofCoordinates()[free[1]]);
    assertClose(covariance(field), expected, 1e-9);
    assertClose(sampledCovariance(field), expected, 1e-8);
  }

  @Test
  void aMultipleRootCostsNoMoreThanAPower() {
    var V = functionSpace(unitSquareMesh(4, 4), "P", 1);
    PolynomialFunction linear = new PolynomialFunction(new double[] {12.3, 1});
    PolynomialFunction p = linear;
    for (int alpha = 2; alpha <= 6; alpha++) {
      p = p.multiply(linear);
      assertThat(markov(Boundary.NEUMANN, p.getCoefficients()).on(V).summary())
          .contains(new FractionalOperator.Summary((alpha + 1) / 2, 0, "cholesky", 0));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0 0 1, root at x = 0",
    "-1 0 1, P(x) = -1 + x^2 has a root at x = 1",
    "2500 -100 1, root at x = 50",
    "-1 -2 -1, P(x) = -1 - 2 x - x^2 is negative",
    "-1 0 -1, is negative",
    "1 1, infinite variance",
    "3, degree 1 to 20"
  })
  void otherPolynomialsAreRefused(String text, String message) {
    double[] c = Arrays.stream(text.split(" ", -1)).mapToDouble(Double::parseDouble).toArray();
    assertThatThrownBy(
            () -> markov(Boundary.NEUMANN, c).on(functionSpace(unitSquareMesh(8, 8), "P", 1)))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource({"DIRICHLET, 1", "NEUMANN, 2", "ROBIN, 2", "STATIONARY, 1", "STATIONARY, 2"})
  void everyBoundaryGivesTheLumpedMaternField(Boundary boundary, double nu) {
    var mesh = TestMeshes.irregular(2, 4, 1);
    var V = functionSpace(mesh, "P", 1);
    var model =
        matern(nu, 0.9)
            .withSigma(expression(mesh, "2 + x"))
            .withMean(3)
            .withAnisotropy(1.2, 30)
            .withBoundary(boundary);
    var field = markov(model).on(V);
    RealMatrix expected =
        covariance(model.withOptions(fractionalOptions().lumped().withTolerance(1e-10)).on(V));
    RealMatrix A = dense(field.projection());

    assertClose(
        A.multiply(inverse(dense(field.precision()))).multiply(A.transpose()), expected, 1e-8);
    assertClose(covariance(field), expected, 1e-8);
    assertThat(field.mean().values()).containsOnly(3);
    assertThat(field.nodes().length).isEqualTo(A.getColumnDimension());
  }

  @Test
  void sigmaScalesSamplesCovariancesAndPrecisionsAlike() {
    var V = functionSpace(unitSquareMesh(6, 6), "P", 1);
    var one = markov(matern(2, 0.6)).on(V);
    var two = markov(matern(2, 0.6).withSigma(2)).on(V);
    assertThat(two.sample(1, 5).values())
        .containsExactly(one.sample(1, 5).map(t -> 2 * t).values(), within(1e-12));
    assertClose(covariance(two), covariance(one).scalarMultiply(4), 1e-13);
    assertClose(dense(two.precision()), dense(one.precision()).scalarMultiply(0.25), 1e-13);
  }

  /** Twice the sigma, the data and their noise give twice the field, before and after kriging. */
  @Test
  void sigmaScalesFractionalFieldsAndKrigingAlike() {
    var V = functionSpace(unitIntervalMesh(40), "P", 1);
    List<double[]> sites = List.of(new double[] {0.21}, new double[] {0.6});
    List<GaussianField> fields = new ArrayList<>();
    for (double sigma : new double[] {1, 2}) {
      Matern prior = matern(0.8, 0.4).withSigma(sigma);
      Measurements data = Measurements.of(sites, new double[] {sigma, -3 * sigma});
      fields.add(prior.on(V));
      fields.add(ConditionedModel.of(prior, data, 0.1 * sigma).on(V));
    }
    for (int k = 0; k < 2; k++) {
      GaussianField one = fields.get(k);
      GaussianField two = fields.get(k + 2);
      assertThat(two.sample(1, 5).values())
          .containsExactly(one.sample(1, 5).map(t -> 2 * t).values(), within(1e-10));
      assertThat(two.mean().values())
          .containsExactly(one.mean().map(t -> 2 * t).values(), within(1e-10));
      assertClose(covariance(two), covariance(one).scalarMultiply(4), 1e-10);
    }
  }

  /** The precision's condition number is 1e30 here, and that of the stiffness matrix 1e6. */
  @Test
  void fineMeshesLoseNoAccuracy() {
    var model = matern(4.5, 0.1).withBoundary(Boundary.NEUMANN);
    var field = markov(model).on(functionSpace(unitIntervalMesh(30_000), "P", 1));
    assertThat(field.covarianceWith(0.5).at(0.55))
        .isCloseTo(model.covariance(new double[] {0.5}, new double[] {0.55}), within(1e-6));
    // Four standard errors of a mean square of 128 x 8 nearly independent values.
    double meanSquare =
        field.samples(1, 128).stream()
            .flatMapToDouble(
                T -> IntStream.range(0, 8).mapToDouble(k -> Math.pow(T.at(0.15 + 0.1 * k), 2)))
            .average()
            .orElseThrow();
    assertThat(meanSquare).isCloseTo(1, within(0.18));
    List<String> notices = new ArrayList<>();
    Notices.redirect(notices::add, field::precision);
    // The estimate is the mean diagonal entry, which is C(10, 5) / 2^10 of the largest eigenvalue.
    assertThat(notices).singleElement().asString().contains("2e29", "lose every digit");
  }

  @Test
  void aSampleDoesNotDependOnItsBatchOrTheThreads() {
    var model = markov(Boundary.NEUMANN, 1800, 2620, 782, -37, 1);
    var V = functionSpace(unitSquareMesh(8, 8), "KMV", 2);
    assertThat(Parallel.withThreads(7, () -> model.on(V).samples(3, 70).get(37).values()))
        .isEqualTo(Parallel.withThreads(1, () -> model.on(V).sample(3, 37).values()));
  }

  @Test
  void whatHasNoSparsePrecisionIsRefused() {
    var mesh = unitSquareMesh(4, 4);
    assertThatThrownBy(() -> markov(matern(0.8, 1)).on(functionSpace(mesh, "P", 1)))
        .hasMessageContaining("Try alpha = 2 (nu = 1)");
    assertThatThrownBy(() -> markov(matern(1, 1)).on(functionSpace(mesh, "P", 2)))
        .hasMessageContaining("KMV");
    assertThatThrownBy(
            () -> markov(spde(1).withBoundary(Boundary.NEUMANN)).on(functionSpace(mesh, "P", 1)))
        .hasMessageContaining("singular");
    assertThatThrownBy(() -> markov(Boundary.STATIONARY, 1, 2, 1))
        .hasMessageContaining("needs a kappa");
    Noise noise = new Noise(1, 0, 1);
    markov(spde(1)).on(functionSpace(refine(mesh), "P", 1)).draw(noise);
    assertThatThrownBy(() -> markov(spde(1)).on(functionSpace(mesh, "P", 1)).draw(noise))
        .hasMessageContaining("across levels");
  }

  /** A sampler is linear in its noise, so samples and their normals determine its matrix. */
  private static RealMatrix sampledCovariance(MarkovField field) {
    int n = field.nodes().length;
    Noise noise = new Noise(1, 0, 3 * n);
    RealMatrix normals = MatrixUtils.createRealMatrix(3 * n, 2 * n);
    normals.setSubMatrix(rows(noise.normals("nodal", n)), 0, 0);
    normals.setSubMatrix(rows(noise.normals("nodal imaginary", n)), 0, n);
    RealMatrix samples = MatrixUtils.createRealMatrix(rows(field.draw(noise)));
    RealMatrix root =
        inverse(normals.transpose().multiply(normals))
            .multiply(normals.transpose().multiply(samples));
    return root.transpose().multiply(root);
  }

  private static RealMatrix stiffness(FunctionSpace V) {
    return dense(Assembly.matrix(inner(grad(trialFunction(V)), grad(testFunction(V))).times(dx)));
  }

  private static RealMatrix mass(FunctionSpace V) {
    return MatrixUtils.createRealDiagonalMatrix(Assembly.vector(testFunction(V).times(dx)));
  }
}
