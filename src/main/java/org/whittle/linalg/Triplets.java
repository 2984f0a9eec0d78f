package org.whittle.linalg;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;

/** Collects a sparse matrix entry by entry, in any order. Repeated entries add up. */
public final class Triplets {
  private final int rows;
  private final int columns;
  private int[] row = new int[16];
  private int[] column = new int[16];
  private double[] value = new double[16];
  private int size;

  public Triplets(int rows, int columns) {
    this.rows = rows;
    this.columns = columns;
  }

  public void add(int i, int j, double entry) {
    if (i < 0 || i >= rows || j < 0 || j >= columns) {
      throw new InvalidInputException(
          "The entry (" + i + ", " + j + ") lies outside a " + rows + " x " + columns + " matrix.");
    }
    if (size == row.length) {
      int capacity = Math.addExact(size, size / 2);
      row = Arrays.copyOf(row, capacity);
      column = Arrays.copyOf(column, capacity);
      value = Arrays.copyOf(value, capacity);
    }
    row[size] = i;
    column[size] = j;
    value[size++] = entry;
  }

  public SparseMatrix toMatrix() {
    int[] order = sortBy(row, rows, sortBy(column, columns, IntStream.range(0, size).toArray()));
    int[] start = new int[rows + 1];
    int[] indices = new int[size];
    double[] sums = new double[size];
    int count = 0;
    for (int k = 0; k < size; k++) {
      int t = order[k];
      if (k == 0 || row[t] != row[order[k - 1]] || column[t] != column[order[k - 1]]) {
        indices[count++] = column[t];
        start[row[t] + 1]++;
      }
      sums[count - 1] += value[t];
    }
    SparseAlgebra.accumulate(start);
    return new SparseMatrix(
        new SparsityPattern(columns, start, Arrays.copyOf(indices, count), new double[0][]),
        Arrays.copyOf(sums, count));
  }

  /** A stable counting sort of the triplets listed in {@code order}. */
  private int[] sortBy(int[] key, int range, int[] order) {
    int[] next = new int[range + 1];
    for (int t = 0; t < size; t++) {
      next[key[t] + 1]++;
    }
    SparseAlgebra.accumulate(next);
    int[] sorted = new int[size];
    for (int t : order) {
      sorted[next[key[t]]++] = t;
    }
    return sorted;
  }
}
