package org.whittle.field;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Parallel;
import org.whittle.field.internal.matern.LostVariance;
import org.whittle.field.internal.matern.MaternDiscretisation;
import org.whittle.field.internal.noise.Blocks;
import org.whittle.field.internal.power.OperatorVariance;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.space.FunctionSpace;

/**
 * The field mean + D E Z, where Z solves a fractional SPDE with white noise, E interpolates from
 * Z's mesh if that is a larger one, and D scales each degree of freedom.
 */
public final class SpdeField implements GaussianField {
  private final FractionalSpde spde;
  private final FunctionSpace space;
  private final @Nullable SparseMatrix interpolation;
  private final double[] scales;
  private final double[] mean;

  /**
   * @hidden
   */
  public SpdeField(FractionalSpde spde, FunctionSpace space, double[] scales, double[] mean) {
    this.spde = spde;
    this.space = space;
    this.interpolation = spde.space() == space ? null : space.interpolationFrom(spde.space());
    this.scales = scales;
    this.mean = mean;
  }

  @Override
  public FunctionSpace space() {
    return space;
  }

  @Override
  public List<Block> draw(Noise noise) {
    List<Block> blocks = spde.draw(noise);
    return Parallel.map(
        blocks.size(), b -> Blocks.scaleAndShift(interpolated(blocks.get(b)), scales, mean));
  }

  @Override
  public FeFunction mean() {
    return FeFunction.of(space, mean);
  }

  @Override
  public Block covarianceTimes(Block columns) {
    Block scaled = Blocks.scaleAndShift(columns.copy(), scales, null);
    Block inner =
        spde.covarianceTimes(
            interpolation == null ? scaled : interpolation.transpose().times(scaled));
    return Blocks.scaleAndShift(interpolated(inner), scales, null);
  }

  @Override
  public Variances variancesOf(SparseMatrix weights) {
    return spde.variancesOf(onUnknowns(weights));
  }

  /** The same field on all of the mesh that it is solved on. */
  SpdeField withSurroundings(Matern model) {
    var whole = new MaternDiscretisation(model, spde.space());
    return interpolation == null
        ? this
        : new SpdeField(spde, spde.space(), whole.scales(), whole.means());
  }

  /** Compares this field with the Matern one that it stands for. */
  void noticeLostVariance(Matern model) {
    new LostVariance(model, space)
        .notice(
            spde.space(),
            weights ->
                OperatorVariance.bySolves(
                        operator(), onUnknowns(weights), operator().pencil().orElseThrow())
                    .values());
  }

  /**
   * @hidden
   */
  public FractionalOperator operator() {
    return spde.operator();
  }

  /**
   * Weights of this field's degrees of freedom, as weights of those of Z.
   *
   * @hidden
   */
  public SparseMatrix onUnknowns(SparseMatrix weights) {
    SparseMatrix scaled = weights.times(SparseMatrix.diagonal(scales));
    return interpolation == null ? scaled : scaled.times(interpolation);
  }

  @Override
  public int batchSize() {
    return spde.batchSize();
  }

  @Override
  public Optional<FractionalOperator.Summary> summary() {
    return spde.summary();
  }

  private Block interpolated(Block block) {
    return interpolation == null ? block : interpolation.times(block);
  }
}
