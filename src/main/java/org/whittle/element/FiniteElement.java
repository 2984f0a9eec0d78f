package org.whittle.element;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;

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

  /**
   * Basis function i is the sum of {@code coefficients[m][i]} times monomial m. Lagrange's basis
   * needs none: with p lambda = a at its node, it is the product of the binomials (p lambda over
   * a). That is faster, and keeps its digits at high degree.
   */
  private final double @Nullable [][] coefficients;

  /** For each monomial or product of binomials, the degree in each coordinate. */
  private final int[][] factors;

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
      throw InvalidInputException.of(
          "An element needs as many nodes (%s) as monomials (%s), with dim + 1 entries each; a node's barycentric coordinates sum to 1.",
          nodes.size(), span.size());
    }
    this.embeddedDegree =
        span.stream().mapToInt(exponent -> Arrays.stream(exponent).sum()).max().orElseThrow();
    int[][] steps =
        nodes.stream()
            .map(node -> Arrays.stream(node).mapToInt(x -> (int) Math.round(x * degree)).toArray())
            .toArray(int[][]::new);
    boolean lagrange = isLagrange(steps);
    this.factors = lagrange ? steps : this.span;
    this.coefficients = lagrange ? null : inverseVandermonde();
    this.hash =
        Objects.hash(continuous, Arrays.deepHashCode(this.nodes), Arrays.deepHashCode(this.span));
  }

  private boolean isLagrange(int[][] steps) {
    Set<List<Integer>> lattice =
        asSet(Polynomials.exponents(dim(), embeddedDegree).toArray(int[][]::new));
    return degree == embeddedDegree
        && size() == lattice.size()
        && lattice.equals(asSet(span))
        && lattice.equals(asSet(steps))
        && IntStream.range(0, size())
            .allMatch(
                i ->
                    Arrays.equals(
                        nodes[i],
                        Arrays.stream(steps[i]).mapToDouble(k -> (double) k / degree).toArray()));
  }

  private static Set<List<Integer>> asSet(int[][] rows) {
    return Arrays.stream(rows)
        .map(row -> Arrays.stream(row).boxed().toList())
        .collect(Collectors.toSet());
  }

  private double[][] inverseVandermonde() {
    double[][] vandermonde =
        Arrays.stream(nodes).map(node -> products(false, List.of(), node)).toArray(double[][]::new);
    DecompositionSolver lu =
        new LUDecomposition(new Array2DRowRealMatrix(vandermonde, false), 1e-15).getSolver();
    if (!lu.isNonSingular()) {
      throw new InvalidInputException(
          "The element's nodes do not determine a polynomial of its space.");
    }
    return lu.getInverse().getData();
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
          throw InvalidInputException.of(
              "Shared nodes must be symmetric, but %s is a node and %s is not.", node, image);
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
    double[] products = products(coefficients == null, axes, barycentric);
    if (coefficients == null) {
      return products;
    }
    double[] values = new double[size()];
    for (int m = 0; m < span.length; m++) {
      for (int i = 0; i < values.length; i++) {
        values[i] += coefficients[m][i] * products[m];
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
      throw InvalidInputException.of(
          "The mass of this element of degree %s in %sD cannot be lumped: its nodes give %s. Use the KMV family.",
          degree,
          dim(),
          positive ? "a rule too inexact for its degree" : "weights that are zero or negative");
    }
  }

  /** The monomials or the products of binomials, differentiated along the axes. */
  private double[] products(boolean binomial, List<Integer> axes, double[] lambda) {
    // As [coordinate][derivative][degree]. Each factor is the one before times a linear function.
    double[][][] table = new double[lambda.length][axes.size() + 1][embeddedDegree + 1];
    for (int i = 0; i < lambda.length; i++) {
      table[i][0][0] = 1;
      for (int k = 0; k < embeddedDegree; k++) {
        double slope = binomial ? degree / (k + 1.0) : 1;
        double value = binomial ? (degree * lambda[i] - k) / (k + 1) : lambda[i];
        for (int d = 0; d <= axes.size(); d++) {
          table[i][d][k + 1] =
              value * table[i][d][k] + (d == 0 ? 0 : d * slope * table[i][d - 1][k]);
        }
      }
    }
    // Along reference axis k, coordinate k + 1 grows and coordinate 0 shrinks.
    double[] sums = new double[size()];
    for (int choice = 0; choice < 1 << axes.size(); choice++) {
      int[] order = new int[lambda.length];
      for (int k = 0; k < axes.size(); k++) {
        order[(choice >> k & 1) == 0 ? axes.get(k) + 1 : 0]++;
      }
      for (int m = 0; m < sums.length; m++) {
        double product = order[0] % 2 == 0 ? 1 : -1;
        for (int i = 0; i < lambda.length; i++) {
          product *= table[i][order[i]][factors[m][i]];
        }
        sums[m] += product;
      }
    }
    return sums;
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
