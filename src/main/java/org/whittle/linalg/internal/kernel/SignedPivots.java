package org.whittle.linalg.internal.kernel;

import org.whittle.linalg.internal.ordering.Panels;

/**
 * Factors the diagonal blocks of A = L V^T, where L has a positive diagonal and V the same one with
 * the pivots' signs. A pivot that nearly vanishes is replaced, so the factors are those of a nearby
 * matrix.
 */
public final class SignedPivots {
  private static final int WIDTH = Panels.WIDTH;

  /** The least pivot, as a share of its expected size. It bounds both the change and the growth. */
  private static final double LEAST = 1e-10;

  private final Panels panels;
  private final double[] expected;

  /** For each panel, a bit for each negative pivot. */
  private final byte[] negative;

  /** With the size and sign that each unknown's pivot should have. */
  public SignedPivots(Panels panels, double[] expected) {
    this.panels = panels;
    this.expected = expected;
    negative = new byte[panels.count];
  }

  public int negative(int p) {
    return negative[p];
  }

  /**
   * Turns the negatives of panel p's diagonal block and of its transpose, in the slots of two
   * headers, into those of L and V. For a symmetric block the arrays are one, which gets L.
   */
  public void factor(double[] l, double[] v, int header, int p) {
    for (int k = 0; k < WIDTH; k++) {
      int diagonal = header + Kernels.diagonalSlot(k);
      int column = WIDTH * p + k;
      double least = column < panels.size ? LEAST * expected[panels.order[column]] : 0;
      double pivot = Math.abs(l[diagonal]) < Math.abs(least) ? least : -l[diagonal];
      for (int i = k + 1; i < WIDTH; i++) {
        for (int j = k + 1; j <= i; j++) {
          int ik = header + Kernels.slot(i, k);
          int jk = header + Kernels.slot(j, k);
          int ij = header + Kernels.slot(i, j);
          double upper = v[ij] + v[ik] / pivot * l[jk];
          double lower = l[ij] + l[ik] / pivot * v[jk];
          v[ij] = upper;
          l[ij] = lower;
        }
      }
      double inverse = 1 / Math.sqrt(Math.abs(pivot));
      double signed = Math.copySign(inverse, pivot);
      for (int i = k + 1; i < WIDTH; i++) {
        int ik = header + Kernels.slot(i, k);
        double lower = l[ik] * signed;
        v[ik] *= inverse;
        l[ik] = lower;
      }
      v[diagonal] = signed;
      l[diagonal] = inverse;
      negative[p] = (byte) (negative[p] | (pivot < 0 ? 1 << k : 0));
    }
  }

  /** Negates the entries of x, in the order of the columns, whose pivots are negative. */
  public void applySigns(double[] x) {
    for (int j = 0; j < panels.size; j++) {
      x[j] = (negative[j / WIDTH] >> (j % WIDTH) & 1) == 0 ? x[j] : -x[j];
    }
  }
}
