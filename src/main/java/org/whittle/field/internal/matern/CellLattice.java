package org.whittle.field.internal.matern;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.QRDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.element.QuadratureRule;
import org.whittle.mesh.Mesh;

/**
 * The whole space, tiled with copies of one cell as a grid is cut into simplices. Plane waves are
 * then the eigenfunctions of linear elements, so a Matern field's variance on it is an integral
 * over the waves that the nodes can hold. Lengths are in units of 1 / kappa, where the field is
 * isotropic.
 */
final class CellLattice {
  private final int dim;

  /** The steps that span the lattice, as rows. */
  private final double[][] steps;

  /** The inverse of the matrix of their inner products. */
  private final double[][] metric;

  private final double longest;

  /**
   * The steps are the shortest path through the cell's vertices.
   *
   * @param leastWave the wave number of the longest wave, which walls may set above 0
   */
  CellLattice(Mesh mesh, int cell, Anisotropy anisotropy, double kappa, double leastWave) {
    longest = leastWave / kappa;
    dim = mesh.tdim();
    List<double[]> corners =
        IntStream.rangeClosed(0, dim)
            .mapToObj(
                i -> mesh.point(mesh.vertex(cell, mesh.cellType().isSimplex() ? i : (1 << i) - 1)))
            .toList();
    int[] path = shortestPath(corners);
    RealMatrix edges = MatrixUtils.createRealMatrix(mesh.gdim(), dim);
    for (int a = 0; a < dim; a++) {
      double[] edge = MathArrays.ebeSubtract(corners.get(path[a + 1]), corners.get(path[a]));
      edges.setColumn(a, MathArrays.scale(kappa, anisotropy.isotropic(edge)));
    }
    RealMatrix flat = new QRDecomposition(edges).getR().getSubMatrix(0, dim - 1, 0, dim - 1);
    RealMatrix inverse = new QRDecomposition(flat).getSolver().getInverse();
    steps = flat.transpose().getData();
    metric = inverse.multiply(inverse.transpose()).getData();
  }

  /**
   * The share of the variance that the elements keep, among the waves along a unit vector. Degree p
   * counts as linear elements on steps p times shorter, whose error falls as that of degree p does.
   *
   * @param refinement by how much the cell is first made smaller
   */
  double kept(double[] direction, double nu, int degree, boolean lumped, double refinement) {
    double alpha = nu + dim / 2.0;
    double shrink = degree * refinement;
    double[] along = new double[dim];
    double fastest = 0;
    for (int a = 0; a < dim; a++) {
      for (int b = 0; b < dim; b++) {
        along[a] += steps[a][b] * direction[b] / shrink;
      }
      fastest = Math.max(fastest, Math.abs(along[a]));
    }
    double shortest = Math.sqrt(Math.max(0, Math.pow(Math.PI / fastest, 2) - longest * longest));
    if (shortest == 0) {
      return 0;
    }
    double floor = 1 + longest * longest;
    // The wave number sinh(t) / sqrt(alpha) spreads both the peak and a long tail over t.
    double end = Math.log(2 * shortest * Math.sqrt(alpha / floor) + 1);
    double unit = shortest / Math.sinh(end);
    QuadratureRule rule = QuadratureRule.of(1, 31);
    double exact = 0;
    double discrete = 0;
    for (int q = 0; q < rule.size(); q++) {
      double t = end * rule.point(q)[0];
      double free = unit * Math.sinh(t);
      double k = Math.sqrt(free * free + longest * longest);
      double[] phases = MathArrays.scale(k, along);
      double mass = mass(phases);
      double linear = shrink * shrink * stiffness(phases) / (lumped ? 1 : mass);
      // The constant is that of the leading error terms of degrees 2 and 3 in 1D.
      double error = Math.pow(Math.min(1, 0.28 * Math.pow(k * fastest, 2)), degree - 1);
      double weight = rule.weight(q) * Math.cosh(t) * Math.pow(free, dim - 1);
      exact += weight * Math.pow((1 + k * k) / floor, -alpha);
      discrete +=
          weight
              * (lumped ? 1 + error * (mass - 1) : 1)
              * Math.pow((1 + k * k + error * (linear - k * k)) / floor, -alpha);
    }
    double tail = Beta.regularizedBeta(floor / (floor + shortest * shortest), nu, dim / 2.0);
    return (1 - tail) * discrete / exact;
  }

  /** The mean square gradient of the interpolant of a wave with these phases along the steps. */
  private double stiffness(double[] phases) {
    double sum = 0;
    for (int a = 0; a < dim; a++) {
      double rise = 2 * Math.sin(phases[a] / 2);
      sum += metric[a][a] * rise * rise;
      for (int b = 0; b < a; b++) {
        double apart = (phases[a] + phases[b]) / 2;
        // In a third of a box's tetrahedra, the third step lies between these two.
        double overlap =
            dim == 2
                ? Math.cos(apart)
                : (2 * Math.cos(apart) + Math.cos(apart + phases[3 - a - b])) / 3;
        sum += 4 * metric[a][b] * rise * Math.sin(phases[b] / 2) * overlap;
      }
    }
    return sum;
  }

  /** The mean square of that interpolant. */
  private double mass(double[] phases) {
    double pairs = 0;
    for (int a = 0; a < dim; a++) {
      pairs += Math.cos(phases[a]);
      for (int b = 0; b < a; b++) {
        pairs += 2.0 / dim * Math.cos(phases[a] + phases[b]);
      }
    }
    pairs += dim == 3 ? Math.cos(phases[0] + phases[1] + phases[2]) : 0;
    return 2 * (dim + 1 + pairs) / ((dim + 1) * (dim + 2));
  }

  private static int[] shortestPath(List<double[]> corners) {
    return QuadratureRule.orbit(IntStream.range(0, corners.size()).asDoubleStream().toArray())
        .stream()
        .map(order -> Arrays.stream(order).mapToInt(i -> (int) i).toArray())
        .min(Comparator.comparingDouble(path -> length(corners, path)))
        .orElseThrow();
  }

  private static double length(List<double[]> corners, int[] path) {
    double sum = 0;
    for (int a = 1; a < path.length; a++) {
      sum += MathArrays.distance(corners.get(path[a - 1]), corners.get(path[a]));
    }
    return sum;
  }
}
