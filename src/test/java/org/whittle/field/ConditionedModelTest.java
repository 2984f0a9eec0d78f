package org.whittle.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.whittle.Whittle;
import org.whittle.form.FeFunction;
import org.whittle.space.FunctionSpace;

class ConditionedModelTest {
  private static final FunctionSpace LINE =
      Whittle.functionSpace(Whittle.unitIntervalMesh(200), "P", 1);
  private static final Measurements THREE =
      Measurements.of(
          List.of(new double[] {0.213}, new double[] {0.5}, new double[] {0.777}),
          new double[] {1, -1, 2});

  @Test
  void samplesMeetExactMeasurementsAloneAndInABatch() {
    var field = ConditionedModel.of(Matern.of(0.8, 0.3), THREE, 0).on(LINE);
    FeFunction sample = field.samples(3, 40).get(37);
    assertThat(sample.at(0.213)).isCloseTo(1, within(1e-9));
    assertThat(sample.at(0.777)).isCloseTo(2, within(1e-9));
    assertThat(field.sample(3, 37).values()).isEqualTo(sample.values());
  }

  @Test
  void samplesHaveTheMomentsOfKrigingOneValue() {
    var data = Measurements.of(List.of(new double[] {0.5}), new double[] {4});
    var field = ConditionedModel.of(Matern.of(1.5, 0.4).withSigma(2).withMean(1), data, 1).on(LINE);
    var moments = new org.apache.commons.math3.stat.descriptive.SummaryStatistics();
    field.samples(1, 4000).forEach(sample -> moments.addValue(sample.at(0.5)));
    // Four standard errors.
    assertThat(moments.getMean()).isCloseTo(1 + 3 * 0.8, within(4 * Math.sqrt(0.8 / 4000)));
    assertThat(moments.getVariance()).isCloseTo(0.8, within(4 * 0.8 * Math.sqrt(2.0 / 4000)));
  }

  @Test
  void closeWellsCannotBendTheField() {
    var data =
        Measurements.of(
            List.of(new double[] {0.505, 0.502}, new double[] {0.507, 0.502}),
            new double[] {0, 0.5});
    FunctionSpace V = Whittle.functionSpace(Whittle.unitSquareMesh(64, 64), "P", 1);
    Matern prior = Matern.of(0.5, 0.3);
    var model = ConditionedModel.of(prior, data, 0);
    Kriging.Prediction expected = new DenseKriging(model).at(0.55, 0.5);
    assertThat(model.on(V).mean().at(0.55, 0.5)).isCloseTo(expected.mean(), within(0.005));
    var bounded = ConditionedModel.of(prior.withBoundary(Boundary.NEUMANN), data, 0);
    Kriging.Prediction found = Kriging.on(bounded, V).predict(0.55, 0.5);
    assertThat(found.mean()).isCloseTo(expected.mean(), within(0.4 * expected.sd()));
    assertThat(found.sd()).isCloseTo(expected.sd(), within(0.1 * expected.sd()));
  }

  @Test
  void aBoreholeOutsideTheMeshConditionsAStationaryField() {
    var data = Measurements.of(List.of(new double[] {1.05}), new double[] {2});
    var field = ConditionedModel.of(Matern.of(0.5, 0.4), data, 0).on(LINE);
    assertThat(field.mean().at(1)).isCloseTo(2 * Math.exp(-0.25), within(1e-9));
    assertThat(field.variance().at(1)).isCloseTo(1 - Math.exp(-0.5), within(0.03));
  }
}
