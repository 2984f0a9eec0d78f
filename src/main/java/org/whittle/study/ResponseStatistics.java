package org.whittle.study;

import java.util.List;
import org.whittle.field.RandomField;
import org.whittle.form.FeFunction;

/** What plain and multilevel Monte Carlo both find out about a response. */
public sealed interface ResponseStatistics permits MonteCarlo, MultilevelMonteCarlo {
  /** One for each quantity, in the order given. */
  List<Outcome> outcomes();

  /** The first quantity's mean. */
  default Estimate estimate() {
    return outcomes().get(0).estimate();
  }

  /** The first quantity's standard deviation. */
  default double standardDeviation() {
    return outcomes().get(0).standardDeviation();
  }

  FeFunction solutionMean();

  /** NaN for a single sample. */
  FeFunction solutionStandardDeviation();

  /** The field that was sampled, already set up; of several levels, the finest. */
  RandomField field();
}
