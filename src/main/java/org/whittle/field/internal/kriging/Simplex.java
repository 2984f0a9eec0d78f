package org.whittle.field.internal.kriging;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.exception.TooManyEvaluationsException;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.NelderMeadSimplex;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.SimplexOptimizer;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.linalg.DenseVectors;

/**
 * Maximises over some of the coordinates in a box, by Nelder and Mead's simplex.
 *
 * @param tolerance a gain that is not worth a step
 */
@SuppressWarnings("ArrayRecordComponent")
record Simplex(double[] lower, double[] upper, int[] free, double tolerance) {
  /** Moves x to a maximum, with restarts, and says whether the search settled there. */
  boolean climb(ToDoubleFunction<double[]> f, double[] x) {
    for (int round = 0; round < 6 && free.length > 0; round++) {
      double before = f.applyAsDouble(x);
      if (once(f, x, round == 0 ? 0.5 : 0.1)
          && round > 0
          && f.applyAsDouble(x) < before + 20 * tolerance) {
        return true;
      }
    }
    return free.length == 0;
  }

  /**
   * Moves x from the maximum of a cheap function to that of a dear one that is like it. Each round
   * tilts the cheap function to the dear one's slope, and climbs that.
   */
  boolean refine(ToDoubleFunction<double[]> cheap, ToDoubleFunction<double[]> dear, double[] x) {
    ToDoubleFunction<double[]> gap = z -> dear.applyAsDouble(z) - cheap.applyAsDouble(z);
    for (int round = 0; round < 8 && free.length > 0; round++) {
      double[] from = x.clone();
      double[] tilt = new double[x.length];
      for (int k : free) {
        double[] beside = from.clone();
        beside[k] += from[k] + 1e-3 < upper[k] ? 1e-3 : -1e-3;
        tilt[k] = (gap.applyAsDouble(beside) - gap.applyAsDouble(from)) / (beside[k] - from[k]);
      }
      ToDoubleFunction<double[]> tilted =
          z -> {
            double[] step = MathArrays.ebeSubtract(z, from);
            return cheap.applyAsDouble(z)
                + DenseVectors.dot(tilt, step)
                - DenseVectors.dot(step, step) / 2;
          };
      // The likelihood's ridges are flat, so a loose search stops far along them.
      Simplex fine = new Simplex(lower, upper, free, Math.min(tolerance, 3e-3));
      fine.once(tilted, x, 0.1);
      double before = dear.applyAsDouble(from);
      for (int halvings = 1; dear.applyAsDouble(x) < before; halvings++) {
        double kept = halvings < 4 ? 0.5 : 0;
        Arrays.setAll(x, k -> from[k] + kept * (x[k] - from[k]));
      }
      if (dear.applyAsDouble(x) < before + Math.max(0.1, 10 * tolerance)) {
        return true;
      }
    }
    return free.length == 0;
  }

  double[] clamped(double[] x) {
    return IntStream.range(0, x.length)
        .mapToDouble(k -> Math.max(lower[k], Math.min(upper[k], x[k])))
        .toArray();
  }

  private boolean once(ToDoubleFunction<double[]> f, double[] x, double step) {
    double[] steps = new double[free.length];
    Arrays.fill(steps, step);
    try {
      new SimplexOptimizer(0, tolerance)
          .optimize(
              new MaxEval(Math.max(500, 120 * free.length)),
              new ObjectiveFunction(moved -> visit(f, x, moved)),
              GoalType.MAXIMIZE,
              new InitialGuess(Arrays.stream(free).mapToDouble(k -> x[k]).toArray()),
              new NelderMeadSimplex(steps));
      return true;
    } catch (TooManyEvaluationsException e) {
      return false;
    }
  }

  /** The objective, which falls off beyond the bounds. It keeps the best place so far in x. */
  private double visit(ToDoubleFunction<double[]> f, double[] x, double[] moved) {
    double[] wanted = x.clone();
    for (int k = 0; k < free.length; k++) {
      wanted[free[k]] = moved[k];
    }
    double[] inside = clamped(wanted);
    double value = f.applyAsDouble(inside);
    if (value > f.applyAsDouble(x)) {
      System.arraycopy(inside, 0, x, 0, x.length);
    }
    return Math.max(-1e300, value) - 1000 * tolerance * MathArrays.distance(wanted, inside);
  }
}
