package org.whittle.linalg.internal.kernel;

import java.util.concurrent.atomic.AtomicInteger;
import org.whittle.linalg.internal.ordering.Panels;

/** Factors the diagonal blocks of one factorisation, and notes the pivots that bode ill. */
public final class Pivots {
  private final double small;
  private volatile boolean metSmall;
  private final AtomicInteger breakdown = new AtomicInteger(Integer.MAX_VALUE);

  public Pivots(double small) {
    this.small = Math.max(small, Double.MIN_NORMAL);
  }

  /** The first column whose pivot is not positive, if any. All columns before it are right. */
  public int breakdown() {
    return breakdown.get();
  }

  public boolean metSmall() {
    return metSmall;
  }

  /**
   * Turns the negatives of panel p's diagonal block, in the slots of a header, into that header. It
   * goes through L D L^T, which keeps the square roots from waiting for each other.
   */
  public void factor(double[] l, int header, int p) {
    double n10 = l[header + 2];
    double n20 = l[header + 3];
    double n30 = l[header + 5];
    double r0 = 1 / pivot(-l[header], p, 0);
    double n21 = l[header + 4] + n20 * (n10 * r0);
    double n31 = l[header + 6] + n30 * (n10 * r0);
    double r1 = 1 / pivot(-l[header + 1] - n10 * (n10 * r0), p, 1);
    double n32 = l[header + 7] + n30 * (n20 * r0) + n31 * (n21 * r1);
    double r2 = 1 / pivot(-l[header + 8] - n20 * (n20 * r0) - n21 * (n21 * r1), p, 2);
    double r3 =
        1 / pivot(-l[header + 9] - n30 * (n30 * r0) - n31 * (n31 * r1) - n32 * (n32 * r2), p, 3);
    double i0 = Math.sqrt(r0);
    double i1 = Math.sqrt(r1);
    double i2 = Math.sqrt(r2);
    l[header] = i0;
    l[header + 1] = i1;
    l[header + 2] = n10 * i0;
    l[header + 3] = n20 * i0;
    l[header + 4] = n21 * i1;
    l[header + 5] = n30 * i0;
    l[header + 6] = n31 * i1;
    l[header + 7] = n32 * i2;
    l[header + 8] = i2;
    l[header + 9] = Math.sqrt(r3);
  }

  private double pivot(double d, int p, int column) {
    if (d >= small) {
      return d;
    }
    if (d >= Double.MIN_NORMAL) {
      metSmall = true;
      return d;
    }
    breakdown.accumulateAndGet(Panels.WIDTH * p + column, Math::min);
    return Double.MAX_VALUE;
  }

  /** Makes entries below 1e-100 of the diagonal zero, or their products would be denormal. */
  public static double flush(double[] l, int header) {
    return 1e-84
        / (Math.abs(l[header])
            + Math.abs(l[header + 1])
            + Math.abs(l[header + 8])
            + Math.abs(l[header + 9]));
  }
}
