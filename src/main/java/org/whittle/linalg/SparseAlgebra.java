package org.whittle.linalg;

import java.nio.IntBuffer;
import java.util.Arrays;

/** The operations of {@link SparseMatrix} that make or inspect a pattern. */
final class SparseAlgebra {
  private SparseAlgebra() {}

  /** Turns counts into their running sums. */
  static void accumulate(int[] counts) {
    for (int i = 1; i < counts.length; i++) {
      counts[i] += counts[i - 1];
    }
  }

  static SparseMatrix transpose(SparseMatrix a) {
    int[] rowStart = a.pattern().rowStart();
    int[] column = a.pattern().columnIndices();
    int[] start = new int[a.columns() + 1];
    for (int j : column) {
      start[j + 1]++;
    }
    accumulate(start);
    int[] next = start.clone();
    int[] indices = new int[column.length];
    double[] values = new double[column.length];
    for (int i = 0; i < a.rows(); i++) {
      for (int k = rowStart[i]; k < rowStart[i + 1]; k++) {
        int at = next[column[k]]++;
        indices[at] = i;
        values[at] = a.values()[k];
      }
    }
    return new SparseMatrix(new SparsityPattern(a.rows(), start, indices, new double[0][]), values);
  }

  static SparseMatrix sum(SparseMatrix a, double factor, SparseMatrix b) {
    double[] values = a.values().clone();
    double[] added = b.values();
    if (a.pattern() == b.pattern()) {
      for (int k = 0; k < values.length; k++) {
        values[k] += factor * added[k];
      }
      return new SparseMatrix(a.pattern(), values);
    }
    int[] start = b.pattern().rowStart();
    for (int i = 0; i < b.rows(); i++) {
      for (int k = start[i]; k < start[i + 1]; k++) {
        int at = a.pattern().find(i, b.pattern().columnIndices()[k]);
        if (at < 0) {
          return union(a, factor, b);
        }
        values[at] += factor * added[k];
      }
    }
    return new SparseMatrix(a.pattern(), values);
  }

  private static SparseMatrix union(SparseMatrix a, double factor, SparseMatrix b) {
    Triplets sum = new Triplets(a.rows(), a.columns());
    addTo(sum, 1, a);
    addTo(sum, factor, b);
    SparseMatrix matrix = sum.toMatrix();
    double[][] coordinates = (a.pattern().coordinates().length > 0 ? a : b).pattern().coordinates();
    return new SparseMatrix(matrix.pattern().withCoordinates(coordinates), matrix.values());
  }

  private static void addTo(Triplets sum, double factor, SparseMatrix a) {
    int[] start = a.pattern().rowStart();
    for (int i = 0; i < a.rows(); i++) {
      for (int k = start[i]; k < start[i + 1]; k++) {
        sum.add(i, a.pattern().columnIndices()[k], factor * a.values()[k]);
      }
    }
  }

  /** Gustavson's product: row i of A B is the sum of A(i, k) times row k of B. */
  static SparseMatrix product(SparseMatrix a, SparseMatrix b) {
    int[] aStart = a.pattern().rowStart();
    int[] aColumn = a.pattern().columnIndices();
    int[] bStart = b.pattern().rowStart();
    int[] bColumn = b.pattern().columnIndices();
    int[] start = new int[a.rows() + 1];
    int[] indices = new int[b.columns()];
    double[] values = new double[b.columns()];
    int[] lastRow = new int[b.columns()];
    Arrays.fill(lastRow, -1);
    double[] sums = new double[b.columns()];
    int count = 0;
    for (int i = 0; i < a.rows(); i++) {
      if (indices.length - count < b.columns()) {
        indices = Arrays.copyOf(indices, Math.addExact(count + count / 2, b.columns()));
        values = Arrays.copyOf(values, indices.length);
      }
      for (int k = aStart[i]; k < aStart[i + 1]; k++) {
        for (int l = bStart[aColumn[k]]; l < bStart[aColumn[k] + 1]; l++) {
          int j = bColumn[l];
          if (lastRow[j] != i) {
            lastRow[j] = i;
            indices[count++] = j;
            sums[j] = 0;
          }
          sums[j] += a.values()[k] * b.values()[l];
        }
      }
      Arrays.sort(indices, start[i], count);
      for (int k = start[i]; k < count; k++) {
        values[k] = sums[indices[k]];
      }
      start[i + 1] = count;
    }
    double[][] coordinates = a.pattern().coordinates();
    return new SparseMatrix(
        new SparsityPattern(b.columns(), start, Arrays.copyOf(indices, count), coordinates),
        Arrays.copyOf(values, count));
  }

  static SparseMatrix submatrix(SparseMatrix a, int[] indices) {
    Selection selection =
        a.pattern()
            .memo()
            .recent(IntBuffer.wrap(indices.clone()), () -> new Selection(a.pattern(), indices));
    double[] values = new double[selection.pattern.entries()];
    Arrays.setAll(values, k -> a.values()[selection.source[k]]);
    return new SparseMatrix(selection.pattern, values);
  }

  /** A principal sub-pattern, and where each of its entries comes from. */
  private static final class Selection {
    final SparsityPattern pattern;
    final int[] source;

    Selection(SparsityPattern whole, int[] indices) {
      int[] renumbered = new int[whole.columns()];
      Arrays.fill(renumbered, -1);
      for (int i = 0; i < indices.length; i++) {
        renumbered[indices[i]] = i;
      }
      int[] start = new int[indices.length + 1];
      int[] columns = new int[whole.entries()];
      source = new int[whole.entries()];
      int count = 0;
      for (int i = 0; i < indices.length; i++) {
        for (int k = whole.rowStart()[indices[i]]; k < whole.rowStart()[indices[i] + 1]; k++) {
          int j = renumbered[whole.columnIndices()[k]];
          if (j >= 0) {
            columns[count] = j;
            source[count++] = k;
          }
        }
        start[i + 1] = count;
      }
      double[][] coordinates =
          Arrays.stream(whole.coordinates())
              .map(axis -> Arrays.stream(indices).mapToDouble(i -> axis[i]).toArray())
              .toArray(double[][]::new);
      pattern =
          SparsityPattern.of(indices.length, start, Arrays.copyOf(columns, count))
              .withCoordinates(coordinates);
    }
  }
}
