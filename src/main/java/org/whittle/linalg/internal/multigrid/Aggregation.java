package org.whittle.linalg.internal.multigrid;

import java.util.Arrays;

/**
 * One coarsening step of smoothed aggregation. Strongly coupled unknowns form aggregates; the
 * smooth mode, cut to each aggregate and smoothed by a Jacobi step, gives one column of the
 * prolongation. Only negative entries count as couplings: the positive ones of a mass term or of a
 * higher degree do not make an error smooth.
 */
final class Aggregation {
  /** A coupling is strong above this share of the geometric mean of its two rows' strongest. */
  static final double STRONG = 0.3;

  /** The Jacobi step keeps the couplings above this share of their row's strongest. */
  private static final double FILTER = 0.25;

  /** Jacobi's step times the row's absolute sum. */
  private static final double DAMPING = 1.5;

  /**
   * The smoother alone handles a row whose couplings sum to less than this share of its diagonal.
   */
  private static final double DOMINATED = 0.2;

  private final Rows a;
  private final double[] mode;
  private final double strong;

  /** The root of each row's strongest coupling; infinite if the row needs no coarse level. */
  private final double[] strongest;

  /** Negative for an unknown in none. */
  private final int[] aggregate;

  private int count;

  /** The mode is positive: the constant function, in the matrix's scaling. */
  Aggregation(Rows a, double[] diagonal, double[] mode, double strong) {
    this.strong = strong;
    this.a = a;
    this.mode = mode;
    int n = a.rows();
    strongest = new double[n];
    a.chunks()
        .forEach(
            (chunk, from, to) -> {
              for (int i = from; i < to; i++) {
                strongest[i] = strongest(i, diagonal[i]);
              }
            });
    aggregate = new int[n];
    Arrays.fill(aggregate, -1);
    for (int i = 0; i < n; i++) {
      if (isFree(i) && canBeRoot(i)) {
        gather(i);
      }
    }
    int[] seeded = aggregate.clone();
    for (int i = 0; i < n; i++) {
      if (isFree(i)) {
        aggregate[i] = closestAggregate(i, seeded);
      }
    }
    for (int i = 0; i < n; i++) {
      if (isFree(i)) {
        gather(i);
      }
    }
  }

  /** The aggregate of an unknown; negative if it is in none. */
  int of(int i) {
    return aggregate[i];
  }

  int count() {
    return count;
  }

  /** It takes a coarse vector of ones to nearly the mode. */
  Rows prolongation() {
    return Rows.build(a.rows(), count, a.entries(), this::addSmoothedRow);
  }

  /** Weak entries are lumped into the diagonal, which keeps the product with the mode. */
  private void addSmoothedRow(int i, Rows.Accumulator entries) {
    if (aggregate[i] < 0) {
      return;
    }
    double lumped = 0;
    double couplings = 0;
    for (int k = a.start[i]; k < a.start[i + 1]; k++) {
      if (smooths(i, k)) {
        couplings -= a.value[k] * mode[a.column[k]];
      } else {
        lumped += a.value[k] * mode[a.column[k]];
      }
    }
    lumped = Math.max(lumped, couplings);
    double step = couplings > 0 ? DAMPING / (lumped + couplings) : 0;
    entries.add(aggregate[i], mode[i] * (1 - step * lumped));
    for (int k = a.start[i]; k < a.start[i + 1]; k++) {
      int j = a.column[k];
      if (smooths(i, k) && aggregate[j] >= 0) {
        entries.add(aggregate[j], -mode[i] * step * a.value[k] * mode[j]);
      }
    }
  }

  private boolean smooths(int i, int k) {
    return coupling(i, k) >= FILTER * strongest[i] * strongest[i];
  }

  /** Minus the entry, in the scaling where the mode is all ones. The diagonal's is negative. */
  private double coupling(int i, int k) {
    return -a.value[k] * mode[i] * mode[a.column[k]];
  }

  private double strongest(int i, double diagonal) {
    double largest = 0;
    double sum = 0;
    for (int k = a.start[i]; k < a.start[i + 1]; k++) {
      double coupling = coupling(i, k);
      if (coupling > 0) {
        largest = Math.max(largest, coupling);
        sum += coupling;
      }
    }
    return sum > DOMINATED * diagonal * mode[i] * mode[i]
        ? Math.sqrt(largest)
        : Double.POSITIVE_INFINITY;
  }

  private boolean isStrong(int i, int k) {
    return coupling(i, k) > 0 && coupling(i, k) >= strong * strongest[i] * strongest[a.column[k]];
  }

  private boolean isFree(int i) {
    return aggregate[i] < 0 && strongest[i] < Double.POSITIVE_INFINITY;
  }

  private boolean canBeRoot(int i) {
    boolean coupled = false;
    for (int k = a.start[i]; k < a.start[i + 1]; k++) {
      if (isStrong(i, k)) {
        if (aggregate[a.column[k]] >= 0) {
          return false;
        }
        coupled = true;
      }
    }
    return coupled;
  }

  private void gather(int root) {
    for (int k = a.start[root]; k < a.start[root + 1]; k++) {
      if (aggregate[a.column[k]] < 0 && isStrong(root, k)) {
        aggregate[a.column[k]] = count;
      }
    }
    aggregate[root] = count++;
  }

  private int closestAggregate(int i, int[] seeded) {
    int closest = -1;
    double largest = 0;
    for (int k = a.start[i]; k < a.start[i + 1]; k++) {
      if (seeded[a.column[k]] >= 0 && coupling(i, k) > largest) {
        largest = coupling(i, k);
        closest = seeded[a.column[k]];
      }
    }
    return closest;
  }
}
