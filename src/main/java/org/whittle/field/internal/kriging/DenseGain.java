package org.whittle.field.internal.kriging;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Budget;
import org.whittle.core.Memory;
import org.whittle.core.Parallel;
import org.whittle.field.GaussianField;
import org.whittle.field.Noise;
import org.whittle.field.Variances;
import org.whittle.field.internal.noise.Blocks;
import org.whittle.field.internal.power.Diagonals;
import org.whittle.linalg.Block;
import org.whittle.linalg.Factorisation;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.SparsityPattern;
import org.whittle.linalg.UnsuitableMatrixException;

/**
 * Conditions through the dense covariance of the measurements. It takes one product with the
 * field's covariance for each measurement, and is exact for the discrete field.
 */
public final class DenseGain implements Gain {
  /** The most entries of C A^T to keep. Without it, each update takes a product with C. */
  private static final long KEPT = 30_000_000;

  /** The blocks whose results are held at once. */
  private static final int GROUP = 16;

  private final GaussianField prior;
  private final SparseMatrix evaluation;
  private final SparseMatrix spreading;
  private final @Nullable SparseMatrix cross;
  private final Factorisation factor;

  DenseGain(GaussianField prior, SparseMatrix evaluation, double[] noise) {
    int m = evaluation.rows();
    int n = evaluation.columns();
    Memory.require(40.0 * m * m, "The covariance of " + m + " measurements");
    this.prior = prior;
    this.evaluation = evaluation;
    spreading = evaluation.transpose();
    SparseMatrix kept = (long) n * m <= Math.min(KEPT, Budget.WORK.count(16)) ? full(n, m) : null;
    SparseMatrix covariance = full(m, m);
    Parallel.forEach(
        Blocks.count(m),
        b -> {
          Block columns = prior.covarianceTimes(spreading.times(Blocks.identity(m, b)));
          copy(evaluation.times(columns), covariance, b * Noise.BLOCK);
          if (kept != null) {
            copy(columns, kept, b * Noise.BLOCK);
          }
        });
    cross = kept;
    double largest = Arrays.stream(covariance.diagonal()).max().orElseThrow();
    addToDiagonal(covariance, i -> noise[i]);
    Factorisation plain = regularFactor(covariance, largest);
    double jitter = plain == null ? 1e-10 * (largest > 0 ? largest : 1) : 0;
    addToDiagonal(covariance, i -> jitter);
    factor = plain == null ? Factorisation.of(covariance) : plain;
  }

  @Override
  public Block solve(Block residuals) {
    return factor.solve(residuals);
  }

  @Override
  public Block update(Block residuals) {
    return spread(solve(residuals));
  }

  @Override
  public double logDeterminant() {
    return factor.logDeterminant();
  }

  @Override
  public Block covarianceTimes(Block columns) {
    Block result = prior.covarianceTimes(columns);
    result.add(-1, update(evaluation.times(result)));
    return result;
  }

  /** With S^-1 = U U^T, the measurements take the squares of C A^T U off the prior's variances. */
  @Override
  public Optional<Variances> variancesOf(SparseMatrix weights) {
    Variances before = prior.variancesOf(weights);
    if (before.method() == Variances.Method.MONTE_CARLO) {
      return Optional.empty();
    }
    int m = evaluation.rows();
    SparseMatrix kept =
        cross != null && weights.rows() < cross.rows() / 8 ? weights.times(cross) : null;
    double[] values = before.values().clone();
    int blocks = Blocks.count(m);
    for (int first = 0; first < blocks; first += GROUP) {
      int offset = first;
      List<double[]> parts =
          Parallel.map(
              Math.min(GROUP, blocks - first),
              b -> {
                Block root = factor.solveUpper(Blocks.identity(m, offset + b));
                double[] squares = new double[values.length];
                Diagonals.addSquares(
                    kept != null ? kept.times(root) : weights.times(spread(root)), squares);
                return squares;
              });
      parts.forEach(part -> Arrays.setAll(values, i -> Math.max(0, values[i] - part[i])));
    }
    return Optional.of(new Variances(values, before.error(), before.method()));
  }

  /** C A^T times each column. */
  private Block spread(Block weights) {
    return cross != null ? cross.times(weights) : prior.covarianceTimes(spreading.times(weights));
  }

  /** The factor, unless an eigenvalue is lost in the rounding of entries of this size. */
  private static @Nullable Factorisation regularFactor(SparseMatrix covariance, double size) {
    try {
      Factorisation factor = Factorisation.of(covariance);
      double[] probe = new Noise(0, 0, 1).normals("probe", covariance.rows()).get(0).column(0);
      return Arrays.stream(factor.solve(probe)).allMatch(x -> Math.abs(x) * size < 1e13)
          ? factor
          : null;
    } catch (UnsuitableMatrixException e) {
      return null;
    }
  }

  private static void addToDiagonal(SparseMatrix square, IntToDoubleFunction amount) {
    for (int i = 0; i < square.rows(); i++) {
      square.values()[i * square.rows() + i] += amount.applyAsDouble(i);
    }
  }

  /** A matrix that stores every entry, row by row. */
  static SparseMatrix full(int rows, int columns) {
    int[] indices = new int[Math.multiplyExact(rows, columns)];
    Arrays.setAll(indices, k -> k % columns);
    return new SparseMatrix(
        SparsityPattern.of(
            columns, IntStream.rangeClosed(0, rows).map(i -> i * columns).toArray(), indices));
  }

  private static void copy(Block block, SparseMatrix full, int firstColumn) {
    for (int i = 0; i < block.rows(); i++) {
      System.arraycopy(
          block.data(),
          i * block.stride(),
          full.values(),
          i * full.columns() + firstColumn,
          block.columns());
    }
  }
}
