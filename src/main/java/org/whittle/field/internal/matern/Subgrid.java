package org.whittle.field.internal.matern;

import java.util.function.DoubleUnaryOperator;
import org.whittle.field.Matern;
import org.whittle.field.MaternCovariance;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.PointLocator;
import org.whittle.space.FunctionSpace;

/**
 * The variance of the part of a Matern field that linear elements with a lumped mass leave out.
 * With g the semivariogram, it has two terms. Between nodes, interpolation loses the field's
 * departure from a plane. At the nodes of a grid of step h, a field with nu below 1/2 also lacks s
 * g(h), and its increments lack the share s, where s is near (1 - 2 nu) / (1 + 2 nu).
 */
public final class Subgrid {
  private final Matern prior;
  private final FunctionSpace space;
  private final double[] ranges;
  private final double[] sigmas;

  public Subgrid(Matern prior, FunctionSpace space) {
    this.prior = prior;
    this.space = space;
    var discrete = new MaternDiscretisation(prior, space);
    ranges = discrete.ranges();
    sigmas = discrete.sigmas();
  }

  /** Beyond the mesh, the whole field is left out. */
  public double varianceAt(double[] x) {
    Mesh mesh = space.mesh();
    PointLocator.Location place = mesh.locator().find(x).orElse(null);
    if (place == null) {
      return semivariogram(mesh.locator().nearest(x).cell())
          .applyAsDouble(Double.POSITIVE_INFINITY);
    }
    double[] weights = space.element().values(place.barycentric());
    double[][] nodes = new double[weights.length][];
    DoubleUnaryOperator g = semivariogram(place.cell());
    double toNodes = 0;
    double betweenNodes = 0;
    double shortest = Double.POSITIVE_INFINITY;
    for (int i = 0; i < weights.length; i++) {
      nodes[i] = mesh.point(place.cell(), space.element().node(i));
      toNodes += 2 * weights[i] * g.applyAsDouble(distance(x, nodes[i]));
      for (int j = 0; j < i; j++) {
        double edge = g.applyAsDouble(distance(nodes[i], nodes[j]));
        betweenNodes += 2 * weights[i] * weights[j] * edge;
        shortest = Math.min(shortest, edge);
      }
    }
    // A linear interpolant's loss of variance bounds the variance of its error if the field is
    // rough.
    double error = toNodes - betweenNodes;
    double inside = Math.max(0, space.degree() == 1 ? Math.min(betweenNodes, error) : error);
    double share = Math.max(0, (1 - 2 * prior.nu()) / (1 + 2 * prior.nu()));
    return share * shortest + (1 - share) * inside;
  }

  /** Half the variance of the whole field's difference over a distance, near a point. */
  public DoubleUnaryOperator semivariogramAt(double[] x) {
    return semivariogram(space.mesh().locator().nearest(x).cell());
  }

  private double distance(double[] x, double[] y) {
    return prior.parts().anisotropy().distance(x, y);
  }

  private DoubleUnaryOperator semivariogram(int cell) {
    int node = space.node(cell, 0);
    double kappa = Math.sqrt(8 * prior.nu()) / ranges[node];
    double variance = sigmas[node] * sigmas[node];
    return distance -> variance * (1 - MaternCovariance.correlation(prior.nu(), kappa * distance));
  }
}
