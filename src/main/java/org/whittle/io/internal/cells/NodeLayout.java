package org.whittle.io.internal.cells;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.whittle.element.CellType;
import org.whittle.element.FiniteElement;
import org.whittle.form.FeFunction;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.mesh.Entities;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * The points and cells on which a mesh and its functions are written: a {@link Lattice} in every
 * cell, positively oriented. If points are shared between cells, the mesh's vertices come first, in
 * order; if not, each cell's points follow one another.
 */
public final class NodeLayout {
  public final Mesh mesh;
  public final Lattice lattice;
  public final boolean shared;

  /** The point at slot {@code cell * lattice.size() + node}. */
  public final int[] connectivity;

  /** The cells that are mirrored. */
  private final BitSet flipped = new BitSet();

  /** A slot at which each point occurs. */
  private final int[] slots;

  /** The nodes in the mesh's barycentric coordinates: for plain cells, then for flipped ones. */
  private final double[][] positions;

  /** The cell's vertex at each position, or -1. */
  private final int[] localVertices;

  public NodeLayout(Mesh mesh, int degree, boolean shared) {
    this.mesh = mesh;
    this.lattice = new Lattice(mesh.cellType(), degree);
    this.shared = shared;
    int size = lattice.size();
    InputFiles.requireRoom(
        (double) mesh.numCells() * size, "Writing degree " + degree + " on " + mesh);
    positions = new double[2 * size][];
    for (int node = 0; node < size; node++) {
      double[] lambda = lattice.barycentric(node);
      positions[node] = lambda;
      positions[size + node] = mirrored(mesh.cellType(), lambda);
    }
    localVertices =
        Arrays.stream(positions)
            .map(mesh.cellType()::vertexWeights)
            .mapToInt(w -> IntStream.range(0, w.length).filter(i -> w[i] == 1).findAny().orElse(-1))
            .toArray();
    IntStream.range(0, mesh.numCells()).filter(this::isNegative).forEach(flipped::set);
    connectivity = IntStream.range(0, mesh.numCells() * size).toArray();
    slots = new int[shared ? sharePoints() : connectivity.length];
    for (int slot = connectivity.length - 1; slot >= 0; slot--) {
      slots[connectivity[slot]] = slot;
    }
  }

  /** Swaps a simplex's first two vertices, or a tensor cell's first two axes. */
  public static double[] mirrored(CellType type, double[] point) {
    int first = type.isSimplex() ? 0 : 1;
    double[] image = point.clone();
    image[first] = point[first + 1];
    image[first + 1] = point[first];
    return image;
  }

  /** The least layout that holds these functions exactly. */
  public static NodeLayout holding(Mesh mesh, List<FeFunction> functions) {
    List<FiniteElement> elements =
        functions.stream().map(f -> f.space().element()).distinct().toList();
    return new NodeLayout(
        mesh,
        elements.stream()
            .mapToInt(FiniteElement::embeddedDegree)
            .reduce(mesh.mapDegree(), Math::max),
        elements.stream().allMatch(NodeLayout::isConforming));
  }

  public static boolean isCellwiseConstant(FeFunction function) {
    return function.space().element().embeddedDegree() == 0;
  }

  /**
   * Whether functions are continuous: on a facet, only the nodes on it may count. Sharing nodes is
   * not enough, as Crouzeix-Raviart shows.
   */
  public static boolean isConforming(FiniteElement element) {
    CellType type = element.cellType();
    Lattice points = new Lattice(type, Math.max(1, element.embeddedDegree()));
    boolean conforming = element.isContinuous();
    for (int p = 0; conforming && p < points.size(); p++) {
      double[] lambda = points.barycentric(p);
      double[] basis = weights(element, lambda);
      for (int n = 0; n < basis.length; n++) {
        for (int i = 0; i < type.numFacets(); i++) {
          conforming &=
              type.facetCoordinate(i, lambda) != 0
                  || Math.abs(basis[n]) < 1e-9
                  || type.facetCoordinate(i, element.node(n)) < 1e-12;
        }
      }
    }
    return conforming;
  }

  public int pointCount() {
    return slots.length;
  }

  /** The mesh's vertex at a point, or -1. */
  public int vertex(int point) {
    return vertexAt(slots[point]);
  }

  /** Each point's coordinates, padded with zeros to the width. */
  public double[] coordinates(int width) {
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
  public double[] values(FeFunction function, int width) {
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

  /** The same for shared points and a function that may jump: the mean of the cells' values. */
  public double[] means(FeFunction function, int width) {
    if (lattice.degree == 1) {
      return padded(function.vertexValues(), function.space().components(), width);
    }
    double[] apart = new NodeLayout(mesh, lattice.degree, false).values(function, width);
    double[] means = allocate(width);
    int[] counts = new int[slots.length];
    for (int slot = 0; slot < connectivity.length; slot++) {
      int point = connectivity[slot];
      counts[point]++;
      for (int c = 0; c < width; c++) {
        means[point * width + c] +=
            (apart[slot * width + c] - means[point * width + c]) / counts[point];
      }
    }
    return means;
  }

  /** Gives the shared points of each entity of a dimension, in the order of its own lattice. */
  public IntFunction<int[]> pointsOfEntities(int dim) {
    if (dim == 0 || lattice.degree == 1) {
      return entity -> OwnFormat.corners(mesh, dim, entity);
    }
    CellType type = mesh.cellType();
    Lattice own = new Lattice(type.entityType(dim), lattice.degree);
    Entities all = mesh.entities(dim);
    int perCell = type.entities(dim).length;
    int[] holders = new int[all.count()];
    for (int k = 0; k < mesh.numCells() * perCell; k++) {
      holders[all.ofCell(k / perCell, k % perCell)] = k / perCell;
    }
    return entity -> {
      int cell = holders[entity];
      int[] locals = new int[own.type.numVertices()];
      for (int i = 0; i < locals.length; i++) {
        while (mesh.vertex(cell, locals[i]) != all.vertex(entity, i)) {
          locals[i]++;
        }
      }
      return IntStream.range(0, own.size())
          .mapToObj(n -> type.fromEntity(locals, own.barycentric(n)))
          .mapToInt(point -> lattice.nodeAt(flipped.get(cell) ? mirrored(type, point) : point))
          .map(node -> connectivity[cell * lattice.size() + node])
          .toArray();
    };
  }

  /** Values with {@code components} entries for each item, padded with zeros to the width. */
  public static double[] padded(double[] values, int components, int width) {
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
    int local = localVertices[position(slot)];
    return local < 0 ? -1 : mesh.vertex(slot / lattice.size(), local);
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
    } else if (!mesh.hasStraightSimplices()) {
      return mesh.determinant(cell, mesh.cellType().centroid()) < 0;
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
