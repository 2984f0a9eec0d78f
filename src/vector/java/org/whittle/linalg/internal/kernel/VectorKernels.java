package org.whittle.linalg.internal.kernel;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * The inner loops on the processor's widest vectors. The tiles are in {@link VectorWideKernels} for
 * 32 registers, and in {@link VectorNarrowKernels} for 16.
 *
 * <p>No vector crosses a method of these classes: one that the compiler fails to inline would put
 * its vectors on the heap. That is why the tiles are written out.
 *
 * <p>Each loop has one counter and a strict bound. With two counters and {@code >=}, the JIT of
 * Java 17 keeps a safepoint and all bounds checks in the loop, which nearly doubles its
 * instructions.
 */
public class VectorKernels extends FusedKernels {
  public static final VectorSpecies<Double> S =
      DoubleVector.SPECIES_PREFERRED.length() > 8
          ? DoubleVector.SPECIES_512
          : DoubleVector.SPECIES_PREFERRED;
  static final int LANES = S.length();
  private static final boolean ARM = "aarch64".equals(System.getProperty("os.arch"));
  public static final boolean WIDE = LANES == 8 || ARM;

  /** Whether every row of a block is a whole number of pairs of vectors. */
  private static final boolean PAIRED = LANES < 8;

  /** From position 8 - i on, a vector of this table is positive in the lanes from i on. */
  private static final double[] STEP = {0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1};

  /** An x86 processor with narrower vectors has no fused multiply-add, which Java would emulate. */
  @Override
  public boolean isVectorised() {
    return LANES >= 4 || (ARM && LANES == 2);
  }

  @Override
  Kernels fitted() {
    return WIDE ? new VectorWideKernels() : new VectorNarrowKernels();
  }

  @Override
  public int lanes() {
    return LANES;
  }

  @Override
  public double spin(double[] x, int steps) {
    DoubleVector s0 = fromArray(S, x, 0);
    DoubleVector s1 = fromArray(S, x, 1);
    DoubleVector s2 = fromArray(S, x, 2);
    DoubleVector s3 = fromArray(S, x, 3);
    DoubleVector s4 = fromArray(S, x, 4);
    DoubleVector s5 = fromArray(S, x, 5);
    DoubleVector s6 = fromArray(S, x, 6);
    DoubleVector s7 = fromArray(S, x, 7);
    DoubleVector s8 = fromArray(S, x, 8);
    DoubleVector s9 = fromArray(S, x, 9);
    DoubleVector s10 = fromArray(S, x, 10);
    DoubleVector s11 = fromArray(S, x, 11);
    DoubleVector c = fromArray(S, x, 12);
    for (int i = 0; i < steps; i++) {
      s0 = c.fma(c, s0);
      s1 = c.fma(c, s1);
      s2 = c.fma(c, s2);
      s3 = c.fma(c, s3);
      s4 = c.fma(c, s4);
      s5 = c.fma(c, s5);
      s6 = c.fma(c, s6);
      s7 = c.fma(c, s7);
      s8 = c.fma(c, s8);
      s9 = c.fma(c, s9);
      s10 = c.fma(c, s10);
      s11 = c.fma(c, s11);
    }
    s0.add(s1)
        .add(s2)
        .add(s3)
        .add(s4)
        .add(s5)
        .add(s6)
        .add(s7)
        .add(s8)
        .add(s9)
        .add(s10)
        .add(s11)
        .intoArray(x, 0);
    return 24.0 * LANES * steps;
  }

  @Override
  public void addMultiple(double factor, double[] x, int from, double[] y, int to, int length) {
    DoubleVector c = broadcast(S, factor);
    for (int k = 0; k < length; k += LANES) {
      fromArray(S, x, from + k).mul(c).add(fromArray(S, y, to + k)).intoArray(y, to + k);
    }
  }

  @Override
  public void addProducts(double[] x, int at, double[] y, int from, double[] sums) {
    for (int j = 0; j < sums.length; j += LANES) {
      fromArray(S, x, at + j)
          .mul(fromArray(S, y, from + j))
          .add(fromArray(S, sums, j))
          .intoArray(sums, j);
    }
  }

  @Override
  public void rowTimesBlock(
      double[] values,
      int[] columns,
      int from,
      int to,
      double[] x,
      int stride,
      double[] y,
      int at) {
    for (int j = 0; j < stride; j += PAIRED ? 2 * LANES : LANES) {
      DoubleVector s0 = broadcast(S, 0.0), s1 = s0;
      for (int k = from; k < to; k++) {
        int row = columns[k] * stride + j;
        DoubleVector value = broadcast(S, values[k]);
        s0 = fromArray(S, x, row).mul(value).add(s0);
        s1 = PAIRED ? fromArray(S, x, row + LANES).mul(value).add(s1) : s1;
      }
      s0.intoArray(y, at + j);
      if (PAIRED) {
        s1.intoArray(y, at + j + LANES);
      }
    }
  }

  @Override
  public void addRun(
      double[] child,
      int source,
      double[] f,
      int target,
      int row,
      int length,
      int[] columns,
      int from,
      int to) {
    int lane = row & (LANES - 1);
    VectorMask<Double> inRun =
        fromArray(S, STEP, 8 - lane)
            .compare(VectorOperators.GT, fromArray(S, STEP, 8 - lane - length));
    DoubleVector zero = broadcast(S, 0.0);
    for (int k = from, i = source - lane; k < to; k++, i += STRIP) {
      int at = target - lane + columns[k];
      zero.blend(fromArray(S, child, i), inRun).add(fromArray(S, f, at)).intoArray(f, at);
    }
  }

  @Override
  public void divideStrip(double[] x, int at, double[] l, int header, double flush) {
    DoubleVector i0 = broadcast(S, l[header]), i1 = broadcast(S, l[header + 1]);
    DoubleVector n10 = broadcast(S, l[header + 2]), n20 = broadcast(S, l[header + 3]);
    DoubleVector n21 = broadcast(S, l[header + 4]), n30 = broadcast(S, l[header + 5]);
    DoubleVector n31 = broadcast(S, l[header + 6]), n32 = broadcast(S, l[header + 7]);
    DoubleVector i2 = broadcast(S, l[header + 8]), i3 = broadcast(S, l[header + 9]);
    DoubleVector t = broadcast(S, flush);
    for (int j = 0; j < STRIP; j += LANES) {
      int i = at + j;
      DoubleVector x0 = fromArray(S, x, i).mul(i0);
      DoubleVector x1 = x0.fma(n10, fromArray(S, x, i + STRIP)).mul(i1);
      DoubleVector x2 = x1.fma(n21, x0.fma(n20, fromArray(S, x, i + 2 * STRIP))).mul(i2);
      DoubleVector x3 =
          x2.fma(n32, x1.fma(n31, x0.fma(n30, fromArray(S, x, i + 3 * STRIP)))).mul(i3);
      x0.add(t).sub(t).intoArray(x, i);
      x1.add(t).sub(t).intoArray(x, i + STRIP);
      x2.add(t).sub(t).intoArray(x, i + 2 * STRIP);
      x3.add(t).sub(t).intoArray(x, i + 3 * STRIP);
    }
  }

  @Override
  public void solveLower(double[] x, int at, double[] l, int header) {
    DoubleVector i0 = broadcast(S, l[header]), i1 = broadcast(S, l[header + 1]);
    DoubleVector n10 = broadcast(S, l[header + 2]), n20 = broadcast(S, l[header + 3]);
    DoubleVector n21 = broadcast(S, l[header + 4]), n30 = broadcast(S, l[header + 5]);
    DoubleVector n31 = broadcast(S, l[header + 6]), n32 = broadcast(S, l[header + 7]);
    DoubleVector i2 = broadcast(S, l[header + 8]), i3 = broadcast(S, l[header + 9]);
    for (int j = 0; j < GROUP; j += LANES) {
      int i = at + j;
      DoubleVector x0 = fromArray(S, x, i).mul(i0);
      DoubleVector x1 = x0.fma(n10, fromArray(S, x, i + GROUP)).mul(i1);
      DoubleVector x2 = x1.fma(n21, x0.fma(n20, fromArray(S, x, i + 2 * GROUP))).mul(i2);
      DoubleVector x3 =
          x2.fma(n32, x1.fma(n31, x0.fma(n30, fromArray(S, x, i + 3 * GROUP)))).mul(i3);
      x0.intoArray(x, i);
      x1.intoArray(x, i + GROUP);
      x2.intoArray(x, i + 2 * GROUP);
      x3.intoArray(x, i + 3 * GROUP);
    }
  }

  @Override
  public void solveUpper(
      double[] x, int at, double[] l, int header, double weight, double[] sum, int to) {
    DoubleVector i0 = broadcast(S, l[header]), i1 = broadcast(S, l[header + 1]);
    DoubleVector n10 = broadcast(S, l[header + 2]), n20 = broadcast(S, l[header + 3]);
    DoubleVector n21 = broadcast(S, l[header + 4]), n30 = broadcast(S, l[header + 5]);
    DoubleVector n31 = broadcast(S, l[header + 6]), n32 = broadcast(S, l[header + 7]);
    DoubleVector i2 = broadcast(S, l[header + 8]), i3 = broadcast(S, l[header + 9]);
    DoubleVector w = broadcast(S, weight);
    for (int j = 0; j < GROUP; j += LANES) {
      int i = at + j, k = to + j;
      DoubleVector x3 = fromArray(S, x, i + 3 * GROUP).mul(i3);
      DoubleVector x2 = x3.fma(n32, fromArray(S, x, i + 2 * GROUP)).mul(i2);
      DoubleVector x1 = x2.fma(n21, x3.fma(n31, fromArray(S, x, i + GROUP))).mul(i1);
      DoubleVector x0 = x1.fma(n10, x2.fma(n20, x3.fma(n30, fromArray(S, x, i)))).mul(i0);
      x0.intoArray(x, i);
      x1.intoArray(x, i + GROUP);
      x2.intoArray(x, i + 2 * GROUP);
      x3.intoArray(x, i + 3 * GROUP);
      x0.mul(w).add(fromArray(S, sum, k)).intoArray(sum, k);
      x1.mul(w).add(fromArray(S, sum, k + GROUP)).intoArray(sum, k + GROUP);
      x2.mul(w).add(fromArray(S, sum, k + 2 * GROUP)).intoArray(sum, k + 2 * GROUP);
      x3.mul(w).add(fromArray(S, sum, k + 3 * GROUP)).intoArray(sum, k + 3 * GROUP);
    }
  }
}
