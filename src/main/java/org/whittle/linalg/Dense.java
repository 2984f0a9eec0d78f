package org.whittle.linalg;

import org.whittle.linalg.internal.kernel.Kernels;
import org.whittle.linalg.internal.kernel.WarmUp;

/** Dense products at the speed of the processor's vector unit. */
public final class Dense {
  private Dense() {}

  /**
   * Sets y[i][0 .. n) to the sum over l below k of a[i k + l] x[l][0 .. n), for each i below m.
   * Every row must have room for n rounded up to a multiple of 32; what y holds past n is
   * undefined. No row of y may be a row of x.
   */
  public static void combine(double[] a, int m, int k, double[][] x, double[][] y, int n) {
    Kernels.BEST.combine(a, m, k, x, y, n);
  }

  /**
   * Starts to get the solvers' kernels compiled on another thread, and returns at once. A large
   * factorisation does so itself; a program that knows one is coming gains by calling this first.
   */
  public static void warmUp() {
    WarmUp.FRONTS.start();
    WarmUp.SOLVES.start();
  }

  /**
   * Whether the kernels use {@code jdk.incubator.vector}. They do if the JVM has that module and
   * the system property {@code whittle.vector} is not {@code false}.
   */
  public static boolean isVectorised() {
    return Kernels.BEST.isVectorised();
  }
}
