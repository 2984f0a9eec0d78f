package org.whittle.linalg.internal.direct;

import java.util.Arrays;
import org.whittle.linalg.internal.kernel.DenseFront;
import org.whittle.linalg.internal.kernel.Kernels;
import org.whittle.linalg.internal.ordering.IntList;

/**
 * Which thread works on which fronts, and where they lie. A subtree runs on one thread with a stack
 * of its own. Its root, if that has a parent, and the fronts above it lie in one shared stack, and
 * all threads work on each of those in turn.
 *
 * <p>A front must be built while its children still exist, so a subtree's stack grows from both
 * ends: fronts of even depth at one, and of odd depth at the other. The shared one is an {@link
 * Arena}.
 */
final class Schedule {
  final int[] subtrees;

  /** The fronts above the subtrees, ascending. */
  final int[] top;

  final boolean[] shared;
  final long stackLength;
  final long sharedLength;

  /** A front's distance from the start of its stack, or if negative, from the end. */
  private final long[] place;

  private final Fronts fronts;
  private final boolean[] odd;

  Schedule(Fronts fronts, int threads) {
    this.fronts = fronts;
    subtrees = Subtrees.of(fronts, threads);
    shared = new boolean[fronts.count];
    place = new long[fronts.count];
    odd = new boolean[fronts.count + 1];
    for (int s = fronts.count - 1; s >= 0; s--) {
      odd[s] = !odd[fronts.parent[s]];
    }
    boolean[] below = new boolean[fronts.count];
    long longest = 0;
    for (int root : subtrees) {
      Arrays.fill(below, fronts.firstDescendant[root], root + 1, true);
      shared[root] = fronts.parent[root] < fronts.count;
      long[] ends = new long[2];
      for (int s = fronts.firstDescendant[root]; s <= root && !shared[s]; s++) {
        longest = Math.max(longest, push(s, ends));
        popChildren(s, ends);
      }
    }
    IntList above = new IntList();
    Arena arena = new Arena();
    for (int s = 0; s < fronts.count; s++) {
      if (shared[s]) {
        place[s] = arena.take(DenseFront.length(fronts.size(s)));
      }
    }
    for (int s = 0; s < fronts.count; s++) {
      if (!below[s]) {
        above.add(s);
        shared[s] = true;
        placeAbove(s, arena);
      }
    }
    top = above.toArray();
    stackLength = longest + 2 * Kernels.MARGIN;
    sharedLength = arena.length() + 2 * Kernels.MARGIN;
  }

  private long push(int s, long[] ends) {
    long length = DenseFront.length(fronts.size(s));
    place[s] = odd[s] ? -(ends[1] + length) : ends[0];
    ends[odd[s] ? 1 : 0] += length;
    return ends[0] + ends[1];
  }

  private void popChildren(int s, long[] ends) {
    for (int c = s - 1; c >= fronts.firstDescendant[s]; c = fronts.previousSibling(c)) {
      ends[odd[c] ? 1 : 0] -= DenseFront.length(fronts.size(c));
    }
  }

  private void placeAbove(int s, Arena arena) {
    place[s] = arena.take(DenseFront.length(fronts.size(s)));
    for (int c = s - 1; c >= fronts.firstDescendant[s]; c = fronts.previousSibling(c)) {
      arena.free(place[c], DenseFront.length(fronts.size(c)));
    }
  }

  /** Where front s starts in its stack. */
  int start(int s) {
    long end = (shared[s] ? sharedLength : stackLength) - 2 * Kernels.MARGIN;
    return (int) (Kernels.MARGIN + (place[s] < 0 ? end + place[s] : place[s]));
  }
}
