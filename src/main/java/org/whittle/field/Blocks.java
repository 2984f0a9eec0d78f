package org.whittle.field;

import org.jspecify.annotations.Nullable;
import org.whittle.linalg.Block;

/** Blocks of {@link Noise#BLOCK} columns. */
final class Blocks {
  private Blocks() {}

  /** How many hold this many columns. */
  static int count(int size) {
    return (size + Noise.BLOCK - 1) / Noise.BLOCK;
  }

  /** One block of the identity matrix. */
  static Block identity(int size, int index) {
    int first = index * Noise.BLOCK;
    Block block = new Block(size, Math.min(Noise.BLOCK, size - first));
    for (int j = 0; j < block.columns(); j++) {
      block.set(first + j, j, 1);
    }
    return block;
  }

  /** Multiplies each row by its scale and adds its shift, in place. */
  static Block scaleAndShift(Block block, double @Nullable [] scales, double @Nullable [] shifts) {
    double[] data = block.data();
    for (int i = 0; i < block.rows(); i++) {
      double scale = scales == null ? 1 : scales[i];
      double shift = shifts == null ? 0 : shifts[i];
      for (int k = i * block.stride(), end = k + block.columns(); k < end; k++) {
        data[k] = data[k] * scale + shift;
      }
    }
    return block;
  }
}
