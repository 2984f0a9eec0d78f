package org.whittle.field.internal.qmc;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import no.uib.cipr.matrix.DenseMatrix;
import no.uib.cipr.matrix.SymmDenseEVD;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.assembly.Assembly;
import org.whittle.core.Memory;
import org.whittle.field.GaussianField;
import org.whittle.field.internal.lowrank.Columns;
import org.whittle.field.internal.noise.NormalStreams;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * Weights A, one column for each direction, that make A^T x standard normal for a Gaussian vector x
 * of mean 0 and covariance C. For other standard normal numbers q,
 *
 * <pre>
 * x + C A (q - A^T x)
 * </pre>
 *
 * has the law of x whatever the directions are, and the coordinates q along them.
 */
public final class Directions {
  /** Twice as many gain no more on the log-normal diffusion. */
  private static final int MOST = 64;

  /** A direction with less than this share of the first one's variance is left out. */
  private static final double NEGLIGIBLE = 1e-7;

  /** In matching a coarser field, the least weight of a direction beside the first one's. */
  private static final double LIGHTEST = 1e-4;

  /** A weighted direction with less variance in the coarser field is left out there. */
  private static final double UNSEEN = 1e-11;

  private final Columns weights;

  /** C A. */
  private final Columns images;

  /** The variance along each direction, over that along the first. */
  private final double[] shares;

  private Directions(Columns weights, Columns images, double[] shares) {
    this.shares = shares;
    this.weights = weights;
    this.images = images;
  }

  /**
   * For white noise's integrals against a basis, whose covariance is the mass matrix: orthonormal
   * functions, the smoothest first, for a field on the focus.
   */
  public static Directions ofNoise(FunctionSpace space, Mesh focus) {
    Memory.require(
        24.0 * MOST * space.dim(), "Quasi-Monte Carlo with " + space.dim() + " unknowns");
    return principal(Bumps.on(space, focus, MOST), space.dim(), Assembly.mass(space)::times);
  }

  /** A field's leading modes, as far as smooth functions hold them (Rayleigh-Ritz). */
  public static Directions of(GaussianField field) {
    FunctionSpace space = field.space();
    return principal(ofNoise(space, space.mesh()).images, space.dim(), field::covarianceTimes);
  }

  /**
   * The directions of a field in a coarser space for which the same coordinates give the nearest
   * samples. That is Procrustes's problem, in which each direction weighs as its variance.
   */
  public Directions restricted(SparseMatrix restriction, GaussianField coarse) {
    if (size() == 0) {
      return this;
    }
    Columns seen = weights.map(restriction.rows(), restriction::times);
    for (int k = 0; k < size(); k++) {
      MathArrays.scaleInPlace(Math.max(LIGHTEST, shares[k]), seen.get(k));
    }
    Columns products = seen.map(restriction.rows(), coarse::covarianceTimes);
    SymmDenseEVD gram = products.map(size(), seen::transposeTimes).eigenpairs();
    DenseMatrix vectors = gram.getEigenvectors();
    Block inverseRoot = new Block(size(), size());
    for (int k = 0; k < size(); k++) {
      double variance = gram.getEigenvalues()[k];
      for (int i = 0; variance > UNSEEN && i < size(); i++) {
        double factor = vectors.get(i, k) / Math.sqrt(variance);
        for (int j = 0; j < size(); j++) {
          inverseRoot.set(i, j, inverseRoot.get(i, j) + factor * vectors.get(j, k));
        }
      }
    }
    return new Directions(
        seen.timesInPlace(inverseRoot), products.timesInPlace(inverseRoot), shares);
  }

  public int size() {
    return weights.size();
  }

  /** A^T x. */
  public Block coordinates(Block x) {
    return weights.transposeTimes(x);
  }

  /** A times the steps. */
  public Block weightsTimes(Block steps) {
    return weights.times(steps);
  }

  /** Adds C A times the steps to x. */
  public void move(Block x, Block steps) {
    double[] data = x.data();
    int stride = x.stride();
    images.combine(
        steps,
        0,
        (j, from, values, count) -> {
          for (int i = 0; i < count; i++) {
            data[(from + i) * stride + j] += values[i];
          }
        });
  }

  /** The combinations of the candidates with the most variance first. It overwrites them. */
  private static Directions principal(
      Columns candidates, int rows, UnaryOperator<Block> covariance) {
    int m = candidates.size();
    // Uneven lengths split the equal eigenvalues of a symmetric domain, whose eigenvectors would
    // otherwise be chosen by rounding, and so differ between processors.
    double[] lengths = new double[m];
    Arrays.setAll(lengths, k -> 1 + 0.05 * NormalStreams.mix(k) * 0x1p-63);
    for (int k = 0; k < m; k++) {
      MathArrays.scaleInPlace(lengths[k], candidates.get(k));
    }
    Columns products = candidates.map(rows, covariance);
    SymmDenseEVD gram = products.map(m, candidates::transposeTimes).eigenpairs();
    double[] ascending = gram.getEigenvalues();
    double least = NEGLIGIBLE * Math.abs(ascending[m - 1]);
    Block rotation = new Block(m, (int) Arrays.stream(ascending).filter(v -> v > least).count());
    for (int k = 0; k < rotation.columns(); k++) {
      double side = 0;
      for (int i = 0; i < m; i++) {
        side += (lengths[i] - 1) * gram.getEigenvectors().get(i, m - 1 - k);
      }
      double factor = Math.copySign(1 / Math.sqrt(ascending[m - 1 - k]), side);
      for (int i = 0; i < m; i++) {
        rotation.set(i, k, factor * gram.getEigenvectors().get(i, m - 1 - k));
      }
    }
    double[] shares = new double[rotation.columns()];
    Arrays.setAll(shares, k -> ascending[m - 1 - k] / ascending[m - 1]);
    return new Directions(
        candidates.timesInPlace(rotation), products.timesInPlace(rotation), shares);
  }
}
