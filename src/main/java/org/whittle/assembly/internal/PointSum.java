package org.whittle.assembly.internal;

import java.util.Arrays;
import java.util.List;
import org.whittle.element.QuadratureRule;
import org.whittle.linalg.Dense;

/**
 * An element matrix as A(i, j) = sum over a, b and the points q of w(q) L_a(q, i) X_ab(q) R_b(q,
 * j), for tables L and R of basis derivatives. It works cell by cell, and serves elements so large
 * that the products of their basis functions cannot be tabulated.
 */
final class PointSum {
  /** Each w L_a, as [i][q]. */
  private final List<ReferenceTable> left;

  private final List<ReferenceTable> right;

  PointSum(QuadratureRule rule, List<ReferenceTable> left, List<ReferenceTable> right) {
    this.left = left.stream().map(table -> table.transposed(rule::weight)).toList();
    this.right = right;
  }

  int size() {
    return left.get(0).rows * right.get(0).columns;
  }

  /** Takes X as [a][b][q] and gives A as [i][j], each entry a row of n lanes. */
  void run(double[][] x, double[][] out, int n) {
    int points = right.get(0).rows;
    int columns = right.get(0).columns;
    double[][] weighted = new double[points][(columns + 31) & -32];
    double[][] product = new double[left.get(0).rows][weighted[0].length];
    for (int lane = 0; lane < n; lane++) {
      for (int a = 0; a < left.size(); a++) {
        for (int q = 0; q < points; q++) {
          Arrays.fill(weighted[q], 0);
          for (int b = 0; b < right.size(); b++) {
            add(x[(a * right.size() + b) * points + q][lane], right.get(b), q, weighted[q]);
          }
        }
        Dense.combine(left.get(a).values, product.length, points, weighted, product, columns);
        for (int ij = 0; ij < out.length; ij++) {
          out[ij][lane] = (a == 0 ? 0 : out[ij][lane]) + product[ij / columns][ij % columns];
        }
      }
    }
  }

  private static void add(double factor, ReferenceTable table, int row, double[] sum) {
    for (int j = 0; j < table.columns; j++) {
      sum[j] += factor * table.get(row, j);
    }
  }
}
