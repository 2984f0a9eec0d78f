package org.whittle.field;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.whittle.element.FiniteElement;
import org.whittle.element.Polynomials;
import org.whittle.element.QuadratureRule;
import org.whittle.linalg.Block;
import org.whittle.linalg.Dense;
import org.whittle.space.FunctionSpace;

/**
 * Adds up independent noise from the cells: local node i of cell c gets |c|^power times the sum
 * over k of weights(i, k) z(c, k), where z(c, k) is number c of a sample's stream k.
 */
final class CellNoise {
  private final FunctionSpace space;
  private final double[] weights;
  private final double[] scales;

  private CellNoise(FunctionSpace space, double power, IntFunction<double[]> weightsOfNode) {
    this.space = space;
    this.weights =
        IntStream.range(0, space.element().size())
            .mapToObj(weightsOfNode)
            .flatMapToDouble(Arrays::stream)
            .toArray();
    this.scales = new double[space.mesh().numCells()];
    for (int cell = 0; cell < scales.length; cell++) {
      double root = Math.sqrt(space.mesh().cellMeasure(cell));
      scales[cell] = power > 0 ? root : 1 / root;
    }
  }

  /**
   * The integrals of white noise against the basis, through each cell's orthonormal polynomials.
   */
  static CellNoise load(FunctionSpace space) {
    FiniteElement element = space.element();
    int degree = element.embeddedDegree();
    return space
        .memo()
        .get(
            List.of(CellNoise.class, "load"),
            () -> {
              QuadratureRule rule = QuadratureRule.of(element.dim(), 2 * degree);
              double[][] moments =
                  new double[element.size()][Polynomials.count(element.dim(), degree)];
              for (int q = 0; q < rule.size(); q++) {
                double[] phi = element.values(rule.point(q));
                double[] psi = Polynomials.orthonormal(degree, rule.point(q));
                for (int i = 0; i < phi.length; i++) {
                  for (int k = 0; k < psi.length; k++) {
                    moments[i][k] += rule.weight(q) * phi[i] * psi[k];
                  }
                }
              }
              return new CellNoise(space, 0.5, i -> moments[i]);
            });
  }

  /** The nodal values of the same noise, projected onto a space of discontinuous polynomials. */
  static CellNoise values(FunctionSpace broken) {
    return broken
        .memo()
        .get(
            List.of(CellNoise.class, "values"),
            () ->
                new CellNoise(
                    broken,
                    -0.5,
                    i -> Polynomials.orthonormal(broken.degree(), broken.element().node(i))));
  }

  /** Fills one column for each sample, from {@code first} on. */
  Block draw(long seed, long first, int count) {
    int nodes = space.element().size();
    int terms = weights.length / nodes;
    ZigguratSampler.NormalizedGaussian[][] streams =
        new ZigguratSampler.NormalizedGaussian[terms][count];
    for (int k = 0; k < terms; k++) {
      for (int j = 0; j < count; j++) {
        streams[k][j] = Streams.open(seed, first + j, k);
      }
    }
    Block block = new Block(space.dim(), count);
    int cellsAtOnce = 256 / block.stride();
    double[][] normals = new double[terms][256];
    double[][] local = new double[nodes][256];
    for (int cell = 0; cell < scales.length; cell += cellsAtOnce) {
      int cells = Math.min(cellsAtOnce, scales.length - cell);
      for (int k = 0; k < terms; k++) {
        fill(streams[k], cells, block.stride(), normals[k]);
      }
      Dense.combine(weights, nodes, terms, normals, local, cells * block.stride());
      scatter(local, cell, cells, block);
    }
    return block;
  }

  private static void fill(
      ZigguratSampler.NormalizedGaussian[] streams, int cells, int stride, double[] normals) {
    for (int j = 0; j < streams.length; j++) {
      ZigguratSampler.NormalizedGaussian stream = streams[j];
      for (int c = 0; c < cells; c++) {
        normals[c * stride + j] = stream.sample();
      }
    }
  }

  private void scatter(double[][] local, int first, int cells, Block block) {
    int stride = block.stride();
    for (int c = 0; c < cells; c++) {
      for (int i = 0; i < local.length; i++) {
        add(
            scales[first + c],
            local[i],
            c * stride,
            block.data(),
            space.node(first + c, i) * stride,
            stride);
      }
    }
  }

  private static void add(double scale, double[] x, int from, double[] y, int to, int count) {
    for (int j = 0; j < count; j++) {
      y[to + j] += scale * x[from + j];
    }
  }
}
