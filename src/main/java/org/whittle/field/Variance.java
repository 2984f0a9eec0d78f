package org.whittle.field;

/**
 * Variances of a discrete field, and how they were found.
 *
 * @param values a function with the variance at each node, or one number for each point asked for
 * @param error a bound on the error of any one value; for Monte Carlo, the largest standard error
 */
public record Variance<T>(T values, double error, Method method) {
  /** The ways to find variances, from the most exact to the least. */
  public enum Method {
    /** A solve for each value. Exact but for rounding. */
    SOLVES,
    /** Selected entries of the inverses of sparse matrices. */
    SELECTED_INVERSE,
    MONTE_CARLO
  }

  <U> Variance<U> with(U other) {
    return new Variance<>(other, error, method);
  }
}
