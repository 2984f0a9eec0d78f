package org.whittle.field;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.core.Parallel;
import org.whittle.field.internal.kriging.MeshKriging;
import org.whittle.field.internal.noise.Blocks;
import org.whittle.field.internal.trend.Design;
import org.whittle.field.internal.trend.Regression;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.space.FunctionSpace;

/**
 * A discrete field given measurements y = A T + e. A sample is T + C A^T S^-1 (y - A T - e) for a
 * sample T of the prior and one e of the errors, where C is the covariance of T and S that of y. A
 * trend's coefficients are estimated anew from each sample's residuals, which gives them their
 * uncertainty.
 */
public final class ConditionedField implements GaussianField {
  private final MeshKriging discrete;
  private final FunctionSpace space;

  /** From the prior's space, if that reaches further. */
  private final @Nullable SparseMatrix view;

  private final double[] values;
  private final Design design;
  private final Regression regression;

  /** What kriging leaves of each of the trend's terms, at the nodes. */
  private final List<double[]> gaps = new ArrayList<>();

  /** What the exact conditional mean has over the discrete one. */
  private final double @Nullable [] shift;

  private final FeFunction mean;
  private final double logLikelihood;

  /** With the conditional mean at the nodes, if it is known without the mesh. */
  ConditionedField(
      MeshKriging discrete, Measurements data, FunctionSpace space, double @Nullable [] exactMean) {
    this.discrete = discrete;
    this.space = space;
    FunctionSpace solved = discrete.prior().space();
    view = solved == space ? null : space.interpolationFrom(solved);
    values = data.values();
    design = new Design(data);
    regression = new Regression(design.atData(), discrete::solve);
    if (data.trend().isPresent()) {
      List<double[]> terms = design.at(nodes(space), /* strict= */ true);
      List<double[]> kriged =
          viewed(discrete.gain().update(Block.ofColumns(design.atData()))).toColumns();
      IntStream.range(0, terms.size())
          .forEach(k -> gaps.add(MathArrays.ebeSubtract(terms.get(k), kriged.get(k))));
    }
    Block field = Block.ofColumns(List.of(discrete.prior().mean().values()));
    Block residual = Block.ofColumns(List.of(values));
    residual.add(-1, discrete.evaluation().times(field));
    double[] own = conditioned(field, residual).column(0);
    mean = FeFunction.of(space, exactMean == null ? own : exactMean);
    shift = exactMean == null ? null : MathArrays.ebeSubtract(exactMean, own);
    double[] left = residual.column(0);
    Block misfit =
        Block.ofColumns(
            List.of(Regression.add(-1, design.atData(), regression.coefficients(left), left)));
    logLikelihood =
        -(discrete.solve(misfit).dots(misfit)[0]
                + discrete.logDeterminant()
                + values.length * Math.log(2 * Math.PI))
            / 2;
  }

  static Sites nodes(FunctionSpace space) {
    return Sites.of(Arrays.asList(space.dofCoordinates())).labelled("The mesh's node ");
  }

  /** The logarithm of the measurements' density under the discrete prior. */
  public double logLikelihood() {
    return logLikelihood;
  }

  @Override
  public FunctionSpace space() {
    return space;
  }

  @Override
  public FeFunction mean() {
    return mean;
  }

  @Override
  public List<Block> draw(Noise noise) {
    List<Block> samples = discrete.prior().draw(noise);
    List<Block> residuals = discrete.errors(noise, values);
    return Parallel.map(
        samples.size(),
        b -> {
          residuals.get(b).add(-1, discrete.evaluation().times(samples.get(b)));
          Block sample = conditioned(samples.get(b), residuals.get(b));
          return shift == null ? sample : Blocks.scaleAndShift(sample, null, shift);
        });
  }

  @Override
  public Block covarianceTimes(Block columns) {
    Block product =
        viewed(
            discrete
                .gain()
                .covarianceTimes(view == null ? columns : view.transpose().times(columns)));
    return withTrend(
        product,
        columns,
        column ->
            regression.times(
                gaps.stream()
                    .mapToDouble(gap -> MathArrays.linearCombination(gap, column))
                    .toArray()));
  }

  @Override
  public Variances variancesOf(SparseMatrix weights) {
    Variances variances = discrete.variancesOf(view == null ? weights : weights.times(view));
    List<double[]> weighted = gaps.stream().map(weights::times).toList();
    Arrays.setAll(
        variances.values(), i -> variances.values()[i] + regression.variance(weighted, i));
    return variances;
  }

  /**
   * Whether the mean, the covariance and the likelihood are those of the discrete prior itself.
   * With thousands of measurements they are those of a sum of Markov fields on the same mesh.
   */
  @Override
  public boolean isExact() {
    return discrete.isExact();
  }

  /**
   * @hidden
   */
  @Override
  public boolean isRedrawn() {
    return !discrete.isPlain();
  }

  @Override
  public int batchSize() {
    return discrete.prior().batchSize();
  }

  @Override
  public Optional<FractionalOperator.Summary> summary() {
    return discrete.prior().summary();
  }

  @Override
  public Optional<Circulant.Embedding> embedding() {
    return discrete.prior().embedding();
  }

  /** Measurements without noise can ask for more than the space holds. */
  void noticeIfMissed(Measurements data) {
    double[] fitted = discrete.evaluation().times(mean.values());
    double[] before = discrete.evaluation().times(discrete.prior().mean().values());
    double allowed = 1e-3 * MathArrays.distanceInf(values, before);
    IntStream.range(0, values.length)
        .filter(i -> Math.abs(fitted[i] - values[i]) > allowed + 1e-12 * Math.abs(values[i]))
        .boxed()
        .max(Comparator.comparingDouble(i -> Math.abs(fitted[i] - values[i])))
        .ifPresent(
            i ->
                Notices.say(
                    "%s: the field misses this value by %s, because no function on %s that is as smooth as the field meets all the measurements. Refine the mesh, or give some noise.",
                    data.where(i),
                    Numbers.format(Math.abs(fitted[i] - values[i]), 3),
                    space.mesh()));
  }

  private Block conditioned(Block fields, Block residuals) {
    fields.add(1, discrete.gain().update(residuals));
    return withTrend(viewed(fields), residuals, regression::coefficients);
  }

  /** Adds the gaps times the coefficients that each column of the source gives. */
  private Block withTrend(Block block, Block source, UnaryOperator<double[]> coefficients) {
    if (!gaps.isEmpty()) {
      block.add(
          1,
          Block.ofColumns(
              source.toColumns().stream()
                  .map(
                      column ->
                          Regression.add(
                              1, gaps, coefficients.apply(column), new double[space.dim()]))
                  .toList()));
    }
    return block;
  }

  private Block viewed(Block block) {
    return view == null ? block : view.times(block);
  }
}
