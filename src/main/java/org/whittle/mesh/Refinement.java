package org.whittle.mesh;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;

/**
 * Uniform refinement by edge midpoints. A tetrahedron's inner octahedron is cut along its shortest
 * diagonal, which keeps the cells' shapes bounded and turns a grid into the finer grid.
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
  private final Entities edges;

  /** The new index of each old vertex, then of each edge's midpoint: by first use, for locality. */
  private final int[] index;

  private final double[] coordinates;
  private int vertices;

  private Refinement(Mesh coarse) {
    this.coarse = coarse;
    this.edges = coarse.entities(1);
    this.index = new int[coarse.numVertices() + edges.count()];
    Arrays.fill(index, -1);
    this.coordinates = new double[index.length * coarse.gdim()];
  }

  static Mesh refine(Mesh coarse) {
    if (!coarse.hasStraightSimplices()) {
      throw InvalidInputException.of("Only straight simplices can be refined, not %s.", coarse);
    }
    Mesh.requireRoom((double) coarse.numCells() * (1 << coarse.tdim()), coarse.tdim());
    return new Refinement(coarse).build();
  }

  private Mesh build() {
    int d = coarse.tdim();
    int[][] localEdges = Entities.localVertices(d, 1);
    int[] cells = new int[(coarse.numCells() << d) * (d + 1)];
    int[][] middle = new int[d + 1][d + 1];
    int at = 0;
    for (int cell = 0; cell < coarse.numCells(); cell++) {
      for (int i = 0; i <= d; i++) {
        int v = coarse.vertex(cell, i);
        middle[i][i] = place(v, v, v);
        for (int e = 0; e < localEdges.length; e++) {
          int j = localEdges[e][1];
          if (localEdges[e][0] == i) {
            middle[i][j] =
                middle[j][i] =
                    place(coarse.numVertices() + edges.ofCell(cell, e), v, coarse.vertex(cell, j));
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
    Mesh parent = coarse;
    int[] renumbered = index;
    return new Mesh(
        coarse.gdim(),
        coordinates,
        coarse.cellType(),
        cells,
        null,
        fine -> parent.tags().stream().map(tag -> inherit(tag, parent, fine, renumbered)).toList(),
        coarse);
  }

  private int place(int slot, int a, int b) {
    if (index[slot] < 0) {
      for (int axis = 0; axis < coarse.gdim(); axis++) {
        coordinates[vertices * coarse.gdim() + axis] =
            (coarse.coordinate(a, axis) + coarse.coordinate(b, axis)) / 2;
      }
      index[slot] = vertices++;
    }
    return index[slot];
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

  private static Tag inherit(Tag tag, Mesh coarse, Mesh fine, int[] index) {
    int dim = tag.dim();
    IntStream.Builder members = IntStream.builder();
    for (int entity : tag.entities()) {
      if (dim == coarse.tdim()) {
        IntStream.range(entity << dim, (entity + 1) << dim).forEach(members);
      } else {
        for (int[] child : CHILDREN[dim]) {
          members.add(
              fine.entities(dim)
                  .find(
                      Arrays.stream(child)
                          .map(pair -> index[slot(coarse, dim, entity, pair)])
                          .toArray()));
        }
      }
    }
    return new Tag(dim, tag.number(), tag.name(), members.build().toArray());
  }

  private static int slot(Mesh coarse, int dim, int entity, int pair) {
    int a = coarse.entities(dim).vertex(entity, pair / 10);
    int b = coarse.entities(dim).vertex(entity, pair % 10);
    return a == b ? a : coarse.numVertices() + coarse.entities(1).find(new int[] {a, b});
  }
}
