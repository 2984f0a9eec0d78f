package org.whittle.field;

import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * {@link NoiseKernels} with one sample in each lane. No vector crosses a call, so none is boxed.
 */
final class VectorNoiseKernels extends NoiseKernels {
  private static final VectorSpecies<Double> D =
      DoubleVector.SPECIES_PREFERRED.length() > 8
          ? DoubleVector.SPECIES_512
          : DoubleVector.SPECIES_PREFERRED;
  private static final VectorSpecies<Long> L = D.withLanes(long.class);
  private static final int LANES = D.length();

  VectorNoiseKernels() {}

  @Override
  void bits(long[] state, int stride, int count, long[] first, long[] second) {
    for (int row = 0; row < count; row += stride) {
      step(state, stride, first, row);
      step(state, stride, second, row);
    }
  }

  private static void step(long[] state, int stride, long[] out, int at) {
    for (int j = 0; j < stride; j += LANES) {
      LongVector a = LongVector.fromArray(L, state, j);
      LongVector b = LongVector.fromArray(L, state, stride + j);
      LongVector c = LongVector.fromArray(L, state, 2 * stride + j).lanewise(XOR, a);
      LongVector d = LongVector.fromArray(L, state, 3 * stride + j);
      LongVector sum = a.add(d);
      sum.lanewise(LSHL, 23).or(sum.lanewise(LSHR, 41)).add(a).intoArray(out, at + j);
      d = d.lanewise(XOR, b);
      a.lanewise(XOR, d).intoArray(state, j);
      b.lanewise(XOR, c).intoArray(state, stride + j);
      c.lanewise(XOR, b.lanewise(LSHL, 17)).intoArray(state, 2 * stride + j);
      d.lanewise(LSHL, 45).or(d.lanewise(LSHR, 19)).intoArray(state, 3 * stride + j);
    }
  }

  @Override
  void radii(long[] bits, int count, double[] radii) {
    for (int k = 0; k < count; k += LANES) {
      DoubleVector u =
          LongVector.fromArray(L, bits, k)
              .lanewise(LSHR, 12)
              .or(ONE)
              .reinterpretAsDoubles()
              .sub(1 - 0x1p-53);
      LongVector centred = u.reinterpretAsLongs().add(ONE - ROOT_HALF);
      DoubleVector exponent =
          centred.lanewise(LSHR, 52).or(TWO_TO_52).reinterpretAsDoubles().sub(0x1p52 + 1023);
      DoubleVector m = centred.and(MANTISSA).add(ROOT_HALF).reinterpretAsDoubles();
      DoubleVector s = m.sub(1).div(m.add(1));
      DoubleVector square = s.mul(s);
      DoubleVector sum = DoubleVector.broadcast(D, ATANH[0]);
      for (int i = 1; i < ATANH.length; i++) {
        sum = sum.mul(square).add(ATANH[i]);
      }
      sum.mul(s).sub(exponent.mul(LN2)).sqrt().intoArray(radii, k);
    }
  }

  @Override
  void rotate(double[] radii, long[] bits, int stride, int count, double[] normals) {
    for (int row = 0; row < count; row += stride) {
      rotateRow(radii, bits, stride, row, normals);
    }
  }

  private static void rotateRow(
      double[] radii, long[] bits, int stride, int row, double[] normals) {
    for (int k = row; k < row + stride; k += LANES) {
      LongVector random = LongVector.fromArray(L, bits, k);
      DoubleVector t =
          random.lanewise(LSHR, 12).or(ONE).reinterpretAsDoubles().sub(1.5).mul(Math.PI / 2);
      DoubleVector square = t.mul(t);
      DoubleVector sum = DoubleVector.broadcast(D, SINE[0]);
      for (int i = 1; i < SINE.length; i++) {
        sum = sum.mul(square).add(SINE[i]);
      }
      DoubleVector sin = sum.mul(t);
      DoubleVector cos = DoubleVector.broadcast(D, 1).sub(sin.mul(sin)).sqrt();
      DoubleVector radius = DoubleVector.fromArray(D, radii, k);
      cos.add(sin)
          .mul(radius)
          .reinterpretAsLongs()
          .lanewise(XOR, random.lanewise(LSHL, 63))
          .reinterpretAsDoubles()
          .intoArray(normals, row + k);
      cos.sub(sin)
          .mul(radius)
          .reinterpretAsLongs()
          .lanewise(XOR, random.lanewise(LSHR, 1).lanewise(LSHL, 63))
          .reinterpretAsDoubles()
          .intoArray(normals, row + k + stride);
    }
  }

  @Override
  void add(double scale, double[] x, int from, double[] y, int to, int count) {
    for (int j = 0; j < count; j += LANES) {
      DoubleVector.fromArray(D, x, from + j)
          .mul(scale)
          .add(DoubleVector.fromArray(D, y, to + j))
          .intoArray(y, to + j);
    }
  }
}
