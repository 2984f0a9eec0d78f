package org.whittle.field;

import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.field.internal.power.Diagonals;
import org.whittle.form.FeFunction;
import org.whittle.space.FunctionSpace;

/**
 * Variances of a discrete field, and how they were found.
 *
 * @param values one for each node or point that was asked for
 * @param error a bound on the error of any one value; for Monte Carlo, the largest standard error
 */
@SuppressWarnings("ArrayRecordComponent")
public record Variances(double[] values, double error, Method method) {
  /** The ways to find variances, from the most exact to the least. */
  public enum Method {
    /** A solve for each value. Exact but for rounding. */
    SOLVES,
    /** Selected entries of the inverses of sparse matrices. */
    SELECTED_INVERSE,
    MONTE_CARLO
  }

  /** Nodal variances as a function, which cannot carry their error. */
  FeFunction in(FunctionSpace space) {
    noticeIfSampled();
    return FeFunction.of(space, values);
  }

  /**
   * @hidden
   */
  public void noticeIfSampled() {
    if (method == Method.MONTE_CARLO) {
      Notices.say(
          "Exact variances would cost too much, so they come from %s samples, with a standard error of 4.5%% and at most %s.",
          Diagonals.SAMPLES, Numbers.format(error, 2));
    }
  }
}
