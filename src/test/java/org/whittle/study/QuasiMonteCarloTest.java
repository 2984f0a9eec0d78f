package org.whittle.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Commands.whittle;
import static org.whittle.Whittle.*;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.Heard;
import org.whittle.Reference;
import org.whittle.core.Notices;
import org.whittle.field.Boundary;
import org.whittle.field.ConditionedField;
import org.whittle.field.FieldModel;
import org.whittle.field.GaussianField;
import org.whittle.field.Matern;
import org.whittle.field.Measurements;
import org.whittle.field.Noise;
import org.whittle.field.QuasiRandomField;
import org.whittle.field.RandomField;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

class QuasiMonteCarloTest {
  private static final Quantity MEAN_OF_EXP =
      (T, u) -> Arrays.stream(T.values()).map(Math::exp).average().orElseThrow();

  /** A field that hides its covariance, so that the points must go into its noise. */
  private record Opaque(RandomField inner) implements RandomField {
    @Override
    public FunctionSpace space() {
      return inner.space();
    }

    @Override
    public List<Block> draw(Noise noise) {
      return inner.draw(noise);
    }
  }

  private static double exactMeanOfExp(GaussianField field) {
    double[] variances = field.nodalVariances().values();
    FeFunction mean = field.mean();
    return IntStream.range(0, variances.length)
        .mapToDouble(i -> Math.exp(mean.value(i) + variances[i] / 2))
        .average()
        .orElseThrow();
  }

  private static double gain(ResponseStatistics run) {
    return Math.pow(run.standardDeviation() / run.estimate().standardError(), 2)
        / (double) run.estimate().samples();
  }

  static Stream<Arguments> fields() {
    Matern matern = matern(1, 0.6).withSigma(0.5).withMean(0.3);
    Mesh square = unitSquareMesh(10, 10);
    FunctionSpace V = functionSpace(square, "P", 1);
    Mesh corner =
        square.submesh(c -> square.cellMidpoint(c)[0] < 0.2 || square.cellMidpoint(c)[1] < 0.2);
    Measurements data =
        Measurements.of(
            List.of(new double[] {0.2, 0.3}, new double[] {0.7, 0.6}), new double[] {1, -1});
    return Stream.of(
        Arguments.of(matern, V, false),
        Arguments.of(matern, V, true),
        Arguments.of(matern.withAnisotropy(3, 30), functionSpace(corner, "P", 2), false),
        Arguments.of(spde(1.1), functionSpace(unitCubeMesh(4, 4, 4), "P", 1), false),
        Arguments.of(markov(matern), V, false),
        Arguments.of(circulant(matern), functionSpace(readMesh("quads:5"), "P", 2), false),
        Arguments.of(spde(1).withKappa(2).withBoundary(Boundary.NEUMANN), periodic(V, 0), false),
        Arguments.of(spde(1).withKappa(2).withBoundary(Boundary.NEUMANN), periodic(V, 0), true),
        Arguments.of(karhunenLoeve(gaussianCovariance(2).scaledBy(0.5)), V, false),
        Arguments.of(conditioned(matern, data, 0), V, false),
        Arguments.of(conditioned(matern, data, 0.2), V, true));
  }

  /** Student's t with 15 degrees of freedom exceeds 5 with a probability of 2e-4. */
  @ParameterizedTest
  @MethodSource("fields")
  void theMeanIsTheClosedFormWithFarLessVariance(
      FieldModel model, FunctionSpace V, boolean opaque) {
    GaussianField field = (GaussianField) Notices.redirect(notice -> {}, () -> model.on(V));
    var run =
        monteCarlo(
            same -> opaque ? new Opaque(field) : field,
            V,
            T -> T,
            MEAN_OF_EXP,
            sampling(2048).withQmc());
    assertThat(run.estimate().mean())
        .isCloseTo(exactMeanOfExp(field), within(5 * run.estimate().standardError()));
    // Measurements make the field depend on rough noise, which only its covariance reveals.
    assertThat(gain(run)).isGreaterThan(opaque && field instanceof ConditionedField ? 3 : 30);
  }

  /** The coarse space has fewer unknowns than there are directions, or more. */
  @ParameterizedTest
  @ValueSource(ints = {4, 12})
  void levelsStayAsCloseAsTheirOwnNoiseKeepsThem(int cells) {
    FunctionSpace coarse = functionSpace(unitSquareMesh(cells, cells), "P", 1);
    FunctionSpace fine = coarse.on(coarse.mesh().refine());
    List<RandomField> plain =
        Notices.redirect(n -> {}, () -> List.of(spde(1.25).on(fine), spde(1.25).on(coarse)));
    assertThat(squaredGap(QuasiRandomField.coupled(plain.get(0), plain.get(1))))
        .isLessThan(1.3 * squaredGap(plain));
  }

  private static double squaredGap(List<RandomField> pair) {
    Noise noise = new Noise(1, 0, 32);
    Block gap = pair.get(0).draw(noise).get(0);
    SparseMatrix prolongation = pair.get(0).space().interpolationFrom(pair.get(1).space());
    gap.add(-1, prolongation.times(pair.get(1).draw(noise).get(0)));
    return Arrays.stream(gap.dots(gap)).sum();
  }

  /** Two elements that draw from one noise must still see the same noise. */
  @Test
  void steeredNoiseIsSharedBetweenDegreesAndStreams() {
    Mesh mesh = unitIntervalMesh(40);
    RandomField linear = spde(1).on(functionSpace(mesh, "P", 1));
    RandomField quadratic = spde(1).on(functionSpace(mesh, "P", 2));
    Noise noise = new Noise(3, 0, 8);
    Block first = QuasiRandomField.of(new Opaque(linear)).draw(noise).get(0);
    Block second = quadratic.draw(noise).get(0);
    assertThat(first.column(5)).isNotEqualTo(linear.sample(3, 5).values());
    // In 1D the vertex values of -u'' = W are exact at every degree.
    assertThat(FeFunction.of(quadratic.space(), second.column(5)).vertexValues())
        .containsExactly(first.column(5), within(1e-10));
    assertThat(noise.normals("own", 100).get(0).column(2))
        .startsWith(noise.normals("own", 3).get(0).column(2));
  }

  /** Of 150 intervals, fewer than 132 cover with a probability of 2e-4. */
  @Test
  void theErrorBarIsHonestOverManySeeds() {
    FunctionSpace V = functionSpace(unitIntervalMesh(12), "P", 1);
    GaussianField field = Notices.redirect(n -> {}, () -> matern(1.5, 0.5).withSigma(0.7).on(V));
    double exact = exactMeanOfExp(field);
    int covered = 0;
    double errors = 0;
    double bars = 0;
    for (int seed = 1; seed <= 150; seed++) {
      Estimate estimate =
          monteCarlo(same -> field, V, T -> T, MEAN_OF_EXP, sampling(512).withSeed(seed).withQmc())
              .estimate();
      covered += estimate.low() < exact && exact < estimate.high() ? 1 : 0;
      errors += Math.pow(estimate.mean() - exact, 2);
      bars += Math.pow(estimate.standardError(), 2);
    }
    assertThat(covered).isGreaterThanOrEqualTo(132);
    assertThat(Math.sqrt(errors / bars)).isBetween(0.75, 1.25);
  }

  /** E ||T||^2 is the sum of (pi j)^(-4 beta), which for beta = 3/4 is zeta(3) / pi^3. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void multilevelReachesAClosedFormWithFewerSamples(boolean opaque) {
    FieldModel model = opaque ? V -> new Opaque(spde(0.75).on(V)) : spde(0.75);
    Quantity square = (T, u) -> assembleScalar(T.times(T).times(dx));
    double tolerance = 2e-4;
    var run =
        multilevelMonteCarlo(
            model,
            functionSpace(unitIntervalMesh(2), "P", 1),
            T -> T,
            square,
            multilevel(tolerance).withQmc().withSampling(sampling(32)));
    assertThat(run.converged()).isTrue();
    assertThat(run.rmse()).isLessThanOrEqualTo(tolerance);
    assertThat(run.estimate().mean())
        .isCloseTo(1.2020569031595942 / Math.pow(Math.PI, 3), within(3 * tolerance));
    assertThat(run.estimate().scramblings()).isEqualTo(16);
    double plain = Math.pow(run.standardDeviation() / tolerance, 2);
    assertThat((double) run.estimate().samples()).isLessThan(plain / 4);
  }

  @Test
  void theCommandGainsThirtyTimesOnTheReferenceProblem(@TempDir Path out) {
    JsonNode result =
        whittle(
                "diffusion --mesh square:32 --nu 0.5 --kappa 10 --boundary neumann --coefficient nodal --samples 4096 --qmc --no-plots --json --out",
                out)
            .json();
    var reference = Reference.table("log-normal").get(1);
    double error = result.get("standardError").asDouble();
    assertThat(result.get("mean").asDouble())
        .isCloseTo(
            reference.number("mean_integral"), within(4 * reference.number("standard_error")));
    assertThat(Math.pow(result.get("sd").asDouble() / error, 2) / 4096).isGreaterThan(30);
    assertThat(result.get("scramblings").asInt()).isEqualTo(16);
    // 2.1314 is Student's quantile for 15 degrees of freedom.
    assertThat((result.get("high").asDouble() - result.get("mean").asDouble()) / error)
        .isCloseTo(2.1314, within(1e-4));
  }

  @ParameterizedTest
  @CsvSource({"--samples 77,--samples 256", "--mlmc 0.002,--mlmc 0.0005"})
  void aResumedRunOnOtherThreadsHasTheSameDigits(String less, String more, @TempDir Path out) {
    String line = "diffusion --mesh interval:8 --nu 1 --range 0.5 --qmc --no-plots --json ";
    whittle(line + less + " --threads 1 --out", out.resolve("a")).json();
    JsonNode resumed =
        whittle(line + more + " --threads 1 --resume --out", out.resolve("a")).json();
    JsonNode whole = whittle(line + more + " --threads 3 --out", out.resolve("b")).json();
    assertThat(resumed.get("quantities")).isEqualTo(whole.get("quantities"));
    assertThat(
            whittle(line.replace("--qmc ", "") + more + " --resume --out", out.resolve("a")).err())
        .contains("--qmc was true");
  }

  @Test
  void fewSamplesHaveThePlainErrorAndStudiesRefuse() {
    FunctionSpace V = functionSpace(unitIntervalMesh(8), "P", 1);
    var run = monteCarlo(spde(1), V, T -> T, MEAN_OF_EXP, sampling(5).withQmc());
    assertThat(run.estimate().scramblings()).isEqualTo(5);
    assertThat(gain(run)).isCloseTo(1, within(1e-9));
    assertThat(Heard.during(() -> fieldStatistics(spde(1), V, sampling(100).withQmc())))
        .anyMatch(notice -> notice.contains("64 or 128"));
    assertThatThrownBy(() -> WeakErrors.ofSecondMoment(spde(1), V, 2, 1, sampling(32).withQmc()))
        .hasMessageContaining("independent samples");
  }
}
