package org.whittle.inverse.internal.mode;

import java.util.ArrayList;
import java.util.List;
import org.whittle.core.Memo;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;

/** A tall dense matrix that grows by blocks of columns. Once it is built, threads may share it. */
final class Columns {
  private final int rows;
  private final List<Block> blocks = new ArrayList<>();
  private final Memo memo = new Memo();
  private int count;

  Columns(int rows) {
    this.rows = rows;
  }

  void add(Block block) {
    blocks.add(block);
    count += block.columns();
  }

  int count() {
    return count;
  }

  Block times(Block x) {
    Block sum = null;
    int first = 0;
    for (Block block : blocks) {
      Block part = new Block(block.stride(), x.columns());
      System.arraycopy(x.data(), first * x.stride(), part.data(), 0, block.columns() * x.stride());
      Block product = matrix(block).times(part);
      if (sum == null) {
        sum = product;
      } else {
        sum.add(1, product);
      }
      first += block.columns();
    }
    return sum != null ? sum : new Block(rows, x.columns());
  }

  Block transposeTimes(Block x) {
    Block result = new Block(count, x.columns());
    int first = 0;
    for (Block block : blocks) {
      Block part = memo.get(block, () -> matrix(block).transpose()).times(x);
      System.arraycopy(
          part.data(), 0, result.data(), first * x.stride(), block.columns() * x.stride());
      first += block.columns();
    }
    return result;
  }

  /** A view of a block with its padding, which lends it the sparse product's vector kernel. */
  private SparseMatrix matrix(Block block) {
    return new SparseMatrix(
        memo.get(block.stride(), () -> Vectors.full(rows, block.stride())), block.data());
  }
}
