package org.whittle.element;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.whittle.element.internal.Lagrange;

/**
 * The shape of a mesh's cells. A point of the reference cell has dim + 1 coordinates that sum to 1,
 * of which the last dim are the reference coordinates. On a simplex they are the barycentric ones.
 * On a quadrilateral or hexahedron the reference coordinates run from 0 to 1, and bit k of a
 * vertex's index is its coordinate k.
 */
public enum CellType {
  POINT(0, true, "points"),
  INTERVAL(1, true, "intervals"),
  TRIANGLE(2, true, "triangles"),
  TETRAHEDRON(3, true, "tetrahedra"),
  QUADRILATERAL(2, false, "quadrilaterals"),
  HEXAHEDRON(3, false, "hexahedra");

  private static final Lagrange LAGRANGE = new Lagrange();

  private final int dim;
  private final boolean simplex;
  private final String plural;

  CellType(int dim, boolean simplex, String plural) {
    this.dim = dim;
    this.simplex = simplex;
    this.plural = plural;
  }

  public static CellType simplex(int dim) {
    return List.of(POINT, INTERVAL, TRIANGLE, TETRAHEDRON).get(dim);
  }

  /** The product of dim intervals. */
  public static CellType tensor(int dim) {
    return List.of(POINT, INTERVAL, QUADRILATERAL, HEXAHEDRON).get(dim);
  }

  public int dim() {
    return dim;
  }

  public boolean isSimplex() {
    return simplex;
  }

  public int numVertices() {
    return simplex ? dim + 1 : 1 << dim;
  }

  public int numFacets() {
    return simplex ? dim + 1 : 2 * dim;
  }

  /** The shape of the entities of a dimension. */
  public CellType entityType(int entityDim) {
    return simplex ? simplex(entityDim) : tensor(entityDim);
  }

  /** The reference cell's length, area or volume. */
  public double measure() {
    return simplex && dim > 1 ? (dim == 2 ? 0.5 : 1.0 / 6) : 1;
  }

  /** The point with these reference coordinates. */
  public static double[] point(double... reference) {
    double[] point = new double[reference.length + 1];
    point[0] = 1;
    for (int k = 0; k < reference.length; k++) {
      point[k + 1] = reference[k];
      point[0] -= reference[k];
    }
    return point;
  }

  public double[] vertex(int index) {
    double[] reference = new double[dim];
    Arrays.setAll(reference, k -> simplex ? (index == k + 1 ? 1 : 0) : index >> k & 1);
    return point(reference);
  }

  public double[] centroid() {
    double[] point = new double[dim + 1];
    Arrays.fill(point, simplex ? 1.0 / (dim + 1) : 0.5);
    point[0] = simplex ? point[0] : 1 - dim / 2.0;
    return point;
  }

  /**
   * The vertices of each entity of a dimension, in the order of the entity's own type. A simplex's
   * facet i lies opposite vertex i. On a tensor cell, facet 2 k + s is where reference coordinate k
   * equals s.
   */
  public int[][] entities(int entityDim) {
    if (simplex) {
      return IntStream.range(1, 1 << (dim + 1))
          .filter(mask -> Integer.bitCount(mask) == entityDim + 1)
          .mapToObj(
              mask -> IntStream.rangeClosed(0, dim).filter(i -> (mask >> i & 1) == 1).toArray())
          .sorted(entityDim == 0 && dim > 1 ? Arrays::compare : (a, b) -> Arrays.compare(b, a))
          .toArray(int[][]::new);
    }
    return IntStream.range(0, 1 << dim)
        .filter(fixed -> Integer.bitCount(fixed) == dim - entityDim)
        .boxed()
        .flatMap(
            fixed ->
                IntStream.range(0, 1 << dim)
                    .filter(bits -> (bits & ~fixed) == 0)
                    .mapToObj(
                        bits ->
                            IntStream.range(0, 1 << dim)
                                .filter(v -> (v & fixed) == bits)
                                .toArray()))
        .toArray(int[][]::new);
  }

  /** The linear function that is 0 on a facet, and 1 at the vertices off it. */
  public double facetCoordinate(int facet, double[] point) {
    return simplex
        ? point[facet]
        : facet % 2 == 0 ? point[facet / 2 + 1] : 1 - point[facet / 2 + 1];
  }

  /** The least {@link #facetCoordinate}, which is negative outside the cell. */
  public double depth(double[] point) {
    double depth = Double.POSITIVE_INFINITY;
    for (int facet = 0; facet < numFacets(); facet++) {
      depth = Math.min(depth, facetCoordinate(facet, point));
    }
    return depth;
  }

  /** Each vertex's linear or multilinear shape function at a point. */
  public double[] vertexWeights(double[] point) {
    if (simplex) {
      return point.clone();
    }
    double[] weights = new double[numVertices()];
    Arrays.fill(weights, 1);
    for (int v = 0; v < weights.length; v++) {
      for (int k = 0; k < dim; k++) {
        weights[v] *= (v >> k & 1) == 1 ? point[k + 1] : 1 - point[k + 1];
      }
    }
    return weights;
  }

  /** Where a point of the entity with these vertices lies in the cell. */
  public double[] fromEntity(int[] vertices, double[] inEntity) {
    double[] weights = entityType(inEntity.length - 1).vertexWeights(inEntity);
    double[] point = new double[dim + 1];
    for (int i = 0; i < vertices.length; i++) {
      double[] corner = vertex(vertices[i]);
      for (int k = 0; k <= dim; k++) {
        point[k] += weights[i] * corner[k];
      }
    }
    return point;
  }

  /** The point that lies a share of the way from this one to the centroid. */
  public double[] inset(double[] point, double share) {
    double[] moved = centroid();
    Arrays.setAll(moved, k -> point[k] + share * (moved[k] - point[k]));
    return moved;
  }

  /** The built-in Lagrange element. At degree 1 its nodes are the vertices, in order. */
  public FiniteElement lagrange(int degree) {
    return LAGRANGE.create(this, degree);
  }

  public String plural() {
    return plural;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
