package org.whittle.linalg.internal.multigrid;

import java.util.Arrays;
import org.whittle.linalg.SparseMatrix;

/**
 * A working matrix in compressed rows, whose entries may stand in any order within a row: row i
 * holds {@code value[k]} in {@code column[k]}, for {@code start[i] <= k < start[i + 1]}.
 */
public final class Rows {
  public final int columns;
  public final int[] start;
  public final int[] column;
  public final double[] value;

  public Rows(int columns, int[] start, int[] column, double[] value) {
    this.columns = columns;
    this.start = start;
    this.column = column;
    this.value = value;
  }

  /** Says what a row holds. */
  @FunctionalInterface
  public interface Recipe {
    void addRow(int row, Accumulator entries);
  }

  /** Builds the rows on threads. The work, about the number of entries added, sizes the chunks. */
  public static Rows build(int rows, int columns, long work, Recipe recipe) {
    RowChunks chunks = RowChunks.of(rows, work);
    int[] start = new int[rows + 1];
    Accumulator[] parts = new Accumulator[chunks.count()];
    chunks.forEach(
        (chunk, from, to) -> {
          Accumulator part = new Accumulator(columns, 8 * (to - from));
          for (int i = from; i < to; i++) {
            part.rowStart = part.size;
            recipe.addRow(i, part);
            start[i + 1] = part.size - part.rowStart;
          }
          part.slot = new int[0];
          parts[chunk] = part;
        });
    for (int i = 0; i < rows; i++) {
      start[i + 1] = Math.addExact(start[i + 1], start[i]);
    }
    Rows matrix = new Rows(columns, start, new int[start[rows]], new double[start[rows]]);
    chunks.forEach(
        (chunk, from, to) -> {
          System.arraycopy(parts[chunk].column, 0, matrix.column, start[from], parts[chunk].size);
          System.arraycopy(parts[chunk].value, 0, matrix.value, start[from], parts[chunk].size);
        });
    return matrix;
  }

  /** S A S for the diagonal matrix S, without the entries that are zero up to rounding. */
  public static Rows scaled(SparseMatrix a, double[] scale) {
    int[] start = a.pattern().rowStart();
    int[] column = a.pattern().columnIndices();
    double[] value = a.values();
    double[] diagonal = a.diagonal();
    return build(
        a.rows(),
        a.columns(),
        value.length,
        (i, entries) -> {
          for (int k = start[i]; k < start[i + 1]; k++) {
            int j = column[k];
            if (Math.abs(value[k])
                > 1e-16 * Math.min(Math.abs(diagonal[i]), Math.abs(diagonal[j]))) {
              entries.append(j, value[k] * (scale[i] * scale[j]));
            }
          }
        });
  }

  public int rows() {
    return start.length - 1;
  }

  public int entries() {
    return column.length;
  }

  public RowChunks chunks() {
    return RowChunks.of(rows(), entries());
  }

  double[] diagonal() {
    double[] diagonal = new double[rows()];
    for (int i = 0; i < diagonal.length; i++) {
      for (int k = start[i]; k < start[i + 1]; k++) {
        if (column[k] == i) {
          diagonal[i] += value[k];
        }
      }
    }
    return diagonal;
  }

  Rows times(Rows b) {
    return build(
        rows(),
        b.columns,
        entries(),
        (i, entries) -> {
          for (int k = start[i]; k < start[i + 1]; k++) {
            for (int l = b.start[column[k]], end = b.start[column[k] + 1]; l < end; l++) {
              entries.add(b.column[l], value[k] * b.value[l]);
            }
          }
        });
  }

  Rows transpose() {
    int[] next = new int[columns + 2];
    for (int j : column) {
      next[j + 2]++;
    }
    for (int j = 2; j < next.length; j++) {
      next[j] += next[j - 1];
    }
    int[] indices = new int[entries()];
    double[] values = new double[entries()];
    for (int i = 0; i < rows(); i++) {
      for (int k = start[i]; k < start[i + 1]; k++) {
        int at = next[column[k] + 1]++;
        indices[at] = i;
        values[at] = value[k];
      }
    }
    return new Rows(rows(), Arrays.copyOf(next, columns + 1), indices, values);
  }

  SparseMatrix toMatrix() {
    return SparseMatrix.fromCsr(columns, start, column, value);
  }

  /** The rows of one chunk as they are being built. */
  public static final class Accumulator {
    private int[] column;
    private double[] value;
    private int size;
    private int rowStart;
    private final int columns;

    /** One more than where each column's latest entry stands. */
    private int[] slot = new int[0];

    private Accumulator(int columns, int capacity) {
      this.columns = columns;
      column = new int[capacity + 8];
      value = new double[capacity + 8];
    }

    /** Adds to an entry of the current row. */
    void add(int j, double entry) {
      if (slot.length == 0) {
        slot = new int[columns];
      }
      if (slot[j] > rowStart) {
        value[slot[j] - 1] += entry;
      } else {
        append(j, entry);
        slot[j] = size;
      }
    }

    /** Sets an entry that the current row does not have yet, and that nothing will add to. */
    public void append(int j, double entry) {
      if (size == column.length) {
        column = Arrays.copyOf(column, Math.multiplyExact(2, size));
        value = Arrays.copyOf(value, column.length);
      }
      column[size] = j;
      value[size++] = entry;
    }
  }
}
