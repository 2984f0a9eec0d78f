package org.whittle.field.internal.noise;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.whittle.field.Noise;
import org.whittle.linalg.Block;

/** Blocks of {@link Noise#BLOCK} columns. */
public final class Blocks {
  private Blocks() {}

  /** How many hold this many columns. */
  public static int count(int size) {
    return (size + Noise.BLOCK - 1) / Noise.BLOCK;
  }

  /** One block of the identity matrix. */
  public static Block identity(int size, int index) {
    int first = index * Noise.BLOCK;
    Block block = new Block(size, Math.min(Noise.BLOCK, size - first));
    for (int j = 0; j < block.columns(); j++) {
      block.set(first + j, j, 1);
    }
    return block;
  }

  /** Multiplies each row by its scale and adds its shift, in place. */
  public static Block scaleAndShift(
      Block block, double @Nullable [] scales, double @Nullable [] shifts) {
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

  /** Zeroes the lanes past a block's last column, which the streams fill too. */
  public static Block withCleanPadding(Block block) {
    for (int i = 0; block.columns() < block.stride() && i < block.rows(); i++) {
      Arrays.fill(block.data(), i * block.stride() + block.columns(), (i + 1) * block.stride(), 0);
    }
    return block;
  }
}
