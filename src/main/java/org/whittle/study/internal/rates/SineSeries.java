package org.whittle.study.internal.rates;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.special.Gamma;
import org.whittle.field.Noise;
import org.whittle.linalg.Block;
import org.whittle.space.FunctionSpace;
import org.whittle.study.internal.run.FieldSampler;

/**
 * White noise W = sum xi e and the solution u = sum lambda^-beta xi e of (kappa^2 - Laplace)^beta u
 * = W on the unit cube with a Dirichlet boundary, both cut off after some modes along each axis.
 * The eigenvalues are lambda = kappa^2 + pi^2 |mode|^2, and the xi are standard normal.
 */
public record SineSeries(int dim, double kappa, double beta, int modes) implements Serializable {
  /** The modes whose normal numbers are drawn at once. */
  private static final int RUN = 16_384;

  /**
   * A block of samples on a grid.
   *
   * @param noiseLoads (W, phi_i)
   * @param loads (u, phi_i)
   * @param values u(x_i)
   * @param squareNorms one row, with the squared L2 norm of u
   * @param tail the expected squared L2 norm of the modes that were cut off
   */
  record Draw(Block noiseLoads, Block loads, Block values, Block squareNorms, double tail) {}

  /** Draws at most one block, for the P1 space of a grid with so many cells along each axis. */
  Draw draw(Noise noise, FunctionSpace space, int cells) {
    SineSum noiseLoads = SineSum.ofLoads(dim, cells, modes);
    SineSum loads = SineSum.ofLoads(dim, cells, modes);
    SineSum values = SineSum.ofValues(dim, cells);
    double[] squareNorms = new double[Noise.BLOCK];
    double[] xi = new double[Noise.BLOCK];
    int[] mode = new int[dim];
    Arrays.fill(mode, 1);
    double kept = 0;
    long count = (long) Math.pow(modes, dim);
    for (long from = 0; from < count; from += RUN) {
      Block normals = noise.normals("sine " + from / RUN, (int) Math.min(RUN, count - from)).get(0);
      // Partial sums keep the digits of the many small terms.
      double[] partNorms = new double[Noise.BLOCK];
      double partKept = 0;
      for (int row = 0; row < normals.rows(); row++) {
        System.arraycopy(normals.data(), row * normals.stride(), xi, 0, noise.count());
        double amplitude = Math.pow(eigenvalue(mode), -beta);
        noiseLoads.add(mode, 1, xi);
        loads.add(mode, amplitude, xi);
        values.add(mode, amplitude, xi);
        double variance = amplitude * amplitude;
        for (int j = 0; j < Noise.BLOCK; j++) {
          partNorms[j] += variance * xi[j] * xi[j];
        }
        partKept += variance;
        advance(mode);
      }
      Arrays.setAll(squareNorms, j -> squareNorms[j] + partNorms[j]);
      kept += partKept;
    }
    return new Draw(
        noiseLoads.on(space, noise.count()),
        loads.on(space, noise.count()),
        values.on(space, noise.count()),
        FieldSampler.rows(List.of(Arrays.copyOf(squareNorms, noise.count()))),
        Math.max(0, secondMoment(dim, kappa, beta) - kept));
  }

  /**
   * The sum of lambda^-2beta over all modes, which converges too slowly to be added up. It equals
   * the integral of t^(2 beta - 1) exp(-kappa^2 t) theta(t)^d / Gamma(2 beta) over t > 0, where
   * theta(t) is the sum of exp(-pi^2 j^2 t) over j > 0. The trapezoidal rule in ln t gives that to
   * rounding level; below t = exp(-80), where theta is (4 pi t)^-1/2, its terms are geometric.
   */
  public static double secondMoment(int dim, double kappa, double beta) {
    double step = 0.1 / Math.sqrt(Math.max(1, beta));
    double decay = 2 * beta - dim / 2.0;
    double logGamma = Gamma.logGamma(2 * beta);
    double start = -80;
    double sum =
        Math.exp(decay * start - logGamma)
            * Math.pow(4 * Math.PI, -dim / 2.0)
            / Math.expm1(decay * step);
    for (int i = 0; start + i * step < Math.log(10 + beta); i++) {
      double y = start + i * step;
      double t = Math.exp(y);
      sum += Math.exp(2 * beta * y - kappa * kappa * t + dim * Math.log(theta(t)) - logGamma);
    }
    return step * sum;
  }

  /** For small t by Jacobi's transformation. */
  private static double theta(double t) {
    double sum = 0;
    for (int j = 8; j >= 1; j--) {
      sum += Math.exp(-j * j * (t < 0.1 ? 1 / t : Math.PI * Math.PI * t));
    }
    return t < 0.1 ? (0.5 + sum) / Math.sqrt(Math.PI * t) - 0.5 : sum;
  }

  private double eigenvalue(int[] mode) {
    double squares = 0;
    for (int j : mode) {
      squares += (double) j * j;
    }
    return kappa * kappa + Math.PI * Math.PI * squares;
  }

  private void advance(int[] mode) {
    for (int k = 0; k < dim && ++mode[k] > modes; k++) {
      mode[k] = 1;
    }
  }
}
