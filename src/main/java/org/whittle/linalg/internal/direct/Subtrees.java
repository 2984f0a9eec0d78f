package org.whittle.linalg.internal.direct;

import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;

/** Splits the tree of fronts into subtrees that keep the threads evenly busy. */
final class Subtrees {
  /** A cheaper factorisation stays on one thread. */
  private static final double LEAST_COST = 2e7;

  /** How many subtrees a thread may get, roughly. The first is the usual number. */
  private static final double[] SHARES = {6, 3, 1.5, 0.8};

  private Subtrees() {}

  /**
   * The roots, dearest first. Many subtrees even out what the estimates miss, but the small fronts
   * above them run on one thread. So fewer are taken if that is clearly faster.
   */
  static int[] of(Fronts fronts, int threads) {
    double total = fronts.costBefore[fronts.count];
    boolean alone = threads == 1 || total < LEAST_COST;
    List<Integer> best = roots(fronts, alone ? total : total / (threads * SHARES[0]));
    for (int k = 1; k < SHARES.length && !alone; k++) {
      List<Integer> fewer = roots(fronts, total / (threads * SHARES[k]));
      if (duration(fronts, fewer, threads) < 0.95 * duration(fronts, best, threads)) {
        best = fewer;
      }
    }
    return best.stream().mapToInt(Integer::intValue).toArray();
  }

  private static List<Integer> roots(Fronts fronts, double limit) {
    List<Integer> roots = new ArrayList<>();
    for (int s = fronts.count - 1; s >= 0; s--) {
      if (fronts.subtreeCost(s) <= limit) {
        roots.add(s);
        s = fronts.firstDescendant[s];
      }
    }
    roots.sort((s, t) -> Double.compare(fronts.subtreeCost(t), fronts.subtreeCost(s)));
    return roots;
  }

  private static double duration(Fronts fronts, List<Integer> roots, int threads) {
    PriorityQueue<Double> ends = new PriorityQueue<>();
    boolean[] isRoot = new boolean[fronts.count];
    double last = 0;
    for (int root : roots) {
      double end = (ends.size() < threads ? 0 : ends.remove()) + fronts.subtreeCost(root);
      ends.add(end);
      last = Math.max(last, end);
      isRoot[root] = true;
    }
    for (int s = fronts.count - 1; s >= 0; s--) {
      if (isRoot[s]) {
        s = fronts.firstDescendant[s];
      } else {
        last +=
            (fronts.costBefore[s + 1] - fronts.costBefore[s]) / (fronts.isLarge(s) ? threads : 1);
      }
    }
    return last;
  }
}
