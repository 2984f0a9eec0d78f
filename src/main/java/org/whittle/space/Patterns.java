package org.whittle.space;

import java.util.Arrays;
import java.util.List;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memory;
import org.whittle.core.Parallel;
import org.whittle.linalg.SparsityPattern;
import org.whittle.mesh.CellOrder;
import org.whittle.mesh.Incidence;

/** Builds the pattern in which two degrees of freedom meet if they share a cell. */
final class Patterns {
  private static final int NODES_PER_TASK = 8192;

  private final FunctionSpace trial;
  private final int[] trialNodes;

  /** The positions of the cells around test node n are {@code cells[start[n] .. start[n + 1])}. */
  private final int[] start;

  private final int[] cells;

  private Patterns(FunctionSpace test, FunctionSpace trial) {
    this.trial = trial;
    CellOrder order = CellOrder.local(test.mesh());
    trialNodes = trial.nodesIn(order);
    Incidence around = new Incidence(test.nodesIn(order), test.element().size(), test.numNodes());
    start = around.start;
    cells = around.cells;
  }

  static SparsityPattern couple(FunctionSpace test, FunctionSpace trial) {
    double local = (double) test.mesh().numCells() * test.element().size() * trial.element().size();
    // Cells share at most about four fifths of their entries; an entry takes 12 bytes.
    Memory.require(
        local * (2 + 2.0 * test.components() * trial.components()), "A matrix of " + test);
    Patterns patterns = new Patterns(test, trial);
    int nodes = test.numNodes();
    int[] counts = new int[nodes];
    List<int[]> parts =
        Parallel.map(
            (nodes - 1) / NODES_PER_TASK + 1,
            task ->
                patterns.neighbours(
                    task * NODES_PER_TASK, Math.min(nodes, (task + 1) * NODES_PER_TASK), counts));
    long entries =
        parts.stream().mapToLong(part -> part.length).sum()
            * test.components()
            * trial.components();
    if (Math.max(local, (double) entries) > Integer.MAX_VALUE - 8) {
      throw InvalidInputException.of(
          "A matrix of %s has more than 2^31 entries. Lower the degree or use fewer cells.", test);
    }
    int[] rowStart = new int[test.dim() + 1];
    int[] columns = new int[(int) entries];
    int width = trial.components();
    for (int node = 0, row = 0, from = 0, at = 0; node < nodes; from += counts[node++]) {
      int[] part = parts.get(node / NODES_PER_TASK);
      from = node % NODES_PER_TASK == 0 ? 0 : from;
      for (int c = 0; c < test.components(); c++) {
        for (int k = from; k < from + counts[node]; k++) {
          for (int j = 0; j < width; j++) {
            columns[at++] = part[k] * width + j;
          }
        }
        rowStart[++row] = at;
      }
    }
    return SparsityPattern.of(trial.dim(), rowStart, columns);
  }

  /** The ascending trial nodes that meet each test node of a range, one list after another. */
  private int[] neighbours(int from, int to, int[] counts) {
    int perCell = trial.element().size();
    int[] found = new int[(start[to] - start[from]) * perCell];
    long[] seen = new long[trial.numNodes() / 64 + 1];
    int size = 0;
    for (int node = from; node < to; node++) {
      counts[node] = collect(node, perCell, seen, found, size);
      size += counts[node];
    }
    return Arrays.copyOf(found, size);
  }

  private int collect(int node, int perCell, long[] seen, int[] found, int first) {
    int size = first;
    for (int k = start[node]; k < start[node + 1]; k++) {
      for (int j = 0; j < perCell; j++) {
        int other = trialNodes[perCell * cells[k] + j];
        if ((seen[other >> 6] & 1L << other) == 0) {
          seen[other >> 6] |= 1L << other;
          found[size++] = other;
        }
      }
    }
    for (int k = first; k < size; k++) {
      seen[found[k] >> 6] = 0;
    }
    Arrays.sort(found, first, size);
    return size - first;
  }
}
