package org.whittle.study.internal.multilevel;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Memory;
import org.whittle.core.Numbers;
import org.whittle.field.FieldModel;
import org.whittle.field.FractionalOptions;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Multilevel;
import org.whittle.study.MultilevelMonteCarlo.Status;
import org.whittle.study.Sampling;
import org.whittle.study.internal.run.Experiment;

/**
 * Adds levels and samples until bias^2 + variance is below the squared tolerance. Every choice is a
 * function of the tallies and of {@link FieldLevels#cost}, never of a clock, so a run repeats
 * wherever its samples are computed.
 */
public final class MultilevelSearch {
  /** The most samples on one level. */
  static final long MOST_SAMPLES = 1_000_000_000;

  /** The bias allowed, in tolerances, and the variance, in squared tolerances. */
  private static final double BIAS = 0.6;

  private static final double VARIANCE = 0.6;

  /** The fewest samples on the coarsest level in use, which carries most of the variance. */
  private static final int FEWEST_ON_BASE = 256;

  /** What quasi-Monte Carlo is taken to gain on the coarsest level, until it is measured. */
  private static final double LIKELY_GAIN = 16;

  private final Experiment experiment;
  private final Multilevel goal;
  private final double rmse;
  private FieldLevels ladder;
  private String suffix = "";

  /** The differences on levels 1 to L, and the levels that have been sampled alone. */
  private final List<Term> pairs = new ArrayList<>();

  private final Map<Integer, Term> singles = new TreeMap<>();
  private int base = -1;

  public MultilevelSearch(
      FieldModel model, FunctionSpace space, Experiment experiment, Multilevel goal) {
    this.experiment = experiment;
    this.goal = goal;
    this.rmse = goal.rmse();
    ladder = new FieldLevels(model, space);
    experiment.check(space);
    Memory.require(
        ladder.bytes(0, 2),
        "Multilevel Monte Carlo, which refines " + space.mesh() + " at least twice,");
    pairs.add(start(1, true));
    double accuracy = Math.max(1e-10, Math.pow(10, Math.floor(Math.log10(0.01 * rmse / scale()))));
    if (accuracy < FractionalOptions.DEFAULT.tolerance() / 2) {
      ladder = new FieldLevels(model.atLeastAsAccurateAs(accuracy), space);
      suffix = " at " + Numbers.format(accuracy, 1);
      pairs.set(0, start(1, true));
    }
    pairs.add(start(2, true));
  }

  public Status run() {
    while (true) {
      Decay decay = decay();
      if (decay.resolvesField()
          && quantityVariance(finest()) / gainAlone(base) / rmse / rmse > (double) MOST_SAMPLES) {
        return giveUp(Status.SAMPLE_LIMIT);
      }
      boolean tooCoarse = !decay.resolvesField() || decay.leastBias(0) > BIAS * rmse;
      if (!tooCoarse) {
        Map<Term, Double> plan = plan(rmse, VARIANCE);
        if (plan.values().stream().anyMatch(samples -> samples > (double) MOST_SAMPLES)) {
          return giveUp(Status.SAMPLE_LIMIT);
        }
        if (advance(plan)) {
          continue;
        }
        if (bias() <= BIAS * rmse) {
          return Status.CONVERGED;
        }
      }
      Status obstacle = obstacle(decay);
      if (obstacle != null) {
        return makeDo(Double.POSITIVE_INFINITY) ? Status.CONVERGED : giveUp(obstacle);
      }
      if (makeDo(nextLevelWork())) {
        return Status.CONVERGED;
      }
      pairs.add(start(finest() + 1, true));
    }
  }

  /** The terms of the estimate, from coarse to fine. */
  public List<Term> terms() {
    return Stream.concat(
            Stream.of(singles.computeIfAbsent(base, level -> start(level, false))),
            pairs.stream().skip(base))
        .toList();
  }

  public Decay decay() {
    return new Decay(pairs);
  }

  public double bias() {
    return decay().bias(rmse / 100);
  }

  public FieldLevels ladder() {
    return ladder;
  }

  /** The modelled work of all samples, those of dropped levels too. */
  public double work() {
    return Stream.concat(singles.values().stream(), pairs.stream()).mapToDouble(Term::work).sum();
  }

  /** The quantity's root mean square on the finest level. */
  public double scale() {
    Term last = pairs.get(finest() - 1);
    int row = last.job.fineRow(0);
    return Math.hypot(last.tally().mean(row), Math.sqrt(last.tally().variance(row)));
  }

  private int finest() {
    return pairs.size();
  }

  /** Why a further level is impossible or pointless, if it is. */
  private @Nullable Status obstacle(Decay decay) {
    if (decay.hasStalled()) {
      return Status.NO_DECAY;
    }
    int last = finest();
    while (last < goal.maxLevel() && ladder.bytes(finest(), last + 1) <= (double) Memory.limit()) {
      last++;
    }
    if (last > finest() && decay.leastBias(last - finest()) <= rmse) {
      return null;
    }
    return last == goal.maxLevel() ? Status.LEVEL_LIMIT : Status.MEMORY_LIMIT;
  }

  /** The least that a further level would cost, if the cost keeps growing as it did. */
  private double nextLevelWork() {
    double last = pairs.get(finest() - 1).job.cost();
    return goal.sampling().samples() * last * last / pairs.get(finest() - 2).job.cost();
  }

  /** The work that a plan still needs. */
  private static double remaining(Map<Term, Double> plan) {
    return plan.entrySet().stream()
        .mapToDouble(
            e -> Math.max(0, e.getValue() - (double) e.getKey().samples()) * e.getKey().job.cost())
        .sum();
  }

  /**
   * Tries to make up for a bias just inside the tolerance by more samples, unless these would add
   * more than the given work to the usual plan.
   */
  private boolean makeDo(double mostWork) {
    while (bias() <= 0.9 * rmse) {
      Map<Term, Double> plan = plan(rmse, Math.min(VARIANCE, 1 - Math.pow(bias() / rmse, 2)));
      if (remaining(plan) - remaining(plan(rmse, VARIANCE)) > mostWork) {
        return false;
      }
      if (!advance(plan)) {
        return bias() <= 0.9 * rmse;
      }
    }
    return false;
  }

  /** Takes only the samples that make the reported estimate worth reading. */
  private Status giveUp(Status status) {
    advance(
        plan(
            Math.max(Math.max(rmse, bias()), Math.sqrt(quantityVariance(finest()) / 1000)),
            VARIANCE));
    return status;
  }

  /**
   * The samples that each term needs. Those that are proportional to sqrt(variance / cost) reach a
   * given variance at the least cost; the two finest terms also need enough to measure the bias.
   */
  private Map<Term, Double> plan(double tolerance, double varianceShare) {
    Decay decay = decay();
    chooseBase(decay);
    List<Term> terms = terms();
    ToDoubleFunction<Term> variance =
        term ->
            (term.job.coupled ? decay.variance(term.job.level) : term.variance() * term.caution())
                / term.gain();
    double effort = effort(terms, variance);
    double share = varianceShare;
    // Quasi-Monte Carlo doubles its samples. What a term has too many lightens the others' load.
    for (List<Term> open = new ArrayList<>(terms); goal.isQmc() && !open.isEmpty(); ) {
      double price = effort / tolerance / tolerance / share;
      Term rich =
          open.stream()
              .filter(
                  term ->
                      (double) term.samples()
                          >= price * Math.sqrt(variance.applyAsDouble(term) / term.job.cost()))
              .findFirst()
              .orElse(null);
      if (rich == null) {
        break;
      }
      open.remove(rich);
      share -= variance.applyAsDouble(rich) / (double) rich.samples() / tolerance / tolerance;
      effort = effort(open, variance);
    }
    Map<Term, Double> plan = new LinkedHashMap<>();
    for (Term term : terms) {
      double relative = variance.applyAsDouble(term) / tolerance / tolerance;
      double samples = Math.sqrt(relative / term.job.cost()) * effort / tolerance / share;
      if (!term.job.coupled) {
        samples = Math.max(samples, FEWEST_ON_BASE);
      } else if (term.job.level >= finest() - 1) {
        samples =
            Math.max(
                samples,
                relative * Math.pow(Math.min(3, decay.reach(term.job.level)) / (BIAS / 2), 2));
      }
      plan.put(term, samples);
    }
    return plan;
  }

  private static double effort(List<Term> terms, ToDoubleFunction<Term> variance) {
    return terms.stream()
        .mapToDouble(term -> Math.sqrt(variance.applyAsDouble(term) * term.job.cost()))
        .sum();
  }

  /**
   * Takes a step towards a plan, and tells whether there was one to take. With quasi-Monte Carlo
   * only the term that is furthest behind moves, since its new gain changes the plan.
   */
  private boolean advance(Map<Term, Double> plan) {
    ToDoubleFunction<Term> lag = term -> plan.getOrDefault(term, 0.0) / (double) term.samples();
    Stream<Term> behind = plan.keySet().stream().filter(term -> lag.applyAsDouble(term) > 1);
    List<Term> moving =
        (goal.isQmc() ? behind.max(Comparator.comparingDouble(lag)).stream() : behind).toList();
    moving.forEach(term -> term.approach(plan.getOrDefault(term, 0.0)));
    return !moving.isEmpty();
  }

  /** The gain of quasi-Monte Carlo on a level alone, or else on the coarsest level in use. */
  private double gainAlone(int level) {
    Term known = singles.containsKey(level) ? singles.get(level) : singles.get(base);
    return known != null ? known.gain() : goal.isQmc() ? LIKELY_GAIN : 1;
  }

  /**
   * Drops the coarse levels that cost more than they save. Only a clear gain changes the choice.
   */
  private void chooseBase(Decay decay) {
    IntToDoubleFunction effort =
        first ->
            Math.sqrt(quantityVariance(first) / gainAlone(first) * ladder.cost(first))
                + IntStream.rangeClosed(first + 1, finest())
                    .mapToDouble(
                        l ->
                            Math.sqrt(
                                decay.variance(l)
                                    / pairs.get(l - 1).gain()
                                    * pairs.get(l - 1).job.cost()))
                    .sum();
    int best =
        IntStream.rangeClosed(0, finest() - 2)
            .boxed()
            .min(Comparator.comparingDouble(effort::applyAsDouble))
            .orElseThrow();
    if (base < 0 || effort.applyAsDouble(best) < 0.9 * effort.applyAsDouble(base)) {
      base = best;
    }
  }

  /** The quantity's own variance on a level, pooled over the terms that computed it. */
  private double quantityVariance(int level) {
    double squares = 0;
    double samples = 0;
    for (Term term : Stream.concat(singles.values().stream(), pairs.stream()).toList()) {
      boolean fine = term.job.level == level;
      if (fine || (term.job.coupled && term.job.level == level + 1)) {
        squares +=
            (double) term.samples()
                * term.tally().variance(fine ? term.job.fineRow(0) : term.job.coarseRow(0));
        samples += (double) term.samples();
      }
    }
    return squares / samples;
  }

  private Term start(int level, boolean coupled) {
    Sampling sampling = goal.sampling();
    LevelJob job = new LevelJob(ladder, experiment, level, coupled, sampling.seed());
    int fewest = goal.isQmc() && !coupled ? FEWEST_ON_BASE : 1;
    return new Term(job, sampling, job.name() + suffix, Math.max(fewest, sampling.samples()));
  }
}
