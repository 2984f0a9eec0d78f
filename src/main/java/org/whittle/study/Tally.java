package org.whittle.study;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.whittle.core.ComputationException;
import org.whittle.core.Numbers;
import org.whittle.linalg.Block;

/** The means and sums of squared deviations of some statistics. Its size is bounded. */
public final class Tally implements Serializable {
  private static final long serialVersionUID = 1;

  /** The most samples whose own values are kept. */
  public static final int KEPT_SAMPLES = 1 << 18;

  private final long count;

  /** The values of the leading statistics, as [statistic][sample]. */
  private double[][] kept = {};

  private final double[] mean;
  private final double[] squares;

  private Tally(long count, double[] mean, double[] squares) {
    this.count = count;
    this.mean = mean;
    this.squares = squares;
  }

  /**
   * Tallies blocks with one statistic to a row and one sample to a column, their rows one after
   * another.
   *
   * @param first the index of the first column's sample, which names one that is not finite
   */
  public static Tally of(long first, Block... parts) {
    int rows = Arrays.stream(parts).mapToInt(Block::rows).sum();
    Tally tally = new Tally(parts[0].columns(), new double[rows], new double[rows]);
    int row = 0;
    for (Block part : parts) {
      for (int i = 0; i < part.rows(); i++) {
        tally.summarise(row++, part.data(), i * part.stride(), first);
      }
    }
    return tally;
  }

  /**
   * Also keeps the values themselves of a block's statistics, for quantiles. Call it on a new
   * tally.
   *
   * @hidden
   */
  public Tally keeping(Block values) {
    kept =
        IntStream.range(0, values.rows())
            .mapToObj(
                i ->
                    Arrays.copyOfRange(
                        values.data(), i * values.stride(), i * values.stride() + values.columns()))
            .toArray(double[][]::new);
    return this;
  }

  /**
   * A kept statistic's value in each sample, up to {@link #KEPT_SAMPLES} of them.
   *
   * @hidden
   */
  public double[] values(int statistic) {
    return kept[statistic].clone();
  }

  private void summarise(int row, double[] values, int from, long first) {
    int to = from + (int) count;
    double sum = 0;
    for (int k = from; k < to; k++) {
      sum += values[k];
    }
    double average = sum / (double) count;
    double deviations = 0;
    for (int k = from; k < to; k++) {
      deviations += (values[k] - average) * (values[k] - average);
    }
    if (!Double.isFinite(deviations)) {
      int worst =
          IntStream.range(from, to)
              .boxed()
              .max(Comparator.comparingDouble(k -> Math.abs(values[k])))
              .orElseThrow();
      throw ComputationException.of(
          "Sample %s overflowed: it gave %s. Rescale the problem, or lower the field's variance.",
          first + worst - from, Numbers.format(values[worst], 3));
    }
    mean[row] = average;
    squares[row] = deviations;
  }

  /**
   * These samples and the next, by the formula of Chan, Golub and LeVeque.
   *
   * @hidden
   */
  public Tally then(Tally later) {
    Tally both = new Tally(count + later.count, new double[size()], new double[size()]);
    double share = (double) later.count / (double) both.count;
    for (int i = 0; i < mean.length; i++) {
      double gap = later.mean[i] - mean[i];
      both.mean[i] = mean[i] + gap * share;
      both.squares[i] = squares[i] + (later.squares[i] + gap * gap * share * (double) count);
    }
    both.kept = kept.clone();
    int total = (int) Math.min(both.count, KEPT_SAMPLES);
    for (int i = 0; i < kept.length && count < total; i++) {
      both.kept[i] = Arrays.copyOf(kept[i], total);
      System.arraycopy(later.kept[i], 0, both.kept[i], (int) count, total - (int) count);
    }
    return both;
  }

  /**
   * The means, the sums of squared deviations, and then each kept statistic's values. Not copies.
   *
   * @hidden
   */
  public List<double[]> arrays() {
    return Stream.concat(Stream.of(mean, squares), Arrays.stream(kept)).toList();
  }

  /**
   * The inverse of {@link #arrays}.
   *
   * @hidden
   */
  public static Tally ofArrays(long count, List<double[]> arrays) {
    Tally tally = new Tally(count, arrays.get(0), arrays.get(1));
    tally.kept = arrays.subList(2, arrays.size()).toArray(double[][]::new);
    return tally;
  }

  /** The number of samples. */
  public long count() {
    return count;
  }

  /** The number of statistics. */
  public int size() {
    return mean.length;
  }

  public double mean(int row) {
    return mean[row];
  }

  /** The unbiased sample variance; NaN for one sample. */
  public double variance(int row) {
    return squares[row] / (double) (count - 1);
  }

  public double standardError(int row) {
    return Math.sqrt(variance(row) / (double) count);
  }
}
