package org.whittle.study;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import org.whittle.core.Memory;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.field.FieldModel;
import org.whittle.field.FractionalOperator;
import org.whittle.field.RandomField;
import org.whittle.form.FeFunction;
import org.whittle.solve.Transfer;
import org.whittle.space.FunctionSpace;
import org.whittle.study.internal.multilevel.Decay;
import org.whittle.study.internal.multilevel.FieldLevels;
import org.whittle.study.internal.multilevel.LevelJob;
import org.whittle.study.internal.multilevel.MultilevelSearch;
import org.whittle.study.internal.multilevel.Term;
import org.whittle.study.internal.run.Experiment;
import org.whittle.study.internal.run.FieldSampler;

/**
 * The multilevel estimate E Q_L = E Q_b + the sum over l from b + 1 to L of E (Q_l - Q_(l-1)),
 * where level l is the given mesh refined l times. The terms are sampled independently, and the two
 * sides of a difference share their noise. Variances, quantiles and the solution's statistics are
 * summed over the levels in the same way, but only the first quantity's mean is held to the
 * tolerance.
 */
public final class MultilevelMonteCarlo implements ResponseStatistics {
  /** Whether the tolerance was reached, or what stood in the way. */
  public enum Status {
    CONVERGED,
    LEVEL_LIMIT,
    MEMORY_LIMIT,
    SAMPLE_LIMIT,
    NO_DECAY
  }

  /**
   * One term of the sum: the quantity itself on the coarsest level in use, and differences above.
   *
   * @param cost the modelled work of one sample, where an unknown of a small 2D problem counts 1
   */
  public record Level(
      int level,
      int dofs,
      double h,
      long samples,
      double mean,
      double variance,
      double kurtosis,
      double cost) {}

  /**
   * The slopes over the last differences, of which there are two or three: |mean| falls as h^alpha,
   * the variance as h^beta, and the cost grows as h^-gamma. NaN where there is nothing to fit.
   */
  public record Rates(double alpha, double beta, double gamma) {}

  private final double tolerance;
  private final Status status;
  private final List<Term> terms;
  private final FieldLevels ladder;
  private final double bias;
  private final boolean resolved;
  private final double work;
  private final Rates rates;
  private final List<Outcome> outcomes;

  private MultilevelMonteCarlo(MultilevelSearch search, Experiment experiment, double tolerance) {
    this.tolerance = tolerance;
    status = search.run();
    terms = search.terms();
    ladder = search.ladder();
    bias = search.bias();
    work = search.work();
    Decay decay = search.decay();
    resolved = decay.resolvesField();
    int base = terms.get(0).job.level;
    rates =
        new Rates(
            decay.fit(base + 1, l -> Math.abs(terms.get(l - base).mean())),
            decay.fit(base + 1, l -> terms.get(l - base).variance()),
            -decay.fit(base + 1, l -> terms.get(l - base).job.cost()));
    outcomes = Outcome.ofRows(experiment, q -> outcome(experiment.quantities().get(q).name(), q));
  }

  /**
   * Runs from a space on the coarsest mesh. A run that falls short says so in a notice, and in its
   * status.
   */
  public static MultilevelMonteCarlo run(
      FieldModel model,
      FunctionSpace space,
      Response response,
      List<Quantity> quantities,
      Multilevel goal) {
    Experiment experiment = new Experiment(response, quantities);
    MultilevelSearch search = new MultilevelSearch(model, space, experiment, goal);
    MultilevelMonteCarlo result = new MultilevelMonteCarlo(search, experiment, goal.rmse());
    result.sayDoubts(search.scale());
    return result;
  }

  /** The root-mean-square error that was asked for. */
  public double tolerance() {
    return tolerance;
  }

  public Status status() {
    return status;
  }

  public boolean converged() {
    return status == Status.CONVERGED;
  }

  /** The terms in use, from coarse to fine. Coarse levels that would not pay are left out. */
  public List<Level> levels() {
    return terms.stream()
        .map(
            term -> {
              FunctionSpace space = ladder.space(term.job.level);
              return new Level(
                  term.job.level,
                  space.dim(),
                  space.mesh().hmax(),
                  term.samples(),
                  term.mean(),
                  term.variance(),
                  term.kurtosis(),
                  term.job.cost());
            })
        .toList();
  }

  /**
   * For each of the {@link #levels}, how many times quasi-Monte Carlo lowered the variance of its
   * mean: 1 where the samples are independent.
   */
  public List<Double> gains() {
    return terms.stream().map(Term::gain).toList();
  }

  public Rates rates() {
    return rates;
  }

  /**
   * The estimated size of the finest mesh's error in the mean, which the confidence interval leaves
   * out. It is infinite if the levels show no convergence.
   */
  public double bias() {
    return bias;
  }

  /** The estimated root-mean-square error, from the bias and the standard error. */
  public double rmse() {
    return Math.hypot(bias, estimate().standardError());
  }

  /** The modelled work of the whole run, in the unit of {@link Level#cost}. */
  public double cost() {
    return work;
  }

  /** A sentence on whether the tolerance was reached, and if not, why and what to do. */
  public String verdict() {
    String level = "level " + finest().job.level;
    String state =
        !resolved
            ? "The field is not resolved on " + level + ", so the bias is unknown."
            : Double.isInfinite(bias)
                ? "The differences are not yet falling on " + level + ", so the bias is unknown."
                : "The bias on " + level + " is about " + Numbers.format(bias, 2) + ".";
    String missed = "The RMSE " + Numbers.format(tolerance) + " was NOT reached: ";
    return switch (status) {
      case CONVERGED ->
          "The RMSE "
              + Numbers.format(tolerance)
              + " was reached, with an estimated "
              + Numbers.format(rmse(), 2)
              + ".";
      case LEVEL_LIMIT ->
          missed
              + "it needs more levels than are allowed. "
              + state
              + " Allow more, or ask for a larger RMSE.";
      case MEMORY_LIMIT ->
          "%sit needs finer levels than fit in the heap of %s. %s Ask for a larger RMSE, or raise -Xmx."
              .formatted(missed, Memory.describe((double) Memory.limit()), state);
      case SAMPLE_LIMIT ->
          missed
              + "it needs over a billion samples of a quantity whose standard deviation is "
              + Numbers.format(standardDeviation(), 2)
              + ". Ask for a larger RMSE.";
      case NO_DECAY ->
          "%sthe differences between levels do not fall, and are still %s on %s. The quantity may have no limit, as with the flux beside a jump in the head."
              .formatted(missed, Numbers.format(finest().mean(), 2), level);
    };
  }

  @Override
  public List<Outcome> outcomes() {
    return outcomes;
  }

  @Override
  public FeFunction solutionMean() {
    return solution(tally -> tally::mean);
  }

  @Override
  public FeFunction solutionStandardDeviation() {
    return solution(tally -> tally::variance).map(variance -> Math.sqrt(Math.max(0, variance)));
  }

  @Override
  public RandomField field() {
    return ladder.prepared(finest().job.level).field();
  }

  @Override
  public String toString() {
    return outcomes.stream().map(outcome -> outcome + "\n").collect(Collectors.joining())
        + verdict();
  }

  private Term finest() {
    return terms.get(terms.size() - 1);
  }

  private Outcome outcome(String name, int q) {
    double mean = 0;
    double errorVariance = 0;
    double variance = 0;
    long samples = 0;
    int scramblings = 0;
    double[] values = sorted(terms.get(0), q);
    for (Term term : terms) {
      Tally tally = term.tally();
      mean += tally.mean(q);
      errorVariance += Math.pow(term.estimate(q).standardError(), 2);
      scramblings = Math.max(scramblings, term.estimate(q).scramblings());
      variance += tally.variance(term.job.fineRow(q)) - tally.variance(term.job.coarseRow(q));
      samples += tally.count();
      if (term.job.coupled) {
        // Each order statistic moves by the difference of the two levels' quantiles at its rank.
        double[] fine = sorted(term, term.job.fineRow(q));
        double[] coarse = sorted(term, term.job.coarseRow(q));
        for (int i = 0; i < values.length; i++) {
          double rank = i / (values.length - 1.0);
          values[i] += Outcome.quantile(fine, rank) - Outcome.quantile(coarse, rank);
        }
      }
    }
    return new Outcome(
        name,
        new Estimate(mean, Math.sqrt(errorVariance), samples, scramblings),
        Math.sqrt(Math.max(0, variance)),
        values,
        terms.stream().map(term -> term.draws(q)).toList());
  }

  private static double[] sorted(Term term, int row) {
    double[] values = term.tally().values(row);
    Arrays.sort(values);
    return values;
  }

  /** Sums a nodal statistic over the levels, carrying the sum so far up to each. */
  private FeFunction solution(Function<Tally, IntToDoubleFunction> statistic) {
    Transfer interpolate = Transfer.named("interpolate");
    FeFunction sum = null;
    for (Term term : terms) {
      LevelJob job = term.job;
      FunctionSpace space = job.solutionSpace(job.level);
      IntToDoubleFunction row = statistic.apply(term.tally());
      FeFunction fine = FieldSampler.function(space, job.firstSolutionRow(), row);
      if (sum == null) {
        sum = fine;
      } else {
        FeFunction coarse =
            FieldSampler.function(sum.space(), job.firstSolutionRow() + space.dim(), row);
        FeFunction rest = interpolate.apply(sum.minus(coarse), sum.space());
        sum = interpolate.apply(fine.plus(interpolate.apply(rest, space)), space);
      }
    }
    return Objects.requireNonNull(sum);
  }

  private void sayDoubts(double scale) {
    ladder.prepared(finest().job.level).notices().forEach(Notices::say);
    double rational = field().summary().map(FractionalOperator.Summary::rationalError).orElse(0.0);
    if (rational * scale > tolerance / 10) {
      Notices.say(
          "The fractional power's relative error, %s, is not well below the relative RMSE, %s, and the bias estimate may miss it. Use the method best with its default tolerance.",
          Numbers.format(rational, 2), Numbers.format(tolerance / scale, 2));
    }
    for (Term term : terms) {
      double error = term.estimate(0).standardError();
      if (term.kurtosis() > Math.max(20, (double) term.samples() / 4) && error > tolerance / 5) {
        Notices.say(
            "A few samples dominate %s (kurtosis %s in %s samples), so the error may be understated. Raise the fewest samples on a level, or take the quantity's logarithm.",
            term.job.name(), Numbers.format(term.kurtosis(), 3), term.samples());
      }
    }
    if (!converged()) {
      Notices.say(verdict());
    }
  }
}
