package org.whittle.io.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The equispaced nodes of a simplex in VTK's order: corners, edges, faces, interior, where a face
 * or an interior is itself a lattice of lower degree. A node is its barycentric coordinates times
 * the degree.
 */
final class Lattice {
  static final int MAX_DEGREE = 30;

  private static final int[][] EDGES = {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}};
  private static final int[][] FACES = {{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}};

  final int dim;
  final int degree;
  private final List<int[]> nodes = new ArrayList<>();

  Lattice(int dim, int degree) {
    this.dim = dim;
    this.degree = degree;
    add(IntStream.rangeClosed(0, dim).toArray(), degree, new int[dim + 1]);
  }

  /** The highest degree whose lattice has no more nodes than this. */
  static int degreeWithin(int dim, int nodeCount) {
    int degree = 0;
    while (size(dim, degree + 1) <= nodeCount) {
      degree++;
    }
    return degree;
  }

  static long size(int dim, int degree) {
    long size = 1;
    for (int i = 1; i <= dim; i++) {
      size = size * (degree + i) / i;
    }
    return size;
  }

  int size() {
    return nodes.size();
  }

  double[] barycentric(int node) {
    return Arrays.stream(nodes.get(node)).mapToDouble(k -> (double) k / degree).toArray();
  }

  /** Each node's Lagrange polynomial at a point, by Silvester's product; exact at the nodes. */
  double[] basis(double[] barycentric) {
    double[] scaled =
        Arrays.stream(barycentric)
            .map(x -> x * degree)
            .map(x -> Math.abs(x - Math.rint(x)) < 1e-13 ? Math.rint(x) : x)
            .toArray();
    return nodes.stream()
        .mapToDouble(
            node -> {
              double numerator = 1;
              double denominator = 1;
              for (int i = 0; i <= dim; i++) {
                for (int k = 0; k < node[i]; k++) {
                  numerator *= scaled[i] - k;
                  denominator *= k + 1;
                }
              }
              return numerator / denominator;
            })
        .toArray();
  }

  /** Adds the lattice of this order that spans the corners, shifted by the base. */
  private void add(int[] corners, int order, int[] base) {
    if (order <= 0) {
      if (order == 0) {
        nodes.add(base);
      }
      return;
    }
    for (int corner : corners) {
      nodes.add(plus(base, order, corner));
    }
    for (int e = 0; e < corners.length * (corners.length - 1) / 2; e++) {
      for (int k = 1; k < order; k++) {
        nodes.add(plus(plus(base, order - k, corners[EDGES[e][0]]), k, corners[EDGES[e][1]]));
      }
    }
    for (int f = 0; corners.length == 4 && f < 4; f++) {
      add(FACES[f], order - 3, plus(base, 1, FACES[f]));
    }
    if (corners.length > 2) {
      add(corners, order - corners.length, plus(base, 1, corners));
    }
  }

  private static int[] plus(int[] node, int amount, int... corners) {
    int[] sum = node.clone();
    for (int corner : corners) {
      sum[corner] += amount;
    }
    return sum;
  }
}
