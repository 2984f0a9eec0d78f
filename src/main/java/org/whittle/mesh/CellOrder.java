package org.whittle.mesh;

import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * An order in which to visit a mesh's cells. A mesh generator may list neighbouring cells far
 * apart, so that a loop over them waits for memory at nearly every one. A cell's place in the order
 * is its position.
 */
public final class CellOrder {
  /** The data of fewer cells stay in the cache in any order. */
  private static final int FEWEST_CELLS = 10_000;

  /** A vertex counts as cached for so many cells after its last use. */
  private static final int RECENT = 512;

  private final int @Nullable [] cells;
  private final int[] positions;
  private final int[] vertices;

  private CellOrder(Mesh mesh, int @Nullable [] cells) {
    this.cells = cells;
    positions = new int[cells == null ? 0 : cells.length];
    for (int position = 0; position < positions.length; position++) {
      positions[cell(position)] = position;
    }
    vertices = arrange(mesh.cellVertices(), mesh.cellType().numVertices());
  }

  /** By the cells' numbers. */
  public static CellOrder numbered(Mesh mesh) {
    return mesh.memo().get(CellOrder.class, () -> new CellOrder(mesh, null));
  }

  /** An order that keeps neighbours together. It depends on the cells' vertex numbers alone. */
  public static CellOrder local(Mesh mesh) {
    CellOrder numbered = numbered(mesh);
    return mesh.memo()
        .get(
            Patches.class,
            () -> isLocal(mesh) ? numbered : new CellOrder(mesh, Patches.order(mesh)));
  }

  /**
   * Whether vertices are fetched hardly more often than on a grid, which fetches 2^(tdim - 1)
   * times.
   */
  private static boolean isLocal(Mesh mesh) {
    if (mesh.numCells() < FEWEST_CELLS) {
      return true;
    }
    int[] vertices = mesh.cellVertices();
    int[] cachedUntil = new int[mesh.numVertices()];
    int span = RECENT * mesh.cellType().numVertices();
    long fetches = 0;
    for (int k = 0; k < vertices.length; k++) {
      fetches += (cachedUntil[vertices[k]] - 1 - k) >>> 31;
      cachedUntil[vertices[k]] = k + span;
    }
    return fetches <= 1.1 * (1 << (mesh.tdim() - 1)) * mesh.numVertices();
  }

  /** The cell at a position. */
  public int cell(int position) {
    return cells == null ? position : cells[position];
  }

  /** The ascending positions of some ascending cells. */
  public int[] positions(int[] some) {
    return cells == null
        ? some
        : Arrays.stream(some).map(cell -> positions[cell]).sorted().toArray();
  }

  /** The vertices of the cell at each position, one cell after another. Not a copy. */
  public int[] vertices() {
    return vertices;
  }

  /** A table with a row for each cell, rearranged by position. It may be the table itself. */
  public int[] arrange(int[] table, int width) {
    if (cells == null) {
      return table;
    }
    int[] arranged = new int[table.length];
    for (int position = 0; position < cells.length; position++) {
      System.arraycopy(table, width * cells[position], arranged, width * position, width);
    }
    return arranged;
  }

  /** Sorts each row, and returns the rows whose permutation was odd. */
  static BitSet sortRows(int[] rows, int width) {
    BitSet odd = new BitSet();
    for (int first = 0; first < rows.length; first += width) {
      for (int i = first + 1; i < first + width; i++) {
        for (int j = i; j > first && rows[j - 1] > rows[j]; j--) {
          int larger = rows[j - 1];
          rows[j - 1] = rows[j];
          rows[j] = larger;
          odd.flip(first / width);
        }
      }
    }
    return odd;
  }
}
