package org.whittle.field.internal.trend;

import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.QRDecomposition;
import org.whittle.linalg.Block;
import org.whittle.linalg.DenseVectors;

/** Generalised least squares: b = S F^T C^-1 y has the covariance S = (F^T C^-1 F)^-1. */
public final class Regression {
  /** The columns of C^-1 F. */
  private final List<double[]> solved;

  private final double[][] covariance;

  public Regression(List<double[]> terms, UnaryOperator<Block> solve) {
    solved = terms.isEmpty() ? List.of() : solve.apply(Block.ofColumns(terms)).toColumns();
    covariance = inverse(terms.stream().map(this::loads).toArray(double[][]::new));
  }

  public double[] coefficients(double[] values) {
    return times(loads(values));
  }

  public double[][] covariance() {
    return covariance;
  }

  /** S g. */
  public double[] times(double[] g) {
    return Arrays.stream(covariance).mapToDouble(row -> DenseVectors.dot(row, g)).toArray();
  }

  /** g^T S g, for g in one row of some columns. */
  public double variance(List<double[]> columns, int row) {
    double[] g = columns.stream().mapToDouble(column -> column[row]).toArray();
    return DenseVectors.dot(g, times(g));
  }

  /** Adds a multiple of the columns' combination to the sums, and returns those. */
  public static double[] add(
      double factor, List<double[]> columns, double[] coefficients, double[] sums) {
    for (int k = 0; k < coefficients.length; k++) {
      Design.add(factor * coefficients[k], columns.get(k), sums);
    }
    return sums;
  }

  public static double[][] inverse(double[][] matrix) {
    return matrix.length == 0
        ? matrix
        : new QRDecomposition(MatrixUtils.createRealMatrix(matrix), -1)
            .getSolver()
            .getInverse()
            .getData();
  }

  private double[] loads(double[] values) {
    return solved.stream().mapToDouble(column -> DenseVectors.dot(column, values)).toArray();
  }
}
