package org.whittle.linalg.internal.multigrid;

/**
 * Changes the unknowns of each node so that a symmetric matrix of blocks has identities on its
 * diagonal: A becomes S A S^T, where each block of S is the inverse of a Cholesky factor. The
 * smoother and the measure of couplings can then treat a block like a number.
 */
final class BlockScaling {
  private final int size;
  private final int area;

  /** The lower triangles of S's blocks. */
  private final double[] inverse;

  /** Scales the matrix, and the modes that it nearly annihilates, in place. */
  BlockScaling(Rows a, double[] modes) {
    size = a.height;
    area = size * size;
    inverse = new double[a.rows() * area];
    int count = modes.length / (a.rows() * size);
    RowChunks chunks = a.chunks();
    chunks.forEach(
        (chunk, from, to) -> {
          for (int i = from; i < to; i++) {
            factor(a, i);
            for (int mode = 0; mode < count; mode++) {
              multiplyTransposed(i, modes, i * size * count + mode, count);
            }
            invert(i * area);
          }
        });
    chunks.forEach(
        (chunk, from, to) -> {
          for (int i = from; i < to; i++) {
            scaleRow(a, i);
          }
        });
  }

  /** A zero on the diagonal is a mode that its aggregate cannot carry, and stands alone. */
  private void factor(Rows a, int i) {
    int k = a.start[i];
    while (k < a.start[i + 1] && a.column[k] != i) {
      k++;
    }
    if (k == a.start[i + 1]) {
      throw Hierarchy.indefinite();
    }
    int at = i * area;
    for (int r = 0; r < size; r++) {
      if (a.value[k * area + r * size + r] == 0) {
        a.value[k * area + r * size + r] = 1;
      }
      for (int c = 0; c <= r; c++) {
        double sum = a.value[k * area + r * size + c];
        for (int l = 0; l < c; l++) {
          sum -= inverse[at + r * size + l] * inverse[at + c * size + l];
        }
        if (c == r && !(sum > 0)) {
          throw Hierarchy.indefinite();
        }
        inverse[at + r * size + c] = c == r ? Math.sqrt(sum) : sum / inverse[at + c * size + c];
      }
    }
  }

  private void invert(int at) {
    for (int r = 0; r < size; r++) {
      double reciprocal = 1 / inverse[at + r * size + r];
      for (int c = 0; c < r; c++) {
        double sum = 0;
        for (int l = c; l < r; l++) {
          sum -= inverse[at + r * size + l] * inverse[at + l * size + c];
        }
        inverse[at + r * size + c] = sum * reciprocal;
      }
      inverse[at + r * size + r] = reciprocal;
    }
  }

  private void scaleRow(Rows a, int i) {
    for (int k = a.start[i]; k < a.start[i + 1]; k++) {
      for (int c = 0; c < size; c++) {
        multiply(i, a.value, k * area + c, size);
      }
      for (int r = 0; r < size; r++) {
        multiply(a.column[k], a.value, k * area + r * size, 1);
      }
    }
  }

  /** Multiplies the columns of a prolongation by S^T. */
  void scaleColumns(Rows p) {
    p.chunks()
        .forEach(
            (chunk, from, to) -> {
              for (int row = p.start[from] * p.height; row < p.start[to] * p.height; row++) {
                multiply(p.column[row / p.height], p.value, row * size, 1);
              }
            });
  }

  /** Applies a node's block of S to the numbers {@code x[at + k step]}. */
  void multiply(int node, double[] x, int at, int step) {
    double[] s = inverse;
    int e = node * area;
    if (size == 3) {
      double x0 = x[at], x1 = x[at + step];
      x[at] = s[e] * x0;
      x[at + step] = s[e + 3] * x0 + s[e + 4] * x1;
      x[at + 2 * step] = s[e + 6] * x0 + s[e + 7] * x1 + s[e + 8] * x[at + 2 * step];
      return;
    }
    for (int r = size - 1; r >= 0; r--) {
      double sum = 0;
      for (int c = 0; c <= r; c++) {
        sum += s[e + r * size + c] * x[at + c * step];
      }
      x[at + r * step] = sum;
    }
  }

  void multiplyTransposed(int node, double[] x, int at, int step) {
    for (int c = 0; c < size; c++) {
      double sum = 0;
      for (int r = c; r < size; r++) {
        sum += inverse[node * area + r * size + c] * x[at + r * step];
      }
      x[at + c * step] = sum;
    }
  }
}
