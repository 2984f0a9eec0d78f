package org.whittle.element.internal;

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
import org.whittle.element.Polynomials;

/**
 * The nodal basis of a space that is spanned by monomials in a simplex's barycentric coordinates.
 */
public final class MonomialBasis implements Basis {
  private static final long serialVersionUID = 1;

  private final int degree;
  private final double[][] nodes;
  private final int[][] span;
  public final int embeddedDegree;

  /**
   * Basis function i is the sum of {@code coefficients[m][i]} times monomial m. Lagrange's basis
   * needs none: with p lambda = a at its node, it is the product of the binomials (p lambda over
   * a). That is faster, and keeps its digits at high degree.
   */
  private final double @Nullable [][] coefficients;

  /** For each monomial or product of binomials, the degree in each coordinate. */
  private final int[][] factors;

  public MonomialBasis(int degree, List<double[]> nodes, List<int[]> span) {
    this.degree = degree;
    this.nodes = nodes.stream().map(double[]::clone).toArray(double[][]::new);
    this.span = span.stream().map(int[]::clone).toArray(int[][]::new);
    if (nodes.isEmpty()
        || nodes.size() != span.size()
        || nodes.stream()
            .anyMatch(
                node ->
                    node.length != nodes.get(0).length
                        || !(Math.abs(Arrays.stream(node).sum() - 1) < 1e-12))
        || span.stream().anyMatch(exponent -> exponent.length != nodes.get(0).length)) {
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
  }

  private boolean isLagrange(int[][] steps) {
    Set<List<Integer>> lattice =
        asSet(Polynomials.exponents(nodes[0].length - 1, embeddedDegree).toArray(int[][]::new));
    return degree == embeddedDegree
        && nodes.length == lattice.size()
        && lattice.equals(asSet(span))
        && lattice.equals(asSet(steps))
        && IntStream.range(0, nodes.length)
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

  @Override
  public double[] derivatives(int component, List<Integer> axes, double[] point) {
    double[] products = products(coefficients == null, axes, point);
    return coefficients == null ? products : VectorBasis.combine(coefficients, products);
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
    double[] sums = new double[nodes.length];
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
    return other instanceof MonomialBasis b
        && Arrays.deepEquals(nodes, b.nodes)
        && Arrays.deepEquals(span, b.span);
  }

  @Override
  public int hashCode() {
    return Objects.hash(Arrays.deepHashCode(nodes), Arrays.deepHashCode(span));
  }
}
