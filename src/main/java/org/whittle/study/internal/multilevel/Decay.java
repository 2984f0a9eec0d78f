package org.whittle.study.internal.multilevel;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.whittle.study.internal.rates.Slope;

/**
 * How the differences Y_l between levels 1 to L fall, and the bias that they leave.
 *
 * <p>If |E Y_l| falls as 2^(-alpha l), the bias is |E Y_L| / (2^alpha - 1). The level before is
 * extrapolated too and the larger taken, since one mean may be small by chance or by a change of
 * sign. On meshes that do not resolve the field, the means can fall fast and still say nothing
 * about the limit. So alpha is at most the rate at which the variance of the field's own
 * differences falls, which they do not there, and which bounds the weak rate of a log-normal
 * problem beyond.
 */
public final class Decay {
  /** No rate is believed above that of linear elements. */
  private static final double FASTEST = 2;

  /** Below this rate, nothing can be extrapolated. */
  private static final double SLOWEST = 0.05;

  /** The standard deviation, before any data, of alpha about its upper limit. */
  private static final double PRIOR_SPREAD = 0.5;

  /**
   * A field is not resolved while a refinement adds this share of its variance. For white noise the
   * share is a half or more.
   */
  private static final double UNRESOLVED = 1.0 / 3;

  /** Levels 1 to L. */
  private final List<Term> pairs;

  private final int finest;

  Decay(List<Term> pairs) {
    this.pairs = List.copyOf(pairs);
    this.finest = pairs.size();
  }

  public boolean resolvesField() {
    return fieldRate(finest) >= SLOWEST;
  }

  /** The estimated bias, which is infinite if differences that are not negligible do not fall. */
  double bias(double negligible) {
    double size = Math.max(Math.abs(pair(finest).mean()), Math.abs(pair(finest - 1).mean()));
    if (!resolvesField() || (weakRate() < SLOWEST && size > negligible)) {
      return Double.POSITIVE_INFINITY;
    }
    return Math.max(
        Math.abs(pair(finest).mean()) * reach(finest),
        Math.abs(pair(finest - 1).mean()) * reach(finest - 1));
  }

  /** A bias that more samples would hardly lower, this many levels further on at the best rate. */
  double leastBias(int further) {
    double sure = Math.max(0, Math.abs(pair(finest).mean()) - 2 * standardError(finest));
    double best = further == 0 ? Math.max(SLOWEST, rateLimit()) : 2 * FASTEST;
    return sure / (Math.pow(2, best) - 1) / Math.pow(2, best * further);
  }

  /** The bias that a unit of this level's mean stands for. */
  double reach(int level) {
    double rate = Math.max(SLOWEST, weakRate());
    return Math.pow(2, -rate * (finest - level)) / (Math.pow(2, rate) - 1);
  }

  /**
   * Whether the means are plainly not zero, and have not fallen, over four levels that resolve the
   * field.
   */
  boolean hasStalled() {
    int from = finest - 3;
    return from >= 2
        && IntStream.rangeClosed(from, finest)
            .allMatch(
                l ->
                    fieldRate(l) >= SLOWEST
                        && Math.abs(pair(l).mean()) > 3 * standardError(l)
                        && pair(l).mean() * pair(finest).mean() > 0)
        && IntStream.range(from, finest)
            .allMatch(
                l ->
                    Math.abs(pair(finest).mean()) + standardError(finest)
                        > 0.9 * Math.abs(pair(l).mean()));
  }

  /**
   * A level's variance for planning. Few samples are apt to miss a tail, so it is then at least
   * half of what the level before leads one to expect.
   */
  double variance(int level) {
    Term term = pair(level);
    double own = term.variance() * term.caution();
    if (level == 1 || ((double) term.samples() >= 100 * Math.max(1, term.kurtosis()) && own > 0)) {
      return own;
    }
    double rate = fit(1, l -> pair(l).variance());
    return Math.max(
        own, variance(level - 1) / 2 / Math.pow(2, Double.isNaN(rate) ? 1 : Math.max(1, rate)));
  }

  /** The rate at which a size falls over the last three levels from this one on, or NaN. */
  public double fit(int first, IntToDoubleFunction size) {
    int[] levels =
        IntStream.rangeClosed(Math.max(first, finest - 2), finest)
            .filter(l -> size.applyAsDouble(l) > 0)
            .toArray();
    double[] h = Arrays.stream(levels).mapToDouble(l -> Math.pow(2, -l)).toArray();
    return Slope.fit(h, Arrays.stream(levels).mapToDouble(size).toArray(), (l, m) -> 0, 2).mean();
  }

  /** The alpha of the extrapolation. */
  double weakRate() {
    return Math.min(
        rateLimit(), Math.min(weightedFit(finest - 1), weightedFit(Math.max(1, finest - 2))));
  }

  private double rateLimit() {
    return Math.min(FASTEST, fieldRate(finest));
  }

  /** Fits log2 |mean| by its precision, so that means lost in noise leave the rate at its limit. */
  private double weightedFit(int first) {
    double weights = 0;
    double x = 0;
    double y = 0;
    double xx = 0;
    double xy = 0;
    for (int l = first; l <= finest; l++) {
      double size = Math.abs(pair(l).mean());
      if (size > 2 * standardError(l)) {
        double weight = Math.min(1e4, Math.pow(Math.log(2) * size / standardError(l), 2));
        weights += weight;
        x += weight * l;
        y += weight * log2(size);
        xx += weight * l * l;
        xy += weight * l * log2(size);
      }
    }
    double prior = 1 / (PRIOR_SPREAD * PRIOR_SPREAD);
    return weights == 0
        ? rateLimit()
        : (prior * rateLimit() - (xy - x * y / weights)) / (prior + xx - x * x / weights);
  }

  /** The rate at which the variance of the field's differences falls from the level before. */
  private double fieldRate(int level) {
    Term term = pair(level);
    double gap = term.tally().mean(term.job.fieldGapRow());
    double variance = term.tally().mean(term.job.fieldVarianceRow());
    if (gap > UNRESOLVED * variance + 1e-24) {
      return 0;
    }
    return gap <= 1e-10 * variance + 1e-24
        ? FASTEST
        : log2(pair(level - 1).tally().mean(term.job.fieldGapRow()) / gap);
  }

  private double standardError(int level) {
    return Math.sqrt(variance(level) / pair(level).gain() / (double) pair(level).samples());
  }

  private Term pair(int level) {
    return pairs.get(level - 1);
  }

  private static double log2(double value) {
    return Math.log(value) / Math.log(2);
  }
}
