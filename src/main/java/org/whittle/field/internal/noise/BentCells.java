package org.whittle.field.internal.noise;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Memory;
import org.whittle.core.Parallel;
import org.whittle.element.CellType;
import org.whittle.element.Polynomials;
import org.whittle.element.QuadratureRule;
import org.whittle.mesh.Mesh;

/**
 * Makes the reference cell's orthonormal polynomials psi orthonormal on cells whose Jacobian
 * varies. With L L^T their Gram matrix there, over the cell's measure, those are L^-1 psi. L is
 * triangular, so a lower degree's are still the first.
 */
final class BentCells {
  /** The rows of each cell's L, or null where that is the identity. */
  private final double[] @Nullable [] factors;

  private final int terms;

  BentCells(Mesh mesh, int degree) {
    CellType type = mesh.cellType();
    // The rule of the mass matrix.
    int bending = type.dim() * mesh.mapDegree() - (type.isSimplex() ? type.dim() : 1);
    QuadratureRule rule =
        QuadratureRule.of(type, Math.min(QuadratureRule.MAX_DEGREE, 2 * degree + bending));
    double[][] psi =
        IntStream.range(0, rule.size())
            .mapToObj(q -> Polynomials.orthonormal(type, degree, rule.point(q)))
            .toArray(double[][]::new);
    terms = psi[0].length;
    Memory.require(
        4.0 * terms * terms * mesh.numCells(), "White noise of degree " + degree + " on " + mesh);
    factors = new double[mesh.numCells()][];
    Parallel.forEach(
        mesh.numCells() / 256 + 1,
        part -> {
          for (int cell = 256 * part; cell < Math.min(mesh.numCells(), 256 * (part + 1)); cell++) {
            factors[cell] = factor(mesh, cell, rule, psi);
          }
        });
  }

  private double @Nullable [] factor(Mesh mesh, int cell, QuadratureRule rule, double[][] psi) {
    double mean = mesh.cellMeasure(cell) / mesh.cellType().measure();
    double[] density =
        IntStream.range(0, rule.size())
            .mapToDouble(q -> Math.abs(mesh.determinant(cell, rule.point(q))) / mean)
            .toArray();
    if (Arrays.stream(density).allMatch(share -> Math.abs(share - 1) < 1e-13)) {
      return null;
    }
    double[] l = new double[start(terms)];
    for (int q = 0; q < psi.length; q++) {
      for (int i = 0; i < terms; i++) {
        double weighted = rule.weight(q) * density[q] * psi[q][i];
        for (int j = 0, row = start(i); j <= i; j++) {
          l[row + j] += weighted * psi[q][j];
        }
      }
    }
    for (int i = 0; i < terms; i++) {
      for (int j = 0; j <= i; j++) {
        double rest = l[start(i) + j];
        for (int k = 0; k < j; k++) {
          rest -= l[start(i) + k] * l[start(j) + k];
        }
        l[start(i) + j] = i == j ? Math.sqrt(rest) : rest / l[start(j) + j];
      }
    }
    return l;
  }

  private static int start(int row) {
    return row * (row + 1) / 2;
  }

  /**
   * Turns a cell's normal numbers z into the noise's integrals against psi, L z, or into its
   * coefficients in psi, L^-T z. Term k of each sample lies at {@code from + k * step}.
   */
  void apply(int cell, boolean integrals, double[] z, int from, int step, int samples) {
    double[] l = factors[cell];
    for (int i = terms - 1; l != null && i >= 0; i--) {
      int own = from + i * step;
      double diagonal = integrals ? l[start(i) + i] : 1 / l[start(i) + i];
      for (int s = 0; s < samples; s++) {
        z[own + s] *= diagonal;
      }
      for (int j = 0; j < i; j++) {
        int other = from + j * step;
        add(
            integrals ? l[start(i) + j] : -l[start(i) + j],
            z,
            integrals ? other : own,
            integrals ? own : other,
            samples);
      }
    }
  }

  private static void add(double factor, double[] z, int from, int to, int count) {
    for (int s = 0; s < count; s++) {
      z[to + s] += factor * z[from + s];
    }
  }
}
