package org.whittle.field;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Parallel;
import org.whittle.field.internal.noise.Blocks;
import org.whittle.field.internal.qmc.Directions;
import org.whittle.field.internal.qmc.Sobol;
import org.whittle.linalg.Block;
import org.whittle.space.FunctionSpace;

/**
 * A field whose samples have their usual law, but together cover its leading modes evenly: sample i
 * has the coordinates of a Sobol point from scrambling i % {@link #SCRAMBLINGS} along them. Where
 * the covariance is not known exactly, the points go into the noise instead.
 *
 * @hidden
 */
public final class QuasiRandomField implements RandomField {
  public static final int SCRAMBLINGS = Sobol.SCRAMBLINGS;

  private final RandomField field;
  private final @Nullable Directions directions;

  /** The coordinates of the field's mean. */
  private final double[] centre;

  private QuasiRandomField(RandomField field, @Nullable Directions directions) {
    this.field = field;
    this.directions = directions;
    GaussianField gaussian = exact(field);
    centre =
        directions == null || gaussian == null || directions.size() == 0
            ? new double[0]
            : directions.coordinates(Block.ofColumns(List.of(gaussian.mean().values()))).column(0);
  }

  public static RandomField of(RandomField field) {
    GaussianField gaussian = exact(field);
    return new QuasiRandomField(field, gaussian == null ? null : Directions.of(gaussian));
  }

  /** A field and the same on a coarser mesh, which follow the same points along the same modes. */
  public static List<RandomField> coupled(RandomField fine, RandomField coarse) {
    GaussianField upper = exact(fine);
    GaussianField lower = exact(coarse);
    Directions above = null;
    Directions below = null;
    if (upper != null && lower != null) {
      above = Directions.of(upper);
      below = above.restricted(fine.space().restrictionTo(coarse.space()), lower);
    }
    return List.of(new QuasiRandomField(fine, above), new QuasiRandomField(coarse, below));
  }

  @Override
  public List<Block> draw(Noise noise) {
    Directions along = directions;
    if (along == null) {
      noise.followSobolPoints(space().mesh());
      return field.draw(noise);
    }
    List<Block> blocks = field.draw(noise);
    Parallel.forEach(
        along.size() == 0 ? 0 : blocks.size(),
        b -> {
          Block samples = blocks.get(b);
          long first = noise.first() + (long) b * Noise.BLOCK;
          Block steps = Sobol.normals(noise.seed(), first, samples.columns(), 0, along.size());
          Blocks.scaleAndShift(steps, null, centre).add(-1, along.coordinates(samples));
          along.move(samples, steps);
        });
    return blocks;
  }

  @Override
  public FunctionSpace space() {
    return field.space();
  }

  @Override
  public int batchSize() {
    return field.batchSize();
  }

  @Override
  public Optional<FractionalOperator.Summary> summary() {
    return field.summary();
  }

  @Override
  public Optional<Circulant.Embedding> embedding() {
    return field.embedding();
  }

  @Override
  public Optional<KarhunenLoeveField.Truncation> lowRank() {
    return field.lowRank();
  }

  private static @Nullable GaussianField exact(RandomField field) {
    return field instanceof GaussianField gaussian && gaussian.isExact() ? gaussian : null;
  }
}
