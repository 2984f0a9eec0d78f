package org.whittle.element.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.math3.analysis.polynomials.PolynomialFunction;
import org.apache.commons.math3.analysis.polynomials.PolynomialsUtils;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.whittle.core.InvalidInputException;
import org.whittle.element.CellType;
import org.whittle.element.FiniteElement;
import org.whittle.element.Polynomials;
import org.whittle.element.QuadratureRule;

/**
 * Kong, Mulder and Veldhuizen's elements, whose nodes are the points of a positive quadrature rule:
 * Gauss-Lobatto on intervals and tensor cells, the 7- and 12-node triangles, and the 15-node
 * tetrahedron.
 */
public class MassLumped extends Cached {
  private static final double THIRD = 1.0 / 3;

  @Override
  public final FiniteElement create(CellType cell, int degree) {
    return onAnyCell(cell, degree);
  }

  @Override
  FiniteElement build(int dim, int degree) {
    Lagrange.requireDegree("KMV", degree, 1);
    if (dim > 1 && degree > 5 - dim) {
      throw InvalidInputException.of(
          "In %sD the family KMV has the degrees 1 to %s, not %s.", dim, 5 - dim, degree);
    }
    List<double[]> nodes =
        new ArrayList<>(Lagrange.nodes(dim, dim == 1 || degree == 3 ? 1 : degree));
    List<int[]> span = new ArrayList<>(Polynomials.exponents(dim, degree));
    if (dim == 1) {
      addLobattoNodes(degree, nodes);
    } else if (dim == 2 && degree == 2) {
      nodes.add(new double[] {THIRD, THIRD, THIRD});
      span.add(new int[] {1, 1, 1});
    } else if (degree == 3) {
      double b = (7 - Math.sqrt(7)) / 21;
      double a = (1 - Math.sqrt(1 - 4 * b)) / 2;
      nodes.addAll(QuadratureRule.orbit(a, 1 - a, 0));
      nodes.addAll(QuadratureRule.orbit(b, b, 1 - 2 * b));
      span.addAll(List.of(new int[] {2, 1, 1}, new int[] {1, 2, 1}));
    } else if (degree == 2) {
      addFaces(nodes, span);
      nodes.add(new double[] {0.25, 0.25, 0.25, 0.25});
      span.add(new int[] {1, 1, 1, 1});
    }
    return FiniteElement.continuous(degree, nodes, span);
  }

  /** The tetrahedron's nodes on faces, and their bubbles. */
  void addFaces(List<double[]> nodes, List<int[]> span) {
    nodes.addAll(QuadratureRule.orbit(THIRD, THIRD, THIRD, 0));
    span.addAll(permutations(1, 1, 1, 0));
  }

  static List<int[]> permutations(double... exponent) {
    return QuadratureRule.orbit(exponent).stream()
        .map(p -> Arrays.stream(p).mapToInt(k -> (int) k).toArray())
        .toList();
  }

  /** The extrema of Legendre's polynomial, one between each two of its roots. */
  private static void addLobattoNodes(int degree, List<double[]> nodes) {
    PolynomialFunction slope =
        PolynomialsUtils.createLegendrePolynomial(degree).polynomialDerivative();
    GaussIntegrator roots = new GaussIntegratorFactory().legendre(degree);
    for (int k = 1; k < degree; k++) {
      double x =
          new BrentSolver(1e-16, 1e-17, 0)
              .solve(200, slope, roots.getPoint(k - 1), roots.getPoint(k));
      nodes.add(new double[] {(1 - x) / 2, (1 + x) / 2});
    }
  }

  /** The same family with the older 23-node tetrahedron, which has three nodes on each face. */
  public static final class With23Nodes extends MassLumped {
    @Override
    void addFaces(List<double[]> nodes, List<int[]> span) {
      double c = (7 - Math.sqrt(13)) / 18;
      nodes.addAll(QuadratureRule.orbit(c, c, 1 - 2 * c, 0));
      span.addAll(permutations(2, 1, 1, 0));
    }
  }
}
