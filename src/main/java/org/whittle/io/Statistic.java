package org.whittle.io;

import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/** What a table's summary row may hold in each column. */
@SuppressWarnings("ImmutableEnumChecker") // The formulas hold no state.
enum Statistic {
  MEAN("mean", DescriptiveStatistics::getMean),
  SUM("sum", DescriptiveStatistics::getSum),
  DEVIATION("standard deviation", DescriptiveStatistics::getStandardDeviation),
  POPULATION_DEVIATION("standard deviation", s -> Math.sqrt(s.getPopulationVariance())),
  VARIANCE("variance", DescriptiveStatistics::getVariance),
  POPULATION_VARIANCE("variance", DescriptiveStatistics::getPopulationVariance),
  STANDARD_ERROR("standard error", s -> Math.sqrt(s.getVariance() / (double) s.getN())),
  COUNT("count", s -> (double) s.getN()),
  MINIMUM("minimum", DescriptiveStatistics::getMin),
  MAXIMUM("maximum", DescriptiveStatistics::getMax),
  MEDIAN("median", s -> s.getPercentile(50)),
  RANGE("range", s -> s.getMax() - s.getMin());

  final String label;
  private final ToDoubleFunction<DescriptiveStatistics> formula;

  Statistic(String label, ToDoubleFunction<DescriptiveStatistics> formula) {
    this.label = label;
    this.formula = formula;
  }

  double of(DescriptiveStatistics column) {
    return formula.applyAsDouble(column);
  }

  /** Whether ordinary rows often equal it, as the corners of a grid do. */
  boolean isCommon() {
    return compareTo(COUNT) >= 0;
  }
}
