package org.whittle.field;

import org.whittle.linalg.Block;

/** The columns of an identity matrix, {@link Noise#BLOCK} at a time. */
final class UnitBlocks {
  private UnitBlocks() {}

  static int count(int size) {
    return (size + Noise.BLOCK - 1) / Noise.BLOCK;
  }

  static Block get(int size, int index) {
    int first = index * Noise.BLOCK;
    Block block = new Block(size, Math.min(Noise.BLOCK, size - first));
    for (int j = 0; j < block.columns(); j++) {
      block.set(first + j, j, 1);
    }
    return block;
  }
}
