package org.whittle.io.internal.cells;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.whittle.element.CellType;

/**
 * The equispaced nodes of a cell in VTK's order or in Gmsh's: corners, edges, faces, interior. A
 * face or an interior is itself a lattice of lower degree, except in VTK's tensor cells, where it
 * goes by rows. A node is its reference coordinates times the degree.
 */
public final class Lattice {
  public static final int MAX_DEGREE = 30;

  public final CellType type;
  public final int dim;
  public final int degree;
  private final boolean gmsh;
  private final List<int[]> nodes = new ArrayList<>();
  private final Map<List<Long>, Integer> indices = new HashMap<>();

  public Lattice(int dim, int degree) {
    this(CellType.simplex(dim), degree);
  }

  /** In VTK's order, which XDMF shares. */
  public Lattice(CellType type, int degree) {
    this(type, degree, false);
  }

  private Lattice(CellType type, int degree, boolean gmsh) {
    this.type = type;
    this.dim = type.dim();
    this.degree = degree;
    this.gmsh = gmsh;
    add(
        type,
        Arrays.stream(Shape.inFileOrder(type, IntStream.range(0, type.numVertices()).toArray()))
            .mapToObj(
                v ->
                    Arrays.stream(type.vertex(v))
                        .skip(1)
                        .mapToInt(x -> (int) (x * degree))
                        .toArray())
            .toArray(int[][]::new),
        degree);
    IntStream.range(0, size()).forEach(node -> indices.put(key(barycentric(node)), node));
  }

  /** For each node in Gmsh's order, its index in VTK's. */
  public static int[] gmshOrder(CellType type, int degree) {
    Lattice vtk = new Lattice(type, degree);
    Lattice gmsh = new Lattice(type, degree, true);
    return IntStream.range(0, vtk.size()).map(n -> vtk.nodeAt(gmsh.barycentric(n))).toArray();
  }

  /** The highest degree whose lattice has no more nodes than this. */
  public static int degreeWithin(CellType type, int nodeCount) {
    int degree = 0;
    while (size(type, degree + 1) <= nodeCount) {
      degree++;
    }
    return degree;
  }

  public static long size(CellType type, int degree) {
    long size = 1;
    for (int i = 1; i <= type.dim(); i++) {
      size = type.isSimplex() ? size * (degree + i) / i : size * (degree + 1);
    }
    return size;
  }

  public int size() {
    return nodes.size();
  }

  /** A node as a point of the reference cell. */
  public double[] barycentric(int node) {
    int[] x = nodes.get(node);
    return IntStream.concat(IntStream.of(degree - Arrays.stream(x).sum()), Arrays.stream(x))
        .mapToDouble(k -> (double) k / degree)
        .toArray();
  }

  int nodeAt(double[] barycentric) {
    return Objects.requireNonNull(indices.get(key(barycentric)));
  }

  private List<Long> key(double[] point) {
    return Arrays.stream(point).mapToObj(x -> Math.round(x * degree)).toList();
  }

  /** Each node's Lagrange polynomial at a point, by Silvester's product; exact at the nodes. */
  public double[] basis(double[] barycentric) {
    double[] scaled = steps(barycentric);
    double[] basis = new double[size()];
    for (int node = 0; node < basis.length; node++) {
      double[] own = steps(barycentric(node));
      double numerator = 1;
      double denominator = 1;
      for (int facet = 0; facet < own.length; facet++) {
        for (int k = 0; k < own[facet]; k++) {
          numerator *= scaled[facet] - k;
          denominator *= k + 1;
        }
      }
      basis[node] = numerator / denominator;
    }
    return basis;
  }

  /** How many of the lattice's steps a point lies from each facet. */
  private double[] steps(double[] point) {
    double[] steps = new double[type.numFacets()];
    for (int facet = 0; facet < steps.length; facet++) {
      double x = type.facetCoordinate(facet, point) * degree;
      steps[facet] = Math.abs(x - Math.rint(x)) < 1e-13 ? Math.rint(x) : x;
    }
    return steps;
  }

  /** Adds the lattice of this order that spans the corners. */
  private void add(CellType shape, int[][] corners, int order) {
    nodes.addAll(Arrays.asList(corners).subList(0, order == 0 ? 1 : corners.length));
    for (int[][] edge : pick(edges(shape), corners)) {
      for (int k = 1; k < order; k++) {
        int[] node = new int[dim];
        for (int axis = 0; axis < dim; axis++) {
          node[axis] = edge[0][axis] + (edge[1][axis] - edge[0][axis]) / order * k;
        }
        nodes.add(node);
      }
    }
    for (int[][] face : pick(faces(shape), corners)) {
      addInterior(shape.entityType(2), face, order);
    }
    if (shape.dim() > 1) {
      addInterior(shape, corners, order);
    }
  }

  private void addInterior(CellType shape, int[][] corners, int order) {
    int n = corners.length;
    int inner = order - (shape.isSimplex() ? n : 2);
    if (inner < 0) {
      return;
    }
    int[][] inset = new int[n][dim];
    for (int axis = 0; axis < dim; axis++) {
      int sum = 0;
      for (int[] corner : corners) {
        sum += corner[axis];
      }
      for (int i = 0; i < n; i++) {
        int pull = sum - n * corners[i][axis];
        inset[i][axis] =
            corners[i][axis] + (shape.isSimplex() ? pull / order : Integer.signum(pull));
      }
    }
    int first = size();
    add(shape, inset, inner);
    if (!gmsh && !shape.isSimplex()) {
      nodes
          .subList(first, size())
          .sort(
              Comparator.comparingInt(
                  x -> ((dim == 3 ? x[2] : 0) * (degree + 1) + x[1]) * (degree + 1) + x[0]));
    }
  }

  private String edges(CellType shape) {
    return switch (shape) {
      case POINT -> "";
      case INTERVAL -> "01";
      case TRIANGLE -> "01 12 20";
      case TETRAHEDRON -> gmsh ? "01 12 20 30 32 31" : "01 12 20 03 13 23";
      case QUADRILATERAL -> gmsh ? "01 12 23 30" : "01 12 32 03";
      case HEXAHEDRON ->
          gmsh ? "01 03 04 12 15 23 26 37 45 47 56 67" : "01 12 32 03 45 56 76 47 04 15 26 37";
    };
  }

  private String faces(CellType shape) {
    return switch (shape) {
      case TETRAHEDRON -> gmsh ? "021 013 032 312" : "013 231 032 021";
      case HEXAHEDRON -> gmsh ? "0321 0154 0473 1265 2376 4567" : "0473 1265 0154 2376 0321 4567";
      default -> "";
    };
  }

  /** The corners that each word's digits name. */
  private static List<int[][]> pick(String words, int[][] corners) {
    return Arrays.stream(words.split(" ", -1))
        .filter(word -> !word.isEmpty())
        .map(word -> word.chars().mapToObj(digit -> corners[digit - '0']).toArray(int[][]::new))
        .toList();
  }
}
