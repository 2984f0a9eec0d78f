package org.whittle.linalg;

import static org.whittle.linalg.DenseVectors.dot;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;

/**
 * Lanczos's iteration for an operator A that is symmetric in the inner product of a matrix W. Only
 * the extreme Ritz values are offered, and those need no reorthogonalisation.
 */
final class Lanczos {
  private final UnaryOperator<double[]> operator;
  private final UnaryOperator<double[]> metric;
  private double[] diagonal = new double[16];

  /** Entry k couples k - 1 and k. */
  private double[] offDiagonal = new double[17];

  private int steps;
  private double[] previous;
  private double[] current;
  private double[] weighted;

  /**
   * @param operator takes W v to A v, in a new array
   * @param metric takes v to W v; the identity may return its argument
   */
  Lanczos(UnaryOperator<double[]> operator, UnaryOperator<double[]> metric, double[] start) {
    this.operator = operator;
    this.metric = metric;
    previous = new double[start.length];
    current = start;
    weighted = metric.apply(start);
    normalise();
  }

  /** Numbers from centre - 1 to centre + 1, without pattern but the same in every run. */
  static double[] noise(int length, double centre) {
    var random = new SplittableRandom(1);
    double[] noise = new double[length];
    for (int i = 0; i < length; i++) {
      noise[i] = centre + 2 * random.nextDouble() - 1;
    }
    return noise;
  }

  int steps() {
    return steps;
  }

  /** Takes a step, and says whether another can follow. If not, the Ritz values are final. */
  boolean advance() {
    if (steps == diagonal.length) {
      diagonal = Arrays.copyOf(diagonal, 2 * steps);
      offDiagonal = Arrays.copyOf(offDiagonal, 2 * steps + 1);
    }
    double[] next = operator.apply(weighted);
    double alpha = dot(next, weighted);
    subtract(next, alpha, offDiagonal[steps]);
    diagonal[steps++] = alpha;
    // Scaled first, so that the squares in the norm cannot overflow.
    double size = Math.abs(alpha) + offDiagonal[steps - 1];
    scale(next, 1 / size);
    previous = current;
    current = next;
    weighted = metric.apply(next);
    double norm = normalise();
    offDiagonal[steps] = size * norm;
    return norm > 1e-14;
  }

  double smallest() {
    return ritzValue(0, steps);
  }

  double largest() {
    return largestAfter(steps);
  }

  double largestAfter(int count) {
    return ritzValue(count - 1, count);
  }

  /** An eigenvalue, counted from below, of the leading block, by bisection on Sturm's count. */
  private double ritzValue(int index, int size) {
    double high = 0;
    for (int k = 0; k < size; k++) {
      high = Math.max(high, Math.abs(diagonal[k]) + 2 * offDiagonal[k]);
    }
    high *= 2;
    double low = -high;
    for (int halving = 0; halving < 60; halving++) {
      double middle = (low + high) / 2;
      int below = 0;
      double pivot = 1;
      for (int k = 0; k < size; k++) {
        pivot = diagonal[k] - middle - offDiagonal[k] / pivot * offDiagonal[k];
        below += pivot < 0 ? 1 : 0;
      }
      if (below > index) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return high;
  }

  private void subtract(double[] next, double alpha, double beta) {
    for (int i = 0; i < next.length; i++) {
      next[i] -= alpha * current[i] + beta * previous[i];
    }
  }

  private double normalise() {
    double norm = Math.sqrt(dot(current, weighted));
    scale(current, 1 / norm);
    if (weighted != current) {
      scale(weighted, 1 / norm);
    }
    return norm;
  }

  private static void scale(double[] x, double factor) {
    for (int i = 0; i < x.length; i++) {
      x[i] *= factor;
    }
  }
}
