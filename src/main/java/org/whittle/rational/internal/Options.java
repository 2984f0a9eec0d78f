package org.whittle.rational.internal;

import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.rational.FractionalPower;

/** Refuses the settings that a method would otherwise ignore in silence. */
final class Options {
  private Options() {}

  static void refuseStep(FractionalPower.Request request, String method) {
    if (request.step().isPresent()) {
      throw new InvalidInputException(
          "step = "
              + Numbers.format(request.step().getAsDouble())
              + " was given, but the method "
              + method
              + " has no step. Leave it out, or use the method sinc.");
    }
  }

  static void refuseOrder(FractionalPower.Request request, String method) {
    if (request.order().isPresent()) {
      throw new InvalidInputException(
          "order = "
              + request.order().getAsInt()
              + " was given, but the method "
              + method
              + " has no order. Set its step instead, or use the method best or clenshaw-lord.");
    }
  }
}
