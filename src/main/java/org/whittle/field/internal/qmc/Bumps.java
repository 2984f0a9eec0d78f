package org.whittle.field.internal.qmc;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.util.FastMath;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.core.Parallel;
import org.whittle.field.internal.lowrank.Columns;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/** Overlapping bumps that add up to 1, and span the smoothest functions on a mesh of any shape. */
final class Bumps {
  /** A bump's standard deviation, over the largest distance from a node to the nearest centre. */
  private static final double WIDTH = 1.2;

  private Bumps() {}

  /**
   * Their nodal values. Each centre is the node that is farthest from the centres before it.
   * Distances shrink beyond the focus's bounding box, so that a wide margin takes few centres.
   */
  static Columns on(FunctionSpace space, Mesh focus, int most) {
    double[][] nodes = space.dofCoordinates();
    if (focus != space.mesh() && focus.gdim() == space.mesh().gdim()) {
      shrink(nodes, focus.lowerCorner(), focus.upperCorner());
    }
    int components = space.components();
    double[] nearest = new double[nodes.length];
    Arrays.fill(nearest, Double.POSITIVE_INFINITY);
    List<double[]> bumps = new ArrayList<>();
    double gap = 0;
    for (int centre = 0; bumps.size() < most && nearest[centre] > 0; ) {
      gap = nearest[centre];
      double[] squares = squaredDistances(nodes, centre, components);
      bumps.add(squares);
      centre = farthest(nearest, squares);
    }
    double scale = Double.isInfinite(gap) ? 1 : -0.5 / (WIDTH * WIDTH * gap);
    Parallel.forEach(
        bumps.size(),
        k -> {
          double[] bump = bumps.get(k);
          for (int i = 0; i < bump.length; i++) {
            double exponent = scale * bump[i];
            // FastMath gives the same digits everywhere. The cut keeps out subnormal products.
            bump[i] = Math.abs(exponent) < 40 ? FastMath.exp(exponent) : 0;
          }
        });
    double[] sums = new double[nodes.length];
    for (double[] bump : bumps) {
      for (int i = 0; i < sums.length; i++) {
        sums[i] += bump[i];
      }
    }
    for (double[] bump : bumps) {
      for (int i = 0; i < sums.length; i++) {
        bump[i] /= sums[i] + Double.MIN_NORMAL;
      }
    }
    return new Columns(nodes.length, bumps);
  }

  private static void shrink(double[][] nodes, double[] lower, double[] upper) {
    double length = 0.1 * MathArrays.distance(lower, upper);
    for (double[] x : nodes) {
      for (int axis = 0; axis < x.length; axis++) {
        double inside = Math.max(lower[axis], Math.min(upper[axis], x[axis]));
        x[axis] = inside + length * FastMath.asinh((x[axis] - inside) / length);
      }
    }
  }

  /** Other components are infinitely far away. */
  private static double[] squaredDistances(double[][] nodes, int centre, int components) {
    double[] squares = new double[nodes.length];
    if (components > 1) {
      Arrays.fill(squares, Double.POSITIVE_INFINITY);
    }
    double[] from = nodes[centre];
    for (int i = centre % components; i < nodes.length; i += components) {
      double sum = 0;
      for (int axis = 0; axis < from.length; axis++) {
        sum += (nodes[i][axis] - from[axis]) * (nodes[i][axis] - from[axis]);
      }
      squares[i] = sum;
    }
    return squares;
  }

  /** Takes in a new centre's distances, and returns the node that is now the farthest. */
  private static int farthest(double[] nearest, double[] squares) {
    int farthest = 0;
    for (int i = 0; i < nearest.length; i++) {
      nearest[i] = Math.min(nearest[i], squares[i]);
      farthest = nearest[i] > nearest[farthest] ? i : farthest;
    }
    return farthest;
  }
}
