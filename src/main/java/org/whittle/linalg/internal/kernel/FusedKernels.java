package org.whittle.linalg.internal.kernel;

/**
 * Rounds the solves for one vector as the vector kernels round those for a group. It is a class of
 * its own because the launcher forbids inlining the methods of {@code VectorKernels}.
 */
abstract class FusedKernels extends Kernels {
  @Override
  public final double multiplyAdd(double x, double y, double z) {
    return Math.fma(x, y, z);
  }
}
