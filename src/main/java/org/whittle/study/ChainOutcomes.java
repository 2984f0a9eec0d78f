package org.whittle.study;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.stat.StatUtils;
import org.whittle.space.FunctionSpace;
import org.whittle.study.internal.run.Draws;
import org.whittle.study.internal.run.Experiment;

/**
 * Turns the correlated samples of Markov chains into outcomes.
 *
 * @hidden
 */
public final class ChainOutcomes {
  private final Experiment experiment;

  public ChainOutcomes(Response response, List<Quantity> asked, FunctionSpace space) {
    experiment = new Experiment(response, asked);
    experiment.check(space);
  }

  /** What each sample must give: the quantities that were asked for, and then their details. */
  public List<Quantity> rows() {
    return experiment.quantities();
  }

  /**
   * An outcome for each quantity that was asked for.
   *
   * @param values a row's values, chain after chain
   * @param worth how many independent samples such values are worth
   * @param leastWorth what stands for that of an event too rare to show its own
   */
  public List<Outcome> of(
      IntFunction<double[]> values, ToDoubleFunction<double[]> worth, double leastWorth) {
    ToDoubleFunction<double[]> ofEvent =
        marks -> {
          double count = Arrays.stream(marks).sum();
          double own = worth.applyAsDouble(marks);
          return Math.min(count, marks.length - count) * own / marks.length < 5
              ? Math.min(own, leastWorth)
              : own;
        };
    return Outcome.ofRows(
        experiment,
        row -> {
          double[] all = values.apply(row);
          double sd = Math.sqrt(StatUtils.variance(all));
          return new Outcome(
              rows().get(row).name(),
              new Estimate(
                  StatUtils.mean(all), sd / Math.sqrt(worth.applyAsDouble(all)), all.length),
              sd,
              all,
              List.of(new Draws(0, all, new double[0], false, ofEvent)));
        });
  }
}
