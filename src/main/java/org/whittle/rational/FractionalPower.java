package org.whittle.rational;

import java.util.OptionalDouble;
import java.util.OptionalInt;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.plugin.Registry;

/** The {@code fractionalPower} extension point: a way to approximate lambda^-beta. */
public interface FractionalPower {
  PartialFractions approximate(Request request);

  /**
   * Whether the method is defined by the smallest eigenvalue itself, so that a mere lower bound
   * would change its result.
   */
  default boolean needsExactLowerBound() {
    return false;
  }

  /**
   * Whether the method only stands for the exact power, within the request's tolerance. What it
   * leaves of the tolerance may then go to inexact solves, and a polynomial may take its place.
   */
  default boolean followsTolerance() {
    return false;
  }

  /** The method with this id: {@code best}, {@code clenshaw-lord}, {@code sinc} or a plug-in's. */
  static FractionalPower named(String id) {
    return Registry.current().get("fractionalPower", id, FractionalPower.class);
  }

  /**
   * What to approximate, and how well.
   *
   * @param tolerance the relative error to reach on the spectrum, for methods that adapt to one
   * @param order the degree, if the user fixes it
   * @param step the quadrature step, if the user fixes it
   * @param meshWidth the cell diameter relative to the domain's size, as on the unit cube
   */
  record Request(
      double beta,
      Spectrum spectrum,
      double tolerance,
      OptionalInt order,
      OptionalDouble step,
      double meshWidth) {
    public Request {
      if (!(beta > 0 && beta <= 1e6)) {
        throw new InvalidInputException(
            "beta = " + Numbers.format(beta) + ", but it must be positive and at most 1000000.");
      }
      if (!(tolerance > 0 && tolerance < 1)) {
        throw InvalidInputException.of(
            "tolerance = %s, but a relative error must lie strictly between 0 and 1. Try 1e-6.",
            Numbers.format(tolerance));
      }
      if (order.isPresent() && order.getAsInt() < 1) {
        throw new InvalidInputException(
            "order = " + order.getAsInt() + ", but it must be at least 1.");
      }
      if (step.isPresent()) {
        Numbers.requirePositive("step", step.getAsDouble());
      }
    }
  }
}
