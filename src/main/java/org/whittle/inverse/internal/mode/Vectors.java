package org.whittle.inverse.internal.mode;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.whittle.field.Noise;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparsityPattern;

/** Arithmetic on single vectors, and the way between them and blocks. */
public final class Vectors {
  private Vectors() {}

  /** a x + b y. */
  public static double[] sum(double a, double[] x, double b, double[] y) {
    double[] sum = new double[x.length];
    for (int i = 0; i < sum.length; i++) {
      sum[i] = a * x[i] + b * y[i];
    }
    return sum;
  }

  /** A map of blocks, applied to one vector. */
  public static double[] apply(UnaryOperator<Block> map, double[] x) {
    return map.apply(Block.ofColumns(List.of(x))).column(0);
  }

  /** The block, once it has this multiple of a vector added to each column. */
  public static Block shift(Block block, double factor, double[] x) {
    double[] data = block.data();
    for (int i = 0; i < x.length; i++) {
      for (int k = i * block.stride(), end = k + block.columns(); k < end; k++) {
        data[k] += factor * x[i];
      }
    }
    return block;
  }

  /** The identity matrix, in blocks of columns. */
  static List<Block> identity(int size) {
    List<Block> blocks = new ArrayList<>();
    for (int first = 0; first < size; first += Noise.BLOCK) {
      Block block = new Block(size, Math.min(Noise.BLOCK, size - first));
      for (int j = 0; j < block.columns(); j++) {
        block.set(first + j, j, 1);
      }
      blocks.add(block);
    }
    return blocks;
  }

  /** The pattern that stores every entry, row by row. */
  static SparsityPattern full(int rows, int columns) {
    int[] indices = new int[Math.multiplyExact(rows, columns)];
    for (int k = 0; k < indices.length; k++) {
      indices[k] = k < columns ? k : indices[k - columns];
    }
    return SparsityPattern.of(
        columns, IntStream.rangeClosed(0, rows).map(i -> i * columns).toArray(), indices);
  }
}
