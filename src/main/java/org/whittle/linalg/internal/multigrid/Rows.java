package org.whittle.linalg.internal.multigrid;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.Triplets;

/**
 * A working matrix in compressed rows, whose entries may stand in any order within a row: row i
 * holds {@code value[k]} in {@code column[k]}, for {@code start[i] <= k < start[i + 1]}. The
 * entries may be dense blocks, each stored by rows; rows and columns then count blocks.
 */
public final class Rows {
  public final int columns;
  public final int[] start;
  public final int[] column;
  public final double[] value;

  final int height;
  final int width;

  public Rows(int columns, int[] start, int[] column, double[] value) {
    this(columns, start, column, value, 1, 1);
  }

  Rows(int columns, int[] start, int[] column, double[] value, int height, int width) {
    this.height = height;
    this.width = width;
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
    double[] diagonal = a.diagonal();
    int[] start = new int[a.rows() + 1];
    RowChunks chunks = RowChunks.of(a.rows(), a.values().length);
    chunks.forEach(
        (chunk, from, to) -> {
          for (int i = from; i < to; i++) {
            start[i + 1] = scaleRow(a, scale, diagonal, i, null);
          }
        });
    for (int i = 0; i < a.rows(); i++) {
      start[i + 1] += start[i];
    }
    Rows scaled =
        new Rows(a.columns(), start, new int[start[a.rows()]], new double[start[a.rows()]]);
    chunks.forEach(
        (chunk, from, to) -> {
          for (int i = from; i < to; i++) {
            scaleRow(a, scale, diagonal, i, scaled);
          }
        });
    return scaled;
  }

  /** Counts the entries that stay, and writes them if there is a target. */
  private static int scaleRow(
      SparseMatrix a, double[] scale, double[] diagonal, int i, @Nullable Rows target) {
    int[] column = a.pattern().columnIndices();
    double[] value = a.values();
    int count = 0;
    for (int k = a.pattern().rowStart()[i], end = a.pattern().rowStart()[i + 1]; k < end; k++) {
      int j = column[k];
      double size = Math.abs(value[k]);
      if (size > 1e-16 * Math.abs(diagonal[i]) || size > 1e-16 * Math.abs(diagonal[j])) {
        if (target != null) {
          target.column[target.start[i] + count] = j;
          target.value[target.start[i] + count] = value[k] * (scale[i] * scale[j]);
        }
        count++;
      }
    }
    return count;
  }

  public int rows() {
    return start.length - 1;
  }

  public int entries() {
    return column.length;
  }

  public RowChunks chunks() {
    return RowChunks.of(rows(), value.length);
  }

  /** For blocks, which must be those of {@link BlockScaling}, ones. */
  double[] diagonal() {
    double[] diagonal = new double[rows()];
    for (int i = 0; i < diagonal.length; i++) {
      for (int k = start[i]; k < start[i + 1]; k++) {
        if (column[k] == i) {
          diagonal[i] += height == 1 ? value[k] : 1;
        }
      }
    }
    return diagonal;
  }

  /** The size of an entry: for a block, its Frobenius norm. */
  double size(int k) {
    int area = height * width;
    if (area == 1) {
      return Math.abs(value[k]);
    }
    double sum = 0;
    for (int e = k * area, end = e + area; e < end; e++) {
      sum += value[e] * value[e];
    }
    return Math.sqrt(sum);
  }

  Rows times(Rows b) {
    return RowProduct.of(this, b);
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
    double[] values = new double[value.length];
    int area = height * width;
    for (int i = 0; i < rows(); i++) {
      for (int k = start[i]; k < start[i + 1]; k++) {
        int at = next[column[k] + 1]++;
        indices[at] = i;
        for (int r = 0; r < height; r++) {
          for (int c = 0; c < width; c++) {
            values[at * area + c * height + r] = value[k * area + r * width + c];
          }
        }
      }
    }
    return new Rows(
        rows(),
        Arrays.copyOf(next, columns + 1),
        indices,
        values,
        /* height= */ width,
        /* width= */ height);
  }

  SparseMatrix toMatrix() {
    Triplets entries = new Triplets(rows() * height, columns * width);
    for (int i = 0, e = 0; i < rows(); i++) {
      for (int k = start[i]; k < start[i + 1]; k++) {
        for (int rc = 0; rc < height * width; rc++) {
          entries.add(i * height + rc / width, column[k] * width + rc % width, value[e++]);
        }
      }
    }
    return entries.toMatrix();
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
