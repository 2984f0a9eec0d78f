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
}
