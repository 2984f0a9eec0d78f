package org.whittle.field;

import java.util.List;
import java.util.Optional;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;
import org.whittle.space.FunctionSpace;

/** A random function in one space. Sample i depends only on the seed and on i. Thread-safe. */
public interface RandomField {
  FunctionSpace space();

  /** The samples for this noise, one to a column, in new blocks that match the noise's. */
  List<Block> draw(Noise noise);

  /** How many samples to draw at once: more than a block where each draw repeats some set-up. */
  default int batchSize() {
    return Noise.BLOCK;
  }

  /** How the field's fractional power is applied, if it has one. */
  default Optional<FractionalOperator.Summary> summary() {
    return Optional.empty();
  }

  /** What the field's expansion leaves out, if it is one of low rank. */
  default Optional<KarhunenLoeveField.Truncation> lowRank() {
    return Optional.empty();
  }

  /** The periodic grid of a field that is drawn by circulant embedding. */
  default Optional<Circulant.Embedding> embedding() {
    return Optional.empty();
  }

  /**
   * Whether version 0.1.0 conditioned this field otherwise, and so drew other samples.
   *
   * @hidden
   */
  default boolean isRedrawn() {
    return false;
  }

  default FeFunction sample(long seed, long index) {
    return FeFunction.of(space(), draw(new Noise(seed, index, 1)).get(0).column(0));
  }

  /** Samples 0 to count - 1. They are drawn in blocks as the list is read, and are not kept. */
  default List<FeFunction> samples(long seed, int count) {
    return new SampleList(this, seed, count);
  }
}
