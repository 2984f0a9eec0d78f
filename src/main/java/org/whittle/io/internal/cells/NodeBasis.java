package org.whittle.io.internal.cells;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.jspecify.annotations.Nullable;
import org.whittle.element.CellType;

/**
 * The polynomials that interpolate at the nodes of a file's cell: all those of a {@link Lattice},
 * or only its corners and edges, as in serendipity cells.
 */
public final class NodeBasis {
  public final int degree;
  private final Lattice lattice;
  private final int count;
  private final double[][] straight;
  private final @Nullable DecompositionSolver onEdges;
  private final Map<List<Double>, double[]> known = new HashMap<>();

  private NodeBasis(CellType type, int degree, int count) {
    this.degree = degree;
    this.count = count;
    lattice = new Lattice(type, degree);
    straight = new double[count][];
    Arrays.setAll(straight, node -> type.vertexWeights(lattice.barycentric(node)));
    onEdges =
        count == lattice.size()
            ? null
            : new LUDecomposition(
                    MatrixUtils.createRealMatrix(
                            IntStream.range(0, count)
                                .mapToObj(node -> edgeSpan(lattice.barycentric(node)))
                                .toArray(double[][]::new))
                        .transpose())
                .getSolver();
  }

  /** The basis of a cell with this many nodes, if there is one up to this degree. */
  static Optional<NodeBasis> of(CellType type, int count, boolean edgesOnly, int maxDegree) {
    int degree = degree(type, count, edgesOnly);
    return degree < 1 || degree > maxDegree
        ? Optional.empty()
        : Optional.of(new NodeBasis(type, degree, count));
  }

  /** The degree of a cell with this many nodes, or 0. Some counts fit both kinds of cell. */
  public static int degree(CellType type, int count, boolean edgesOnly) {
    int full = Lattice.degreeWithin(type, count);
    int between = count - type.numVertices();
    int edges = type.entities(1).length;
    return !edgesOnly && Lattice.size(type, full) == count
        ? full
        : between % edges == 0 ? between / edges + 1 : 0;
  }

  /** A node's place in the straight cell, as the weights of the vertices. */
  double[] vertexWeights(int node) {
    return straight[node];
  }

  /** Each node's polynomial at a point. Not a copy. */
  public double[] at(double[] point) {
    List<Double> key = new ArrayList<>(point.length);
    for (double coordinate : point) {
      key.add(coordinate);
    }
    return known.computeIfAbsent(
        key,
        unused ->
            onEdges == null
                ? lattice.basis(point)
                : Arrays.stream(onEdges.solve(new ArrayRealVector(edgeSpan(point))).toArray())
                    .map(w -> Math.abs(w - Math.rint(w)) < 1e-12 ? Math.rint(w) : w)
                    .toArray());
  }

  /** The vertices' functions, and for each edge polynomials along it that vanish on the others. */
  private double[] edgeSpan(double[] point) {
    CellType type = lattice.type;
    double[] weights = type.vertexWeights(point);
    double[] span = Arrays.copyOf(weights, count);
    int at = weights.length;
    for (int[] edge : type.entities(1)) {
      double a = weights[edge[0]];
      double b = weights[edge[1]];
      double t =
          type.isSimplex()
              ? b - a
              : 2 * point[Integer.numberOfTrailingZeros(edge[0] ^ edge[1]) + 1] - 1;
      for (int k = 0; k < degree - 1; k++) {
        span[at++] = (type.isSimplex() ? 4 * a * b : (a + b) * (1 - t * t)) * Math.pow(t, k);
      }
    }
    return span;
  }
}
