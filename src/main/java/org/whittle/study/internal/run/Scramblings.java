package org.whittle.study.internal.run;

import org.whittle.field.QuasiRandomField;
import org.whittle.linalg.Block;
import org.whittle.study.Estimate;
import org.whittle.study.Tally;

/**
 * The error of a quasi-Monte Carlo mean, from the means of its independent scramblings. A tally
 * ends with a row for each statistic and scrambling, which is zero for the other scramblings'
 * samples, so these merge, resume and travel like any other row.
 */
public final class Scramblings {
  public static final int COUNT = QuasiRandomField.SCRAMBLINGS;

  private Scramblings() {}

  /** The last rows of a tally whose first rows are these values; none without QMC. */
  public static Block rows(boolean qmc, long first, Block values) {
    Block rows = new Block(qmc ? COUNT * values.rows() : 0, values.columns());
    for (int q = 0; qmc && q < values.rows(); q++) {
      for (int j = 0; j < values.columns(); j++) {
        rows.set(COUNT * q + (int) ((first + j) % COUNT), j, values.get(q, j));
      }
    }
    return rows;
  }

  /** The mean of one of a tally's first rows, of which so many went into {@link #rows}. */
  public static Estimate estimate(boolean qmc, Tally tally, int row, int statistics) {
    long samples = tally.count();
    if (!qmc) {
      return new Estimate(tally.mean(row), tally.standardError(row), samples);
    }
    int used = (int) Math.min(COUNT, samples);
    double squares = 0;
    for (int s = 0; s < used; s++) {
      long own = (samples - s + COUNT - 1) / COUNT;
      double part = tally.mean(tally.size() - COUNT * (statistics - row) + s);
      squares += Math.pow(part - tally.mean(row) * ((double) own / (double) samples), 2);
    }
    return new Estimate(tally.mean(row), Math.sqrt(squares * used / (used - 1)), samples, used);
  }

  /** The least number of samples, from this one on, that gives each scrambling a power of two. */
  public static long balanced(long samples) {
    return Math.max(COUNT, Long.highestOneBit(2 * samples - 1));
  }
}
