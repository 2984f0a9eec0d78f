package org.whittle.field;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.assembly.Assembly;
import org.whittle.assembly.DirichletBC;
import org.whittle.field.internal.matern.Helmholtz;
import org.whittle.field.internal.noise.Blocks;
import org.whittle.field.internal.power.OperatorVariance;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Mesh;
import org.whittle.rational.FractionalPower;
import org.whittle.solve.LinearProblem;
import org.whittle.space.FunctionSpace;

/**
 * The equation L^beta T = f, where L is the operator of a symmetric positive definite bilinear
 * form. It is factored once. As a random field, f is white noise. With Dirichlet values other than
 * zero, T is their L-harmonic extension plus the solution for zero values.
 */
public final class FractionalSpde implements GaussianField {
  private final FunctionSpace space;
  private final FractionalOperator operator;
  private final boolean lumped;
  private final double @Nullable [] extension;

  public FractionalSpde(
      Form form, double beta, FractionalOptions options, List<DirichletBC> conditions) {
    this(form, beta, options, conditions, 0);
  }

  /**
   * With a known lower bound of the spectrum, or 0.
   *
   * @hidden
   */
  public FractionalSpde(
      Form form,
      double beta,
      FractionalOptions options,
      List<DirichletBC> conditions,
      double lowest) {
    space = LinearProblem.squareSpace(form);
    lumped = options.isLumped();
    DirichletBC condition = DirichletBC.merge(space, conditions);
    SparseMatrix mass = Assembly.matrix(Form.mass(space, space, Helmholtz.massMeasure(options)));
    if (lumped) {
      mass = SparseMatrix.diagonal(mass.diagonal());
    }
    operator =
        new FractionalOperator(
            Assembly.matrix(form),
            mass,
            condition.dofs(),
            beta,
            options,
            lowest,
            FractionalPower.named(options.method()).followsTolerance()
                ? 0
                : meshWidth(space.mesh()));
    extension =
        Arrays.stream(condition.values()).allMatch(value -> value == 0)
            ? null
            : extend(form, condition);
  }

  /** The solution for a linear form, which may hold white noise. */
  public FeFunction solve(Form linear) {
    if (linear.hasDistribution()) {
      FractionalOperator.requireAdmissible(operator.beta(), space.mesh().tdim());
    }
    double[] values = operator.apply(LinearProblem.load(linear, space));
    double[] shift = extension;
    if (shift != null) {
      Arrays.setAll(values, dof -> values[dof] + shift[dof]);
    }
    return FeFunction.of(space, values);
  }

  public FractionalOperator operator() {
    return operator;
  }

  @Override
  public FunctionSpace space() {
    return space;
  }

  /** Sample i solves for {@code new WhiteNoise(mesh, seed, i)}, unless the mass is lumped. */
  @Override
  public List<Block> draw(Noise noise) {
    FractionalOperator.requireAdmissible(operator.beta(), space.mesh().tdim());
    if (lumped) {
      noise.requireUncoupled(space.mesh());
    }
    List<Block> blocks = lumped ? operator.draw(noise) : operator.apply(noise.load(space));
    double[] shift = extension;
    if (shift != null) {
      blocks.forEach(block -> Blocks.scaleAndShift(block, null, shift));
    }
    return blocks;
  }

  @Override
  public List<FeFunction> samples(long seed, int count) {
    FractionalOperator.requireAdmissible(operator.beta(), space.mesh().tdim());
    return GaussianField.super.samples(seed, count);
  }

  @Override
  public FeFunction mean() {
    return FeFunction.of(space, extension == null ? new double[space.dim()] : extension);
  }

  @Override
  public Block covarianceTimes(Block columns) {
    return operator.covarianceTimes(columns);
  }

  @Override
  public Variances variancesOf(SparseMatrix weights) {
    FractionalOperator.requireAdmissible(operator.beta(), space.mesh().tdim());
    return operator
        .pencil()
        .map(pencil -> OperatorVariance.of(operator, weights, pencil))
        .orElseGet(() -> new Variances(new double[weights.rows()], 0, Variances.Method.SOLVES));
  }

  @Override
  public int batchSize() {
    return operator.batchSize();
  }

  @Override
  public Optional<FractionalOperator.Summary> summary() {
    return Optional.of(operator.summary());
  }

  private static double[] extend(Form form, DirichletBC condition) {
    Expr v = Expr.testFunction(condition.space());
    try (LinearProblem problem = new LinearProblem(form, "auto", List.of(condition))) {
      return problem
          .solve((v.shape().isEmpty() ? v : v.get(0)).times(0).times(Measure.CELLS))
          .values();
    }
  }

  /** The largest cell's diameter over the longest side of the bounding box. */
  private static double meshWidth(Mesh mesh) {
    double[] lower = mesh.lowerCorner();
    double[] upper = mesh.upperCorner();
    return mesh.hmax()
        / IntStream.range(0, lower.length)
            .mapToDouble(axis -> upper[axis] - lower[axis])
            .max()
            .orElseThrow();
  }
}
