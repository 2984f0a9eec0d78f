package org.whittle.mesh;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.core.InvalidInputException;

/**
 * Rivara's local refinement: a simplex is cut in two through the middle of its longest edge, and so
 * is every simplex with a cut edge, until none is left. All cells rank two edges alike, so
 * neighbours cut the face between them in the same way.
 */
final class EdgeBisection {
  private final Mesh coarse;
  private final int corners;
  private final Incidence around;

  /** The slot of the middle of each edge that is cut. */
  private final Map<Long, Integer> middles = new HashMap<>();

  private final BitSet onCutEdge = new BitSet();
  private final List<double[]> points = new ArrayList<>();
  private int[] ends = new int[64];

  /** The coarse cells in which an edge may have been cut since they were last looked at. */
  private final BitSet waiting = new BitSet();

  private EdgeBisection(Mesh coarse) {
    this.coarse = coarse;
    corners = coarse.tdim() + 1;
    around = new Incidence(coarse.cellVertices(), corners, coarse.numVertices());
    IntStream.range(0, coarse.numVertices()).forEach(v -> points.add(coarse.point(v)));
  }

  static Mesh refine(Mesh coarse, IntPredicate marked) {
    if (!coarse.cellType().isSimplex()) {
      throw InvalidInputException.of(
          "Local refinement needs intervals, triangles or tetrahedra, but this is %s. Refine all its cells with refine(mesh), or use simplices: a file's cells are split if it is read without exact:.",
          coarse);
    }
    return new EdgeBisection(coarse).build(marked);
  }

  private Mesh build(IntPredicate marked) {
    for (int cell = 0; cell < coarse.numCells(); cell++) {
      if (marked.test(cell)) {
        halves(vertices(cell));
      }
    }
    for (int cell = 0; !waiting.isEmpty(); ) {
      cell = waiting.nextSetBit(cell);
      if (cell < 0) {
        cell = waiting.nextSetBit(0);
      }
      waiting.clear(cell);
      cut(vertices(cell), leaf -> {});
    }
    Subdivision.Numbering numbering = new Subdivision.Numbering(points.size());
    IntStream.Builder cells = IntStream.builder();
    int[] starts = new int[coarse.numCells() + 1];
    for (int cell = 0; cell < coarse.numCells(); cell++) {
      int count =
          cut(
              vertices(cell),
              leaf -> {
                for (int slot : leaf) {
                  cells.add(numbering.of(slot));
                }
              });
      starts[cell + 1] = starts[cell] + count;
    }
    MeshBuilder.requireRoom(starts[coarse.numCells()], coarse.tdim());
    return new Subdivision(coarse, Arrays.copyOf(ends, 2 * middles.size()), numbering)
        .mesh(cells.build().toArray(), starts);
  }

  /** A coarse cell, turned as it was given. */
  private int[] vertices(int cell) {
    int[] vertices = new int[corners];
    Arrays.setAll(vertices, i -> coarse.vertex(cell, i < 2 && coarse.isReversed(cell) ? 1 - i : i));
    return vertices;
  }

  /** Halves a simplex until no part has a cut edge, and counts the parts. */
  private int cut(int[] simplex, Consumer<int[]> parts) {
    for (int i = 1; i < corners; i++) {
      for (int j = 0; j < i && onCutEdge.get(simplex[i]); j++) {
        if (onCutEdge.get(simplex[j]) && middles.containsKey(key(simplex[i], simplex[j]))) {
          int[][] halves = halves(simplex);
          return cut(halves[0], parts) + cut(halves[1], parts);
        }
      }
    }
    parts.accept(simplex);
    return 1;
  }

  private int[][] halves(int[] simplex) {
    int a = 0;
    int b = 1;
    double longest = -1;
    for (int j = 1; j < corners; j++) {
      for (int i = 0; i < j; i++) {
        double length = MathArrays.distance(points.get(simplex[i]), points.get(simplex[j]));
        if (length > longest
            || (length == longest && key(simplex[i], simplex[j]) < key(simplex[a], simplex[b]))) {
          longest = length;
          a = i;
          b = j;
        }
      }
    }
    int[][] halves = {simplex.clone(), simplex.clone()};
    halves[0][b] = halves[1][a] = middle(simplex[a], simplex[b]);
    return halves;
  }

  /** The slot of an edge's middle. Its place on the chord serves to rank edges, even if curved. */
  private int middle(int a, int b) {
    Integer known = middles.putIfAbsent(key(a, b), points.size());
    if (known != null) {
      return known;
    }
    double[] x = MathArrays.scale(0.5, MathArrays.ebeAdd(points.get(a), points.get(b)));
    double length = MathArrays.distance(points.get(a), points.get(b));
    if (length < 1e-100 || length < 1e3 * Math.ulp(MathArrays.safeNorm(x))) {
      throw InvalidInputException.of(
          "The edge at %s is only %s long, too short to halve with the digits that coordinates have. Stop refining there.",
          x, length);
    }
    points.add(x);
    int at = 2 * (middles.size() - 1);
    ends = at < ends.length ? ends : Arrays.copyOf(ends, 2 * at);
    ends[at] = a;
    ends[at + 1] = b;
    onCutEdge.set(a);
    onCutEdge.set(b);
    int root = a;
    while (root >= coarse.numVertices()) {
      root = ends[2 * (root - coarse.numVertices())];
    }
    for (int k = around.start[root]; k < around.start[root + 1]; k++) {
      waiting.set(around.cells[k]);
    }
    return points.size() - 1;
  }

  /** The factor exceeds every slot, and spreads the hash codes. */
  private static long key(int a, int b) {
    return Math.min(a, b) * 0x9E3779B1L + Math.max(a, b);
  }
}
