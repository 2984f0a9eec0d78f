package org.whittle.study.internal.pumping;

import static org.whittle.linalg.DenseVectors.dot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.core.ComputationException;
import org.whittle.linalg.SparseMatrix;

/**
 * Solves M d' + A d = w from d = 0, for a constant load w. It takes implicit Euler steps of one
 * size g, which apply B = (M + g A)^-1 M, and combines them by Lanczos's method in place of adding
 * them up: d(t) = f(B) (M + g A)^-1 w, with f(b) = g (1 - exp(-t (1 - b) / (g b))) / (1 - b). One
 * factor and some forty solves then serve all times from g to 100 g, whatever the mesh and the
 * contrast.
 */
final class StepResponse {
  /** The latest time that one step size serves, in steps. */
  static final double REACH = 100;

  /** The change of a solution in the last few steps at which it is accepted. */
  private static final double TOLERANCE = 1e-6;

  private static final int STEPS_PER_CHECK = 6;
  private static final int MOST_STEPS = 300;

  private final List<double[]> basis = new ArrayList<>();
  private final double[] diagonal = new double[MOST_STEPS];
  private final double[] beside = new double[MOST_STEPS];
  private final double step;
  private final double[] times;

  private StepResponse(double step, double[] times) {
    this.step = step;
    this.times = times;
  }

  /**
   * The solutions at times between the step and {@link #REACH} steps.
   *
   * @param implicit applies (M + step A)^-1
   */
  static double[][] at(
      double[] times,
      double step,
      UnaryOperator<double[]> implicit,
      SparseMatrix mass,
      double[] load) {
    return new StepResponse(step, times).solve(implicit, mass, load);
  }

  private double[][] solve(UnaryOperator<double[]> implicit, SparseMatrix mass, double[] load) {
    double[] v = implicit.apply(load);
    double[] massV = mass.times(v);
    double size = Math.sqrt(dot(v, massV));
    double[][] weights = new double[times.length][0];
    double norm = size;
    for (int m = 0; norm > 0; m++) {
      if (m == MOST_STEPS) {
        throw ComputationException.of(
            "The transient flow has not settled after %s steps of %s. Check the storage and the solver's tolerance.",
            m, step);
      }
      for (int i = 0; i < v.length; i++) {
        v[i] /= norm;
        massV[i] /= norm;
      }
      basis.add(v);
      v = implicit.apply(massV);
      if (m > 0) {
        add(v, -norm, basis.get(m - 1));
      }
      diagonal[m] = dot(v, massV);
      add(v, -diagonal[m], basis.get(m));
      massV = mass.times(v);
      norm = Math.sqrt(Math.max(0, dot(v, massV)));
      beside[m] = norm;
      boolean exhausted = norm <= 1e-13 * diagonal[0];
      if (exhausted || (m + 1) % STEPS_PER_CHECK == 0) {
        double[][] earlier = weights;
        weights = weights(m + 1);
        if (exhausted || agree(earlier, weights)) {
          break;
        }
      }
    }
    double[][] solutions = new double[times.length][load.length];
    for (int t = 0; t < times.length; t++) {
      for (int k = 0; k < weights[t].length; k++) {
        add(solutions[t], size * weights[t][k], basis.get(k));
      }
    }
    return solutions;
  }

  /** The first column of f of the tridiagonal matrix, for each time. */
  private double[][] weights(int m) {
    var eigen = new EigenDecomposition(Arrays.copyOf(diagonal, m), Arrays.copyOf(beside, m - 1));
    double[][] weights = new double[times.length][m];
    for (int k = 0; k < m; k++) {
      double b = eigen.getRealEigenvalue(k);
      double[] vector = eigen.getEigenvector(k).toArray();
      for (int t = 0; t < times.length; t++) {
        double decay = times[t] * (1 - b) / (step * b);
        double f =
            b < 1e-200 ? step : times[t] / b * (decay == 0 ? 1 : -Math.expm1(-decay) / decay);
        add(weights[t], f * vector[0], vector);
      }
    }
    return weights;
  }

  private static boolean agree(double[][] earlier, double[][] later) {
    return IntStream.range(0, later.length)
        .allMatch(
            t ->
                MathArrays.distance(Arrays.copyOf(earlier[t], later[t].length), later[t])
                    <= TOLERANCE * Math.sqrt(dot(later[t], later[t])));
  }

  private static void add(double[] y, double factor, double[] x) {
    for (int i = 0; i < y.length; i++) {
      y[i] += factor * x[i];
    }
  }
}
