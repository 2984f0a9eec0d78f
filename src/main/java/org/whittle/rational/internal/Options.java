package org.whittle.rational.internal;

import org.whittle.core.InvalidInputException;

/** Refuses the settings that a method would otherwise ignore in silence. */
final class Options {
  private Options() {}

  static void refuse(boolean given, String setting, String method) {
    if (given) {
      throw InvalidInputException.of(
          "The method %s has no %s, so --%s has no meaning for it. Leave it out: sinc takes a step, and best and clenshaw-lord an order.",
          method, setting, setting);
    }
  }
}
