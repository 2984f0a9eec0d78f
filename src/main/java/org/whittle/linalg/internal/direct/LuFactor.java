package org.whittle.linalg.internal.direct;

import org.whittle.core.Memory;
import org.whittle.core.Parallel;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.internal.ordering.Panels;

/**
 * A multifrontal LU factorisation on the Cholesky analysis of the pattern of A + A^T, with
 * threshold pivoting inside the fronts and delayed pivots between them.
 */
final class LuFactor {
  private final Panels panels;
  private final Fronts fronts;
  private final PivotedFront[] factored;

  LuFactor(SparseMatrix a, Analysis analysis) {
    Memory.require(
        3.0 * Double.BYTES * analysis.entries() + 2.0 * analysis.workBytes(),
        "The LU factorisation of " + a.rows() + " unknowns");
    panels = analysis.panels;
    fronts = analysis.fronts;
    factored = new PivotedFront[fronts.count];
    SparseMatrix transposed = a.transpose();
    Schedule schedule = analysis.schedule(Parallel.threads());
    Parallel.forEach(
        schedule.subtrees.length,
        task -> {
          int root = schedule.subtrees[task];
          for (int s = fronts.firstDescendant[root]; s <= root; s++) {
            factor(s, a, transposed);
          }
        });
    for (int s : schedule.top) {
      factor(s, a, transposed);
    }
  }

  /**
   * A front lists its border, then what its children could not eliminate, then its own columns; the
   * first and the last in reverse.
   */
  private void factor(int s, SparseMatrix a, SparseMatrix transposed) {
    int border = fronts.border(s);
    int own = Math.min(fronts.pivots(s), panels.size - fronts.firstColumn(s));
    int size = border + own;
    for (int c = s - 1; c >= fronts.firstDescendant[s]; c = fronts.previousSibling(c)) {
      size += factored[c].remaining - factored[c].border;
    }
    int[] rows = new int[size];
    for (int i = 0; i < border; i++) {
      rows[border - 1 - i] = panels.order[panels.rows[fronts.borderStart(s) + i]];
    }
    for (int i = 0; i < own; i++) {
      rows[size - 1 - i] = panels.order[fronts.firstColumn(s) + i];
    }
    PivotedFront front = new PivotedFront(rows, rows.clone(), border);
    int delayed = border;
    for (int c = s - 1; c >= fronts.firstDescendant[s]; c = fronts.previousSibling(c)) {
      delayed = addChild(s, front, factored[c], delayed);
    }
    for (int i = 0; i < own; i++) {
      addEntries(s, front, fronts.firstColumn(s) + i, a, false);
      addEntries(s, front, fronts.firstColumn(s) + i, transposed, true);
    }
    front.eliminate();
    factored[s] = front;
  }

  private int place(int s, PivotedFront front, int column) {
    int row = fronts.localRow(s, column);
    return (row < fronts.pivots(s) ? front.rows.length : fronts.size(s)) - 1 - row;
  }

  private int addChild(int s, PivotedFront front, PivotedFront child, int delayed) {
    int[] index = new int[child.remaining];
    for (int i = 0; i < child.border; i++) {
      index[i] = place(s, front, panels.position[child.rows[i]]);
    }
    for (int i = child.border; i < index.length; i++, delayed++) {
      index[i] = delayed;
      front.rows[delayed] = child.rows[i];
      front.columns[delayed] = child.columns[i];
    }
    for (int i = 0; i < index.length; i++) {
      double[] source = child.entries[i];
      double[] target = front.entries[index[i]];
      for (int j = 0; j < index.length; j++) {
        target[index[j]] += source[j];
      }
    }
    child.dropComplement();
    return delayed;
  }

  /** Adds a row of A from the diagonal on, or a column below the diagonal. */
  private void addEntries(
      int s, PivotedFront front, int pivot, SparseMatrix a, boolean transposed) {
    int v = panels.order[pivot];
    int at = place(s, front, pivot);
    for (int k = a.pattern().rowStart()[v]; k < a.pattern().rowStart()[v + 1]; k++) {
      int other = panels.position[a.pattern().columnIndices()[k]];
      if (!transposed && other >= pivot) {
        front.entries[at][place(s, front, other)] += a.values()[k];
      } else if (other > pivot) {
        front.entries[place(s, front, other)][at] += a.values()[k];
      }
    }
  }

  double[] solve(double[] b) {
    double[] y = b.clone();
    double[] x = new double[b.length];
    for (PivotedFront front : factored) {
      front.forward(y);
    }
    for (int s = factored.length - 1; s >= 0; s--) {
      factored[s].backward(y, x);
    }
    return x;
  }

  double[] solveTransposed(double[] b) {
    double[] c = b.clone();
    double[] y = new double[b.length];
    for (PivotedFront front : factored) {
      front.forwardTransposed(c, y);
    }
    for (int s = factored.length - 1; s >= 0; s--) {
      factored[s].backwardTransposed(y);
    }
    return y;
  }
}
