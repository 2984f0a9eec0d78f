package org.whittle.linalg;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import no.uib.cipr.matrix.Matrix;
import no.uib.cipr.matrix.MatrixEntry;
import no.uib.cipr.matrix.sparse.CompRowMatrix;
import org.whittle.core.InvalidInputException;
import org.whittle.linalg.internal.kernel.Kernels;

/** A matrix in compressed rows: a shared {@link SparsityPattern} and one value for each entry. */
public final class SparseMatrix implements Serializable {
  private static final long serialVersionUID = 1;

  private final SparsityPattern pattern;
  private final double[] values;

  /** A matrix of zeros. */
  public SparseMatrix(SparsityPattern pattern) {
    this(pattern, new double[pattern.entries()]);
  }

  public SparseMatrix(SparsityPattern pattern, double[] values) {
    if (values.length != pattern.entries()) {
      throw new InvalidInputException(
          values.length + " values do not fit a pattern of " + pattern.entries() + " entries.");
    }
    this.pattern = pattern;
    this.values = values;
  }

  /** Copies CSR arrays, whose rows may be unsorted. Repeated entries add up. */
  public static SparseMatrix fromCsr(
      int columns, int[] rowStart, int[] columnIndices, double[] values) {
    int rows = rowStart.length - 1;
    if (rows < 0
        || rowStart[0] != 0
        || rowStart[rows] != columnIndices.length
        || values.length != columnIndices.length
        || IntStream.range(0, rows).anyMatch(i -> rowStart[i] > rowStart[i + 1])) {
      throw InvalidInputException.of(
          "These are not CSR arrays: the row starts must ascend from 0 to the number of column indices (%s), which must equal the number of values (%s).",
          columnIndices.length, values.length);
    }
    Triplets triplets = new Triplets(rows, columns);
    for (int i = 0; i < rows; i++) {
      for (int k = rowStart[i]; k < rowStart[i + 1]; k++) {
        triplets.add(i, columnIndices[k], values[k]);
      }
    }
    return triplets.toMatrix();
  }

  /** Copies an MTJ matrix. Only a compressed-row one keeps its stored zeros. */
  public static SparseMatrix fromMtj(Matrix matrix) {
    if (matrix instanceof CompRowMatrix csr) {
      return fromCsr(csr.numColumns(), csr.getRowPointers(), csr.getColumnIndices(), csr.getData());
    }
    Triplets triplets = new Triplets(matrix.numRows(), matrix.numColumns());
    // By its class, a matrix iterates over one triangle or both, with or without a unit diagonal.
    // So the iterator only tells where to look.
    LongStream.Builder places = LongStream.builder();
    for (MatrixEntry entry : matrix) {
      if (entry.get() != 0) {
        places.add((long) entry.row() << 32 | entry.column());
        if (matrix.isSquare()) {
          places.add((long) entry.column() << 32 | entry.row());
        }
      }
    }
    for (long i = 0; i < Math.min(matrix.numRows(), matrix.numColumns()); i++) {
      places.add(i << 32 | i);
    }
    for (long place : places.build().sorted().distinct().toArray()) {
      double value = matrix.get((int) (place >> 32), (int) place);
      if (value != 0) {
        triplets.add((int) (place >> 32), (int) place, value);
      }
    }
    return triplets.toMatrix();
  }

  public static SparseMatrix diagonal(double[] diagonal) {
    int n = diagonal.length;
    return new SparseMatrix(
        SparsityPattern.of(
            n, IntStream.rangeClosed(0, n).toArray(), IntStream.range(0, n).toArray()),
        diagonal.clone());
  }

  public CompRowMatrix toMtj() {
    int[] start = pattern.rowStart();
    int[][] rows = new int[rows()][];
    Arrays.setAll(rows, i -> Arrays.copyOfRange(pattern.columnIndices(), start[i], start[i + 1]));
    CompRowMatrix matrix = new CompRowMatrix(rows(), columns(), rows);
    System.arraycopy(values, 0, matrix.getData(), 0, values.length);
    return matrix;
  }

  public SparsityPattern pattern() {
    return pattern;
  }

  /** The live values, in the pattern's order. */
  public double[] values() {
    return values;
  }

  public int rows() {
    return pattern.rows();
  }

  public int columns() {
    return pattern.columns();
  }

  public double get(int row, int column) {
    int k = pattern.find(row, column);
    return k < 0 ? 0 : values[k];
  }

  public double[] diagonal() {
    int[] places = pattern.memo().get("diagonal", this::diagonalPlaces);
    double[] diagonal = new double[places.length];
    for (int i = 0; i < places.length; i++) {
      diagonal[i] = places[i] < 0 ? 0 : values[places[i]];
    }
    return diagonal;
  }

  private int[] diagonalPlaces() {
    int[] places = new int[Math.min(rows(), columns())];
    Arrays.setAll(places, i -> pattern.find(i, i));
    return places;
  }

  public SparseMatrix copy() {
    return new SparseMatrix(pattern, values.clone());
  }

  public double[] times(double[] x) {
    requireColumns(x.length);
    int[] start = pattern.rowStart();
    int[] column = pattern.columnIndices();
    double[] y = new double[rows()];
    for (int i = 0; i < y.length; i++) {
      double sum = 0;
      for (int k = start[i]; k < start[i + 1]; k++) {
        sum += values[k] * x[column[k]];
      }
      y[i] = sum;
    }
    return y;
  }

  public Block times(Block x) {
    requireColumns(x.rows());
    int[] start = pattern.rowStart();
    int[] column = pattern.columnIndices();
    Block y = new Block(rows(), x.columns());
    int stride = x.stride();
    for (int i = 0; i < rows(); i++) {
      Kernels.BEST.rowTimesBlock(
          values, column, start[i], start[i + 1], x.data(), stride, y.data(), i * stride);
    }
    return y;
  }

  /** x^T A x for each column x of the block. */
  public double[] quadraticForms(Block x) {
    requireColumns(x.rows());
    x.requireShape(rows(), x.columns());
    int[] start = pattern.rowStart();
    int[] column = pattern.columnIndices();
    int stride = x.stride();
    double[] row = new double[stride];
    double[] sums = new double[stride];
    for (int i = 0; i < rows(); i++) {
      Kernels.BEST.rowTimesBlock(values, column, start[i], start[i + 1], x.data(), stride, row, 0);
      Kernels.BEST.addProducts(x.data(), i * stride, row, 0, sums);
    }
    return Arrays.copyOf(sums, x.columns());
  }

  public SparseMatrix times(SparseMatrix other) {
    requireColumns(other.rows());
    return SparseAlgebra.product(this, other);
  }

  /** This matrix plus factor times the other. It keeps this pattern if that holds the other's. */
  public SparseMatrix plus(double factor, SparseMatrix other) {
    if (rows() != other.rows() || columns() != other.columns()) {
      throw new InvalidInputException("Cannot add " + this + " and " + other + ".");
    }
    return SparseAlgebra.sum(this, factor, other);
  }

  public SparseMatrix transpose() {
    return SparseAlgebra.transpose(this);
  }

  /**
   * The rows and columns with these ascending indices. Matrices on one pattern give submatrices on
   * one pattern.
   */
  public SparseMatrix submatrix(int[] indices) {
    return SparseAlgebra.submatrix(this, indices);
  }

  /** Whether the matrix equals its transpose up to rounding. */
  public boolean isSymmetric() {
    return rows() == columns() && Symmetry.holds(this);
  }

  @Override
  public String toString() {
    return "a " + rows() + " x " + columns() + " matrix";
  }

  private void requireColumns(int count) {
    if (count != columns()) {
      throw new InvalidInputException(
          "Cannot multiply " + this + " by an operand of " + count + " rows.");
    }
  }
}
