package org.whittle.linalg.internal.ordering;

import java.util.Arrays;
import java.util.BitSet;
import org.whittle.linalg.SparseMatrix;

/**
 * The zero diagonal of a saddle-point matrix [A B^T; B 0], and an elimination order in which its
 * pivots do not vanish. They do not while the eliminated part of B has full rank, so a constraint
 * waits for its nearby neighbours. Eliminated unknowns also join constraints into groups, and one
 * of each group stays back: a pressure is known only up to a constant in a part of the mesh whose
 * boundary is not yet eliminated. Such rules cover the usual elements, but prove nothing.
 *
 * @param zero the rows of B
 * @param lone the rows with only a diagonal entry, such as Dirichlet rows, which help no pivot
 */
public record Constraints(BitSet zero, BitSet lone) {
  /** A constraint waits for the neighbours within this many places, the size of a leaf. */
  private static final int NEARBY = MinimumDegree.MAX_SIZE;

  /**
   * A multiplier that acts only on other constraints is not one itself, as they give it a pivot.
   */
  public static Constraints of(SparseMatrix a, boolean[] zeroDiagonal) {
    int[] start = a.pattern().rowStart();
    int[] column = a.pattern().columnIndices();
    double[] values = a.values();

    Constraints found = new Constraints(new BitSet(), new BitSet());
    for (int i = 0; i < a.rows(); i++) {
      int k = start[i];
      while (k < start[i + 1]
          && (values[k] == 0 || column[k] == i || (zeroDiagonal[i] && zeroDiagonal[column[k]]))) {
        k++;
      }
      if ((k < start[i + 1]) == zeroDiagonal[i]) {
        (zeroDiagonal[i] ? found.zero : found.lone).set(i);
      }
    }
    return found;
  }

  /** The order with each constraint moved back as far as it must be. */
  public int[] delay(Graph graph, int[] order) {
    return new Delay(graph, order).run();
  }

  private final class Delay {
    private final Graph graph;
    private final int[] order;
    private final int[] position;
    private final boolean[] isConstraint;
    private final boolean[] isPrimal;

    /** Lists of the constraints that are due after each place; -1 ends a list. */
    private final int[] firstDue;

    private final int[] nextDue;

    /** The place that each constraint will follow. */
    private final int[] after;

    /** A forest of groups. At a root: its members that remain, and its couplings that remain. */
    private final int[] group;

    private final int[] members;
    private final int[] couplings;

    /** The member that is due but stays back, or -1. */
    private final int[] held;

    Delay(Graph graph, int[] order) {
      this.graph = graph;
      this.order = order;
      int n = graph.size;
      position = EliminationTree.inverse(order);
      isConstraint = new boolean[n];
      isPrimal = new boolean[n];
      double dense = graph.denseDegree();
      for (int v = 0; v < n; v++) {
        isConstraint[v] = zero.get(v) && graph.degree(v) <= dense;
        isPrimal[v] = !zero.get(v) && !lone.get(v);
      }
      firstDue = new int[n];
      Arrays.fill(firstDue, -1);
      held = firstDue.clone();
      nextDue = new int[n];
      after = position.clone();
      group = new int[n];
      members = new int[n];
      couplings = new int[n];
    }

    int[] run() {
      for (int t = order.length - 1; t >= 0; t--) {
        if (isConstraint[order[t]]) {
          enter(order[t]);
        }
      }
      for (int t = 0; t < order.length; t++) {
        if (isPrimal[order[t]]) {
          join(order[t]);
        }
        for (int p = firstDue[t]; p >= 0; p = nextDue[p]) {
          int root = root(p);
          after[p] = t;
          held[root] = p;
          if (members[root] > 1 || couplings[root] == 0) {
            release(root, t);
          }
        }
      }
      return sorted();
    }

    private void enter(int p) {
      group[p] = p;
      members[p] = 1;
      for (int e = graph.start[p]; e < graph.start[p + 1]; e++) {
        couplings[p] += isPrimal[graph.adjacent[e]] ? 1 : 0;
      }
      int due = lastNearby(p);
      nextDue[p] = firstDue[due];
      firstDue[due] = p;
    }

    private int lastNearby(int v) {
      int last = position[v];
      for (int e = graph.start[v]; e < graph.start[v + 1]; e++) {
        int u = graph.adjacent[e];
        if (isPrimal[u] && position[u] <= position[v] + NEARBY) {
          last = Math.max(last, position[u]);
        }
      }
      return last;
    }

    /** Eliminating v joins the groups of the constraints on it. */
    private void join(int v) {
      int joined = -1;
      for (int e = graph.start[v]; e < graph.start[v + 1]; e++) {
        if (isConstraint[graph.adjacent[e]]) {
          int root = root(graph.adjacent[e]);
          couplings[root]--;
          if (joined < 0) {
            joined = root;
          } else if (root != joined) {
            merge(root, joined, v);
          }
        }
      }
      if (joined >= 0 && held[joined] >= 0 && (members[joined] > 1 || couplings[joined] == 0)) {
        release(joined, lastNearby(v));
      }
    }

    private void merge(int root, int into, int v) {
      if (held[root] >= 0 && held[into] >= 0) {
        release(root, lastNearby(v));
      }
      group[root] = into;
      held[into] = Math.max(held[into], held[root]);
      members[into] += members[root];
      couplings[into] += couplings[root];
    }

    private void release(int root, int place) {
      after[held[root]] = place;
      held[root] = -1;
      members[root]--;
    }

    private int root(int p) {
      int v = p;
      while (group[v] != v) {
        group[v] = group[group[v]];
        v = group[v];
      }
      return v;
    }

    /** A counting sort by place, with the constraints behind the unknown that stands there. */
    private int[] sorted() {
      int[] next = new int[2 * order.length + 1];
      for (int v : order) {
        next[key(v) + 1]++;
      }
      for (int k = 1; k < next.length; k++) {
        next[k] += next[k - 1];
      }
      int[] delayed = new int[order.length];
      for (int v : order) {
        delayed[next[key(v)]++] = v;
      }
      return delayed;
    }

    private int key(int v) {
      return 2 * after[v] + (isConstraint[v] ? 1 : 0);
    }
  }
}
