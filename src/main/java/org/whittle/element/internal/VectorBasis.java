package org.whittle.element.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.element.CellType;
import org.whittle.element.FiniteElement;
import org.whittle.element.Moments;
import org.whittle.element.QuadratureRule;

/**
 * The vector polynomials on a simplex that are dual to some moments, held by their values at
 * Lagrange's nodes.
 */
public final class VectorBasis implements Basis {
  private static final long serialVersionUID = 1;

  private final FiniteElement lagrange;

  /** As [component][Lagrange node][basis function]. */
  private final double[][][] coefficients;

  /** The middle of each moment's entity. */
  public final List<double[]> nodes = new ArrayList<>();

  /** Where the moments sample a function. */
  public final List<double[]> points = new ArrayList<>();

  /** Each moment's weights, by point and then by component. */
  public final double[][] weights;

  public VectorBasis(
      CellType cell, int degree, Function<double[], double[][]> span, List<Moments> moments) {
    int dim = cell.dim();
    lagrange = cell.lagrange(degree);
    weights = sample(cell, degree, moments);
    double[][] functions = independent(span, weights.length);
    double[][] ofLagrange = new double[weights.length][dim * lagrange.size()];
    for (int q = 0; q < points.size(); q++) {
      double[] values = lagrange.values(points.get(q));
      for (int i = 0; i < weights.length; i++) {
        for (int k = 0; k < ofLagrange[i].length; k++) {
          ofLagrange[i][k] += weights[i][q * dim + k % dim] * values[k / dim];
        }
      }
    }
    RealMatrix spanning = new Array2DRowRealMatrix(functions, false).transpose();
    DecompositionSolver lu =
        new LUDecomposition(new Array2DRowRealMatrix(ofLagrange, false).multiply(spanning), 1e-13)
            .getSolver();
    if (!lu.isNonSingular()) {
      throw new InvalidInputException(
          "The element's moments do not determine a polynomial of its space.");
    }
    RealMatrix dual = spanning.multiply(lu.getInverse());
    coefficients = new double[dim][lagrange.size()][];
    for (int k = 0; k < dual.getRowDimension(); k++) {
      coefficients[k % dim][k / dim] = dual.getRow(k);
    }
  }

  /** The rules have a few orders to spare, for functions that are no polynomials. */
  private double[][] sample(CellType cell, int degree, List<Moments> moments) {
    List<double[]> rows = new ArrayList<>();
    for (Moments group : moments) {
      int[] entity = group.entity().stream().mapToInt(v -> v).toArray();
      QuadratureRule rule = QuadratureRule.of(entity.length - 1, 2 * degree + 3);
      int first = rows.size();
      int end = cell.dim() * (points.size() + rule.size());
      for (int q = 0; q < rule.size(); q++) {
        double[][] here = group.weights().apply(rule.point(q));
        for (int i = 0; i < here.length; i++) {
          if (q == 0) {
            rows.add(new double[end]);
            nodes.add(cell.fromEntity(entity, CellType.simplex(entity.length - 1).centroid()));
          }
          System.arraycopy(
              MathArrays.scale(rule.weight(q), here[i]),
              0,
              rows.get(first + i),
              cell.dim() * points.size(),
              cell.dim());
        }
        points.add(cell.fromEntity(entity, rule.point(q)));
      }
    }
    return rows.stream()
        .map(row -> Arrays.copyOf(row, cell.dim() * points.size()))
        .toArray(double[][]::new);
  }

  /**
   * An orthonormal basis of the span, by Gram and Schmidt with pivoting, as [function][node and
   * component].
   */
  private double[][] independent(Function<double[], double[][]> span, int count) {
    List<double[][]> atNodes =
        IntStream.range(0, lagrange.size()).mapToObj(m -> span.apply(lagrange.node(m))).toList();
    List<RealVector> left =
        new ArrayList<>(
            IntStream.range(0, atNodes.get(0).length)
                .<RealVector>mapToObj(
                    j ->
                        new ArrayRealVector(
                                atNodes.stream()
                                    .flatMapToDouble(values -> Arrays.stream(values[j]))
                                    .toArray())
                            .unitVector())
                .toList());
    List<double[]> chosen = new ArrayList<>();
    while (!left.isEmpty()) {
      RealVector longest = Collections.max(left, Comparator.comparingDouble(RealVector::getNorm));
      if (longest.getNorm() < 1e-9) {
        break;
      }
      RealVector unit = longest.unitVector();
      left.forEach(other -> other.combineToSelf(1, -other.dotProduct(unit), unit));
      chosen.add(unit.toArray());
    }
    if (chosen.size() != count) {
      throw InvalidInputException.of(
          "An element needs as many moments (%s) as its space has dimensions (%s).",
          count, chosen.size());
    }
    return chosen.toArray(double[][]::new);
  }

  @Override
  public double[] derivatives(int component, List<Integer> axes, double[] point) {
    return combine(coefficients[component], lagrange.derivatives(axes, point));
  }

  /** The sum of the rows, each times its factor. */
  static double[] combine(double[][] rows, double[] factors) {
    double[] sum = new double[rows[0].length];
    for (int m = 0; m < rows.length; m++) {
      for (int i = 0; i < sum.length; i++) {
        sum[i] += rows[m][i] * factors[m];
      }
    }
    return sum;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof VectorBasis b && Arrays.deepEquals(coefficients, b.coefficients);
  }

  @Override
  public int hashCode() {
    return Arrays.deepHashCode(coefficients);
  }
}
