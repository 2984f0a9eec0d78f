package org.whittle.mesh;

import java.util.Arrays;
import org.whittle.core.Memory;
import org.whittle.element.CellType;

/**
 * A mesh's vertices, edges, faces or cells. Vertices and cells keep their indices; edges and faces
 * are numbered in the lexicographic order of their ascending vertices.
 */
public final class Entities {
  private final Mesh mesh;
  private final int dim;
  private final int[][] local;
  private final int[] ofCell;

  /** For each edge or face, {@code cell * perCell + local} of its first occurrence. */
  private final int[] first;

  Entities(Mesh mesh, int dim) {
    this.mesh = mesh;
    this.dim = dim;
    this.local = mesh.cellType().entities(dim);
    boolean own = dim > 0 && dim < mesh.tdim();
    if (own) {
      Memory.require(
          12.0 * mesh.numCells() * local.length, "Numbering the edges and faces of " + mesh);
    }
    this.ofCell = new int[own ? mesh.numCells() * local.length : 0];
    this.first = own ? number() : new int[0];
  }

  /**
   * The local vertices of each entity of a simplex. Facet i lies opposite vertex i. The vertices of
   * a triangle or tetrahedron come in order.
   */
  public static int[][] localVertices(int tdim, int dim) {
    return CellType.simplex(tdim).entities(dim);
  }

  public int count() {
    return dim == 0 ? mesh.numVertices() : dim == mesh.tdim() ? mesh.numCells() : first.length;
  }

  /** The index of a cell's entity, in the order of {@link CellType#entities}. */
  public int ofCell(int cell, int index) {
    if (dim == 0) {
      return mesh.vertex(cell, local[index][0]);
    }
    return dim == mesh.tdim() ? cell : ofCell[cell * local.length + index];
  }

  /**
   * An entity's vertex i, in the order of its {@link CellType}. On a mesh of simplices they ascend.
   */
  public int vertex(int entity, int i) {
    if (dim == 0) {
      return entity;
    }
    return dim == mesh.tdim() ? mesh.vertex(entity, i) : vertexOf(first[entity], i);
  }

  /** The entity with these vertices, in any order, or -1. Cells cannot be searched for. */
  int find(int[] vertices) {
    int[] wanted = vertices.clone();
    Arrays.sort(wanted);
    int low = 0;
    int high = count() - 1;
    while (low <= high) {
      int middle = (low + high) >>> 1;
      int order = 0;
      for (int i = 0; i <= dim && order == 0; i++) {
        order = Integer.compare(dim == 0 ? middle : ascending(first[middle], i), wanted[i]);
      }
      if (order == 0) {
        return middle;
      } else if (order < 0) {
        low = middle + 1;
      } else {
        high = middle - 1;
      }
    }
    return -1;
  }

  private int vertexOf(int occurrence, int i) {
    return mesh.vertex(occurrence / local.length, local[occurrence % local.length][i]);
  }

  /** The vertex of this rank. The lowest three tell a quadrilateral from all others. */
  private int ascending(int occurrence, int rank) {
    if (mesh.cellType().isSimplex()) {
      return vertexOf(occurrence, rank);
    }
    int[] vertices = new int[local[0].length];
    Arrays.setAll(vertices, i -> vertexOf(occurrence, i));
    Arrays.sort(vertices);
    return vertices[rank];
  }

  /** Buckets the occurrences by their lowest vertex, and sorts each bucket by the others. */
  private int[] number() {
    int[] end = new int[mesh.numVertices() + 1];
    for (int k = 0; k < ofCell.length; k++) {
      end[ascending(k, 0) + 1]++;
    }
    int largest = 0;
    for (int v = 1; v < end.length; v++) {
      largest = Math.max(largest, end[v]);
      end[v] += end[v - 1];
    }
    int[] bucketed = new int[ofCell.length];
    for (int k = 0; k < ofCell.length; k++) {
      bucketed[end[ascending(k, 0)]++] = k;
    }
    int[] firsts = new int[ofCell.length];
    long[] keys = new long[largest];
    long[] distinct = new long[largest];
    int count = 0;
    for (int v = 0, from = 0; v < mesh.numVertices(); from = end[v++]) {
      int size = end[v] - from;
      for (int i = 0; i < size; i++) {
        keys[i] =
            (long) ascending(bucketed[from + i], 1) << 32 | ascending(bucketed[from + i], dim);
      }
      System.arraycopy(keys, 0, distinct, 0, size);
      Arrays.sort(distinct, 0, size);
      int found = 0;
      for (int i = 0; i < size; i++) {
        if (i == 0 || distinct[i] != distinct[found - 1]) {
          distinct[found++] = distinct[i];
        }
      }
      for (int i = size - 1; i >= 0; i--) {
        int entity = count + Arrays.binarySearch(distinct, 0, found, keys[i]);
        ofCell[bucketed[from + i]] = entity;
        firsts[entity] = bucketed[from + i];
      }
      count += found;
    }
    return Arrays.copyOf(firsts, count);
  }
}
