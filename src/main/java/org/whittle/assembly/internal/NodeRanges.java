package org.whittle.assembly.internal;

import java.util.Arrays;
import org.whittle.mesh.CellOrder;
import org.whittle.space.FunctionSpace;

/**
 * The lowest and highest node in each run of 32 cells of {@link CellOrder#local}, so that a thread
 * can skip others' blocks.
 */
final class NodeRanges {
  private final int[] lowest;
  private final int[] highest;

  private NodeRanges(FunctionSpace space) {
    int cells = space.mesh().numCells();
    int perCell = space.element().size();
    int[] nodes = space.nodesIn(CellOrder.local(space.mesh()));
    lowest = new int[(cells >> 5) + 1];
    highest = new int[lowest.length];
    Arrays.fill(lowest, Integer.MAX_VALUE);
    for (int cell = 0; cell < cells; cell++) {
      for (int i = 0; i < perCell; i++) {
        lowest[cell >> 5] = Math.min(lowest[cell >> 5], nodes[perCell * cell + i]);
        highest[cell >> 5] = Math.max(highest[cell >> 5], nodes[perCell * cell + i]);
      }
    }
  }

  static NodeRanges of(FunctionSpace space) {
    return space.memo().get(NodeRanges.class, () -> new NodeRanges(space));
  }

  /** No node of n ascending cells is above this one. */
  int highest(int[] cells, int n) {
    int most = 0;
    for (int run = cells[0] >> 5; run <= cells[n - 1] >> 5; run++) {
      most = Math.max(most, highest[run]);
    }
    return most;
  }

  /** Whether any of n ascending cells may hold a node of the range. */
  boolean touch(int[] cells, int n, int from, int to) {
    for (int run = cells[0] >> 5; run <= cells[n - 1] >> 5; run++) {
      if (lowest[run] < to && highest[run] >= from) {
        return true;
      }
    }
    return false;
  }
}
