package org.whittle.field.internal.kriging;

import java.util.List;
import java.util.stream.IntStream;
import org.whittle.field.Noise;
import org.whittle.field.internal.noise.Blocks;
import org.whittle.linalg.Block;

/** Blocks as arrays of rows, and side by side. */
public final class Rows {
  private Rows() {}

  /** These rows of a block, padded for a {@link DenseFactor} if asked. */
  static double[][] of(Block block, int[] indices, boolean padded) {
    double[][] rows =
        padded
            ? DenseFactor.rows(indices.length, block.columns())
            : new double[indices.length][block.columns()];
    for (int k = 0; k < rows.length; k++) {
      System.arraycopy(block.data(), indices[k] * block.stride(), rows[k], 0, block.columns());
    }
    return rows;
  }

  static void set(Block block, int index, double[] row) {
    System.arraycopy(row, 0, block.data(), index * block.stride(), block.columns());
  }

  static Block joined(List<Block> blocks) {
    return Block.ofColumns(blocks.stream().flatMap(block -> block.toColumns().stream()).toList());
  }

  /** The columns in blocks of {@link Noise#BLOCK}. */
  public static List<Block> split(List<double[]> columns) {
    return IntStream.range(0, Blocks.count(columns.size()))
        .mapToObj(
            b ->
                Block.ofColumns(
                    columns.subList(
                        b * Noise.BLOCK, Math.min(columns.size(), (b + 1) * Noise.BLOCK))))
        .toList();
  }

  /** Up to this many indices, evenly spread. */
  public static int[] spread(int size, int most) {
    int count = Math.min(size, most);
    return IntStream.range(0, count).map(k -> (int) ((k + 0.5) * size / count)).toArray();
  }
}
