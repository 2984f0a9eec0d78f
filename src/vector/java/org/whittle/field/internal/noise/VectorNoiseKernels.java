package org.whittle.field.internal.noise;

import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * {@link NoiseKernels} with one sample in each lane. Java 17 boxes the vectors of a method with
 * more than about 40 operations, so each loop is kept below that.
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
  void bits(long[] state, int stride, int count, long[] bits) {
    for (int j = 0; j < stride; j += LANES) {
      step(state, j, stride, count, bits);
    }
  }

  private static void step(long[] state, int j, int stride, int count, long[] out) {
    LongVector a = LongVector.fromArray(L, state, j);
    LongVector b = LongVector.fromArray(L, state, stride + j);
    LongVector c = LongVector.fromArray(L, state, 2 * stride + j);
    LongVector d = LongVector.fromArray(L, state, 3 * stride + j);
    for (int k = j; k < count; k += stride) {
      LongVector sum = a.add(d);
      sum.lanewise(LSHL, 23).or(sum.lanewise(LSHR, 41)).add(a).intoArray(out, k);
      LongVector shifted = b.lanewise(LSHL, 17);
      c = c.lanewise(XOR, a);
      d = d.lanewise(XOR, b);
      b = b.lanewise(XOR, c);
      a = a.lanewise(XOR, d);
      c = c.lanewise(XOR, shifted);
      d = d.lanewise(LSHL, 45).or(d.lanewise(LSHR, 19));
    }
    a.intoArray(state, j);
    b.intoArray(state, stride + j);
    c.intoArray(state, 2 * stride + j);
    d.intoArray(state, 3 * stride + j);
  }

  @Override
  void radii(long[] bits, int count, double[] radii, double[] scratch) {
    reduce(bits, count, radii, scratch);
    roots(scratch, count, radii);
  }

  private static void reduce(long[] bits, int count, double[] radii, double[] scratch) {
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
      m.sub(1).div(m.add(1)).intoArray(scratch, k);
      exponent.mul(LN2).intoArray(radii, k);
    }
  }

  private static void roots(double[] scratch, int count, double[] radii) {
    for (int k = 0; k < count; k += LANES) {
      DoubleVector s = DoubleVector.fromArray(D, scratch, k);
      DoubleVector x = s.mul(s);
      DoubleVector y = x.mul(x);
      DoubleVector odd = y.mul(-2.0 / 19).add(-2.0 / 15).mul(y).add(-2.0 / 11);
      DoubleVector even = y.mul(-2.0 / 17).add(-2.0 / 13).mul(y).add(-2.0 / 9);
      odd = odd.mul(y).add(-2.0 / 7).mul(y).add(-2.0 / 3);
      even = even.mul(y).add(-2.0 / 5).mul(y).add(-2);
      odd.mul(x)
          .add(even)
          .mul(s)
          .sub(DoubleVector.fromArray(D, radii, k))
          .sqrt()
          .intoArray(radii, k);
    }
  }

  @Override
  void rotate(double[] radii, long[] bits, int count, double[] normals, int at) {
    sines(bits, count, normals, at);
    turn(radii, bits, count, normals, at);
  }

  private static void sines(long[] bits, int count, double[] sines, int at) {
    for (int k = 0; k < count; k += LANES) {
      DoubleVector t =
          LongVector.fromArray(L, bits, count + k)
              .lanewise(LSHR, 12)
              .or(ONE)
              .reinterpretAsDoubles()
              .sub(1.5)
              .mul(Math.PI / 2);
      DoubleVector x = t.mul(t);
      DoubleVector y = x.mul(x);
      DoubleVector odd = y.mul(-1.0 / 1307674368000L).add(-1.0 / 39916800).mul(y).add(-1.0 / 5040);
      DoubleVector even = y.mul(1.0 / 6227020800L).add(1.0 / 362880).mul(y).add(1.0 / 120);
      odd.mul(y).add(-1.0 / 6).mul(x).add(even.mul(y).add(1)).mul(t).intoArray(sines, at + k);
    }
  }

  private static void turn(double[] radii, long[] bits, int count, double[] normals, int at) {
    for (int k = 0; k < count; k += LANES) {
      LongVector random = LongVector.fromArray(L, bits, count + k);
      DoubleVector sin = DoubleVector.fromArray(D, normals, at + k);
      DoubleVector cos = DoubleVector.broadcast(D, 1).sub(sin.mul(sin)).sqrt();
      DoubleVector radius = DoubleVector.fromArray(D, radii, k);
      cos.add(sin)
          .mul(radius)
          .reinterpretAsLongs()
          .lanewise(XOR, random.lanewise(LSHL, 63))
          .reinterpretAsDoubles()
          .intoArray(normals, at + k);
      cos.sub(sin)
          .mul(radius)
          .reinterpretAsLongs()
          .lanewise(XOR, random.lanewise(LSHR, 1).lanewise(LSHL, 63))
          .reinterpretAsDoubles()
          .intoArray(normals, at + count + k);
    }
  }

  @Override
  void add(
      double scale, double[] weights, int w, double[] x, int from, double[] y, int to, int count) {
    DoubleVector w0 = DoubleVector.broadcast(D, scale * weights[w]);
    DoubleVector w1 = DoubleVector.broadcast(D, scale * weights[w + 1]);
    DoubleVector w2 = DoubleVector.broadcast(D, scale * weights[w + 2]);
    DoubleVector w3 = DoubleVector.broadcast(D, scale * weights[w + 3]);
    for (int j = 0; j < count; j += LANES) {
      DoubleVector x0 = DoubleVector.fromArray(D, x, from + j).mul(w0);
      DoubleVector x1 = DoubleVector.fromArray(D, x, from + j + STEP).mul(w1);
      DoubleVector x2 = DoubleVector.fromArray(D, x, from + j + 2 * STEP).mul(w2);
      DoubleVector x3 = DoubleVector.fromArray(D, x, from + j + 3 * STEP).mul(w3);
      x0.add(x1).add(x2.add(x3)).add(DoubleVector.fromArray(D, y, to + j)).intoArray(y, to + j);
    }
  }
}
