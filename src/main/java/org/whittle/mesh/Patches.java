package org.whittle.mesh;

/**
 * Lists a mesh's cells in compact patches. Each patch grows breadth first from a vertex on the rim
 * of an earlier one.
 */
final class Patches {
  private static final int CELLS_PER_PATCH = 1024;

  private final int[] vertices;
  private final int perCell;

  private final Incidence around;
  private final boolean[] listed;
  private final int[] order;
  private int count;

  /** The vertices met in this patch, and for each vertex the last patch that met it. */
  private final int[] queue;

  private final int[] metIn;
  private int queued;
  private int patch;

  /** The vertices in the order in which they were first met, which seed the later patches. */
  private final int[] seeds;

  private int met;

  private Patches(Mesh mesh) {
    vertices = mesh.cellVertices();
    perCell = mesh.cellType().numVertices();
    around = new Incidence(vertices, perCell, mesh.numVertices());
    listed = new boolean[mesh.numCells()];
    order = new int[listed.length];
    queue = new int[mesh.numVertices()];
    metIn = new int[queue.length];
    seeds = new int[queue.length];
  }

  static int[] order(Mesh mesh) {
    Patches patches = new Patches(mesh);
    for (int next = 0, unmet = 0; patches.count < patches.order.length; ) {
      patches.grow(next < patches.met ? patches.seeds[next++] : unmet++);
    }
    return patches.order;
  }

  /** Does nothing more if all the seed's cells are listed. */
  private void grow(int seed) {
    patch++;
    queued = 0;
    meet(seed);
    for (int head = 0, end = count + CELLS_PER_PATCH; head < queued && count < end; head++) {
      listCellsAround(queue[head]);
    }
  }

  private void listCellsAround(int v) {
    for (int k = around.start[v]; k < around.start[v + 1]; k++) {
      int cell = around.cells[k];
      if (!listed[cell]) {
        listed[cell] = true;
        order[count++] = cell;
        for (int i = 0; i < perCell; i++) {
          meet(vertices[perCell * cell + i]);
        }
      }
    }
  }

  private void meet(int v) {
    if (metIn[v] == 0) {
      seeds[met++] = v;
    }
    if (metIn[v] != patch) {
      metIn[v] = patch;
      queue[queued++] = v;
    }
  }
}
