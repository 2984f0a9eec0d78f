package org.whittle.linalg.internal.direct;

import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memo;
import org.whittle.linalg.SparsityPattern;
import org.whittle.linalg.internal.kernel.Kernels;
import org.whittle.linalg.internal.kernel.Pool;
import org.whittle.linalg.internal.kernel.WarmUp;
import org.whittle.linalg.internal.ordering.Constraints;
import org.whittle.linalg.internal.ordering.Graph;
import org.whittle.linalg.internal.ordering.IntList;
import org.whittle.linalg.internal.ordering.NestedDissection;
import org.whittle.linalg.internal.ordering.Panels;

/** All that factorisations derive from a pattern alone, and the storage that they pass on. */
public final class Analysis {
  /** A factor of more entries than this is cut into slabs. */
  private static final int WHOLE = 1 << 23;

  /** A slab ends after at most this many entries, so that no array outgrows an int. */
  private static final int SLAB = 1 << 26;

  public final SparsityPattern pattern;
  public final Graph graph;
  public final Panels panels;
  final Fronts fronts;

  /** Where each panel lies in the factor: see {@link Factor}. */
  final int[] slab;

  final int[] offset;
  final int[] slabLength;
  final PanelLayout layout;

  /** Whether {@link ThinElimination} takes the place of fronts. */
  final boolean thin;

  final Pool<double[][]> factors = new Pool<>();
  final Pool<double[]> stacks = new Pool<>();
  final Pool<double[]> sharedStacks = new Pool<>();
  final Pool<double[]> vectors = new Pool<>();
  final Pool<TriangularSolves> sweeps = new Pool<>();

  private final Memo memo = new Memo();
  private final long entries;
  private final double flops;

  private Analysis(SparsityPattern pattern, @Nullable Constraints constraints) {
    this.pattern = pattern;
    WarmUp.FRONTS.startFor(pattern);
    graph = Graph.of(pattern);
    int[] order = NestedDissection.order(graph, pattern.coordinates());
    panels = new Panels(graph, constraints == null ? order : constraints.delay(graph, order));
    fronts = new Fronts(panels);
    slab = new int[panels.count];
    offset = new int[panels.count];
    long slabEntries = slabEntries(panels);
    IntList lengths = new IntList();
    int used = 0;
    long sum = 0;
    double squares = 0;
    double pairs = 0;
    for (int p = 0; p < panels.count; p++) {
      if (used >= slabEntries) {
        lengths.add(used);
        used = 0;
      }
      slab[p] = lengths.size;
      offset[p] = used;
      int length = Kernels.HEADER + Panels.WIDTH * panels.rowCount[p];
      used += length;
      sum += length;
      pairs += panels.rowCount[p] * (panels.rowCount[p] + 1.0) / 2;
      squares += (double) length * length / Panels.WIDTH;
    }
    lengths.add(used);
    slabLength = lengths.toArray();
    layout = new PanelLayout(offset, panels.rowStart, panels.rowCount, panels.rows);
    thin = ThinElimination.suits(panels.count, pairs, slabLength.length);
    entries = sum;
    flops = squares;
  }

  /**
   * Slabs come in pairs, which threads allocate together, and are as long as they may be: the
   * collector copies a short array once more, but puts a long one straight where it stays.
   */
  private static long slabEntries(Panels panels) {
    long entries = (long) Kernels.HEADER * panels.count;
    for (int count : panels.rowCount) {
      entries += Panels.WIDTH * (long) count;
    }
    return Math.max(WHOLE, 1 + entries / (2 + entries / (2L * SLAB) * 2));
  }

  public static Analysis of(SparsityPattern pattern) {
    requireSquare(pattern);
    return pattern.memo().get(Analysis.class, () -> new Analysis(pattern, null));
  }

  static Analysis of(SparsityPattern pattern, Constraints constraints) {
    return constraints.zero().isEmpty()
        ? of(pattern)
        : pattern.memo().recent(constraints, () -> new Analysis(pattern, constraints));
  }

  static void requireSquare(SparsityPattern pattern) {
    if (pattern.rows() != pattern.columns()) {
      throw InvalidInputException.of(
          "A %s x %s matrix cannot be factored: it must be square.",
          pattern.rows(), pattern.columns());
    }
  }

  /** The stored entries of L. */
  public long entries() {
    return entries;
  }

  public double flops() {
    return flops;
  }

  /** The bytes that one factorisation on one thread needs besides its result. */
  public long workBytes() {
    return Double.BYTES * schedule(1).stackLength;
  }

  ThinElimination thinElimination() {
    return memo.get(ThinElimination.class, () -> new ThinElimination(this));
  }

  FrontMaps maps() {
    return memo.get(FrontMaps.class, () -> new FrontMaps(pattern, fronts));
  }

  Schedule schedule(int threads) {
    return memo.get(threads, () -> new Schedule(fronts, threads));
  }

  SolvePlan sweepPlan() {
    return memo.get(SolvePlan.class, () -> new SolvePlan(fronts));
  }
}
