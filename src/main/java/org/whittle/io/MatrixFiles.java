package org.whittle.io;

import java.nio.file.Path;
import org.whittle.io.internal.MatrixMarket;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.io.internal.bytes.OutputFiles;
import org.whittle.linalg.SparseMatrix;

/** Reads and writes sparse matrices in the Matrix Market format. */
public final class MatrixFiles {
  private MatrixFiles() {}

  /**
   * Reads coordinate or array form; real, integer or pattern entries; general, symmetric or
   * skew-symmetric storage. The file may be gzipped. Repeated entries add up.
   */
  public static SparseMatrix read(Path path) {
    return InputFiles.read(path, in -> MatrixMarket.read(path.toString(), in));
  }

  /** Writes every digit, and only the lower triangle if the matrix is exactly symmetric. */
  public static void write(Path path, SparseMatrix matrix) {
    OutputFiles.write(path, out -> MatrixMarket.write(matrix, out));
  }
}
