package org.whittle.field.internal.circulant;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.core.Parallel;
import org.whittle.field.CovarianceFunction;

/** A stationary covariance function at the lags of a lattice. */
public final class Lags {
  private static final int PROBES = 24;

  final Lattice lattice;
  final double variance;

  /** Whether turning one axis round leaves the covariance as it is. */
  final boolean[] even;

  private final CovarianceFunction covariance;
  private final double[] zero;

  /** Refuses a function that depends on more than the difference of its points. */
  public Lags(CovarianceFunction covariance, Lattice lattice) {
    this.covariance = covariance;
    this.lattice = lattice;
    zero = new double[lattice.counts.length];
    variance = Numbers.requirePositive("The covariance at the origin", covariance.at(zero, zero));
    even = new boolean[zero.length];
    Arrays.fill(even, true);
    SplittableRandom random = new SplittableRandom(0);
    for (double[] lag : probes()) {
      double value = covariance.at(zero, lag);
      double[] from = new double[lag.length];
      for (int axis = 0; axis < lag.length; axis++) {
        from[axis] =
            lattice.origin[axis] + lattice.steps[axis] * random.nextInt(lattice.counts[axis]);
        double[] turned = lag.clone();
        turned[axis] = -lag[axis];
        even[axis] &= Math.abs(covariance.at(zero, turned) - value) <= 1e-13 * variance;
      }
      double there = covariance.at(from, MathArrays.ebeAdd(from, lag));
      if (!(Math.abs(there - value) <= 1e-6 * variance)) {
        throw InvalidInputException.of(
            "Circulant embedding needs a stationary covariance, but at the lag %s this one is %s from the origin and %s from %s. Use karhunenLoeve.",
            lag, value, there, from);
      }
    }
  }

  /** Lags in all directions, of all lengths from a step to the lattice's size. */
  private List<double[]> probes() {
    SplittableRandom random = new SplittableRandom(1);
    List<double[]> probes = new ArrayList<>();
    for (int k = 0; k < PROBES; k++) {
      double[] lag = new double[zero.length];
      for (int axis = 0; axis < lag.length; axis++) {
        double steps = Math.pow(lattice.counts[axis], random.nextDouble() * k / (PROBES - 1));
        lag[axis] = lattice.steps[axis] * Math.floor(steps) * (random.nextBoolean() ? 1 : -1);
      }
      probes.add(lag);
    }
    return probes;
  }

  /** Whether the two have one covariance function, whatever their lattices. */
  boolean hasLawOf(Lags other) {
    return covariance == other.covariance
        || (zero.length == other.zero.length
            && variance == other.variance
            && probes().stream()
                .allMatch(lag -> covariance.at(zero, lag) == other.covariance.at(zero, lag)));
  }

  /** The size of the correlation at so many steps along an axis. */
  double correlation(int axis, double steps) {
    double[] lag = zero.clone();
    lag[axis] = steps * lattice.steps[axis];
    return Math.abs(covariance.at(zero, lag)) / variance;
  }

  /** Lengthens a period until the correlation half way round is down to this, or it is absurd. */
  long periodFor(int axis, long period, double correlation) {
    long longer = Fourier.lengthFrom(period);
    while (longer < Integer.MAX_VALUE && correlation(axis, (double) longer / 2) > correlation) {
      longer = Fourier.lengthFrom(longer + 1);
    }
    return longer;
  }

  /** About how many points the periodic grid will have for each of the lattice's. */
  public double likelyPadding() {
    return IntStream.range(0, zero.length)
        .mapToDouble(
            axis -> (double) periodFor(axis, lattice.counts[axis], 1e-4) / lattice.counts[axis])
        .reduce(1, (a, b) -> a * b);
  }

  /** The covariance on a periodic grid, by the shortest way round. */
  Torus wrapped(int[] period, @Nullable Torus known) {
    Torus torus = new Torus(period, even);
    int size = torus.values.length;
    Parallel.forEach(
        (size + 4095) / 4096,
        part -> {
          double[] x = zero.clone();
          torus.forEach(
              4096 * part,
              Math.min(size, 4096 * (part + 1)),
              (place, lag) -> {
                for (int axis = 0; axis < x.length; axis++) {
                  x[axis] = lag[axis] * lattice.steps[axis];
                }
                double value =
                    known != null && known.holds(lag) ? known.at(lag) : covariance.at(zero, x);
                if (!Double.isFinite(value)) {
                  throw InvalidInputException.of(
                      "The covariance is %s at the lag %s, but must be finite.", value, x);
                }
                torus.values[place] = Math.abs(value) < 1e-30 * variance ? 0 : value;
              });
        });
    return torus;
  }
}
