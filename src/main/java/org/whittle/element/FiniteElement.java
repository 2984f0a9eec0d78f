package org.whittle.element;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.element.internal.Basis;
import org.whittle.element.internal.MonomialBasis;
import org.whittle.element.internal.TensorBasis;
import org.whittle.element.internal.VectorBasis;

/**
 * A basis on a reference cell, with the place of each degree of freedom. In a nodal element, basis
 * function i is a scalar that is 1 at node i and 0 at the others. In a vector element the degrees
 * of freedom are {@link Moments}, and a node is the middle of its moment's entity.
 */
public final class FiniteElement implements Serializable {
  private static final long serialVersionUID = 1;

  /** Which cells share a degree of freedom. */
  private enum Sharing {
    NONE,
    NEIGHBOURS,
    ALL
  }

  private final CellType cell;
  private final int degree;
  private final int embeddedDegree;
  private final Sharing sharing;
  private final Mapping mapping;
  private final double[][] nodes;
  private final Basis basis;
  private final int hash;
  private transient volatile @Nullable QuadratureRule lumping;

  private FiniteElement(
      CellType cell,
      int degree,
      int embeddedDegree,
      Sharing sharing,
      Mapping mapping,
      List<double[]> nodes,
      Basis basis) {
    this.cell = cell;
    this.degree = degree;
    this.embeddedDegree = embeddedDegree;
    this.sharing = sharing;
    this.mapping = mapping;
    this.nodes = nodes.stream().map(double[]::clone).toArray(double[][]::new);
    this.basis = basis;
    this.hash = Objects.hash(sharing.name(), basis);
  }

  private static FiniteElement nodal(
      int degree, Sharing sharing, List<double[]> nodes, List<int[]> span) {
    MonomialBasis basis = new MonomialBasis(degree, nodes, span);
    return new FiniteElement(
        CellType.simplex(nodes.get(0).length - 1),
        degree,
        basis.embeddedDegree,
        sharing,
        Mapping.IDENTITY,
        nodes,
        basis);
  }

  /**
   * An element whose nodes on vertices, edges and faces are shared with the neighbouring cells. The
   * nodes must be symmetric under permutations of the vertices. Its space is spanned by monomials
   * in a simplex's barycentric coordinates, each given by its {@code dim + 1} exponents.
   *
   * @param degree the highest degree of which the space holds all polynomials
   */
  public static FiniteElement continuous(int degree, List<double[]> nodes, List<int[]> span) {
    FiniteElement element = nodal(degree, Sharing.NEIGHBOURS, nodes, span);
    for (double[] node : nodes) {
      for (double[] image : QuadratureRule.orbit(node)) {
        if (nodes.stream()
            .noneMatch(
                other ->
                    IntStream.range(0, image.length)
                        .allMatch(i -> Math.abs(other[i] - image[i]) < 1e-12))) {
          throw InvalidInputException.of(
              "Shared nodes must be symmetric, but %s is a node and %s is not.", node, image);
        }
      }
    }
    return element;
  }

  /** An element whose nodes all belong to its own cell. */
  public static FiniteElement discontinuous(int degree, List<double[]> nodes, List<int[]> span) {
    return nodal(degree, Sharing.NONE, nodes, span);
  }

  /** The constants, with one degree of freedom for the whole mesh. */
  public static FiniteElement global(CellType cell) {
    FiniteElement point =
        nodal(
            0,
            Sharing.ALL,
            List.of(CellType.simplex(cell.isSimplex() ? cell.dim() : 1).centroid()),
            Polynomials.exponents(cell.isSimplex() ? cell.dim() : 1, 0));
    return cell.isSimplex() ? point : point.power(cell.dim());
  }

  /**
   * A vector element on a simplex. Neighbours list an entity's vertices in one order, so they agree
   * on moments that are defined from those.
   *
   * @param degree the highest degree in the space
   * @param span takes a point to the values there of functions that span the space, as
   *     [function][axis]
   */
  public static FiniteElement ofMoments(
      int dim,
      int degree,
      Mapping mapping,
      Function<double[], double[][]> span,
      List<Moments> moments) {
    if (mapping == Mapping.IDENTITY) {
      throw new InvalidInputException(
          "A vector element needs the mapping CONTRAVARIANT or COVARIANT.");
    }
    VectorBasis basis = new VectorBasis(CellType.simplex(dim), degree, span, moments);
    return new FiniteElement(
        CellType.simplex(dim), degree, degree, Sharing.NEIGHBOURS, mapping, basis.nodes, basis);
  }

  /** The tensor product of this nodal element of an interval, on a quadrilateral or hexahedron. */
  public FiniteElement power(int dim) {
    if (cell != CellType.INTERVAL || !isNodal() || dim < 2 || dim > 3) {
      throw new InvalidInputException(
          "A tensor element is the square or the cube of a nodal element of an interval.");
    }
    TensorBasis product = new TensorBasis(this, dim);
    return new FiniteElement(
        CellType.tensor(dim), degree, embeddedDegree, sharing, mapping, product.nodes(), product);
  }

  public CellType cellType() {
    return cell;
  }

  public int dim() {
    return cell.dim();
  }

  public int degree() {
    return degree;
  }

  /**
   * The highest degree in the space, which bubbles raise above {@link #degree}. On a tensor cell it
   * counts along one axis.
   */
  public int embeddedDegree() {
    return embeddedDegree;
  }

  /** Whether neighbouring cells share nodes. */
  public boolean isContinuous() {
    return sharing == Sharing.NEIGHBOURS;
  }

  /** Whether the whole mesh shares one degree of freedom. */
  public boolean isGlobal() {
    return sharing == Sharing.ALL;
  }

  /** Whether the degrees of freedom are a scalar's values at the nodes. */
  public boolean isNodal() {
    return mapping == Mapping.IDENTITY;
  }

  /** Whether its functions can differ between the two sides of a facet. */
  public boolean mayJump() {
    return !isGlobal()
        && !(isContinuous()
            && isNodal()
            && Arrays.stream(nodes).anyMatch(node -> Arrays.equals(node, cell.vertex(0))));
  }

  public Mapping mapping() {
    return mapping;
  }

  /**
   * Whether the nodes are the cell's vertices, in their order.
   *
   * @hidden
   */
  public boolean hasVertexNodes() {
    return isNodal()
        && size() == cell.numVertices()
        && IntStream.range(0, size()).allMatch(i -> cell.vertexWeights(nodes[i])[i] == 1);
  }

  /** The number of nodes, and of basis functions. */
  public int size() {
    return nodes.length;
  }

  public double[] node(int index) {
    return nodes[index].clone();
  }

  /** The value of each basis function of a nodal element at a point. */
  public double[] values(double[] barycentric) {
    return derivatives(List.of(), barycentric);
  }

  /**
   * Each basis function of a nodal element at a point, differentiated along the listed reference
   * axes in turn.
   */
  public double[] derivatives(List<Integer> axes, double[] barycentric) {
    if (!isNodal()) {
      throw new InvalidInputException(
          "This needs a nodal element, such as P or DG, but the element's functions are vectors. Project the function into a vector DG space.");
    }
    return derivatives(0, axes, barycentric);
  }

  /** The same for a component of any element's reference basis. */
  public double[] derivatives(int component, List<Integer> axes, double[] barycentric) {
    return basis.derivatives(component, axes, barycentric);
  }

  /**
   * Where interpolation samples a function.
   *
   * @hidden
   */
  public List<double[]> samplePoints() {
    return basis instanceof VectorBasis vectors ? vectors.points : List.of(nodes);
  }

  /**
   * A vector element's moment, as weights by sample point and then by reference component. Not a
   * copy.
   *
   * @hidden
   */
  public double[] momentWeights(int dof) {
    return ((VectorBasis) basis).weights[dof];
  }

  /** The rule on this element's nodes, which makes its mass matrix diagonal. */
  public QuadratureRule lumpingRule() {
    QuadratureRule rule = lumping;
    if (rule == null) {
      QuadratureRule exact = QuadratureRule.of(cell, embeddedDegree);
      double[] weights = new double[size()];
      for (int q = 0; q < exact.size(); q++) {
        double[] values = values(exact.point(q));
        for (int i = 0; i < size(); i++) {
          weights[i] += exact.weight(q) * values[i];
        }
      }
      rule = new QuadratureRule();
      for (int i = 0; i < size(); i++) {
        rule.add(weights[i], nodes[i]);
      }
      if (basis instanceof TensorBasis product) {
        product.line().lumpingRule();
      } else {
        requireAccurate(rule);
      }
      lumping = rule;
    }
    return rule;
  }

  /** Lumping keeps the element's order only with positive weights, exact to degree 2p - 2. */
  private void requireAccurate(QuadratureRule rule) {
    double[] moments = new double[Polynomials.count(dim(), Math.max(0, 2 * degree - 2))];
    boolean positive = true;
    for (int q = 0; q < rule.size(); q++) {
      positive &= rule.weight(q) > 1e-12;
      double[] psi = Polynomials.orthonormal(Math.max(0, 2 * degree - 2), nodes[q]);
      for (int k = 1; k < moments.length; k++) {
        moments[k] += rule.weight(q) * psi[k];
      }
    }
    if (!positive || Arrays.stream(moments).anyMatch(moment -> Math.abs(moment) > 1e-9)) {
      throw InvalidInputException.of(
          "The mass of this element of degree %s in %sD cannot be lumped: its nodes give %s. Use the KMV family.",
          degree,
          dim(),
          positive ? "a rule too inexact for its degree" : "weights that are zero or negative");
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof FiniteElement e
            && hash == e.hash
            && sharing == e.sharing
            && mapping == e.mapping
            && degree == e.degree
            && basis.equals(e.basis));
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
