package org.whittle.linalg;

import java.util.Arrays;
import java.util.List;
import org.whittle.core.InvalidInputException;
import org.whittle.linalg.internal.kernel.Kernels;

/**
 * Vectors side by side, so that one pass over a matrix serves them all: entry (row, column) is
 * {@code data[row * stride + column]}. The stride is the column count rounded up to a multiple of
 * 8, and the padding holds zeros. No operation lets one column's digits depend on the other
 * columns.
 */
public final class Block {
  private final int rows;
  private final int columns;
  private final int stride;
  private final double[] data;

  /** A block of zeros. */
  public Block(int rows, int columns) {
    this.rows = rows;
    this.columns = columns;
    this.stride = (columns + 7) & -8;
    this.data = new double[Math.multiplyExact(rows, stride)];
  }

  public static Block ofColumns(List<double[]> columns) {
    Block block = new Block(columns.get(0).length, columns.size());
    double[][] source = columns.toArray(double[][]::new);
    for (int i = 0; i < block.rows; i++) {
      for (int j = 0; j < source.length; j++) {
        block.data[i * block.stride + j] = source[j][i];
      }
    }
    return block;
  }

  public int rows() {
    return rows;
  }

  public int columns() {
    return columns;
  }

  public int stride() {
    return stride;
  }

  public double[] data() {
    return data;
  }

  public double get(int row, int column) {
    return data[row * stride + column];
  }

  public void set(int row, int column, double value) {
    data[row * stride + column] = value;
  }

  public double[] column(int column) {
    double[] values = new double[rows];
    for (int i = 0; i < rows; i++) {
      values[i] = data[i * stride + column];
    }
    return values;
  }

  /** Copies of all the columns, made in one pass. */
  public List<double[]> toColumns() {
    double[][] target = new double[columns][rows];
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < columns; j++) {
        target[j][i] = data[i * stride + j];
      }
    }
    return List.of(target);
  }

  public Block copy() {
    Block copy = new Block(rows, columns);
    System.arraycopy(data, 0, copy.data, 0, data.length);
    return copy;
  }

  /** Adds factor times the other block to this one. */
  public void add(double factor, Block other) {
    requireShape(other.rows, other.columns);
    Kernels.BEST.addMultiple(factor, other.data, 0, data, 0, data.length);
  }

  /** The dot product of each column with the same column of the other block. */
  public double[] dots(Block other) {
    requireShape(other.rows, other.columns);
    double[] sums = new double[stride];
    for (int at = 0; at < data.length; at += stride) {
      Kernels.BEST.addProducts(data, at, other.data, at, sums);
    }
    return Arrays.copyOf(sums, columns);
  }

  void requireShape(int expectedRows, int expectedColumns) {
    if (rows != expectedRows || columns != expectedColumns) {
      throw InvalidInputException.of(
          "A block of %s x %s does not fit one of %s x %s.",
          rows, columns, expectedRows, expectedColumns);
    }
  }
}
