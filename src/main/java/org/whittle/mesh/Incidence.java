package org.whittle.mesh;

/**
 * The cells around each node: those of node n are {@code cells[start[n] .. start[n + 1])},
 * ascending.
 *
 * @hidden
 */
public final class Incidence {
  public final int[] start;
  public final int[] cells;

  /** From a table of each cell's nodes, one cell after another. */
  public Incidence(int[] nodes, int perCell, int numNodes) {
    start = new int[numNodes + 2];
    cells = new int[nodes.length];
    for (int node : nodes) {
      start[node + 2]++;
    }
    for (int n = 2; n < start.length; n++) {
      start[n] += start[n - 1];
    }
    for (int cell = 0; cell < nodes.length / perCell; cell++) {
      for (int i = 0; i < perCell; i++) {
        cells[start[nodes[perCell * cell + i] + 1]++] = cell;
      }
    }
  }
}
