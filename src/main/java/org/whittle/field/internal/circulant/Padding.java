package org.whittle.field.internal.circulant;

import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memory;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;

/**
 * A periodic grid around a lattice, long enough that its covariance is the lattice's and has hardly
 * any negative eigenvalues. A tenth of the tolerance is for the first, and the rest for the second.
 *
 * @param amplitudes the roots of the eigenvalues over the number of points, or 0 for negative ones
 * @param dropped what the negative eigenvalues add up to, as a share of the variance
 */
record Padding(Torus amplitudes, double dropped) {
  /** The most points in all, unless they are at most 512 for each of the lattice's. */
  private static final double MOST = 0x1p25;

  /** A tolerance below this may be lost in rounding. */
  private static final double ROUNDING = 1e-10;

  static Padding find(Lags lags, double tolerance) {
    int[] counts = lags.lattice.counts;
    long[] whole = Arrays.stream(counts).mapToLong(count -> 2L * count - 1).toArray();
    Torus covariance = lags.wrapped(affordable(whole, lags), null);
    long[] period = shortest(covariance, lags, tolerance / 10);
    while (true) {
      covariance = lags.wrapped(affordable(period, lags), covariance);
      Padding padding = of(covariance, lags.variance);
      if (padding.dropped <= 0.9 * tolerance) {
        return padding;
      }
      double[] seams = seams(covariance);
      double worst = Arrays.stream(seams).max().orElseThrow();
      if (worst < 1e-16 * lags.variance) {
        return padding.acceptedAbove(tolerance);
      }
      // The negative eigenvalues fall somewhat faster than the seam, so a step aims well short.
      double seam = Math.min(0.2, worst / lags.variance * 300 * tolerance / padding.dropped);
      for (int axis = 0; axis < period.length; axis++) {
        if (seams[axis] >= worst / 4) {
          period[axis] = lags.periodFor(axis, period[axis] * 11 / 10 + 1, Math.max(seam, 1e-8));
        }
      }
    }
  }

  static FourierKernels kernels(double points) {
    return points < 4000 ? FourierKernels.PLAIN : FourierKernels.fastest();
  }

  /** Twice the lattice, or the lattice and the distance at which the covariance dies away. */
  private static long[] shortest(Torus whole, Lags lags, double negligible) {
    int[] reach = new int[whole.period.length];
    whole.forEach(
        (place, lag) -> {
          if (Math.abs(whole.values[place]) > negligible * lags.variance) {
            for (int axis = 0; axis < lag.length; axis++) {
              reach[axis] = Math.max(reach[axis], Math.abs(lag[axis]));
            }
          }
        });
    long[] period = new long[reach.length];
    for (int axis = 0; axis < period.length; axis++) {
      // The lags n and -n may share a point only if their covariances are equal.
      int twice = whole.period[axis] - (lags.even[axis] ? 1 : 0);
      period[axis] =
          Fourier.lengthFrom(Math.max(1, Math.min(twice, lags.lattice.counts[axis] + reach[axis])));
    }
    return period;
  }

  private static Padding of(Torus covariance, double variance) {
    double points = covariance.points();
    Torus spectrum = covariance.transformed(kernels(points));
    double[] negative = {0};
    spectrum.forEach(
        (place, frequency) -> {
          double share = spectrum.values[place] / points;
          if (share < 0) {
            negative[0] -= share * spectrum.multiplicity(frequency);
          }
          spectrum.values[place] = Math.sqrt(Math.max(0, share));
        });
    return new Padding(spectrum, negative[0] / variance);
  }

  /** The largest covariance half way round each axis, where wrapping leaves a kink. */
  private static double[] seams(Torus covariance) {
    double[] seams = new double[covariance.period.length];
    covariance.forEach(
        (place, lag) -> {
          for (int axis = 0; axis < lag.length; axis++) {
            if (lag[axis] > 0 && lag[axis] == covariance.period[axis] / 2) {
              seams[axis] = Math.max(seams[axis], Math.abs(covariance.values[place]));
            }
          }
        });
    return seams;
  }

  /** No longer period would help. */
  private Padding acceptedAbove(double tolerance) {
    if (dropped > ROUNDING) {
      throw InvalidInputException.of(
          "The function is no covariance: its negative eigenvalues on this grid hold %s of the variance. Give a positive semidefinite one.",
          Numbers.format(dropped, 2));
    }
    if (dropped > tolerance) {
      Notices.say(
          "Rounding limits the embedding's error to %s, above the tolerance %s.",
          Numbers.format(dropped, 2), Numbers.format(tolerance));
    }
    return this;
  }

  private static int[] affordable(long[] period, Lags lags) {
    double points = Arrays.stream(period).asDoubleStream().reduce(1, (a, b) -> a * b);
    if (points > Math.min(2e9, Math.max(MOST, 512.0 * lags.lattice.size()))
        || Arrays.stream(period).max().orElseThrow() > 2 * MOST) {
      throw InvalidInputException.of(
          "The range is too long for circulant embedding on this grid: its %s points would need a period of at least %s. Use the default method, which takes any range, or a larger tolerance.",
          describe(Arrays.stream(lags.lattice.counts).asLongStream()),
          describe(Arrays.stream(period)));
    }
    double stored = points;
    for (boolean even : lags.even) {
      stored /= even ? 2 : 1;
    }
    double lines = (double) lags.lattice.size() / lags.lattice.counts[0];
    Memory.require(
        32 * stored + 8 * Fourier.WIDTH * (lines + 2) * (double) period[0],
        "Circulant embedding with a period of " + describe(Arrays.stream(period)));
    return Arrays.stream(period).mapToInt(p -> (int) p).toArray();
  }

  private static String describe(LongStream sizes) {
    return sizes.mapToObj(Long::toString).collect(Collectors.joining(" x "));
  }
}
