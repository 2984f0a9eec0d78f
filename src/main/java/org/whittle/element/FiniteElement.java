package org.whittle.element;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;

/**
 * A scalar nodal element: basis function i is 1 at node i and 0 at the others. Its space is spanned
 * by monomials in the barycentric coordinates, each given by its {@code dim + 1} exponents.
 */
public final class FiniteElement implements Serializable {
  private static final long serialVersionUID = 1;

  private final int degree;
  private final boolean continuous;
  private final double[][] nodes;
  private final int[][] span;
  private final int embeddedDegree;

  /** Basis function i is the sum of {@code coefficients[m][i]} times monomial m. */
  private final double[][] coefficients;

  private final int hash;
  private transient volatile @Nullable QuadratureRule lumping;

  private FiniteElement(int degree, boolean continuous, List<double[]> nodes, List<int[]> span) {
    this.degree = degree;
    this.continuous = continuous;
    this.nodes = nodes.stream().map(double[]::clone).toArray(double[][]::new);
    this.span = span.stream().map(int[]::clone).toArray(int[][]::new);
    if (nodes.isEmpty()
        || nodes.size() != span.size()
        || nodes.stream()
            .anyMatch(
                node ->
                    node.length != dim() + 1 || !(Math.abs(Arrays.stream(node).sum() - 1) < 1e-12))
        || span.stream().anyMatch(exponent -> exponent.length != dim() + 1)) {
      throw new InvalidInputException(
          "An element needs as many nodes ("
              + nodes.size()
              + ") as monomials ("
              + span.size()
              + "), with dim + 1 entries each; a node's barycentric coordinates sum to 1.");
    }
    this.embeddedDegree =
        span.stream().mapToInt(exponent -> Arrays.stream(exponent).sum()).max().orElseThrow();
    double[][] vandermonde = new double[size()][size()];
    for (int i = 0; i < size(); i++) {
      for (int m = 0; m < size(); m++) {
        vandermonde[i][m] = monomial(this.span[m], List.of(), 0, this.nodes[i]);
      }
    }
    DecompositionSolver lu =
        new LUDecomposition(new Array2DRowRealMatrix(vandermonde, false), 1e-15).getSolver();
    if (!lu.isNonSingular()) {
      throw new InvalidInputException(
          "The element's nodes do not determine a polynomial of its space.");
    }
    this.coefficients = lu.getInverse().getData();
    this.hash =
        Objects.hash(continuous, Arrays.deepHashCode(this.nodes), Arrays.deepHashCode(this.span));
  }

  /**
   * An element whose nodes on vertices, edges and faces are shared with the neighbouring cells. The
   * nodes must be symmetric under permutations of the vertices.
   *
   * @param degree the highest degree of which the space holds all polynomials
   */
  public static FiniteElement continuous(int degree, List<double[]> nodes, List<int[]> span) {
    FiniteElement element = new FiniteElement(degree, true, nodes, span);
    for (double[] node : nodes) {
      for (double[] image : QuadratureRule.orbit(node)) {
        if (nodes.stream()
            .noneMatch(
                other ->
                    IntStream.range(0, image.length)
                        .allMatch(i -> Math.abs(other[i] - image[i]) < 1e-12))) {
          throw new InvalidInputException(
              "Shared nodes must be symmetric, but "
                  + Numbers.format(node)
                  + " is a node and "
                  + Numbers.format(image)
                  + " is not.");
        }
      }
    }
    return element;
  }

  /** An element whose nodes all belong to its own cell. */
  public static FiniteElement discontinuous(int degree, List<double[]> nodes, List<int[]> span) {
    return new FiniteElement(degree, false, nodes, span);
  }

  public int dim() {
    return nodes[0].length - 1;
  }

  public int degree() {
    return degree;
  }

  /** The highest degree in the space, which bubbles raise above {@link #degree}. */
  public int embeddedDegree() {
    return embeddedDegree;
  }

  /** Whether neighbouring cells share nodes. */
  public boolean isContinuous() {
    return continuous;
  }

  /**
   * Whether the nodes are the cell's vertices, in their order.
   *
   * @hidden
   */
  public boolean hasVertexNodes() {
    return size() == dim() + 1 && IntStream.range(0, size()).allMatch(i -> node(i)[i] == 1);
  }

  /** The number of nodes, and of basis functions. */
  public int size() {
    return nodes.length;
  }

  public double[] node(int index) {
    return nodes[index].clone();
  }

  /** The value of each basis function at a point. */
  public double[] values(double[] barycentric) {
    return derivatives(List.of(), barycentric);
  }

  /** Each basis function at a point, differentiated along the listed reference axes in turn. */
  public double[] derivatives(List<Integer> axes, double[] barycentric) {
    double[] values = new double[size()];
    for (int m = 0; m < span.length; m++) {
      double monomial = monomial(span[m], axes, 0, barycentric);
      for (int i = 0; i < values.length; i++) {
        values[i] += coefficients[m][i] * monomial;
      }
    }
    return values;
  }

  /** The rule on this element's nodes, which makes its mass matrix diagonal. */
  public QuadratureRule lumpingRule() {
    QuadratureRule rule = lumping;
    if (rule == null) {
      QuadratureRule exact = QuadratureRule.of(dim(), embeddedDegree);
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
      requireAccurate(rule);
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
      throw new InvalidInputException(
          "The mass of this element of degree "
              + degree
              + " in "
              + dim()
              + "D cannot be lumped: its nodes give "
              + (positive
                  ? "a rule too inexact for its degree"
                  : "weights that are zero or negative")
              + ". Use the KMV family.");
    }
  }

  /** Along reference axis k, coordinate k + 1 grows and coordinate 0 shrinks. */
  private static double monomial(int[] exponent, List<Integer> axes, int done, double[] lambda) {
    if (done == axes.size()) {
      double product = 1;
      for (int i = 0; i < exponent.length; i++) {
        for (int k = 0; k < exponent[i]; k++) {
          product *= lambda[i];
        }
      }
      return product;
    }
    double sum = 0;
    for (int i : new int[] {axes.get(done) + 1, 0}) {
      if (exponent[i] > 0) {
        int[] lowered = exponent.clone();
        lowered[i]--;
        sum += (i == 0 ? -exponent[i] : exponent[i]) * monomial(lowered, axes, done + 1, lambda);
      }
    }
    return sum;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof FiniteElement e
            && continuous == e.continuous
            && degree == e.degree
            && Arrays.deepEquals(nodes, e.nodes)
            && Arrays.deepEquals(span, e.span));
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
