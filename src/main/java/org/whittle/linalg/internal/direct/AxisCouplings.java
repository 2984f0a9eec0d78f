package org.whittle.linalg.internal.direct;

import java.util.Optional;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.SparsityPattern;
import org.whittle.linalg.internal.ordering.IntList;

/**
 * The part of a pattern that couples unknowns along the axes. Linear elements on a grid give a
 * diffusion no other entries, and the factor of that part takes less than half the operations.
 *
 * <p>The part follows from the coordinates, not from the values that happen to be zero. So matrices
 * on one pattern need two orderings at most, and their digits do not depend on those before them.
 */
public final class AxisCouplings {
  /** What rounding leaves of an entry that should be zero, as a share of the smaller diagonal. */
  private static final double NOISE = 4 * Diagnosis.EPSILON;

  public final SparsityPattern pattern;

  /** Each entry's index in the whole pattern. */
  public final int[] source;

  /** The indices of the other entries. */
  private final int[] others;

  private AxisCouplings(SparsityPattern whole) {
    int[] start = new int[whole.rows() + 1];
    IntList kept = new IntList();
    IntList left = new IntList();
    for (int i = 0; i < whole.rows(); i++) {
      sortRow(whole, i, kept, left);
      start[i + 1] = kept.size;
    }
    source = kept.toArray();
    others = left.toArray();
    int[] columns = new int[source.length];
    for (int k = 0; k < columns.length; k++) {
      columns[k] = whole.columnIndices()[source[k]];
    }
    pattern =
        SparsityPattern.of(whole.columns(), start, columns).withCoordinates(whole.coordinates());
  }

  /** The matrix on that part of its pattern, if it is zero elsewhere; otherwise itself. */
  public static SparseMatrix trimmed(SparseMatrix a) {
    return holding(a).map(part -> part.select(a.values())).orElse(a);
  }

  /** Empty also if the matrix is too large to factor either way. */
  public static Optional<AxisCouplings> holding(SparseMatrix a) {
    SparsityPattern whole = a.pattern();
    if (whole.coordinates().length < 2
        || whole.rows() != whole.columns()
        || !looksAligned(a)
        || FactorEstimate.isHopeless(whole, 1, FactorEstimate.USUAL_SOLVES)) {
      return Optional.empty();
    }
    return whole
        .memo()
        .get(
            AxisCouplings.class,
            () -> Optional.of(new AxisCouplings(whole)).filter(part -> part.others.length > 0))
        .filter(part -> part.holds(a));
  }

  /** A few rows rule out most matrices before anything is built. */
  private static boolean looksAligned(SparseMatrix a) {
    SparsityPattern whole = a.pattern();
    for (int i = 0; i < whole.rows(); i += 1 + whole.rows() / 37) {
      for (int k = whole.rowStart()[i]; k < whole.rowStart()[i + 1]; k++) {
        if (!isAligned(whole, i, whole.columnIndices()[k]) && !isNoise(a, i, k)) {
          return false;
        }
      }
    }
    return true;
  }

  private static void sortRow(SparsityPattern whole, int i, IntList kept, IntList left) {
    for (int k = whole.rowStart()[i]; k < whole.rowStart()[i + 1]; k++) {
      (isAligned(whole, i, whole.columnIndices()[k]) ? kept : left).add(k);
    }
  }

  private static boolean isAligned(SparsityPattern whole, int i, int j) {
    int differing = 0;
    for (double[] axis : whole.coordinates()) {
      differing += axis[i] == axis[j] ? 0 : 1;
    }
    return differing <= 1;
  }

  private boolean holds(SparseMatrix a) {
    double[] values = a.values();
    int[] start = a.pattern().rowStart();
    for (int n = 0, row = 0; n < others.length; n++) {
      if (values[others[n]] != 0) {
        while (start[row + 1] <= others[n]) {
          row++;
        }
        if (!isNoise(a, row, others[n])) {
          return false;
        }
      }
    }
    return true;
  }

  private static boolean isNoise(SparseMatrix a, int i, int k) {
    int j = a.pattern().columnIndices()[k];
    double size = Math.abs(a.values()[k]);
    return size == 0
        || (Double.isFinite(size)
            && size <= NOISE * Math.min(Math.abs(a.get(i, i)), Math.abs(a.get(j, j))));
  }

  private SparseMatrix select(double[] whole) {
    double[] values = new double[source.length];
    for (int k = 0; k < values.length; k++) {
      values[k] = whole[source[k]];
    }
    return new SparseMatrix(pattern, values);
  }
}
