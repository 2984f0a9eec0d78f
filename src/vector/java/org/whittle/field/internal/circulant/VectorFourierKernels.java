package org.whittle.field.internal.circulant;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** {@link FourierKernels} with one transform in each lane. */
final class VectorFourierKernels extends FourierKernels {
  private static final VectorSpecies<Double> S =
      DoubleVector.SPECIES_PREFERRED.length() > IM
          ? DoubleVector.SPECIES_512
          : DoubleVector.SPECIES_PREFERRED;
  private static final int LANES = S.length();

  VectorFourierKernels() {}

  @Override
  void scale(double[] x, double[] factors, int base, int[] offsets) {
    for (int lane = 0; lane < IM; lane += LANES) {
      scale(x, lane, factors, base, offsets);
    }
  }

  private static void scale(double[] x, int lane, double[] factors, int base, int[] offsets) {
    for (int p = 0, a = lane; p < offsets.length; p++, a += Fourier.WIDTH) {
      DoubleVector factor = broadcast(S, factors[base + offsets[p]]);
      fromArray(S, x, a).mul(factor).intoArray(x, a);
      fromArray(S, x, a + IM).mul(factor).intoArray(x, a + IM);
    }
  }

  @Override
  void radix2(double[] x, int from, int to, int gap, double[] w) {
    for (int lane = 0; lane < IM; lane += LANES) {
      pass2(x, from + lane, to, gap, w);
    }
  }

  private static void pass2(double[] x, int from, int to, int gap, double[] w) {
    for (int a = from, t = 0; a < to; a += Fourier.WIDTH) {
      int b = a + gap;
      DoubleVector bx = fromArray(S, x, b), by = fromArray(S, x, b + IM);
      DoubleVector bc = broadcast(S, w[t]), bs = broadcast(S, w[t + 1]);
      DoubleVector br = bx.mul(bc).sub(by.mul(bs)), bi = bx.mul(bs).add(by.mul(bc));
      DoubleVector ar = fromArray(S, x, a), ai = fromArray(S, x, a + IM);
      ar.add(br).intoArray(x, a);
      ai.add(bi).intoArray(x, a + IM);
      ar.sub(br).intoArray(x, b);
      ai.sub(bi).intoArray(x, b + IM);
      t += 2;
      if (t == w.length) {
        t = 0;
        a += gap;
      }
    }
  }

  @Override
  void radix3(double[] x, int from, int to, int gap, double[] w) {
    for (int lane = 0; lane < IM; lane += LANES) {
      pass3(x, from + lane, to, gap, w);
    }
  }

  private static void pass3(double[] x, int from, int to, int gap, double[] w) {
    for (int a = from, t = 0; a < to; a += Fourier.WIDTH) {
      int b = a + gap, c = b + gap;
      DoubleVector bx = fromArray(S, x, b), by = fromArray(S, x, b + IM);
      DoubleVector bc = broadcast(S, w[t]), bs = broadcast(S, w[t + 1]);
      DoubleVector br = bx.mul(bc).sub(by.mul(bs)), bi = bx.mul(bs).add(by.mul(bc));
      DoubleVector cx = fromArray(S, x, c), cy = fromArray(S, x, c + IM);
      DoubleVector cc = broadcast(S, w[t + 2]), cs = broadcast(S, w[t + 3]);
      DoubleVector cr = cx.mul(cc).sub(cy.mul(cs)), ci = cx.mul(cs).add(cy.mul(cc));
      DoubleVector ar = fromArray(S, x, a), ai = fromArray(S, x, a + IM);
      DoubleVector half = broadcast(S, 0.5), sin = broadcast(S, SIN60);
      DoubleVector sr = br.add(cr), si = bi.add(ci);
      DoubleVector mr = ar.sub(sr.mul(half)), mi = ai.sub(si.mul(half));
      DoubleVector dr = br.sub(cr).mul(sin), di = bi.sub(ci).mul(sin);
      ar.add(sr).intoArray(x, a);
      ai.add(si).intoArray(x, a + IM);
      mr.sub(di).intoArray(x, b);
      mi.add(dr).intoArray(x, b + IM);
      mr.add(di).intoArray(x, c);
      mi.sub(dr).intoArray(x, c + IM);
      t += 4;
      if (t == w.length) {
        t = 0;
        a += 2 * gap;
      }
    }
  }

  @Override
  void radix4(double[] x, int from, int to, int gap, double[] w) {
    for (int lane = 0; lane < IM; lane += LANES) {
      pass4(x, from + lane, to, gap, w);
    }
  }

  private static void pass4(double[] x, int from, int to, int gap, double[] w) {
    for (int a = from, t = 0; a < to; a += Fourier.WIDTH) {
      int b = a + gap, c = b + gap, d = c + gap;
      DoubleVector bx = fromArray(S, x, b), by = fromArray(S, x, b + IM);
      DoubleVector bc = broadcast(S, w[t]), bs = broadcast(S, w[t + 1]);
      DoubleVector br = bx.mul(bc).sub(by.mul(bs)), bi = bx.mul(bs).add(by.mul(bc));
      DoubleVector cx = fromArray(S, x, c), cy = fromArray(S, x, c + IM);
      DoubleVector cc = broadcast(S, w[t + 2]), cs = broadcast(S, w[t + 3]);
      DoubleVector cr = cx.mul(cc).sub(cy.mul(cs)), ci = cx.mul(cs).add(cy.mul(cc));
      DoubleVector dx = fromArray(S, x, d), dy = fromArray(S, x, d + IM);
      DoubleVector dc = broadcast(S, w[t + 4]), ds = broadcast(S, w[t + 5]);
      DoubleVector dr = dx.mul(dc).sub(dy.mul(ds)), di = dx.mul(ds).add(dy.mul(dc));
      DoubleVector ar = fromArray(S, x, a), ai = fromArray(S, x, a + IM);
      DoubleVector sr = ar.add(cr), si = ai.add(ci), mr = ar.sub(cr), mi = ai.sub(ci);
      DoubleVector pr = br.add(dr), pi = bi.add(di), qr = br.sub(dr), qi = bi.sub(di);
      sr.add(pr).intoArray(x, a);
      si.add(pi).intoArray(x, a + IM);
      mr.sub(qi).intoArray(x, b);
      mi.add(qr).intoArray(x, b + IM);
      sr.sub(pr).intoArray(x, c);
      si.sub(pi).intoArray(x, c + IM);
      mr.add(qi).intoArray(x, d);
      mi.sub(qr).intoArray(x, d + IM);
      t += 6;
      if (t == w.length) {
        t = 0;
        a += 3 * gap;
      }
    }
  }
}
