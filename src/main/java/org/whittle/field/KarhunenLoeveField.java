package org.whittle.field;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import no.uib.cipr.matrix.SymmDenseEVD;
import org.whittle.assembly.Assembly;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Parallel;
import org.whittle.field.internal.lowrank.Columns;
import org.whittle.field.internal.noise.Blocks;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.solve.LinearProblem;
import org.whittle.space.FunctionSpace;

/**
 * The Gaussian field mean + sum of sqrt(lambda_i) v_i r_i, with modes v_i that are orthonormal in
 * L2, descending eigenvalues lambda_i, and standard normal r_i.
 *
 * <p>A sample takes for r_i the integral of white noise against v_i, which makes it the covariance
 * operator's square root applied to that noise. So expansions on nested meshes are coupled,
 * whatever their ranks, pivots and signs. A vector field's samples are not coupled.
 */
public final class KarhunenLoeveField implements GaussianField, FieldModel {
  private static final long serialVersionUID = 1;

  /** An eigenvalue below this share of the first is lost in the rounding of U^T M U. */
  private static final double NEGLIGIBLE = 1e-14;

  /**
   * Where the pivoted Cholesky factorisation behind an expansion stopped.
   *
   * @param trace the sum of the nodal variances of the covariance function
   * @param remainingTrace the part of that which is left out
   * @param capped whether the rank cap ended it, short of the tolerance
   */
  public record Truncation(int rank, double trace, double remainingTrace, boolean capped)
      implements Serializable {}

  private final FeFunction mean;
  private final double[][] modes;
  private final double[] eigenvalues;
  private final Truncation truncation;

  private KarhunenLoeveField(
      FeFunction mean, double[][] modes, double[] eigenvalues, Truncation truncation) {
    this.mean = mean;
    this.modes = modes;
    this.eigenvalues = eigenvalues;
    this.truncation = truncation;
  }

  /** The expansion of the covariance U U^T, from the eigenpairs of U^T M U. It overwrites U. */
  static KarhunenLoeveField of(FeFunction mean, Columns factor, Truncation truncation) {
    FunctionSpace space = mean.space();
    SparseMatrix mass = Assembly.mass(space);
    int m = factor.size();
    if (m == 0) {
      return new KarhunenLoeveField(mean, new double[0][], new double[0], truncation);
    }
    SymmDenseEVD small =
        factor.map(m, block -> factor.transposeTimes(mass.times(block))).eigenpairs();
    double[] ascending = small.getEigenvalues();
    double[] eigenvalues =
        IntStream.range(0, m)
            .mapToDouble(k -> ascending[m - 1 - k])
            .filter(lambda -> lambda > NEGLIGIBLE * ascending[m - 1])
            .toArray();
    Block rotation = new Block(m, eigenvalues.length);
    for (int i = 0; i < m; i++) {
      for (int k = 0; k < eigenvalues.length; k++) {
        rotation.set(i, k, small.getEigenvectors().get(i, m - 1 - k) / Math.sqrt(eigenvalues[k]));
      }
    }
    Columns rotated = factor.timesInPlace(rotation);
    return new KarhunenLoeveField(
        mean,
        IntStream.range(0, eigenvalues.length)
            .mapToObj(k -> withPositivePeak(rotated.get(k)))
            .toArray(double[][]::new),
        eigenvalues,
        truncation);
  }

  /** The expansion of the solution of a(u, v) = (f, v), where f is this field. */
  public KarhunenLoeveField solve(LinearProblem problem) {
    if (problem.space().mesh() != space().mesh()
        || !problem.space().shape().equals(space().shape())) {
      throw InvalidInputException.of(
          "The source is in %s and the solution in %s. They need one mesh and one shape; for another shape, give the form of the load.",
          space(), problem.space());
    }
    return solve(problem, Form.mass(space(), problem.space(), Measure.CELLS));
  }

  /**
   * The expansion of the solution of a(u, v) = b(f, v), where f is this field. The problem's
   * Dirichlet values go into the mean alone. The result has its own modes, so its sample i is not
   * the solution for this field's sample i.
   *
   * @param load b, with the trial function of this field's space in the place of f
   */
  public KarhunenLoeveField solve(LinearProblem problem, Form load) {
    List<FunctionSpace> spaces =
        load.requireRank(2, "The load, with a trial function in the place of the random source,")
            .arguments();
    if (!spaces.equals(List.of(problem.space(), space()))) {
      throw InvalidInputException.of(
          "The load has the test function of %s and the trial function of %s, but needs those of the problem's %s and of the source's %s.",
          spaces.get(0), spaces.get(1), problem.space(), space());
    }
    SparseMatrix b = Assembly.matrix(load);
    return mapped(
        problem.solve(b.times(mean.values())), block -> problem.solveHomogeneous(b.times(block)));
  }

  /** The same expansion, interpolated into a space whose nodes lie in this one's mesh. */
  @Override
  public KarhunenLoeveField on(FunctionSpace other) {
    if (other == space()) {
      return this;
    }
    if (!other.shape().equals(space().shape())) {
      throw new InvalidInputException(
          "An expansion in " + space() + " does not fit " + other + ".");
    }
    SparseMatrix interpolation = other.interpolationFrom(space());
    return mapped(FeFunction.of(other, interpolation.times(mean.values())), interpolation::times);
  }

  /**
   * The same expansion about another mean, such as the solution for a further, deterministic load.
   */
  public KarhunenLoeveField withMean(FeFunction value) {
    if (value.space() != space()) {
      throw new InvalidInputException(
          "The mean is in " + value.space() + ", but the expansion is in " + space() + ".");
    }
    return new KarhunenLoeveField(value, modes, eigenvalues, truncation);
  }

  /**
   * The number of modes. Those lost in rounding are dropped, so it can be below the truncation's
   * rank.
   */
  public int rank() {
    return modes.length;
  }

  public double[] eigenvalues() {
    return eigenvalues.clone();
  }

  /** Mode 0 has the largest eigenvalue. */
  public FeFunction mode(int index) {
    if (index < 0 || index >= rank()) {
      throw new InvalidInputException(
          "There is no mode " + index + ": the expansion has " + rank() + ", counted from 0.");
    }
    return FeFunction.of(space(), modes[index]);
  }

  public Truncation truncation() {
    return truncation;
  }

  /** The field for given values of the first r_i, and 0 for the others. */
  public FeFunction realisation(double... r) {
    if (r.length > rank()) {
      throw new InvalidInputException(
          r.length + " coefficients are given, but the expansion has " + rank() + " modes.");
    }
    return FeFunction.of(
        space(), realise(Block.ofColumns(List.of(Arrays.copyOf(r, rank())))).column(0));
  }

  /** Sums over the modes, in O(m) time for each weight. */
  @Override
  public Variances variancesOf(SparseMatrix weights) {
    double[] variances = new double[weights.rows()];
    for (int k = 0; k < rank(); k++) {
      double[] mode = weights.times(modes[k]);
      for (int i = 0; i < variances.length; i++) {
        variances[i] += eigenvalues[k] * mode[i] * mode[i];
      }
    }
    return new Variances(variances, 0, Variances.Method.SOLVES);
  }

  @Override
  public FunctionSpace space() {
    return mean.space();
  }

  @Override
  public FeFunction mean() {
    return mean;
  }

  @Override
  public List<Block> draw(Noise noise) {
    boolean scalar = space().shape().isEmpty();
    List<Block> blocks = scalar ? noise.load(space()) : noise.normals("modes", rank());
    return Parallel.map(
        blocks.size(),
        b -> realise(scalar ? columns().transposeTimes(blocks.get(b)) : blocks.get(b)));
  }

  @Override
  public Block covarianceTimes(Block block) {
    return columns()
        .times(Blocks.scaleAndShift(columns().transposeTimes(block), eigenvalues, null));
  }

  @Override
  public String toString() {
    return "Karhunen-Loeve expansion with " + rank() + " modes in " + space();
  }

  private Block realise(Block r) {
    Block scaled =
        Blocks.scaleAndShift(r, Arrays.stream(eigenvalues).map(Math::sqrt).toArray(), null);
    return Blocks.scaleAndShift(columns().times(scaled), null, mean.values());
  }

  private Columns columns() {
    return new Columns(space().dim(), Arrays.asList(modes));
  }

  /** The expansion of this field's image under a linear map. */
  private KarhunenLoeveField mapped(FeFunction newMean, UnaryOperator<Block> map) {
    Columns images = columns().map(newMean.space().dim(), map);
    for (int k = 0; k < rank(); k++) {
      double[] image = images.get(k);
      double root = Math.sqrt(eigenvalues[k]);
      Arrays.setAll(image, i -> image[i] * root);
    }
    return of(newMean, images, truncation);
  }

  private static double[] withPositivePeak(double[] mode) {
    var range = Arrays.stream(mode).summaryStatistics();
    if (-range.getMin() > range.getMax()) {
      Arrays.setAll(mode, i -> -mode[i]);
    }
    return mode;
  }

  @Override
  public Optional<Truncation> lowRank() {
    return Optional.of(truncation());
  }
}
