package org.whittle.io.internal;

import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.util.List;
import java.util.Locale;
import org.whittle.core.Memory;
import org.whittle.core.Numbers;
import org.whittle.io.internal.bytes.Input;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.Triplets;

/** The Matrix Market format. MTJ's writer keeps only 13 digits, and its reader names no lines. */
public final class MatrixMarket {
  private final Input in;
  private final boolean dense;
  private final boolean pattern;

  /** What the mirror image of a stored entry is multiplied by: 1, -1, or 0 if there is none. */
  private final int mirror;

  /** The sign of i - j in the off-diagonal entries so far. */
  private int side;

  private MatrixMarket(Input in) throws IOException {
    this.in = in;
    if (!in.hasMore() || !in.isAt("%%MatrixMarket")) {
      throw in.error(
          "a Matrix Market file starts with \"%%%%MatrixMarket matrix coordinate real general\" or the like.");
    }
    in.word();
    choice("matrix");
    dense = choice("coordinate", "array") == 1;
    pattern = choice("pattern", "real", "double", "integer", "unsigned-integer") == 0;
    mirror = Math.min(1, choice("skew-symmetric", "general", "symmetric", "hermitian") - 1);
  }

  public static SparseMatrix read(String file, InputStream stream) throws IOException {
    return new MatrixMarket(new Input(file, stream, 1)).entries(file);
  }

  public static void write(SparseMatrix matrix, Writer out) throws IOException {
    int[] start = matrix.pattern().rowStart();
    int[] column = matrix.pattern().columnIndices();
    boolean symmetric = matrix.rows() == matrix.columns();
    int lower = 0;
    for (int i = 0; i < matrix.rows(); i++) {
      for (int k = start[i]; k < start[i + 1]; k++) {
        Numbers.requireFinite("A matrix entry", matrix.values()[k]);
        symmetric = symmetric && matrix.values()[k] == matrix.get(column[k], i);
        lower += column[k] <= i ? 1 : 0;
      }
    }
    out.write("%%MatrixMarket matrix coordinate real " + (symmetric ? "symmetric\n" : "general\n"));
    out.write(
        matrix.rows() + " " + matrix.columns() + " " + (symmetric ? lower : column.length) + "\n");
    for (int i = 0; i < matrix.rows(); i++) {
      for (int k = start[i]; k < start[i + 1] && (!symmetric || column[k] <= i); k++) {
        out.write((i + 1) + " " + (column[k] + 1) + " " + matrix.values()[k] + "\n");
      }
    }
  }

  private int choice(String... allowed) throws IOException {
    String word = in.word();
    int index = List.of(allowed).indexOf(word.toLowerCase(Locale.ROOT));
    if (index < 0) {
      throw in.error(
          "the header has %s where it needs %s.",
          InputFiles.quote(word), String.join(" or ", allowed));
    }
    return index;
  }

  private SparseMatrix entries(String file) throws IOException {
    skipComments();
    int rows = in.count(in.number(), "the number of rows");
    int columns = in.count(in.number(), "the number of columns");
    int count = dense ? 0 : in.count(in.number(), "the number of entries");
    in.endLine();
    if (mirror != 0 && rows != columns) {
      throw in.error("a symmetric matrix must be square, but this one is %s x %s.", rows, columns);
    }
    Memory.require(
        8.0 * rows + 4.0 * columns, file + ", with " + rows + " x " + columns + " entries,");
    in.enter("the entries");
    Triplets triplets = new Triplets(rows, columns);
    for (int k = 0; k < count; k++) {
      skipComments();
      int i = (int) in.whole(in.number(), "the row", 1, rows) - 1;
      int j = (int) in.whole(in.number(), "the column", 1, columns) - 1;
      add(triplets, i, j, pattern ? 1 : in.number());
      in.endLine();
    }
    for (int j = 0; dense && j < columns; j++) {
      for (int i = mirror == 0 ? 0 : mirror > 0 ? j : j + 1; i < rows; i++) {
        add(triplets, i, j, in.number());
      }
    }
    skipComments();
    if (in.hasMore()) {
      throw in.error("there are more entries than the header promises. Correct its counts.");
    }
    return triplets.toMatrix();
  }

  private void add(Triplets triplets, int i, int j, double value) {
    if (!Double.isFinite(value)) {
      throw in.error("the entry is %s, but entries must be finite.", value);
    }
    if (dense && value == 0) {
      return;
    }
    triplets.add(i, j, value);
    if (mirror != 0 && i != j) {
      if (side == Integer.signum(j - i)) {
        throw in.error(
            "a symmetric file stores one triangle, but this has entries in both. If it holds the whole matrix, say \"general\" in the header.");
      }
      side = Integer.signum(i - j);
      triplets.add(j, i, mirror * value);
    }
  }

  private void skipComments() throws IOException {
    while (in.peek() == '%') {
      in.skipLine();
    }
  }
}
