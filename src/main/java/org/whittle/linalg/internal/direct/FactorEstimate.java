package org.whittle.linalg.internal.direct;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.whittle.core.Budget;
import org.whittle.core.Memory;
import org.whittle.core.Numbers;
import org.whittle.linalg.Cholesky;
import org.whittle.linalg.SparsityPattern;

/**
 * What a sparse factorisation of a pattern would take, and whether that is reasonable.
 *
 * @param entries those of the matrix
 */
public record FactorEstimate(double bytes, double flops, int entries) {

  /** The right-hand sides that a matrix is taken to get if nobody has said. */
  public static final int USUAL_SOLVES = 12;

  /**
   * A factorisation does these flops, for each entry of the matrix, in the time of one multigrid
   * solve.
   */
  private static final double FLOPS_PER_ENTRY = 2.5e5 / USUAL_SOLVES;

  /** Up to this many unknowns, a dense factor is a good enough bound. */
  private static final int SMALL = 3000;

  /** From this many unknowns, an ordering takes long enough to guess first. */
  private static final int LARGE = 100_000;

  /** An estimate that is just good enough to decide for this many factors. */
  public static FactorEstimate of(SparsityPattern pattern, int copies, int solves) {
    double n = pattern.rows();
    var dense = new FactorEstimate(Double.BYTES * n * n, 0, pattern.entries());
    if (n <= SMALL && dense.fitsHeap(copies)) {
      return dense;
    }
    if (isHopeless(pattern, copies, solves)) {
      return guess(pattern, solves);
    }
    Cholesky.Cost cost = Cholesky.cost(pattern);
    return new FactorEstimate((double) cost.bytes(), cost.flops(), pattern.entries());
  }

  /** Whether even half of a large pattern's {@link #guess} is not reasonable. */
  public static boolean isHopeless(SparsityPattern pattern, int copies, int solves) {
    if (pattern.rows() < LARGE || !mayBeSolid(pattern)) {
      return false;
    }
    FactorEstimate guess = guess(pattern, solves);
    return !new FactorEstimate(guess.bytes / 2, guess.flops / 2, guess.entries)
        .isReasonable(copies, solves);
  }

  /** False if the pattern is known to be that of a mesh in one or two dimensions. */
  public static boolean mayBeSolid(SparsityPattern pattern) {
    int axes = pattern.coordinates().length;
    return axes != 1 && axes != 2;
  }

  /** Whether the factors fit the heap, and take less time than this many solves by multigrid. */
  public boolean isReasonable(int copies, int solves) {
    return fitsHeap(copies) && multigridSolves() <= solves;
  }

  /** How many solves by multigrid take as long as the factorisation. */
  public double multigridSolves() {
    return flops / (FLOPS_PER_ENTRY * Math.max(1, entries));
  }

  /** Why the factorisation is not reasonable. */
  public String objection(int copies) {
    return fitsHeap(copies)
        ? "would take about "
            + Numbers.format(flops, 1)
            + " operations and "
            + Memory.describe(copies * bytes)
        : "would need about "
            + Memory.describe(copies * bytes)
            + " of a heap of "
            + Memory.describe((double) Memory.limit());
  }

  public boolean fitsHeap(int copies) {
    return copies * bytes <= (double) Budget.SOLVER.bytes();
  }

  /**
   * From the size s of a separator that halves the graph. The constants fit a cube of linear
   * tetrahedra, whose breadth-first separator is twice the best. For better separators the guess is
   * too low.
   */
  public static FactorEstimate guess(SparsityPattern pattern) {
    return pattern.memo().get(FactorEstimate.class, () -> fromSeparator(pattern));
  }

  /** Beside a few solves even the ordering is dear, so the guess must not be far too low. */
  private static FactorEstimate guess(SparsityPattern pattern, int solves) {
    if (solves >= USUAL_SOLVES || pattern.coordinates().length != 3) {
      return guess(pattern);
    }
    double s = pattern.memo().get("median cut", () -> medianCut(pattern));
    return new FactorEstimate(Double.BYTES * 12 * s * s, 7 * s * s * s, pattern.entries());
  }

  /**
   * The smallest of the separators just beyond each axis's median, which is nearly the best for any
   * degree. The constants that go with it fit a cube, and are too low for other shapes.
   */
  private static int medianCut(SparsityPattern pattern) {
    int n = pattern.rows();
    byte[] before = new byte[n];
    for (int axis = 0; axis < 3; axis++) {
      double[] x = pattern.coordinates()[axis];
      double median =
          new SplittableRandom(1).ints(1001, 0, n).mapToDouble(i -> x[i]).sorted().toArray()[500];
      for (int i = 0; i < n; i++) {
        before[i] = (byte) (before[i] | (x[i] < median ? 1 << axis : 0));
      }
    }
    byte[] beyond = new byte[n];
    for (int i = 0; i < n; i++) {
      beyond[i] = (byte) ~amongNeighbours(pattern, i, before);
    }
    int[] sizes = new int[3];
    for (int i = 0; i < n; i++) {
      int between = ~(before[i] | beyond[i]) & 7;
      int cuts = between == 0 ? 0 : between & amongNeighbours(pattern, i, beyond);
      for (int axis = 0; axis < 3; axis++) {
        sizes[axis] += cuts >> axis & 1;
      }
    }
    return Math.min(sizes[0], Math.min(sizes[1], sizes[2]));
  }

  private static int amongNeighbours(SparsityPattern pattern, int i, byte[] bits) {
    int[] column = pattern.columnIndices();
    int found = 0;
    for (int k = pattern.rowStart()[i], end = pattern.rowStart()[i + 1]; k < end; k++) {
      found |= bits[column[k]];
    }
    return found;
  }

  private static FactorEstimate fromSeparator(SparsityPattern pattern) {
    int[] level = new int[pattern.rows()];
    int[] order = breadthFirst(pattern, 0, level);
    order = breadthFirst(pattern, order[order.length - 1], level);
    int middle = level[order[order.length / 2]];
    double s =
        (double)
            Arrays.stream(order)
                .filter(i -> level[i] == middle && leadsOn(pattern, i, level))
                .count();
    return new FactorEstimate(Double.BYTES * 4 * s * s, s * s * s, pattern.entries());
  }

  /** The unknowns that the root reaches, nearest first. Their levels count from 1. */
  private static int[] breadthFirst(SparsityPattern pattern, int root, int[] level) {
    int[] start = pattern.rowStart();
    int[] column = pattern.columnIndices();
    int[] queue = new int[level.length];
    Arrays.fill(level, 0);
    queue[0] = root;
    level[root] = 1;
    int size = 1;
    for (int head = 0; head < size; head++) {
      int i = queue[head];
      for (int k = start[i]; k < start[i + 1]; k++) {
        if (level[column[k]] == 0) {
          level[column[k]] = level[i] + 1;
          queue[size++] = column[k];
        }
      }
    }
    return Arrays.copyOf(queue, size);
  }

  private static boolean leadsOn(SparsityPattern pattern, int i, int[] level) {
    return IntStream.range(pattern.rowStart()[i], pattern.rowStart()[i + 1])
        .anyMatch(k -> level[pattern.columnIndices()[k]] > level[i]);
  }
}
