package org.whittle.linalg.internal.ordering;

import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.SparsityPattern;

/**
 * An undirected graph: the neighbours of v are {@code adjacent[start[v] .. start[v + 1])}. They may
 * include v itself.
 */
public final class Graph {
  public final int size;
  public final int[] start;
  public final int[] adjacent;

  public Graph(int size, int[] start, int[] adjacent) {
    this.size = size;
    this.start = start;
    this.adjacent = adjacent;
  }

  /** The graph of A + A^T, with ascending neighbours. */
  public static Graph of(SparsityPattern pattern) {
    if (!isSymmetric(pattern)) {
      SparseMatrix zeros = new SparseMatrix(pattern);
      return of(zeros.plus(1, zeros.transpose()).pattern());
    }
    return new Graph(pattern.rows(), pattern.rowStart(), pattern.columnIndices());
  }

  private static boolean isSymmetric(SparsityPattern pattern) {
    int[] next = pattern.rowStart().clone();
    for (int i = 0; i < pattern.rows(); i++) {
      if (!isMirrored(i, pattern.rowStart(), pattern.columnIndices(), next)) {
        return false;
      }
    }
    return true;
  }

  private static boolean isMirrored(int row, int[] start, int[] column, int[] next) {
    for (int k = start[row]; k < start[row + 1]; k++) {
      int j = column[k];
      if (next[j] == start[j + 1] || column[next[j]++] != row) {
        return false;
      }
    }
    return true;
  }

  int degree(int v) {
    return start[v + 1] - start[v];
  }

  /** A vertex with more neighbours counts as a nearly full row. */
  double denseDegree() {
    return 10 * Math.max(Math.sqrt(size), (double) start[size] / size);
  }
}
