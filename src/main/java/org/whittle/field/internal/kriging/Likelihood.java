package org.whittle.field.internal.kriging;

import java.util.Arrays;
import java.util.List;
import org.whittle.field.Matern;
import org.whittle.field.Measurements;
import org.whittle.field.internal.matern.MaternDiscretisation;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.space.FunctionSpace;

/**
 * The parts of the Gaussian likelihood of values y at fixed points, for the covariance R of a field
 * with sigma 1 plus independent errors. Sigma and the mean follow from them in closed form.
 */
public interface Likelihood {
  /** With 1 the vector of ones: ln det R, y^T R^-1 y, y^T R^-1 1 and 1^T R^-1 1. */
  record Terms(double logDeterminant, double yy, double yOne, double oneOne) {
    static final Terms NONE = new Terms(0, 0, 0, 0);

    Terms plus(Terms other) {
      return new Terms(
          logDeterminant + other.logDeterminant,
          yy + other.yy,
          yOne + other.yOne,
          oneOne + other.oneOne);
    }

    /** The quadratic form of y minus this mean. */
    double misfit(double mean) {
      return yy - 2 * mean * yOne + mean * mean * oneOne;
    }
  }

  /** For this variance of an error. The terms are NaN where R is singular. */
  Terms at(double nu, double range, double noise);

  /** The likelihood under a field like this one, discretised in the space. */
  static Likelihood on(FunctionSpace space, Matern like, Measurements data, double[] values) {
    SparseMatrix evaluation = data.evaluation(space);
    double[] ones = new double[values.length];
    Arrays.fill(ones, 1);
    Block both = Block.ofColumns(List.of(values, ones));
    Block swapped = Block.ofColumns(List.of(ones, values));
    return (nu, range, noise) -> {
      Gain gain =
          Gains.of(
              new MaternDiscretisation(like.withShape(nu, range).withSigma(1), space).field(),
              evaluation,
              Arrays.stream(ones).map(one -> noise).toArray());
      Block solved = gain.solve(both);
      double[] squares = solved.dots(both);
      return new Terms(gain.logDeterminant(), squares[0], solved.dots(swapped)[0], squares[1]);
    };
  }
}
