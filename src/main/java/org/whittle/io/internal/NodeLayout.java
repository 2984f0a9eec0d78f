package org.whittle.io.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.whittle.element.FiniteElement;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * The points and cells on which a mesh and its functions are written: a {@link Lattice} in every
 * cell, positively oriented. If points are shared between cells, the mesh's vertices come first, in
 * order; if not, each cell's points follow one another.
 */
final class NodeLayout {
  final Mesh mesh;
  final Lattice lattice;
  final boolean shared;

  /** The point at slot {@code cell * lattice.size() + node}. */
  final int[] connectivity;

  /** The cells whose first two vertices are swapped. */
  private final BitSet flipped = new BitSet();

  /** A slot at which each point occurs. */
  private final int[] slots;

  /** The nodes in the mesh's barycentric coordinates: for plain cells, then for flipped ones. */
  private final double[][] positions;

  NodeLayout(Mesh mesh, int degree, boolean shared) {
    this.mesh = mesh;
    this.lattice = new Lattice(mesh.tdim(), degree);
    this.shared = shared;
    int size = lattice.size();
    InputFiles.requireRoom(
        (double) mesh.numCells() * size, "Writing degree " + degree + " on " + mesh);
    positions = new double[2 * size][];
    for (int node = 0; node < size; node++) {
      double[] lambda = lattice.barycentric(node);
      positions[node] = lambda;
      positions[size + node] =
          IntStream.range(0, lambda.length).mapToDouble(i -> lambda[i < 2 ? 1 - i : i]).toArray();
    }
    IntStream.range(0, mesh.numCells()).filter(this::isNegative).forEach(flipped::set);
    connectivity = IntStream.range(0, mesh.numCells() * size).toArray();
    slots = new int[shared ? sharePoints() : connectivity.length];
    for (int slot = connectivity.length - 1; slot >= 0; slot--) {
      slots[connectivity[slot]] = slot;
    }
  }

  /** The least layout that holds these functions exactly. */
  static NodeLayout holding(Mesh mesh, List<FeFunction> functions) {
    List<FiniteElement> elements =
        functions.stream().map(f -> f.space().element()).distinct().toList();
    return new NodeLayout(
        mesh,
        elements.stream().mapToInt(FiniteElement::embeddedDegree).reduce(1, Math::max),
        elements.stream().allMatch(NodeLayout::isConforming));
  }

  static boolean isCellwiseConstant(FeFunction function) {
    return function.space().element().embeddedDegree() == 0;
  }

  /**
   * Whether functions are continuous: on a facet, only the nodes on it may count. Sharing nodes is
   * not enough, as Crouzeix-Raviart shows.
   */
  static boolean isConforming(FiniteElement element) {
    Lattice points = new Lattice(element.dim(), Math.max(1, element.embeddedDegree()));
    boolean conforming = element.isContinuous();
    for (int p = 0; conforming && p < points.size(); p++) {
      double[] lambda = points.barycentric(p);
      double[] basis = weights(element, lambda);
      for (int n = 0; n < basis.length; n++) {
        for (int i = 0; i < lambda.length; i++) {
          conforming &= lambda[i] != 0 || element.node(n)[i] < 1e-12 || Math.abs(basis[n]) < 1e-9;
        }
      }
    }
    return conforming;
  }

  int pointCount() {
    return slots.length;
  }

  /** The mesh's vertex at a point, or -1. */
  int vertex(int point) {
    return vertexAt(slots[point]);
  }

  /** Each point's coordinates, padded with zeros to the width. */
  double[] coordinates(int width) {
    double[] all = allocate(width);
    for (int point = 0; point < slots.length; point++) {
      int vertex = vertex(point);
      double[] x =
          vertex >= 0
              ? mesh.point(vertex)
              : mesh.point(slots[point] / lattice.size(), positions[position(slots[point])]);
      System.arraycopy(x, 0, all, point * width, x.length);
    }
    return all;
  }

  /** The function's components at each point, padded with zeros to the width. */
  double[] values(FeFunction function, int width) {
    FunctionSpace space = function.space();
    double[][] weights =
        Arrays.stream(positions)
            .map(lambda -> weights(space.element(), lambda))
            .toArray(double[][]::new);
    double[] all = allocate(width);
    for (int point = 0; point < slots.length; point++) {
      double[] row = weights[position(slots[point])];
      for (int n = 0; n < row.length; n++) {
        for (int c = 0; row[n] != 0 && c < space.components(); c++) {
          all[point * width + c] +=
              row[n]
                  * function.value(
                      space.node(slots[point] / lattice.size(), n) * space.components() + c);
        }
      }
    }
    return all;
  }

  /** Values with {@code components} entries for each item, padded with zeros to the width. */
  static double[] padded(double[] values, int components, int width) {
    double[] all = new double[values.length / components * width];
    Arrays.setAll(
        all, k -> k % width < components ? values[k / width * components + k % width] : 0);
    return all;
  }

  private double[] allocate(int width) {
    InputFiles.requireRoom((double) slots.length * width, "Writing " + mesh);
    return new double[slots.length * width];
  }

  /** The element's basis at a point; at one of its nodes, free of rounding. */
  private static double[] weights(FiniteElement element, double[] lambda) {
    int node = nodeAt(element, lambda);
    return node >= 0
        ? IntStream.range(0, element.size()).mapToDouble(n -> n == node ? 1 : 0).toArray()
        : Arrays.stream(element.values(lambda)).map(w -> Math.abs(w) < 1e-15 ? 0 : w).toArray();
  }

  private static int nodeAt(FiniteElement element, double[] lambda) {
    for (int n = 0; n < element.size(); n++) {
      double[] node = element.node(n);
      if (IntStream.range(0, node.length).allMatch(i -> Math.abs(node[i] - lambda[i]) < 1e-14)) {
        return n;
      }
    }
    return -1;
  }

  private int position(int slot) {
    return slot % lattice.size() + (flipped.get(slot / lattice.size()) ? lattice.size() : 0);
  }

  private int vertexAt(int slot) {
    int cell = slot / lattice.size();
    int node = slot % lattice.size();
    return node > mesh.tdim()
        ? -1
        : mesh.vertex(cell, node < 2 && flipped.get(cell) ? 1 - node : node);
  }

  private int sharePoints() {
    FunctionSpace space = FunctionSpace.of(mesh, "P", lattice.degree);
    int[] local =
        Arrays.stream(positions).mapToInt(lambda -> nodeAt(space.element(), lambda)).toArray();
    int[] pointOfNode = new int[space.numNodes()];
    int count = mesh.numVertices();
    for (int slot = 0; slot < connectivity.length; slot++) {
      connectivity[slot] = vertexAt(slot);
      if (connectivity[slot] < 0) {
        int node = space.node(slot / lattice.size(), local[position(slot)]);
        pointOfNode[node] = pointOfNode[node] == 0 ? count++ : pointOfNode[node];
        connectivity[slot] = pointOfNode[node];
      }
    }
    return count;
  }

  /** Curves and surfaces in space have no sign of their own, and keep the one they were given. */
  private boolean isNegative(int cell) {
    if (mesh.gdim() > mesh.tdim()) {
      return mesh.isReversed(cell);
    }
    double[] m = {1, 0, 0, 0, 1, 0, 0, 0, 1};
    for (int i = 0; i < mesh.tdim(); i++) {
      for (int axis = 0; axis < mesh.tdim(); axis++) {
        m[3 * i + axis] =
            mesh.coordinate(mesh.vertex(cell, i + 1), axis)
                - mesh.coordinate(mesh.vertex(cell, 0), axis);
      }
    }
    return m[0] * (m[4] * m[8] - m[5] * m[7])
            - m[1] * (m[3] * m[8] - m[5] * m[6])
            + m[2] * (m[3] * m[7] - m[4] * m[6])
        < 0;
  }
}
