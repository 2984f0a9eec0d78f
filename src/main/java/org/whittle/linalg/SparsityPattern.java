package org.whittle.linalg;

import java.io.Serializable;
import java.util.Arrays;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memo;

/**
 * Where a sparse matrix has entries, by rows: row i holds the columns {@code columnIndices[k]},
 * ascending, for {@code rowStart[i] <= k < rowStart[i + 1]}. Matrices that share a pattern object
 * share its ordering and symbolic factorisation. The arrays must not be changed.
 */
public final class SparsityPattern implements Serializable {
  private static final long serialVersionUID = 1;

  private final int columns;
  private final int[] rowStart;
  private final int[] columnIndices;
  private final double[][] coordinates;
  private final transient Memo memo = new Memo();

  SparsityPattern(int columns, int[] rowStart, int[] columnIndices, double[][] coordinates) {
    this.columns = columns;
    this.rowStart = rowStart;
    this.columnIndices = columnIndices;
    this.coordinates = coordinates;
  }

  public static SparsityPattern of(int columns, int[] rowStart, int[] columnIndices) {
    int rows = rowStart.length - 1;
    if (rows < 0 || rowStart[0] != 0 || rowStart[rows] != columnIndices.length) {
      throw new InvalidInputException(
          "The row starts must run from 0 to the number of entries, " + columnIndices.length + ".");
    }
    for (int i = 0; i < rows; i++) {
      if (rowStart[i] > rowStart[i + 1] || rowStart[i + 1] > columnIndices.length) {
        throw new InvalidInputException("The row starts must ascend, but do not at row " + i + ".");
      }
      for (int k = rowStart[i], previous = -1; k < rowStart[i + 1]; previous = columnIndices[k++]) {
        if (columnIndices[k] <= previous || columnIndices[k] >= columns) {
          throw InvalidInputException.of(
              "Row %s has the column %s, but a row's columns must ascend from 0 to at most %s.",
              i, columnIndices[k], columns - 1);
        }
      }
    }
    return new SparsityPattern(columns, rowStart, columnIndices, new double[0][]);
  }

  /** This pattern with the position of each row's unknown, as [axis][row], to guide orderings. */
  public SparsityPattern withCoordinates(double[][] coordinates) {
    for (double[] axis : coordinates) {
      if (axis.length != rows()) {
        throw new InvalidInputException(
            axis.length + " coordinates do not fit " + rows() + " rows.");
      }
    }
    return new SparsityPattern(columns, rowStart, columnIndices, coordinates);
  }

  public int rows() {
    return rowStart.length - 1;
  }

  public int columns() {
    return columns;
  }

  public int entries() {
    return columnIndices.length;
  }

  public int[] rowStart() {
    return rowStart;
  }

  public int[] columnIndices() {
    return columnIndices;
  }

  /** The unknowns' positions as [axis][row]; no axes if they are not known. */
  public double[][] coordinates() {
    return coordinates;
  }

  /** The index of an entry among the values, or a negative number if the pattern lacks it. */
  public int find(int row, int column) {
    return Arrays.binarySearch(columnIndices, rowStart[row], rowStart[row + 1], column);
  }

  /** Where solvers keep what they derive from this pattern. */
  public Memo memo() {
    return memo;
  }

  private Object readResolve() {
    return new SparsityPattern(columns, rowStart, columnIndices, coordinates);
  }
}
