package org.whittle.study;

import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;

/** The error that a multilevel run aims for, and its limits. Immutable. */
public final class Multilevel {
  private final double rmse;
  private final int maxLevel;
  private final Sampling sampling;

  private Multilevel(double rmse, int maxLevel, Sampling sampling) {
    this.rmse = rmse;
    this.maxLevel = maxLevel;
    this.sampling = sampling;
  }

  /** A root-mean-square error for the first quantity's mean, in that quantity's units. */
  public static Multilevel of(double rmse) {
    return new Multilevel(
        Numbers.requirePositive("The RMSE", rmse), 20, Sampling.of(Sampler.CHUNK));
  }

  /** Refines the mesh at most this many times. Unless it is set, 20, or what the heap allows. */
  public Multilevel withMaxLevel(int level) {
    if (level < 2) {
      throw InvalidInputException.of(
          "The finest level is %s, but it must be at least 2: the bias is estimated from two differences between levels.",
          level);
    }
    return new Multilevel(rmse, level, sampling);
  }

  public Multilevel withSeed(long seed) {
    return withSampling(sampling.withSeed(seed));
  }

  /** Quasi-Monte Carlo, as in {@link Sampling#withQmc}, on the levels that need many samples. */
  public Multilevel withQmc() {
    return withSampling(sampling.withQmc());
  }

  public boolean isQmc() {
    return sampling.isQmc();
  }

  /**
   * The seed, where the samples run, and the fewest that any level takes (unless set, 32).
   * Quasi-Monte Carlo, once asked for, stays.
   */
  public Multilevel withSampling(Sampling value) {
    return new Multilevel(rmse, maxLevel, isQmc() ? value.withQmc() : value);
  }

  public double rmse() {
    return rmse;
  }

  public int maxLevel() {
    return maxLevel;
  }

  public Sampling sampling() {
    return sampling;
  }
}
