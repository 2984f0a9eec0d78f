package org.whittle.report.internal.papers;

import org.whittle.field.FractionalOptions;

/** What the experiments of Iniguez Ordonez's thesis share. */
final class Thesis {
  static final String SOURCE =
      "M. Iniguez Ordonez, An implementation of a stochastic partial differential equation in FEniCS, MSc thesis, Chalmers University of Technology and University of Gothenburg (2019). "
          + "The field solves (-Laplace)^(alpha/2) T = W on the unit interval, with T = 0 at its ends.";

  /** The finest mesh has 2^11 cells. */
  static final int FINEST = 11;

  private Thesis() {}

  static FractionalOptions clenshawLord(int order) {
    return FractionalOptions.DEFAULT.withMethod("clenshaw-lord").withOrder(order);
  }
}
