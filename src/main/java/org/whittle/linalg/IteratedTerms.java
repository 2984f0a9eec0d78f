package org.whittle.linalg;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.whittle.core.Parallel;
import org.whittle.linalg.internal.chebyshev.IteratedInverse;
import org.whittle.linalg.internal.direct.Analysis;
import org.whittle.linalg.internal.direct.FactorEstimate;
import org.whittle.linalg.internal.direct.TriangularSolves;

/**
 * Terms w_j (K + s_j M)^-1 of a {@link ShiftedSum} that Chebyshev's iteration applies, each to its
 * own relative error. Several threads may apply them at once.
 */
public final class IteratedTerms {
  /** Rounding keeps an iteration from getting much closer. */
  static final double LEAST_TOLERANCE = 1e-13;

  /** Hardly a term takes fewer, so it is not worth a try. */
  private static final int FEWEST_STEPS = 6;

  private final SparsityPattern pattern;
  private final List<Integer> terms;
  private final double[] weights;
  private final List<IteratedInverse> inverses;

  private IteratedTerms(
      SparsityPattern pattern,
      List<Integer> terms,
      double[] allWeights,
      List<IteratedInverse> inverses) {
    this.pattern = pattern;
    this.terms = terms;
    this.weights = terms.stream().mapToDouble(j -> allWeights[j]).toArray();
    this.inverses = inverses;
  }

  /** The terms from the largest shift down, while an iteration beats a factor. */
  static IteratedTerms whileFaster(
      SparseMatrix k, SparseMatrix m, double[] weights, double[] shifts, double[] tolerances) {
    SparsityPattern pattern = k.pattern();
    double mostSteps =
        IteratedInverse.stepsPerSolve(pattern, (double) Analysis.of(pattern).entries());
    List<Integer> candidates = candidates(pattern, tolerances, j -> -shifts[j]);
    List<IteratedInverse> inverses = new ArrayList<>();
    for (int j : candidates) {
      Optional<IteratedInverse> inverse = iteration(k, m, shifts[j], tolerances[j], mostSteps);
      if (inverse.isEmpty()) {
        break;
      }
      inverses.add(inverse.get());
    }
    return new IteratedTerms(pattern, candidates.subList(0, inverses.size()), weights, inverses);
  }

  /**
   * All the terms, if they fit the memory and each would beat a factor, whose size is only guessed.
   * That spares the ordering too. K's pattern must hold M's.
   */
  public static Optional<IteratedTerms> all(
      SparseMatrix k,
      SparseMatrix m,
      double[] weights,
      double[] shifts,
      double[] tolerances,
      long memoryBytes) {
    SparsityPattern pattern = k.pattern();
    // The smallest shift is the likeliest to fail, so it goes first, and then spares the others.
    List<Integer> terms = candidates(pattern, tolerances, j -> shifts[j]);
    if (terms.isEmpty()
        || terms.size() < shifts.length
        || terms.size() * IteratedInverse.bytes(pattern) > memoryBytes
        || !FactorEstimate.mayBeSolid(pattern)) {
      return Optional.empty();
    }
    double mostSteps =
        IteratedInverse.stepsPerSolve(
            pattern, FactorEstimate.guess(pattern).bytes() / Double.BYTES);
    AtomicBoolean failed = new AtomicBoolean();
    List<Optional<IteratedInverse>> inverses =
        Parallel.map(
            terms.size(),
            i -> {
              int j = terms.get(i);
              Optional<IteratedInverse> inverse =
                  failed.get()
                      ? Optional.empty()
                      : iteration(k, m, shifts[j], tolerances[j], mostSteps);
              failed.compareAndSet(false, inverse.isEmpty());
              return inverse;
            });
    return failed.get()
        ? Optional.empty()
        : Optional.of(
            new IteratedTerms(
                pattern, terms, weights, inverses.stream().map(Optional::orElseThrow).toList()));
  }

  private static List<Integer> candidates(
      SparsityPattern pattern, double[] tolerances, ToDoubleFunction<Integer> order) {
    return IntStream.range(0, tolerances.length)
        .filter(j -> tolerances[j] >= LEAST_TOLERANCE && IteratedInverse.fits(pattern.rows()))
        .boxed()
        .sorted(Comparator.comparingDouble(order))
        .toList();
  }

  private static Optional<IteratedInverse> iteration(
      SparseMatrix k, SparseMatrix m, double shift, double tolerance, double mostSteps) {
    return mostSteps < FEWEST_STEPS
        ? Optional.empty()
        : Eigenbounds.iteration(k.plus(shift, m), Math.min(0.1, tolerance), mostSteps);
  }

  boolean has(int term) {
    return terms.contains(term);
  }

  int size() {
    return terms.size();
  }

  long bytes() {
    return size() * IteratedInverse.bytes(pattern);
  }

  /** The sum of the terms times each block. The blocks are left unchanged. */
  public List<Block> apply(List<Block> b) {
    List<Block> x = Parallel.map(b.size(), i -> new Block(pattern.rows(), b.get(i).columns()));
    add(b, x);
    return x;
  }

  void add(List<Block> b, List<Block> x) {
    TriangularSolves.forEachGroup(
        inverses.isEmpty() ? List.of() : b,
        (i, group) -> IteratedInverse.addSolutions(inverses, weights, b.get(i), x.get(i), group));
  }
}
