package org.whittle.study.internal.rates;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.whittle.field.Noise;
import org.whittle.linalg.Block;
import org.whittle.linalg.Dense;
import org.whittle.space.FunctionSpace;

/**
 * A sum f of the unit cube's modes e(x) = prod_k sqrt(2) sin(pi mode_k x_k), for a block of
 * samples, as the P1 space of a grid sees it: either its values at the nodes or its exact integrals
 * against the hat functions.
 *
 * <p>On a grid cut around the main diagonal, the hat function is the box spline of the axes and
 * that diagonal, with the Fourier transform h^d sinc(sum_k w_k h/2) prod_k sinc(w_k h/2). So the
 * integral of a mode against the hat at x is a sum of terms, one for each even set of axes, with
 * cosines of x on those axes and sines on the others. At the nodes every mode coincides, up to its
 * sign, with one from 0 to n. Modes are folded onto those as they arrive, and one transform of the
 * grid's size ends the work.
 *
 * <p>Lattices are [point][sample], with the first axis running fastest.
 */
public final class SineSum {
  private final int dim;
  private final int cells;
  private final boolean integrated;

  /** Each term's cosine axes, as bits. */
  private final int[] terms;

  private final double[][][] folded;

  /** sinc(pi j h / 2), by j. */
  private final double[] sinc;

  /** The hat's transform for each choice of signs of all axes but the last. */
  private final double[] transforms;

  private SineSum(int dim, int cells, int modes, boolean integrated) {
    this.dim = dim;
    this.cells = cells;
    this.integrated = integrated;
    terms =
        IntStream.range(0, integrated ? 1 << dim : 1)
            .filter(axes -> Integer.bitCount(axes) % 2 == 0)
            .toArray();
    folded = new double[terms.length][(int) Math.pow(cells + 1, dim)][Noise.BLOCK];
    sinc = new double[integrated ? dim * modes + 1 : 0];
    Arrays.setAll(
        sinc, j -> j == 0 ? 1 : Math.sin(Math.PI * j / (2 * cells)) / (Math.PI * j / (2 * cells)));
    transforms = new double[1 << (dim - 1)];
  }

  /** An empty sum that will give f(x_i). */
  public static SineSum ofValues(int dim, int cells) {
    return new SineSum(dim, cells, 0, false);
  }

  /** An empty sum that will give (f, phi_i), for up to so many modes along each axis. */
  public static SineSum ofLoads(int dim, int cells, int modes) {
    return new SineSum(dim, cells, modes, true);
  }

  /** Adds a mode, times the factor and each sample's coefficient. */
  public void add(int[] mode, double factor, double[] coefficients) {
    int point = 0;
    int mirrored = 0;
    for (int k = dim - 1; k >= 0; k--) {
      int phase = mode[k] % (2 * cells);
      point = point * (cells + 1) + Math.min(phase, 2 * cells - phase);
      mirrored |= phase > cells ? 1 << k : 0;
    }
    if (integrated) {
      transformHat(mode);
    }
    for (int t = 0; t < terms.length; t++) {
      double weight = factor * sign(mirrored & ~terms[t]) * (integrated ? moment(terms[t]) : 1);
      double[] sums = folded[t][point];
      for (int j = 0; j < Noise.BLOCK; j++) {
        sums[j] += weight * coefficients[j];
      }
    }
  }

  /** The sum on the grid's P1 space, with zeros on the boundary. It uses the sum up. */
  public Block on(FunctionSpace space, int samples) {
    double[][] nodes = space.dofCoordinates();
    Block block = new Block(nodes.length, samples);
    double scale = Math.pow(Math.sqrt(2) / (integrated ? cells : 1), dim);
    for (int t = 0; t < terms.length; t++) {
      for (int axis = 0; axis < dim; axis++) {
        transform(folded[t], axis, (terms[t] >> axis & 1) == 1 ? Math::cos : Math::sin);
      }
      for (int dof = 0; dof < nodes.length; dof++) {
        int point = interiorPoint(nodes[dof]);
        for (int j = 0; point >= 0 && j < samples; j++) {
          block.set(dof, j, block.get(dof, j) + scale * folded[t][point][j]);
        }
      }
    }
    return block;
  }

  private void transformHat(int[] mode) {
    double product = 1.0 / transforms.length;
    for (int k = 0; k < dim; k++) {
      product *= sinc[mode[k]];
    }
    for (int negative = 0; negative < transforms.length; negative++) {
      int diagonal = 0;
      for (int k = 0; k < dim; k++) {
        diagonal += (negative >> k & 1) == 1 ? -mode[k] : mode[k];
      }
      transforms[negative] = product * sinc[Math.abs(diagonal)];
    }
  }

  /**
   * The integral of the central hat times sin(w_k y_k) on these axes and cos on the others, over
   * h^d.
   */
  private double moment(int axes) {
    double sum = 0;
    for (int negative = 0; negative < transforms.length; negative++) {
      sum += sign(negative & axes) * transforms[negative];
    }
    return Integer.bitCount(axes) % 4 == 0 ? sum : -sum;
  }

  /** A dense product, since grids of 10, 20 and 40 cells suit no transform of radix 2. */
  private void transform(double[][] lattice, int axis, DoubleUnaryOperator wave) {
    int size = cells + 1;
    double[] period =
        IntStream.range(0, 2 * cells)
            .mapToDouble(j -> wave.applyAsDouble(Math.PI * j / cells))
            .toArray();
    double[] matrix = new double[size * size];
    Arrays.setAll(matrix, at -> period[at / size * (at % size) % period.length]);
    int stride = (int) Math.pow(size, axis);
    double[][] line = new double[size][];
    double[][] image = new double[size][Noise.BLOCK];
    for (int index = 0; index < lattice.length / size; index++) {
      int start = index / stride * stride * size + index % stride;
      Arrays.setAll(line, i -> lattice[start + i * stride]);
      Dense.combine(matrix, size, size, line, image, Noise.BLOCK);
      for (int i = 0; i < size; i++) {
        System.arraycopy(image[i], 0, line[i], 0, Noise.BLOCK);
      }
    }
  }

  /** A node's place in the lattice, or -1 on the boundary. */
  private int interiorPoint(double[] x) {
    int point = 0;
    for (int k = dim - 1; k >= 0; k--) {
      int i = (int) Math.round(x[k] * cells);
      if (i == 0 || i == cells) {
        return -1;
      }
      point = point * (cells + 1) + i;
    }
    return point;
  }

  private static int sign(int bits) {
    return 1 - 2 * (Integer.bitCount(bits) & 1);
  }
}
