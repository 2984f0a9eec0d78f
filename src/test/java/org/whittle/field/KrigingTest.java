package org.whittle.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.whittle.Whittle.*;
import static org.whittle.field.DenseKriging.scatter;
import static org.whittle.field.DenseKriging.simulate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.TestMeshes;
import org.whittle.mesh.Grids;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Outline;
import org.whittle.space.FunctionSpace;

class KrigingTest {
  private static final List<double[]> PLACES =
      List.of(new double[] {0.2}, new double[] {0.4137}, new double[] {0.9});

  @ParameterizedTest
  @CsvSource({"1, 0.2, 0.1", "1, 0.5, 0", "1, 1.3, 0", "2, 1, 0", "2, 1.6, 0.1", "2, 0.3, 0.1"})
  void theDefaultMeshGivesDenseKrigingsAnswers(int dim, double nu, double noise) {
    Matern prior = matern(nu, 0.6).withSigma(2).withMean(-3);
    var model = conditioned(prior, simulate(prior, scatter(12 * dim, dim, 1), noise, 2), noise);
    List<double[]> targets = scatter(10, dim, 3);
    assertMatchesDense(Kriging.around(model, targets), targets, 1e-6);
  }

  @Test
  void soDoesAnAnisotropicFieldInsideAnOutlineInMapCoordinates() {
    UnaryOperator<List<double[]>> onMap =
        points ->
            points.stream().map(x -> new double[] {5e5 + 1000 * x[0], 6e6 + 1000 * x[1]}).toList();
    Matern prior = matern(1, 900).withAnisotropy(2, 30);
    var model = conditioned(prior, simulate(prior, onMap.apply(scatter(20, 2, 1)), 0.2, 2), 0.2);
    List<double[]> targets = onMap.apply(scatter(10, 2, 3));
    Outline outline =
        Outline.of(
            onMap.apply(
                List.of(
                    new double[] {0, 0},
                    new double[] {1.5, 0},
                    new double[] {1, 1},
                    new double[] {0, 1})));
    Kriging kriging = Kriging.inside(model, outline, targets);
    assertMatchesDense(kriging, targets, 1e-6);
    assertThat(kriging.predict(5e5 + 1400, 6e6 + 900).mean()).isNaN();
    assertThat(kriging.space().mesh().measure()).isCloseTo(1.25e6, withinPercentage(1e-6));
    double[] node = kriging.space().dofCoordinates()[100];
    Kriging.Prediction expected = new DenseKriging(model).at(node);
    assertThat(kriging.mean().value(100)).isCloseTo(expected.mean(), within(0.05 * expected.sd()));
    assertThat(kriging.standardDeviation().value(100))
        .isCloseTo(expected.sd(), withinPercentage(5));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 0.5})
  void manyMeasurementsGoThroughASparsePrecision(double nu) {
    Matern prior = matern(nu, 1);
    Measurements few = simulate(prior, scatter(100, 2, 1), 0.1, 2);
    // Thirty repeats with thirty times the variance say the same, which keeps the reference small.
    List<double[]> points =
        Collections.nCopies(30, few.points()).stream().flatMap(List::stream).toList();
    double[] values = IntStream.range(0, 3000).mapToDouble(i -> few.values()[i % 100]).toArray();
    FunctionSpace V = functionSpace(unitSquareMesh(60, 60), "P", 1);
    Matern lumped = prior.withOptions(fractionalOptions().lumped()).withBoundary(Boundary.ROBIN);
    Kriging sparse =
        krige(conditioned(lumped, Measurements.of(points, values), 0.1 * Math.sqrt(30)), V);
    Kriging dense = krige(conditioned(lumped, few, 0.1), V);
    assertThat(sparse.field().isExact()).isFalse();
    assertThat(dense.field().isExact()).isTrue();
    for (double[] x : scatter(8, 2, 3)) {
      Kriging.Prediction expected = dense.predict(x);
      assertThat(sparse.predict(x).mean()).isCloseTo(expected.mean(), within(0.05 * expected.sd()));
      assertThat(sparse.predict(x).sd()).isCloseTo(expected.sd(), withinPercentage(2));
    }
    // The repeats differ from their average by nothing, which has this density at each place.
    double ofRepeats = -(29 * Math.log(2 * Math.PI * 0.3) + Math.log(30)) / 2;
    assertThat(sparse.logLikelihood())
        .isCloseTo(dense.logLikelihood() + 100 * ofRepeats, within(0.5));
  }

  @Test
  void aCoarseMeshOnlyCarriesTheMapsOfAStationaryField() {
    FunctionSpace V = functionSpace(TestMeshes.irregular(2, 3, 1), "P", 1);
    Matern prior = matern(0.8, 1.9).withSigma(2).withMean(1).withAnisotropy(30, 120);
    var model = conditioned(prior, simulate(prior, scatter(70, 2, 1), 0.1, 2), 0.1);
    assertMatchesDense(krige(model, V), scatter(3, 2, 3), 1e-6);
  }

  @Test
  void manyMeasurementsAreKrigedFromNeighboursAlsoInAGap() {
    Matern prior = matern(0.5, 0.6);
    Measurements ring =
        simulate(
            prior,
            scatter(700, 2, 1).stream()
                .filter(x -> Math.hypot(x[0] - 0.5, x[1] - 0.5) > 0.2)
                .toList(),
            0.05,
            2);
    // Far measurements take the count past the dense limit, and change nothing here.
    List<double[]> points = new ArrayList<>(ring.points());
    scatter(2500, 2, 5).forEach(x -> points.add(new double[] {x[0] + 30, x[1]}));
    Kriging kriging =
        krige(
            conditioned(
                prior, Measurements.of(points, Arrays.copyOf(ring.values(), points.size())), 0.05),
            functionSpace(unitSquareMesh(2, 2), "P", 1));
    assertThat(kriging.method()).isEqualTo("neighbours");
    DenseKriging dense = new DenseKriging(conditioned(prior, ring, 0.05));
    for (double[] x :
        List.of(new double[] {0.5, 0.5}, new double[] {0.6, 0.4}, new double[] {0.1, 0.9})) {
      Kriging.Prediction expected = dense.at(x);
      assertThat(kriging.predict(x).mean())
          .isCloseTo(expected.mean(), within(0.05 * expected.sd()));
      assertThat(kriging.predict(x).sd()).isCloseTo(expected.sd(), withinPercentage(1));
    }
  }

  @Test
  void distancesOnTheSphereCrossTheDateLine() {
    var data = Measurements.of(List.of(new double[] {179.5, 60}), new double[] {1}).lonLat();
    double chord = 2 * 6371.0088 * 0.5 * Math.sin(Math.toRadians(0.5));
    assertThat(krige(conditioned(matern(0.5, 200), data, 0)).predict(-179.5, 60).mean())
        .isCloseTo(Math.exp(-chord / 100), within(1e-10));
  }

  @Test
  void twoScalesAddTheirCovariances() {
    Matern near = matern(2.5, 0.1), far = matern(0.5, 2).withSigma(3);
    var model =
        ConditionedModel.of(List.of(near, far), simulate(far, scatter(40, 2, 1), 0.1, 2), 0.1);
    var dense = new DenseKriging(model, (x, y) -> near.covariance(x, y) + far.covariance(x, y));
    Kriging kriging = krige(model, functionSpace(unitSquareMesh(1, 1), "P", 1));
    assertThat(kriging.predict(0.3, 0.4).sd()).isCloseTo(dense.at(0.3, 0.4).sd(), within(1e-9));
    assertThat(kriging.logLikelihood()).isCloseTo(dense.logLikelihood, within(1e-8));
  }

  /** An unknown coefficient is the limit of one with a huge variance. */
  @Test
  void aTrendsUncertaintyIsInPredictionsSamplesAndDiscreteFields() {
    Matern prior = matern(1.5, 0.2);
    Measurements data = Measurements.of(PLACES, new double[] {1, -1, 2});
    var model = conditioned(prior, data.withTrend(Trend.of("x")), 0.1);
    double[] x = {2};
    Kriging.Prediction expected =
        new DenseKriging(
                conditioned(prior, data, 0.1),
                (a, b) -> prior.covariance(a, b) + 1e7 * (1 + a[0] * b[0]))
            .at(x);
    Kriging kriging = krige(model, x);
    assertThat(kriging.predict(x).mean()).isCloseTo(expected.mean(), within(1e-4));
    assertThat(kriging.predict(x).sd()).isCloseTo(expected.sd(), within(1e-4));
    FunctionSpace V = functionSpace(Grids.box(new double[] {0}, new double[] {2}, 200), "P", 1);
    ConditionedField field = model.on(V);
    assertThat(Math.sqrt(field.variance().at(x))).isCloseTo(expected.sd(), withinPercentage(1));
    assertThat(field.covarianceWith(x).at(x))
        .isCloseTo(field.variance().at(x), withinPercentage(1e-3));
    int count = 640;
    for (double[] values :
        List.of(
            kriging.samplesAt(List.of(x), 1, count).stream()
                .mapToDouble(sample -> sample[0])
                .toArray(),
            field.samples(1, count).stream().mapToDouble(sample -> sample.at(x)).toArray())) {
      SummaryStatistics moments = new SummaryStatistics();
      Arrays.stream(values).forEach(moments::addValue);
      // Four standard errors.
      assertThat(moments.getMean())
          .isCloseTo(expected.mean(), within(4 * expected.sd() / Math.sqrt(count)));
      assertThat(moments.getStandardDeviation())
          .isCloseTo(expected.sd(), within(4 * expected.sd() / Math.sqrt(2 * count)));
    }
  }

  @Test
  void twoValuesAtOnePlaceActAsTheirAverage() {
    Matern prior = matern(0.3, 0.5);
    double[] x = {0.4137};
    var twice =
        conditioned(prior, Measurements.of(List.of(x, x), new double[] {1, 3}), Math.sqrt(0.02));
    var once = conditioned(prior, Measurements.of(List.of(x), new double[] {2}), 0.1);
    FunctionSpace V = functionSpace(unitIntervalMesh(50), "P", 1);
    Kriging.Prediction expected = krige(once, V).predict(0.5);
    assertThat(krige(twice, V).predict(0.5).mean()).isCloseTo(expected.mean(), within(1e-12));
    assertThat(krige(twice, V).predict(0.5).sd()).isCloseTo(expected.sd(), within(1e-12));
    assertMatchesDense(Kriging.around(twice, PLACES), PLACES, 1e-9);
  }

  @Test
  void aRoughFieldMeetsExactMeasurements() {
    Kriging kriging =
        krige(conditioned(matern(0.2, 0.5), Measurements.of(PLACES, new double[] {1, -1, 2}), 0));
    assertThat(kriging.predict(PLACES.get(1)).mean()).isCloseTo(-1, within(1e-9));
    assertThat(kriging.predict(PLACES.get(1)).sd()).isCloseTo(0, within(1e-6));
    assertThat(kriging.samplesAt(PLACES, 1, 3))
        .hasSize(3)
        .allSatisfy(
            sample -> assertThat(sample).containsExactly(new double[] {1, -1, 2}, within(1e-6)));
  }

  /** So rough a field has much of its variance below the cells' scale. */
  @Test
  void conditionalSamplesHaveDenseKrigingsMoments() {
    var model =
        conditioned(matern(0.05, 0.5), Measurements.of(PLACES, new double[] {1, -1, 2}), 0.3);
    double[] x = {0.42};
    int count = 640;
    SummaryStatistics moments = new SummaryStatistics();
    krige(model, x).samplesAt(List.of(x), 1, count).forEach(sample -> moments.addValue(sample[0]));
    Kriging.Prediction expected = new DenseKriging(model).at(x);
    // Four standard errors.
    assertThat(moments.getMean())
        .isCloseTo(expected.mean(), within(4 * expected.sd() / Math.sqrt(count)));
    assertThat(moments.getStandardDeviation())
        .isCloseTo(expected.sd(), within(4 * expected.sd() / Math.sqrt(2 * count)));
  }

  @Test
  void sigmaAndTheMeanMayVary() {
    Mesh mesh = unitIntervalMesh(10);
    double[] values = {1, -1, 2};
    Matern varying =
        matern(0.5, 0.5).withSigma(expression(mesh, "1 + x")).withMean(expression(mesh, "3 * x"));
    Kriging.Prediction found =
        krige(conditioned(varying, Measurements.of(PLACES, values), 0)).predict(0.7);
    Arrays.setAll(values, i -> (values[i] - 3 * PLACES.get(i)[0]) / (1 + PLACES.get(i)[0]));
    Kriging.Prediction standard =
        new DenseKriging(conditioned(matern(0.5, 0.5), Measurements.of(PLACES, values), 0)).at(0.7);
    assertThat(found.mean()).isCloseTo(2.1 + 1.7 * standard.mean(), within(1e-3));
    assertThat(found.sd()).isCloseTo(1.7 * standard.sd(), within(1e-3));
  }

  private static void assertMatchesDense(
      Kriging kriging, List<double[]> targets, double inLikelihood) {
    DenseKriging dense = new DenseKriging(kriging.model());
    List<Kriging.Prediction> found = kriging.predict(targets);
    for (int i = 0; i < targets.size(); i++) {
      Kriging.Prediction expected = dense.at(targets.get(i));
      assertThat(found.get(i).mean()).isCloseTo(expected.mean(), within(1e-6 * expected.sd()));
      assertThat(found.get(i).sd()).isCloseTo(expected.sd(), withinPercentage(1e-4));
    }
    assertThat(kriging.logLikelihood()).isCloseTo(dense.logLikelihood, within(inLikelihood));
  }

  /** A wide circle is nearly a line, where the field between two values is a bridge. */
  @Test
  void onACurveTheFieldIsTheSpdes() {
    int n = 600;
    Mesh circle =
        Mesh.builder(
                2,
                IntStream.range(0, 2 * n)
                    .mapToDouble(k -> Math.cos(2 * Math.PI * (k >> 1) / n - k % 2 * Math.PI / 2))
                    .toArray(),
                1,
                IntStream.range(0, 2 * n).map(k -> (k + 1) / 2 % n).toArray())
            .build();
    var data = Measurements.of(List.of(circle.point(0), circle.point(20)), new double[] {1, 2});
    Kriging kriging = krige(conditioned(matern(0.5, 0.5), data, 0), functionSpace(circle, "P", 1));
    double half = 4 * 2 * Math.PI * 10 / n;
    assertThat(kriging.method()).isEqualTo("mesh");
    assertThat(kriging.predict(circle.point(10)).mean())
        .isCloseTo(1.5 / Math.cosh(half), within(0.01));
    assertThat(kriging.predict(circle.point(10)).sd())
        .isCloseTo(Math.sqrt(Math.tanh(half)), within(0.01));
  }
}
