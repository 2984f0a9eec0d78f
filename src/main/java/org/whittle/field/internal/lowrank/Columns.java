package org.whittle.field.internal.lowrank;

import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import no.uib.cipr.matrix.DenseMatrix;
import no.uib.cipr.matrix.NotConvergedException;
import no.uib.cipr.matrix.SymmDenseEVD;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memory;
import org.whittle.core.Parallel;
import org.whittle.field.Noise;
import org.whittle.linalg.Block;
import org.whittle.linalg.Dense;
import org.whittle.linalg.Lapack;

/**
 * A tall dense matrix, as one array for each column. Products take it a panel of rows at a time.
 */
public final class Columns {
  private static final int PANEL = 256;

  /** Receives {@code count} entries of a product's column, which start at the row {@code from}. */
  @FunctionalInterface
  public interface Sink {
    void accept(int column, int from, double[] values, int count);
  }

  private final int rows;
  private final List<double[]> columns;

  public Columns(int rows, List<double[]> columns) {
    this.rows = rows;
    this.columns = columns;
  }

  public int size() {
    return columns.size();
  }

  /** The live column. */
  public double[] get(int index) {
    return columns.get(index);
  }

  /** This matrix times a block. */
  public Block times(Block weights) {
    Block result = new Block(rows, weights.columns());
    combine(
        weights,
        0,
        (j, from, values, count) -> {
          for (int i = 0; i < count; i++) {
            result.set(from + i, j, values[i]);
          }
        });
    return result;
  }

  /** This matrix times a block of no more columns, in this matrix's own arrays. */
  public Columns timesInPlace(Block weights) {
    combine(
        weights,
        0,
        (j, from, values, count) -> System.arraycopy(values, 0, columns.get(j), from, count));
    return new Columns(rows, List.copyOf(columns.subList(0, weights.columns())));
  }

  /** Hands out this matrix times a block, from a row on. */
  public void combine(Block weights, int firstRow, Sink sink) {
    int m = size();
    int outputs = weights.columns();
    double[] a = new double[outputs * m];
    Arrays.setAll(a, k -> weights.get(k % m, k / m));
    double[][] x = new double[m][PANEL];
    double[][] y = new double[outputs][PANEL];
    for (int from = firstRow; from < rows; from += PANEL) {
      int count = Math.min(PANEL, rows - from);
      for (int k = 0; k < m; k++) {
        System.arraycopy(columns.get(k), from, x[k], 0, count);
      }
      Dense.combine(a, outputs, m, x, y, count);
      for (int j = 0; j < outputs; j++) {
        sink.accept(j, from, y[j], count);
      }
    }
  }

  /** The transpose of this matrix times a block. */
  public Block transposeTimes(Block block) {
    if (block.rows() != rows) {
      throw new InvalidInputException(
          "A block of " + block.rows() + " rows does not fit a field of " + rows + " unknowns.");
    }
    int m = size();
    int room = (block.columns() + 31) & -32;
    Block result = new Block(m, block.columns());
    double[] a = new double[m * PANEL];
    double[][] x = new double[PANEL][room];
    double[][] y = new double[m][room];
    for (int from = 0; from < rows; from += PANEL) {
      int count = Math.min(PANEL, rows - from);
      for (int k = 0; k < m; k++) {
        System.arraycopy(columns.get(k), from, a, k * count, count);
      }
      for (int i = 0; i < count; i++) {
        System.arraycopy(block.data(), (from + i) * block.stride(), x[i], 0, block.columns());
      }
      Dense.combine(a, m, count, x, y, block.columns());
      for (int k = 0; k < m; k++) {
        for (int j = 0; j < block.columns(); j++) {
          result.data()[k * result.stride() + j] += y[k][j];
        }
      }
    }
    return result;
  }

  /** Applies a linear map, whose results have this many rows, to blocks of columns on all cores. */
  public Columns map(int resultRows, UnaryOperator<Block> operator) {
    Memory.require(
        8.0 * size() * (rows + resultRows) + 32.0 * Noise.BLOCK * Math.max(rows, resultRows),
        "An expansion of rank " + size());
    List<List<double[]>> parts =
        Parallel.map(
            (size() + Noise.BLOCK - 1) / Noise.BLOCK,
            b ->
                operator
                    .apply(
                        Block.ofColumns(
                            columns.subList(
                                b * Noise.BLOCK, Math.min(size(), (b + 1) * Noise.BLOCK))))
                    .toColumns());
    return new Columns(resultRows, parts.stream().flatMap(List::stream).toList());
  }

  /** Of a symmetric matrix of covariances, in ascending order. */
  public SymmDenseEVD eigenpairs() {
    Lapack.prepare();
    if (!columns.stream().flatMapToDouble(Arrays::stream).allMatch(Double::isFinite)) {
      throw new ComputationException(
          "The covariance is not finite. Rescale it, or check the load's coefficients.");
    }
    try {
      return SymmDenseEVD.factorize(new DenseMatrix(columns.toArray(double[][]::new)));
    } catch (NotConvergedException e) {
      throw new ComputationException(
          "The eigenvalues of the covariance did not converge. Try a lower rank.", e);
    }
  }
}
