package org.whittle.linalg;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Parallel;
import org.whittle.linalg.internal.direct.Analysis;
import org.whittle.linalg.internal.direct.Factor;
import org.whittle.linalg.internal.direct.Pruning;
import org.whittle.linalg.internal.direct.TriangularSolves;
import org.whittle.linalg.internal.kernel.WarmUp;

/**
 * The operator c M^-1 + sum over j of w_j (K + s_j M)^-1, for symmetric K and M that make every
 * term positive definite. It keeps as many Cholesky factors as its memory allows, and computes the
 * others again in each call of {@link #apply}, with the same digits. A term that may have an error
 * is iterated if that is faster, and otherwise loses its factor's negligible entries. Several
 * threads may apply it at once.
 */
public final class ShiftedSum {
  private final SparseMatrix stiffness;

  /** M on the pattern of {@link #stiffness}. */
  private final SparseMatrix mass;

  private final IteratedTerms iterated;

  /** Those of the terms that are factored. */
  private final double[] weights;

  private final double[] shifts;

  /** Zero for a factor that stays whole. */
  private final double[] tolerances;

  private final List<Factor> resident;

  /** How many of the other factors exist at a time. */
  private final int batch;

  private final double constant;
  private final List<Factor> massFactor;

  private ShiftedSum(
      SparseMatrix stiffness,
      SparseMatrix m,
      double constant,
      double[] weights,
      double[] shifts,
      double[] tolerances,
      long memoryBytes) {
    this.stiffness = stiffness;
    WarmUp.SOLVES.startFor(stiffness.pattern());
    mass = new SparseMatrix(stiffness.pattern()).plus(1, m);
    iterated = IteratedTerms.whileFaster(stiffness, mass, weights, shifts, tolerances);
    int[] factored = IntStream.range(0, shifts.length).filter(j -> !iterated.has(j)).toArray();
    this.weights = Arrays.stream(factored).mapToDouble(j -> weights[j]).toArray();
    this.shifts = Arrays.stream(factored).mapToDouble(j -> shifts[j]).toArray();
    boolean prunes = Pruning.suits(stiffness);
    this.tolerances =
        Arrays.stream(factored)
            .mapToDouble(
                j -> prunes && tolerances[j] >= IteratedTerms.LEAST_TOLERANCE ? tolerances[j] : 0)
            .toArray();
    this.constant = constant;
    massFactor = constant == 0 ? List.of() : List.of(Factor.of(m));
    long spare =
        memoryBytes - (constant == 0 ? 0 : Double.BYTES * Analysis.of(m.pattern()).entries());
    spare -= iterated.bytes();
    int bytesPerEntry = isPruned() ? Pruning.BYTES_PER_ENTRY : Double.BYTES;
    long fitting = spare / Math.max(1, bytesPerEntry * Analysis.of(stiffness.pattern()).entries());
    // A batch shares one pass over the right-hand sides, but takes the room of resident factors.
    batch = (int) Math.max(1, Math.min(16, fitting / 4));
    resident =
        factor(
            0, fitting >= factored.length ? factored.length : (int) Math.max(0, fitting - batch));
  }

  /**
   * Factors the terms that fit.
   *
   * @param memoryBytes the room for factors; one is held at a time even if none fits. Each thread
   *     also needs work space for a factorisation and for three blocks of 32 columns.
   * @throws UnsuitableMatrixException if a term is not positive definite; for a term that does not
   *     fit, {@link #apply} throws it
   */
  public static ShiftedSum of(
      SparseMatrix k,
      SparseMatrix m,
      double constant,
      double[] weights,
      double[] shifts,
      long memoryBytes) {
    return of(k, m, constant, weights, shifts, new double[shifts.length], memoryBytes);
  }

  /**
   * As the exact sum, but term j may have a relative error of {@code tolerances[j]} in the energy
   * norm of K + s_j M. Which terms are then iterated depends on the matrices alone.
   */
  public static ShiftedSum of(
      SparseMatrix k,
      SparseMatrix m,
      double constant,
      double[] weights,
      double[] shifts,
      double[] tolerances,
      long memoryBytes) {
    requireOneEach(weights, "weights", shifts);
    requireOneEach(tolerances, "tolerances", shifts);
    return new ShiftedSum(k.plus(0, m), m, constant, weights, shifts, tolerances, memoryBytes);
  }

  private static void requireOneEach(double[] values, String name, double[] shifts) {
    if (values.length != shifts.length) {
      throw InvalidInputException.of(
          "%s %s do not fit %s shifts: each shift needs one.", values.length, name, shifts.length);
    }
  }

  /** Whether no term has made use of its tolerance. */
  public boolean isExact() {
    return iterated.size() == 0 && !isPruned();
  }

  private boolean isPruned() {
    return Arrays.stream(tolerances).anyMatch(tolerance -> tolerance > 0);
  }

  /** How many terms are iterated, and so need no factor. */
  public int iteratedTerms() {
    return iterated.size();
  }

  /**
   * Whether all factors are kept. If not, give {@link #apply} as many blocks at once as possible.
   */
  public boolean isResident() {
    return resident.size() == shifts.length;
  }

  /** The operator times each block. The blocks are left unchanged. */
  public List<Block> apply(List<Block> b) {
    for (Block block : b) {
      block.requireShape(stiffness.rows(), block.columns());
    }
    List<Block> x = Parallel.map(b.size(), i -> new Block(stiffness.rows(), b.get(i).columns()));
    add(resident, weights, b, x);
    if (!isResident() && !b.isEmpty()) {
      addOthers(b, x);
    }
    add(massFactor, new double[] {constant}, b, x);
    iterated.add(b, x);
    return x;
  }

  /** One caller at a time, so that the memory holds one batch. */
  private synchronized void addOthers(List<Block> b, List<Block> x) {
    for (int from = resident.size(); from < shifts.length; from += batch) {
      int to = Math.min(shifts.length, from + batch);
      List<Factor> factors = factor(from, to);
      add(factors, Arrays.copyOfRange(weights, from, to), b, x);
      factors.forEach(Factor::release);
    }
  }

  private List<Factor> factor(int from, int to) {
    return Parallel.map(to - from, j -> factor(from + j));
  }

  private Factor factor(int j) {
    SparseMatrix a = stiffness.plus(shifts[j], mass);
    return tolerances[j] > 0 ? Pruning.factor(a, tolerances[j]) : Factor.of(a);
  }

  private static void add(List<Factor> factors, double[] weights, List<Block> b, List<Block> x) {
    TriangularSolves.forEachGroup(
        factors.isEmpty() ? List.of() : b,
        (i, group) -> TriangularSolves.addSolutions(factors, weights, b.get(i), x.get(i), group));
  }
}
