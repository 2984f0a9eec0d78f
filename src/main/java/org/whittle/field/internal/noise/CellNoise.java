package org.whittle.field.internal.noise;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.whittle.element.CellType;
import org.whittle.element.FiniteElement;
import org.whittle.element.Polynomials;
import org.whittle.element.QuadratureRule;
import org.whittle.linalg.Block;
import org.whittle.mesh.CellOrder;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * Adds up independent noise from the cells: local node i of cell c gets sqrt|c|, or for point
 * values its reciprocal, times the sum over k of weights(i, k) z(c, k), where z(c, k) is number c
 * of a sample's stream k.
 */
public final class CellNoise {
  /** Fewer numbers than this are drawn before the JIT could compile the vector kernels. */
  private static final long WORTH_COMPILING = 3_000_000;

  private final AtomicLong drawn = new AtomicLong();
  private final FunctionSpace space;
  private final boolean integrals;
  private final @Nullable BentCells bent;
  private final int terms;

  /** Each node's, filled up with zeros to a multiple of four. */
  private final double[] weights;

  private final double[] scales;

  /** Whether consecutive cells lie far apart, as in a file from Gmsh. */
  private final boolean scattered;

  private CellNoise(FunctionSpace space, boolean integrals, IntFunction<double[]> weightsOfNode) {
    this.space = space;
    this.integrals = integrals;
    Mesh mesh = space.mesh();
    int degree = space.embeddedDegree();
    bent =
        mesh.isAffine()
            ? null
            : mesh.memo().get(List.of(BentCells.class, degree), () -> new BentCells(mesh, degree));
    scattered = CellOrder.local(space.mesh()) != CellOrder.numbered(space.mesh());
    terms = weightsOfNode.apply(0).length;
    int padded = (terms + 3) & -4;
    weights = new double[padded * space.element().size()];
    for (int i = 0; i < space.element().size(); i++) {
      System.arraycopy(weightsOfNode.apply(i), 0, weights, padded * i, terms);
    }
    this.scales = new double[space.mesh().numCells()];
    for (int cell = 0; cell < scales.length; cell++) {
      double root = Math.sqrt(space.mesh().cellMeasure(cell));
      scales[cell] = integrals ? root : 1 / root;
    }
  }

  /**
   * The integrals of white noise against the basis, through each cell's orthonormal polynomials.
   */
  public static CellNoise load(FunctionSpace space) {
    FiniteElement element = space.element();
    CellType type = element.cellType();
    int degree = element.embeddedDegree();
    return space
        .memo()
        .get(
            List.of(CellNoise.class, "load"),
            () -> {
              QuadratureRule rule = QuadratureRule.of(type, 2 * degree);
              double[][] moments =
                  new double[element.size()]
                      [Polynomials.orthonormal(type, degree, type.centroid()).length];
              for (int q = 0; q < rule.size(); q++) {
                double[] phi = element.values(rule.point(q));
                double[] psi = Polynomials.orthonormal(type, degree, rule.point(q));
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
  public static CellNoise values(FunctionSpace broken) {
    return broken
        .memo()
        .get(
            List.of(CellNoise.class, "values"),
            () ->
                new CellNoise(
                    broken,
                    /* integrals= */ false,
                    i ->
                        Polynomials.orthonormal(
                            broken.mesh().cellType(), broken.degree(), broken.element().node(i))));
  }

  /** Runs the vector kernels until the JIT has them, if a block of this many numbers is to come. */
  public static void warmUp(long numbers) {
    NoiseKernels kernels =
        2 * numbers < WORTH_COMPILING ? NoiseKernels.PLAIN : NoiseKernels.fastest();
    NormalStreams streams = new NormalStreams(0, 0, 0, 8);
    double[] normals = new double[4 * NormalStreams.CAPACITY];
    for (int call = 0; call < 200 && kernels != NoiseKernels.PLAIN; call++) {
      streams.next(kernels, normals, 0);
      kernels.add(0, normals, 0, normals, 0, normals, 0, 8);
    }
  }

  /** Fills one column for each sample, from {@code first} on. */
  public Block draw(long seed, long first, int count) {
    Block block = new Block(space.dim(), count);
    int stride = block.stride();
    NoiseKernels kernels =
        drawn.addAndGet((long) scales.length * terms * stride) < WORTH_COMPILING
            ? NoiseKernels.PLAIN
            : NoiseKernels.fastest();
    NormalStreams[] streams = new NormalStreams[terms];
    Arrays.setAll(streams, k -> new NormalStreams(seed, first, k, stride));
    double[] normals = new double[((terms + 3) & -4) * NormalStreams.CAPACITY];
    for (int cell = 0; cell < scales.length; cell += NormalStreams.ROWS) {
      if (scattered) {
        // The sum is kept so that the JIT compiler keeps the reads; the streams overwrite it.
        normals[0] = fetchRows(cell, Math.min(scales.length, cell + NormalStreams.ROWS), block);
      }
      for (int k = 0; k < terms; k++) {
        streams[k].next(kernels, normals, k * NormalStreams.CAPACITY);
      }
      for (int c = 0; c < Math.min(NormalStreams.ROWS, scales.length - cell); c++) {
        if (bent != null) {
          bent.apply(cell + c, integrals, normals, c * stride, NormalStreams.CAPACITY, stride);
        }
        addCell(kernels, normals, c * stride, cell + c, block);
      }
    }
    return Blocks.withCleanPadding(block);
  }

  /** Reads each cache line of some cells' rows, so that their misses overlap. */
  private double fetchRows(int from, int to, Block block) {
    double[] data = block.data();
    int last = block.stride() - 1;
    double sum = 0;
    for (int cell = from; cell < to; cell++) {
      for (int i = 0; i < space.element().size(); i++) {
        int row = space.node(cell, i) * block.stride();
        sum +=
            (data[row] + data[row + last / 4])
                + (data[row + last / 2] + data[row + 3 * last / 4])
                + data[row + last];
      }
    }
    return sum;
  }

  private void addCell(NoiseKernels kernels, double[] normals, int from, int cell, Block block) {
    int stride = block.stride();
    for (int i = 0, w = 0; w < weights.length; i++) {
      int row = space.node(cell, i) * stride;
      for (int k = 0; k < terms; k += 4, w += 4) {
        int at = from + k * NormalStreams.CAPACITY;
        kernels.add(scales[cell], weights, w, normals, at, block.data(), row, stride);
      }
    }
  }
}
