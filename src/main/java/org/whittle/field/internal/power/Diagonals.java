package org.whittle.field.internal.power;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.whittle.core.Parallel;
import org.whittle.field.Noise;
import org.whittle.field.Variances;
import org.whittle.field.internal.noise.Blocks;
import org.whittle.linalg.Block;
import org.whittle.linalg.Factorisation;
import org.whittle.linalg.SparseMatrix;

/**
 * The diagonal of B C B^T, for sparse weights B, from the different things known of a covariance C.
 */
public final class Diagonals {
  /** The samples of a Monte Carlo estimate, whose relative standard error is then 4.5%. */
  public static final int SAMPLES = 1000;

  private Diagonals() {}

  /** From the function that gives b^T C b for each column b of a block. */
  public static Variances bySolves(SparseMatrix weights, Function<Block, double[]> quadratic) {
    SparseMatrix columns = weights.transpose();
    int count = weights.rows();
    List<double[]> parts =
        Parallel.map(
            Blocks.count(count), b -> quadratic.apply(columns.times(Blocks.identity(count, b))));
    return new Variances(
        parts.stream().flatMapToDouble(Arrays::stream).map(v -> Math.max(0, v)).toArray(),
        0,
        Variances.Method.SOLVES);
  }

  /** From samples of mean zero. */
  public static Variances bySamples(
      SparseMatrix weights, int batchSize, Function<Noise, List<Block>> draw) {
    double[] sums = new double[weights.rows()];
    int batch = Math.max(batchSize, 2 * Noise.BLOCK);
    for (int first = 0; first < SAMPLES; first += batch) {
      // No user's seed is likely to be this one, so the estimate is independent of their samples.
      for (Block block :
          draw.apply(new Noise(Long.MIN_VALUE, first, Math.min(batch, SAMPLES - first)))) {
        addSquares(weights.times(block), sums);
      }
    }
    Arrays.setAll(sums, i -> sums[i] / SAMPLES);
    return new Variances(
        sums, largest(sums) * Math.sqrt(2.0 / SAMPLES), Variances.Method.MONTE_CARLO);
  }

  /** The matrix on a pattern that also joins any two columns in one row of the weights. */
  public static SparseMatrix widened(SparseMatrix matrix, SparseMatrix weights) {
    SparseMatrix sum = matrix.plus(0, weights.transpose().times(weights));
    return sum.pattern() == matrix.pattern()
        ? sum
        : new SparseMatrix(
            sum.pattern().withCoordinates(matrix.pattern().coordinates()), sum.values());
  }

  /** For the inverse of a matrix on a {@link #widened} pattern as C. */
  public static double[] ofInverse(SparseMatrix precision, SparseMatrix weights) {
    SparseMatrix inverse;
    try (Factorisation factor = Factorisation.of(precision)) {
      inverse = factor.selectedInverse();
    }
    int[] start = weights.pattern().rowStart();
    int[] column = weights.pattern().columnIndices();
    double[] b = weights.values();
    double[] variances = new double[weights.rows()];
    for (int i = 0; i < variances.length; i++) {
      for (int k = start[i]; k < start[i + 1]; k++) {
        for (int l = start[i]; l < start[i + 1]; l++) {
          variances[i] += b[k] * b[l] * inverse.get(column[k], column[l]);
        }
      }
    }
    return variances;
  }

  /** Adds each row's sum of squares. */
  public static void addSquares(Block block, double[] sums) {
    double[] data = block.data();
    for (int i = 0; i < sums.length; i++) {
      for (int k = i * block.stride(), end = k + block.columns(); k < end; k++) {
        sums[i] += data[k] * data[k];
      }
    }
  }

  public static double largest(double[] values) {
    return Arrays.stream(values).max().orElse(0);
  }

  public static SparseMatrix identity(int size) {
    double[] ones = new double[size];
    Arrays.fill(ones, 1);
    return SparseMatrix.diagonal(ones);
  }
}
