package org.whittle.field;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.whittle.assembly.Assembly;
import org.whittle.assembly.DirichletBC;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memo;
import org.whittle.core.Memory;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.core.Parallel;
import org.whittle.field.internal.markov.MarkovFactors;
import org.whittle.field.internal.markov.RealPolynomial;
import org.whittle.field.internal.matern.Equation;
import org.whittle.field.internal.matern.LostVariance;
import org.whittle.field.internal.noise.Blocks;
import org.whittle.field.internal.power.Pencil;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.Triplets;
import org.whittle.solve.LinearProblem;
import org.whittle.space.FunctionSpace;

/**
 * The field T = mean + A z, where the vector z has the sparse {@link #precision} Q, and A is the
 * {@link #projection}. What z is depends on the boundary:
 *
 * <ul>
 *   <li>Neumann or Robin: the space's own degrees of freedom. A is the identity.
 *   <li>Dirichlet: those that are not fixed. A puts zeros at the others.
 *   <li>Stationary: the nodes of a grid that reaches beyond the mesh, from which A interpolates. On
 *       the mesh's own nodes such a field has no sparse precision.
 * </ul>
 *
 * <p>Samples and covariances come from factors of the stiffness matrix, never of Q, so they keep
 * their accuracy on fine meshes. The noise is nodal, and cannot be coupled across levels.
 */
public final class MarkovField implements GaussianField {
  /** The condition number of Q from which a notice is given. */
  private static final double ILL_CONDITIONED = 1e12;

  private final FunctionSpace space;
  private final FunctionSpace latent;
  private final int[] free;
  private final SparseMatrix stiffness;
  private final double[] weights;
  private final RealPolynomial polynomial;
  private final double[] mean;
  private final double lowest;

  /** z is these times the solution of the unscaled equation. */
  private final double[] scales;

  private final SparseMatrix projection;
  private final Memo memo = new Memo();

  MarkovField(
      FunctionSpace space,
      Equation equation,
      RealPolynomial polynomial,
      double[] nodalScales,
      double[] mean) {
    this.space = space;
    this.polynomial = polynomial;
    this.mean = mean;
    lowest = equation.lowest();
    latent = LinearProblem.squareSpace(equation.form());
    int[] fixed = DirichletBC.merge(latent, equation.conditions()).dofs();
    free =
        IntStream.range(0, latent.dim())
            .filter(dof -> Arrays.binarySearch(fixed, dof) < 0)
            .toArray();
    if (free.length == 0) {
      throw new InvalidInputException(
          "Every node of " + space + " is on the Dirichlet boundary. Refine the mesh.");
    }
    weights =
        Assembly.matrix(Form.mass(latent, latent, Measure.CELLS.lumped()))
            .submatrix(free)
            .diagonal();
    stiffness = Assembly.matrix(equation.form()).submatrix(free);
    if (!stiffness.isSymmetric()) {
      throw new InvalidInputException(
          "A Markov field needs a symmetric operator. Leave out terms such as advection.");
    }
    // A sigma that varies is known only at the space's own nodes, so on another grid it goes into
    // A.
    scales =
        Arrays.stream(free).mapToDouble(dof -> nodalScales[latent == space ? dof : 0]).toArray();
    SparseMatrix injection = Pencil.selection(latent.dim(), free);
    projection =
        latent == space
            ? injection
            : SparseMatrix.diagonal(
                    Arrays.stream(nodalScales).map(scale -> scale / nodalScales[0]).toArray())
                .times(space.interpolationFrom(latent))
                .times(injection);
    // A power of a definite operator is positive. Anything else is checked by factoring it.
    if (equation.lowest() == 0) {
      factors();
    }
  }

  /** The precision of z, exactly symmetric. A notice says if a factor of it would be inaccurate. */
  public SparseMatrix precision() {
    SparseMatrix mass = SparseMatrix.diagonal(weights);
    SparseMatrix step =
        withoutZeros(stiffness)
            .times(SparseMatrix.diagonal(Arrays.stream(weights).map(c -> 1 / c).toArray()));
    int degree = polynomial.degree();
    SparseMatrix q = new SparseMatrix(mass.pattern()).plus(polynomial.coefficient(degree), mass);
    for (int k = degree - 1; k >= 0; k--) {
      // A product adds a ring of neighbours, which at most triples a row as the rings grow.
      double entries = Math.min((double) free.length * free.length, 3.0 * q.pattern().entries());
      Memory.require(48 * entries, "The precision matrix");
      q = step.times(q).plus(polynomial.coefficient(k), mass);
    }
    q = q.plus(1, q.transpose());
    int[] start = q.pattern().rowStart();
    int[] column = q.pattern().columnIndices();
    for (int i = 0; i < free.length; i++) {
      for (int k = start[i]; k < start[i + 1]; k++) {
        q.values()[k] /= 2 * (scales[i] * scales[column[k]]);
      }
    }
    if (!Arrays.stream(q.values()).allMatch(Double::isFinite)) {
      throw new ComputationException(
          "The precision matrix overflowed. Rescale the mesh's units, or lower alpha.");
    }
    noticeIfIllConditioned(q);
    return q;
  }

  /**
   * The matrix A, with a row for each degree of freedom of the space and a column for each entry of
   * z.
   */
  public SparseMatrix projection() {
    return projection.copy();
  }

  /** The position of each entry of z, as [entry][axis]. */
  public double[][] nodes() {
    double[][] all = latent.dofCoordinates();
    return Arrays.stream(free).mapToObj(dof -> all[dof].clone()).toArray(double[][]::new);
  }

  @Override
  public FunctionSpace space() {
    return space;
  }

  @Override
  public FeFunction mean() {
    return FeFunction.of(space, mean);
  }

  @Override
  public List<Block> draw(Noise noise) {
    noise.requireUncoupled(space.mesh());
    List<Block> blocks = factors().draw(noise);
    return Parallel.map(
        blocks.size(),
        b ->
            Blocks.scaleAndShift(
                projection.times(Blocks.scaleAndShift(blocks.get(b), scales, null)), null, mean));
  }

  @Override
  public Block covarianceTimes(Block columns) {
    Block loads =
        Blocks.scaleAndShift(
            memo.get("transpose", projection::transpose).times(columns), scales, null);
    return projection.times(Blocks.scaleAndShift(factors().solve(loads), scales, null));
  }

  @Override
  public Optional<FractionalOperator.Summary> summary() {
    return Optional.of(factors().summary());
  }

  /** Compares this field with the Matern one that it stands for. */
  void noticeLostVariance(Matern model) {
    new LostVariance(model, space).notice(latent, weights -> variancesOf(weights).values());
  }

  private MarkovFactors factors() {
    return memo.get("factors", () -> new MarkovFactors(stiffness, weights, polynomial));
  }

  /** The mean diagonal entry of P(S) stands for its largest eigenvalue. */
  private void noticeIfIllConditioned(SparseMatrix q) {
    double[] diagonal = q.diagonal();
    double stiffest =
        IntStream.range(0, free.length)
            .mapToDouble(i -> diagonal[i] * scales[i] * scales[i] / weights[i])
            .average()
            .orElseThrow();
    double condition = stiffest / least();
    if (condition > ILL_CONDITIONED) {
      Notices.say(
          "The precision matrix has a condition number of about %s, so a program that factors it will lose %s. Whittle's own samples and covariances are not affected. A coarser mesh or a lower alpha helps.",
          Numbers.format(condition, 1),
          condition > 1e16
              ? "every digit"
              : "about " + Math.round(Math.log10(condition)) + " of 16 digits");
    }
  }

  /**
   * P at the low end of the spectrum: from a known bound, or from one step of inverse iteration.
   */
  private double least() {
    if (lowest > 0) {
      return polynomial.at(lowest);
    }
    Block x = Block.ofColumns(List.of(weights));
    SparseMatrix mass = SparseMatrix.diagonal(weights);
    Block y = factors().solve(x);
    return y.dots(x)[0] / y.dots(mass.times(y))[0];
  }

  private static SparseMatrix withoutZeros(SparseMatrix matrix) {
    int[] start = matrix.pattern().rowStart();
    int[] column = matrix.pattern().columnIndices();
    Triplets kept = new Triplets(matrix.rows(), matrix.columns());
    for (int i = 0; i < matrix.rows(); i++) {
      for (int k = start[i]; k < start[i + 1]; k++) {
        if (matrix.values()[k] != 0) {
          kept.add(i, column[k], matrix.values()[k]);
        }
      }
    }
    return kept.toMatrix();
  }
}
