package org.whittle.field;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.whittle.element.FiniteElement;
import org.whittle.element.Polynomials;
import org.whittle.element.QuadratureRule;
import org.whittle.linalg.Block;
import org.whittle.linalg.Dense;
import org.whittle.space.FunctionSpace;

/**
 * Adds up independent noise from the cells: local node i of cell c gets sqrt|c|, or for point
 * values its reciprocal, times the sum over k of weights(i, k) z(c, k), where z(c, k) is number c
 * of a sample's stream k.
 */
final class CellNoise {
  /** Fewer numbers than this are drawn before the JIT could compile the vector kernels. */
  private static final long WORTH_COMPILING = 3_000_000;

  private final AtomicLong drawn = new AtomicLong();
  private final FunctionSpace space;
  private final double[] weights;
  private final double[] scales;

  private CellNoise(FunctionSpace space, boolean integrals, IntFunction<double[]> weightsOfNode) {
    this.space = space;
    this.weights =
        IntStream.range(0, space.element().size())
            .mapToObj(weightsOfNode)
            .flatMapToDouble(Arrays::stream)
            .toArray();
    this.scales = new double[space.mesh().numCells()];
    for (int cell = 0; cell < scales.length; cell++) {
      double root = Math.sqrt(space.mesh().cellMeasure(cell));
      scales[cell] = integrals ? root : 1 / root;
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
              return new CellNoise(space, /* integrals= */ true, i -> moments[i]);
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
                    /* integrals= */ false,
                    i -> Polynomials.orthonormal(broken.degree(), broken.element().node(i))));
  }

  /** Fills one column for each sample, from {@code first} on. */
  Block draw(long seed, long first, int count) {
    int nodes = space.element().size();
    int terms = weights.length / nodes;
    Block block = new Block(space.dim(), count);
    int stride = block.stride();
    NoiseKernels kernels =
        drawn.addAndGet((long) scales.length * terms * stride) < WORTH_COMPILING
            ? NoiseKernels.PLAIN
            : NoiseKernels.fastest();
    NormalStreams[] streams = new NormalStreams[terms];
    Arrays.setAll(streams, k -> new NormalStreams(seed, first, k, stride));
    double[][] normals = new double[terms][NormalStreams.CAPACITY];
    double[][] local = new double[nodes][NormalStreams.CAPACITY];
    int cells = NormalStreams.ROWS;
    for (int cell = 0; cell < scales.length; cell += cells) {
      for (int k = 0; k < terms; k++) {
        streams[k].next(kernels, normals[k]);
      }
      Dense.combine(weights, nodes, terms, normals, local, cells * stride);
      scatter(kernels, local, cell, Math.min(cells, scales.length - cell), block);
    }
    return Noise.withCleanPadding(block);
  }

  /** Goes cell by cell, so that a node's sum does not depend on how many cells run together. */
  private void scatter(NoiseKernels kernels, double[][] local, int first, int cells, Block block) {
    for (int c = 0; c < cells; c++) {
      for (int i = 0; i < local.length; i++) {
        kernels.add(
            scales[first + c],
            local[i],
            c * block.stride(),
            block.data(),
            space.node(first + c, i) * block.stride(),
            block.stride());
      }
    }
  }
}
