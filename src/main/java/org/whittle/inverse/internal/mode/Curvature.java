package org.whittle.inverse.internal.mode;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.core.ComputationException;
import org.whittle.core.Memory;
import org.whittle.core.Parallel;
import org.whittle.field.GaussianField;
import org.whittle.field.Noise;
import org.whittle.linalg.Block;
import org.whittle.linalg.DenseVectors;
import org.whittle.linalg.Factorisation;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.UnsuitableMatrixException;

/**
 * The Gauss-Newton Hessian C^-1 + G G^T, held by its inverse C - B (K + I)^-1 G^T, so that the
 * prior's precision is never needed. Here G = J^T Q, B = C G and K = G^T B.
 *
 * <p>For a few observations Q is the identity. For many, its orthonormal columns come from block
 * Lanczos on J C J^T with a random start, until the eigenvalues that are left are negligible beside
 * the noise's, which are 1.
 */
public final class Curvature {
  /** Centred samples, one to a column, and G^T times them. */
  public record Draws(Block shifts, Block images) {}

  private static final int FEW = 192;

  /** The Rayleigh quotient at which Lanczos stops: the eigenvalues left are below about 0.05. */
  private static final double NEGLIGIBLE = 0.03;

  final Sensitivity jacobian;
  final GaussianField prior;
  final Columns basis;
  final Columns spread;
  private final SparseMatrix reduced;
  private final Factorisation factor;

  Curvature(GaussianField prior, Sensitivity jacobian) {
    this.prior = prior;
    this.jacobian = jacobian;
    int m = jacobian.observations();
    int n = prior.space().dim();
    basis = new Columns(m);
    spread = new Columns(n);
    List<Block> images = new ArrayList<>();
    List<Block> next = m <= FEW ? Vectors.identity(m) : extend(random(0, 2 * Noise.BLOCK));
    if (m <= FEW) {
      next.forEach(basis::add);
    }
    while (!next.isEmpty()) {
      Memory.require(
          8.0 * n * (basis.count() + 10 * Noise.BLOCK) + 24.0 * m * basis.count(),
          "The inversion of " + m + " observations for " + n + " unknowns");
      List<Block> group = next;
      List<Block> fields =
          Parallel.map(
              group.size(), b -> prior.covarianceTimes(jacobian.transposeTimes(group.get(b))));
      List<Block> seen = Parallel.map(group.size(), b -> jacobian.times(fields.get(b)));
      fields.forEach(spread::add);
      images.addAll(seen);
      boolean informative =
          IntStream.range(0, group.size())
              .anyMatch(b -> StatUtils.max(group.get(b).dots(seen.get(b))) > NEGLIGIBLE);
      next = informative ? extend(seen) : List.of();
    }
    reduced = reduce(images);
    factor = factor(1);
  }

  /** The number of directions in which the observations change the prior. */
  public int rank() {
    return basis.count();
  }

  /** The inverse Hessian times each column. */
  public Block covarianceTimes(Block columns) {
    Block result = prior.covarianceTimes(columns);
    result.add(-1, spread.times(factor.solve(basis.transposeTimes(jacobian.times(result)))));
    return result;
  }

  /** What the observations take off the prior variance of each row's weighted sum. */
  public double[] explained(SparseMatrix weights) {
    double[] sums = new double[weights.rows()];
    for (Block unit : Vectors.identity(rank())) {
      addSquares(weights.times(spread.times(factor.solveUpper(unit))), sums);
    }
    return sums;
  }

  /** Adds each row's sum of squares. */
  public static void addSquares(Block block, double[] sums) {
    for (int i = 0; i < sums.length; i++) {
      for (int j = 0; j < block.columns(); j++) {
        sums[i] += block.get(i, j) * block.get(i, j);
      }
    }
  }

  /**
   * The samples x - B w, where (K + I) w = G^T x + e, for centred samples x of the prior and
   * standard normal e. G^T takes them to w - e.
   */
  public List<Draws> draw(Noise noise) {
    List<Block> samples = prior.draw(noise);
    List<Block> errors = noise.normals("observations", jacobian.observations());
    double[] mean = prior.mean().values();
    return Parallel.map(
        samples.size(),
        b -> {
          Block x = Vectors.shift(samples.get(b), -1, mean);
          Block seen = jacobian.times(x);
          seen.add(1, errors.get(b));
          Block w = factor.solve(basis.transposeTimes(seen));
          x.add(-1, spread.times(w));
          w.add(-1, basis.transposeTimes(errors.get(b)));
          return new Draws(x, w);
        });
  }

  /** K + c I, factored. */
  Factorisation factor(double c) {
    SparseMatrix sum = reduced.copy();
    // Rounding leaves K's smallest eigenvalues on either side of zero.
    double shift = c + 1e-13 * StatUtils.max(reduced.diagonal());
    for (int i = 0; i < rank(); i++) {
      sum.values()[i * rank() + i] += shift;
    }
    try {
      return Factorisation.of(sum);
    } catch (UnsuitableMatrixException e) {
      throw new ComputationException(
          "The observations' noise is so small beside the solution's spread that rounding errors swamp it. Give a larger noise.",
          e);
    }
  }

  private SparseMatrix reduce(List<Block> images) {
    int r = rank();
    List<double[]> columns =
        Parallel.map(images.size(), b -> basis.transposeTimes(images.get(b)).toColumns()).stream()
            .flatMap(List::stream)
            .toList();
    double[] values = new double[r * r];
    Arrays.setAll(values, k -> (columns.get(k / r)[k % r] + columns.get(k % r)[k / r]) / 2);
    return new SparseMatrix(Vectors.full(r, r), values);
  }

  private List<Block> random(long first, int count) {
    return new Noise(0, first, count).normals("Lanczos", jacobian.observations());
  }

  /** Adds to Q what the blocks hold beyond it, and returns the new columns. */
  private List<Block> extend(List<Block> blocks) {
    List<Block> added = new ArrayList<>();
    for (Block block : blocks) {
      int room = Math.min(block.columns(), jacobian.observations() - rank());
      if (room > 0) {
        Block fresh = Block.ofColumns(block.toColumns().subList(0, room));
        // A trace of noise carries Lanczos on where a column holds nothing new.
        fresh.add(
            1e-9 * Math.sqrt(StatUtils.max(fresh.dots(fresh))) + 1e-30,
            random(rank(), room).get(0));
        added.add(orthonormal(orthonormal(fresh)));
        basis.add(added.get(added.size() - 1));
      }
    }
    return added;
  }

  /** One pass of Gram-Schmidt, against Q and within the block. */
  private Block orthonormal(Block block) {
    block.add(-1, basis.times(basis.transposeTimes(block)));
    List<double[]> done = new ArrayList<>();
    for (double[] column : block.toColumns()) {
      double[] x = column;
      for (double[] q : done) {
        x = Vectors.sum(1, x, -DenseVectors.dot(q, x), q);
      }
      done.add(MathArrays.scale(1 / MathArrays.safeNorm(x), x));
    }
    return Block.ofColumns(done);
  }
}
