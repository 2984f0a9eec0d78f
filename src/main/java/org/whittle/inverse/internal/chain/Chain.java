package org.whittle.inverse.internal.chain;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.whittle.form.FeFunction;
import org.whittle.space.FunctionSpace;

/** One chain's position, and what it has recorded. For one thread. */
public final class Chain {
  /**
   * The most probable field plus a shift.
   *
   * @param image the shift as the linearised observations see it
   * @param cost half the sum of the squared residuals
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Position(double[] shift, double[] image, FeFunction solution, double cost) {}

  Position position;
  long accepted;
  long failed;
  private int count;
  private double[][] traces = {};
  private double[] mean = {};
  private double[] squares = {};

  Chain(Position position) {
    this.position = position;
  }

  /** The chain that {@link #arrays} wrote, from the next of these. */
  Chain(Iterator<double[]> arrays, FunctionSpace solutions) {
    double[] head = arrays.next();
    position =
        new Position(
            arrays.next(), arrays.next(), FeFunction.of(solutions, arrays.next()), head[0]);
    accepted = (long) head[1];
    failed = (long) head[2];
    count = (int) head[3];
    mean = arrays.next().clone();
    squares = arrays.next().clone();
    traces = new double[(int) head[4]][];
    Arrays.setAll(traces, k -> arrays.next().clone());
  }

  List<double[]> arrays() {
    return Stream.concat(
            Stream.of(
                new double[] {
                  position.cost, (double) accepted, (double) failed, count, traces.length
                },
                position.shift,
                position.image,
                position.solution.values(),
                mean.clone(),
                squares.clone()),
            IntStream.range(0, traces.length).mapToObj(this::trace))
        .toList();
  }

  /** Keeps each of the traced numbers, and only the moments of the others. */
  public void record(double[] traced, double[] tallied) {
    if (count == 0) {
      traces = new double[traced.length][1];
      mean = new double[tallied.length];
      squares = new double[tallied.length];
    }
    for (int k = 0; k < traced.length; k++) {
      if (count == traces[k].length) {
        traces[k] = Arrays.copyOf(traces[k], 2 * count);
      }
      traces[k][count] = traced[k];
    }
    double share = 1.0 / ++count;
    for (int i = 0; i < tallied.length; i++) {
      double gap = tallied[i] - mean[i];
      mean[i] += gap * share;
      squares[i] += gap * (tallied[i] - mean[i]);
    }
  }

  public double[] trace(int index) {
    return Arrays.copyOf(traces[index], count);
  }

  /** A tallied number's mean over chains of one length. */
  public static double mean(List<Chain> chains, int row) {
    return chains.stream().mapToDouble(chain -> chain.mean[row]).sum() / chains.size();
  }

  public static double standardDeviation(List<Chain> chains, int row) {
    double mean = mean(chains, row);
    double sum =
        chains.stream()
            .mapToDouble(c -> c.squares[row] + c.count * Math.pow(c.mean[row] - mean, 2))
            .sum();
    return Math.sqrt(sum / ((double) chains.size() * chains.get(0).count - 1));
  }
}
