package org.whittle.study.internal.multilevel;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.whittle.study.Estimate;
import org.whittle.study.Sampler;
import org.whittle.study.Sampling;
import org.whittle.study.Tally;
import org.whittle.study.internal.run.Accumulator;
import org.whittle.study.internal.run.Draws;
import org.whittle.study.internal.run.Scramblings;

/**
 * One term of a multilevel sum, with the samples taken so far. Its statistics are the first
 * quantity's.
 */
public final class Term {
  /** Up to this many samples, finding a field's modes costs more than quasi-Monte Carlo saves. */
  static final int FEW = 255;

  /**
   * A run tends to stop when its 16 scramblings happen to agree. So their variance is raised by
   * this factor, and is not believed to have fallen faster than samples^-{@link #FASTEST}.
   */
  private static final double DOUBT = 1.3;

  private static final double FASTEST = 1.5;

  /** How far the samples may grow before the plan is made again. */
  private static final int GROWTH = 8;

  public final LevelJob job;
  private final Sampling sampling;
  private final String task;
  private Accumulator accumulator;
  private Tally tally;
  private double kurtosis;
  private boolean qmc;

  /** The quasi-Monte Carlo estimates before the last step. */
  private List<Estimate> earlier = List.of();

  /** The plain samples that were dropped for quasi-Monte Carlo. */
  private long dropped;

  Term(LevelJob job, Sampling sampling, String task, long samples) {
    this.job = job;
    this.sampling = sampling;
    this.task = task;
    qmc = sampling.isQmc() && samples > FEW;
    accumulator = start();
    tally = accumulator.upTo(rounded(samples));
    kurtosis = kurtosis(tally);
  }

  /** Takes a step towards this many samples. */
  void approach(double wanted) {
    // Aiming a little high saves a string of small steps.
    long samples = (long) Math.ceil(Math.min(1.03 * wanted, (double) samples() * GROWTH));
    if (qmc) {
      earlier = IntStream.range(0, job.quantities()).mapToObj(this::own).toList();
      // The variance falls faster than the plan assumes, so the steps are short.
      samples = samples() * (wanted > 32.0 * (double) samples() ? 4 : 2);
    } else if (sampling.isQmc() && wanted > FEW + 1) {
      qmc = true;
      dropped = samples();
      accumulator = start();
      samples = FEW + 1;
    }
    tally = accumulator.upTo(rounded(samples));
    kurtosis = kurtosis(tally);
  }

  private Accumulator start() {
    return qmc ? sampling.start(task + " by QMC", new LevelJob(job)) : sampling.start(task, job);
  }

  public Estimate estimate(int quantity) {
    Estimate own = own(quantity);
    if (!qmc) {
      return own;
    }
    double error = own.standardError();
    if (!earlier.isEmpty()) {
      Estimate before = earlier.get(quantity);
      error =
          Math.max(
              error,
              before.standardError()
                  * Math.pow((double) before.samples() / (double) samples(), FASTEST / 2));
    }
    return new Estimate(own.mean(), error * Math.sqrt(DOUBT), own.samples(), own.scramblings());
  }

  private Estimate own(int quantity) {
    return Scramblings.estimate(qmc, tally, quantity, job.quantities());
  }

  public Draws draws(int quantity) {
    return new Draws(
        job.level,
        tally.values(job.fineRow(quantity)),
        job.coupled ? tally.values(job.coarseRow(quantity)) : new double[0],
        qmc);
  }

  /** How many times smaller the mean's variance is than that of independent samples. */
  public double gain() {
    double gain = Math.pow(tally.standardError(0) / estimate(0).standardError(), 2);
    return qmc && gain > 0 ? Math.min(gain, 1e12) : 1;
  }

  /** The modelled work of its samples. */
  double work() {
    return job.cost() * (double) (samples() + dropped);
  }

  public Tally tally() {
    return tally;
  }

  public long samples() {
    return tally.count();
  }

  public double mean() {
    return tally.mean(0);
  }

  public double variance() {
    return tally.variance(0);
  }

  /**
   * 3 for a normal distribution, near the number of samples if one outweighs the rest, and 0 for a
   * constant.
   */
  public double kurtosis() {
    return kurtosis;
  }

  /**
   * What to multiply the sample variance by, to be safe from the tail that has not been seen: its
   * relative standard error is sqrt(kurtosis / samples).
   */
  double caution() {
    return 1 + 2 * Math.sqrt(kurtosis / (double) samples());
  }

  private static double kurtosis(Tally tally) {
    double sd = Math.sqrt(tally.variance(0));
    return sd == 0
        ? 0
        : Arrays.stream(tally.values(0))
            .map(y -> (y - tally.mean(0)) / sd)
            .map(z -> z * z * z * z)
            .average()
            .orElseThrow();
  }

  private long rounded(long samples) {
    return qmc
        ? Scramblings.balanced(samples)
        : (samples + Sampler.CHUNK - 1) / Sampler.CHUNK * Sampler.CHUNK;
  }
}
