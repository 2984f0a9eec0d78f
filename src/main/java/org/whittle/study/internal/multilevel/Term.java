package org.whittle.study.internal.multilevel;

import java.util.Arrays;
import org.whittle.study.Sampler;
import org.whittle.study.Tally;
import org.whittle.study.internal.run.Accumulator;

/**
 * One term of a multilevel sum, with the samples taken so far. Its statistics are the first
 * quantity's.
 */
public final class Term {
  public final LevelJob job;
  private final Accumulator accumulator;
  private Tally tally;
  private double kurtosis;

  Term(LevelJob job, Accumulator accumulator, long samples) {
    this.job = job;
    this.accumulator = accumulator;
    tally = accumulator.upTo(wholeChunks(samples));
    kurtosis = kurtosis(tally);
  }

  /** Goes on to at least this many samples. */
  void extend(long samples) {
    tally = accumulator.upTo(wholeChunks(samples));
    kurtosis = kurtosis(tally);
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

  private static long wholeChunks(long samples) {
    return (samples + Sampler.CHUNK - 1) / Sampler.CHUNK * Sampler.CHUNK;
  }
}
