package org.whittle.linalg.internal.chebyshev;

import org.whittle.linalg.SparsityPattern;
import org.whittle.linalg.internal.kernel.Pool;
import org.whittle.linalg.internal.ordering.EliminationTree;

/** A pattern's entries below and above the diagonal, in the {@link RelaxationOrder}. */
final class Triangles {
  final int size;

  /** The unknown of each row. */
  final int[] order;

  /**
   * Row i has the earlier neighbours {@code column[start[i] .. start[i + 1])}. The later ones
   * follow in the same way, as row {@code size + i}.
   */
  final int[] start;

  final int[] column;

  /** Each entry's index in the pattern. */
  final int[] source;

  /** The work space that iterations on this pattern pass on. */
  final Pool<double[]> spares = new Pool<>();

  private Triangles(SparsityPattern pattern) {
    size = pattern.rows();
    order = RelaxationOrder.of(pattern);
    int[] position = EliminationTree.inverse(order);
    start = new int[2 * size + 1];
    column = new int[pattern.entries()];
    source = new int[column.length];
    for (int i = 0; i < 2 * size; i++) {
      start[i + 1] = copyRow(pattern, position, i % size, i < size ? 1 : -1, start[i]);
    }
  }

  static Triangles of(SparsityPattern pattern) {
    return pattern.memo().get(Triangles.class, () -> new Triangles(pattern));
  }

  /**
   * Goes in the sweep's direction, so that the neighbour which it finished last tends to be last.
   */
  private int copyRow(SparsityPattern pattern, int[] position, int i, int direction, int at) {
    int[] columns = pattern.columnIndices();
    int from = pattern.rowStart()[order[i]];
    int to = pattern.rowStart()[order[i] + 1];
    for (int k = direction > 0 ? from : to - 1; k >= from && k < to; k += direction) {
      int j = position[columns[k]];
      if (direction * (i - j) > 0) {
        column[at] = j;
        source[at++] = k;
      }
    }
    return at;
  }
}
