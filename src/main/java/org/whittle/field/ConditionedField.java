package org.whittle.field;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.core.Parallel;
import org.whittle.field.internal.kriging.DenseGain;
import org.whittle.field.internal.kriging.Gain;
import org.whittle.field.internal.kriging.Gains;
import org.whittle.field.internal.noise.Blocks;
import org.whittle.field.internal.power.Diagonals;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.space.FunctionSpace;

/**
 * A discrete field given measurements y = A T + e. A sample is T + C A^T S^-1 (y - A T - e) for a
 * sample T of the prior and one e of the errors, where C is the covariance of T and S that of y.
 */
public final class ConditionedField implements GaussianField {
  private final GaussianField prior;
  private final SparseMatrix evaluation;
  private final double[] values;
  private final double[] noiseSd;
  private final Gain gain;
  private final FeFunction mean;
  private final double logLikelihood;

  /** With the variance of each measurement's error. */
  ConditionedField(SpdeField prior, Measurements data, SparseMatrix evaluation, double[] noise) {
    this(prior, data, evaluation, noise, Gains.of(prior, evaluation, noise));
  }

  ConditionedField(
      GaussianField prior, Measurements data, SparseMatrix evaluation, double[] noise, Gain gain) {
    this.prior = prior;
    this.evaluation = evaluation;
    values = data.values();
    noiseSd = Arrays.stream(noise).map(Math::sqrt).toArray();
    this.gain = gain;
    Block field = Block.ofColumns(List.of(prior.mean().values()));
    Block residual = Block.ofColumns(List.of(values));
    residual.add(-1, evaluation.times(field));
    field.add(1, gain.update(residual));
    mean = FeFunction.of(space(), field.column(0));
    logLikelihood =
        -(gain.solve(residual).dots(residual)[0]
                + gain.logDeterminant()
                + values.length * Math.log(2 * Math.PI))
            / 2;
    noticeIfMissed(data, residual.column(0));
  }

  /** The logarithm of the measurements' density under the discrete prior. */
  public double logLikelihood() {
    return logLikelihood;
  }

  @Override
  public FunctionSpace space() {
    return prior.space();
  }

  @Override
  public FeFunction mean() {
    return mean;
  }

  @Override
  public List<Block> draw(Noise noise) {
    List<Block> samples = prior.draw(noise);
    List<Block> errors = noise.normals("measurements", values.length);
    Parallel.forEach(
        samples.size(),
        b -> {
          Block residuals = Blocks.scaleAndShift(errors.get(b), noiseSd, values);
          residuals.add(-1, evaluation.times(samples.get(b)));
          samples.get(b).add(1, gain.update(residuals));
        });
    return samples;
  }

  @Override
  public Block covarianceTimes(Block columns) {
    return gain.covarianceTimes(columns);
  }

  @Override
  public Variances variancesOf(SparseMatrix weights) {
    double[] shift = mean.map(value -> -value).values();
    return gain.variancesOf(weights)
        .orElseGet(
            () ->
                Diagonals.bySamples(
                    weights,
                    batchSize(),
                    noise ->
                        draw(noise).stream()
                            .map(block -> Blocks.scaleAndShift(block, null, shift))
                            .toList()));
  }

  /**
   * Whether the mean, the covariance and the likelihood are those of the discrete prior itself.
   * With thousands of measurements they are those of a sum of Markov fields on the same mesh.
   */
  @Override
  public boolean isExact() {
    return gain instanceof DenseGain;
  }

  @Override
  public int batchSize() {
    return prior.batchSize();
  }

  @Override
  public Optional<FractionalOperator.Summary> summary() {
    return prior.summary();
  }

  @Override
  public Optional<Circulant.Embedding> embedding() {
    return prior.embedding();
  }

  /** Measurements without noise can ask for more than the space holds. */
  private void noticeIfMissed(Measurements data, double[] residuals) {
    double[] fitted = evaluation.times(mean.values());
    double allowed = 1e-3 * Arrays.stream(residuals).map(Math::abs).max().orElseThrow();
    IntStream.range(0, values.length)
        .filter(
            i ->
                noiseSd[i] == 0
                    && Math.abs(fitted[i] - values[i]) > allowed + 1e-12 * Math.abs(values[i]))
        .boxed()
        .max(Comparator.comparingDouble(i -> Math.abs(fitted[i] - values[i])))
        .ifPresent(
            i ->
                Notices.say(
                    "%s: the field misses this value by %s, because no function on %s that is as smooth as the field meets all the measurements. Refine the mesh, or give some noise.",
                    data.where(i),
                    Numbers.format(Math.abs(fitted[i] - values[i]), 3),
                    space().mesh()));
  }
}
