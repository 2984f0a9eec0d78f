package org.whittle.study.internal.travel;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.util.MathArrays;

/**
 * A particle's way through one cell: lambda(t) = exp(A t) lambda, until a coordinate reaches zero
 * on a side with an outflow. The steps double while it lingers, and the exit is found by halving
 * them.
 *
 * @param side by which it leaves
 * @param time in the units of A
 */
@SuppressWarnings("ArrayRecordComponent")
record Crossing(int side, double time, double[] lambda) {
  private static final int STEPS_PER_SIZE = 16;
  private static final int DOUBLINGS = 40;
  private static final int TERMS = 12;

  /** Empty if the particle comes to rest. */
  static Optional<Crossing> of(double[][] a, double[] start, int[] exits) {
    RealMatrix motion = new Array2DRowRealMatrix(a, false);
    double step = 0.25 / motion.getNorm();
    List<RealMatrix> longer = new ArrayList<>();
    double[] lambda = start;
    double steps = 0;
    for (int count = 0; exits.length > 0 && count < STEPS_PER_SIZE * DOUBLINGS; count++) {
      int size = count / STEPS_PER_SIZE;
      if (size > 0 && longer.isEmpty()) {
        longer.add(matrixOfStep(motion, step));
      }
      if (size > 0 && size == longer.size()) {
        longer.add(longer.get(size - 1).power(2));
      }
      double[] next =
          size == 0 ? at(series(motion, step, lambda), 1) : longer.get(size).operate(lambda);
      if (next[lowest(next, exits)] > 0) {
        lambda = next;
        steps += Math.scalb(1.0, size);
        continue;
      }
      for (size--; size >= 0; size--) {
        next = longer.get(size).operate(lambda);
        if (next[lowest(next, exits)] > 0) {
          lambda = next;
          steps += Math.scalb(1.0, size);
        }
      }
      return Optional.of(withinStep(series(motion, step, lambda), exits, steps, step));
    }
    return Optional.empty();
  }

  private static Crossing withinStep(double[][] series, int[] exits, double steps, double step) {
    double share = 0;
    for (double half = 0.5; half > 1e-14; half /= 2) {
      double[] lambda = at(series, share + half);
      share += lambda[lowest(lambda, exits)] > 0 ? half : 0;
    }
    double[] lambda = at(series, share);
    return new Crossing(lowest(lambda, exits), (steps + share) * step, lambda);
  }

  private static int lowest(double[] lambda, int[] exits) {
    int lowest = exits[0];
    for (int j : exits) {
      lowest = lambda[j] < lambda[lowest] ? j : lowest;
    }
    return lowest;
  }

  private static RealMatrix matrixOfStep(RealMatrix motion, double step) {
    RealMatrix matrix = MatrixUtils.createRealIdentityMatrix(motion.getRowDimension());
    for (int j = 0; j < matrix.getColumnDimension(); j++) {
      matrix.setColumn(j, at(series(motion, step, matrix.getColumn(j)), 1));
    }
    return matrix;
  }

  /** Taylor's terms for one step. */
  private static double[][] series(RealMatrix motion, double step, double[] lambda) {
    double[][] terms = new double[TERMS][];
    terms[0] = lambda;
    for (int k = 1; k < TERMS; k++) {
      terms[k] = MathArrays.scale(step / k, motion.operate(terms[k - 1]));
    }
    return terms;
  }

  private static double[] at(double[][] series, double share) {
    double[] sum = new double[series[0].length];
    for (int k = TERMS - 1; k >= 0; k--) {
      for (int j = 0; j < sum.length; j++) {
        sum[j] = sum[j] * share + series[k][j];
      }
    }
    return sum;
  }
}
