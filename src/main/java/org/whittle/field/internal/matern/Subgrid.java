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

  /** For the linear space, whose degrees of freedom are the mesh's vertices. */
  public Subgrid(Matern prior, FunctionSpace space) {
    this.prior = prior;
    this.space = space;
    var discrete = new MaternDiscretisation(prior, space);
    ranges = discrete.ranges();
    sigmas = discrete.sigmas();
  }

  public double varianceAt(double[] x) {
    Mesh mesh = space.mesh();
    PointLocator.Location place = mesh.locator().locate(x);
    double[] weights = place.barycentric();
    DoubleUnaryOperator g = semivariogram(place.cell());
    double toCorners = 0;
    double betweenCorners = 0;
    double shortest = Double.POSITIVE_INFINITY;
    for (int i = 0; i < weights.length; i++) {
      double[] corner = mesh.point(mesh.vertex(place.cell(), i));
      toCorners += 2 * weights[i] * g.applyAsDouble(prior.parts().anisotropy().distance(x, corner));
      for (int j = 0; j < i; j++) {
        double edge =
            g.applyAsDouble(
                prior
                    .parts()
                    .anisotropy()
                    .distance(corner, mesh.point(mesh.vertex(place.cell(), j))));
        betweenCorners += 2 * weights[i] * weights[j] * edge;
        shortest = Math.min(shortest, edge);
      }
    }
    // The interpolant's loss of variance bounds the variance of its error when the field is rough.
    double inside = Math.max(0, Math.min(betweenCorners, toCorners - betweenCorners));
    double share = Math.max(0, (1 - 2 * prior.nu()) / (1 + 2 * prior.nu()));
    return share * shortest + (1 - share) * inside;
  }

  /** Half the variance of the whole field's difference between two points that lie close. */
  public double semivariance(double[] x, double[] y) {
    return semivariogram(space.mesh().locator().locate(x).cell())
        .applyAsDouble(prior.parts().anisotropy().distance(x, y));
  }

  private DoubleUnaryOperator semivariogram(int cell) {
    int node = space.mesh().vertex(cell, 0);
    double kappa = Math.sqrt(8 * prior.nu()) / ranges[node];
    double variance = sigmas[node] * sigmas[node];
    return distance -> variance * (1 - MaternCovariance.correlation(prior.nu(), kappa * distance));
  }
}
