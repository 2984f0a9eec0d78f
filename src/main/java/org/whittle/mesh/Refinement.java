package org.whittle.mesh;

import java.util.Arrays;

/**
 * Uniform refinement by edge midpoints. A tetrahedron's inner octahedron is cut along its shortest
 * diagonal, which keeps the cells' shapes bounded and turns a grid into the finer grid. A
 * quadrilateral or hexahedron is halved along each axis.
 */
final class Refinement {
  /**
   * The children of a vertex, an edge and a triangle. The digits ij name the midpoint of i and j.
   */
  private static final int[][][] CHILDREN = {
    {{0}}, {{0, 1}, {1, 11}}, {{0, 1, 2}, {1, 11, 12}, {2, 12, 22}, {1, 12, 2}},
  };

  /** The children of a tetrahedron whose inner diagonal joins the edges 02 and 13. */
  private static final int[][] TETRAHEDRON = {
    {0, 1, 2, 3}, {1, 11, 12, 13}, {2, 12, 22, 23}, {3, 13, 23, 33},
    {1, 2, 3, 13}, {1, 2, 12, 13}, {2, 3, 13, 23}, {2, 12, 13, 23}
  };

  private final Mesh coarse;

  /** The slot of the first middle of each dimension's entities, and then the number of slots. */
  private final int[] offsets;

  private final int[] cells;
  private final Subdivision.Numbering numbering;

  private Refinement(Mesh coarse) {
    this.coarse = coarse;
    offsets = new int[coarse.cellType().isSimplex() ? 3 : coarse.tdim() + 2];
    for (int dim = 0; dim < offsets.length - 1; dim++) {
      offsets[dim + 1] = offsets[dim] + coarse.entities(dim).count();
    }
    cells = new int[(coarse.numCells() << coarse.tdim()) * coarse.cellType().numVertices()];
    numbering = new Subdivision.Numbering(offsets[offsets.length - 1]);
  }

  static Mesh refine(Mesh coarse) {
    MeshBuilder.requireRoom((double) coarse.numCells() * (1 << coarse.tdim()), coarse.tdim());
    return new Refinement(coarse).build();
  }

  private Mesh build() {
    if (coarse.cellType().isSimplex()) {
      cutSimplices();
    } else {
      cutBoxes();
    }
    int[] ends = new int[2 * (offsets[offsets.length - 1] - offsets[1])];
    for (int dim = 1, at = 0; dim < offsets.length - 1; dim++) {
      Entities entities = coarse.entities(dim);
      for (int e = 0; e < entities.count(); e++) {
        ends[at++] = entities.vertex(e, 0);
        ends[at++] = entities.vertex(e, (1 << dim) - 1);
      }
    }
    return new Subdivision(coarse, ends, numbering).mesh(cells, null);
  }

  private void cutSimplices() {
    int d = coarse.tdim();
    Entities edges = coarse.entities(1);
    int[][] localEdges = Entities.localVertices(d, 1);
    int[][] middle = new int[d + 1][d + 1];
    int at = 0;
    for (int cell = 0; cell < coarse.numCells(); cell++) {
      for (int i = 0; i <= d; i++) {
        middle[i][i] = numbering.of(coarse.vertex(cell, i));
        for (int e = 0; e < localEdges.length; e++) {
          int j = localEdges[e][1];
          if (localEdges[e][0] == i) {
            middle[i][j] = middle[j][i] = numbering.of(offsets[1] + edges.ofCell(cell, e));
          }
        }
      }
      int[] order = order(cell);
      for (int[] child : d == 3 ? TETRAHEDRON : CHILDREN[d]) {
        for (int pair : child) {
          cells[at++] = middle[order[pair / 10]][order[pair % 10]];
        }
      }
    }
  }

  /** Vertex v of child c lies halfway between the parent's vertices c and v. */
  private void cutBoxes() {
    int n = coarse.cellType().numVertices();
    Entities[] entities = new Entities[coarse.tdim() + 1];
    Arrays.setAll(entities, coarse::entities);
    int[] spanned = new int[n * n];
    for (int k = 0; k < spanned.length; k++) {
      int low = (k / n) & (k % n);
      int high = (k / n) | (k % n);
      int[][] local = coarse.cellType().entities(Integer.bitCount(low ^ high));
      while (local[spanned[k]][0] != low || local[spanned[k]][local[0].length - 1] != high) {
        spanned[k]++;
      }
    }
    for (int cell = 0, at = 0; cell < coarse.numCells(); cell++) {
      for (int k = 0; k < spanned.length; k++) {
        int dim = Integer.bitCount((k / n) ^ (k % n));
        cells[at++] = numbering.of(offsets[dim] + entities[dim].ofCell(cell, spanned[k]));
      }
    }
  }

  /** The order of a cell's vertices in which the tables of children apply. */
  private int[] order(int cell) {
    if (coarse.tdim() < 3) {
      return coarse.isReversed(cell) ? new int[] {1, 0, 2} : new int[] {0, 1, 2};
    }
    int[] best = {};
    double bestSum = 0;
    double bestLongest = 0;
    // The diagonal is shortest between the two opposite edges whose squared lengths sum highest.
    for (int[] order : new int[][] {{0, 1, 2, 3}, {0, 2, 1, 3}, {0, 1, 3, 2}}) {
      double a =
          CellGeometry.squaredDistance(
              coarse, coarse.vertex(cell, order[0]), coarse.vertex(cell, order[2]));
      double b =
          CellGeometry.squaredDistance(
              coarse, coarse.vertex(cell, order[1]), coarse.vertex(cell, order[3]));
      boolean tied = Math.abs(a + b - bestSum) <= 1e-6 * bestSum;
      if (tied ? Math.max(a, b) < bestLongest * (1 - 1e-6) : a + b > bestSum) {
        best = order;
        bestSum = a + b;
        bestLongest = Math.max(a, b);
      }
    }
    return best;
  }
}
