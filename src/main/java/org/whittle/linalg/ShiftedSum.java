package org.whittle.linalg;

import java.util.Arrays;
import java.util.List;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Parallel;
import org.whittle.linalg.internal.Analysis;
import org.whittle.linalg.internal.Factor;
import org.whittle.linalg.internal.Sweep;

/**
 * The operator c M^-1 + sum over j of w_j (K + s_j M)^-1, for symmetric K and M that make every
 * term positive definite. It keeps as many Cholesky factors as its memory allows, and computes the
 * others again in each call of {@link #apply}, with the same digits. Several threads may apply it
 * at once.
 */
public final class ShiftedSum {
  private final SparseMatrix stiffness;

  /** M on the pattern of {@link #stiffness}. */
  private final SparseMatrix mass;

  private final double[] weights;
  private final double[] shifts;
  private final List<Factor> resident;

  /** How many of the other factors exist at a time. */
  private final int batch;

  private final double constant;
  private final List<Factor> massFactor;

  private ShiftedSum(
      SparseMatrix k,
      SparseMatrix m,
      double constant,
      double[] weights,
      double[] shifts,
      long memoryBytes) {

    stiffness = k.plus(0, m);
    mass = new SparseMatrix(stiffness.pattern()).plus(1, m);
    this.weights = weights.clone();
    this.shifts = shifts.clone();
    this.constant = constant;
    massFactor = constant == 0 ? List.of() : List.of(Factor.of(m));
    long spare =
        memoryBytes - (constant == 0 ? 0 : Double.BYTES * Analysis.of(m.pattern()).entries());
    long fitting = spare / Math.max(1, Double.BYTES * Analysis.of(stiffness.pattern()).entries());
    // A batch shares one pass over the right-hand sides, but takes the room of resident factors.
    batch = (int) Math.max(1, Math.min(16, fitting / 4));
    resident =
        factor(0, fitting >= shifts.length ? shifts.length : (int) Math.max(0, fitting - batch));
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
    if (weights.length != shifts.length) {
      throw new InvalidInputException(
          weights.length
              + " weights do not fit "
              + shifts.length
              + " shifts: each shift needs one.");
    }
    return new ShiftedSum(k, m, constant, weights, shifts, memoryBytes);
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
    return Parallel.map(to - from, j -> Factor.of(stiffness.plus(shifts[from + j], mass)));
  }

  private static void add(List<Factor> factors, double[] weights, List<Block> b, List<Block> x) {
    int groups = 0;
    for (Block block : b) {
      groups = Math.max(groups, Sweep.groups(block));
    }
    Parallel.forEach(
        factors.isEmpty() ? 0 : groups * b.size(),
        task ->
            Sweep.addSolutions(
                factors, weights, b.get(task % b.size()), x.get(task % b.size()), task / b.size()));
  }
}
