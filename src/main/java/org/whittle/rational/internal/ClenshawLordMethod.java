package org.whittle.rational.internal;

import org.whittle.rational.ClenshawLord;
import org.whittle.rational.FractionalPower;
import org.whittle.rational.PartialFractions;

/**
 * The {@code clenshaw-lord} method: {@link ClenshawLord}, of order 3 unless another is asked for.
 */
public final class ClenshawLordMethod implements FractionalPower {
  @Override
  public PartialFractions approximate(Request request) {
    Options.refuse(request.step().isPresent(), "step", "clenshaw-lord");
    double beta = request.beta();
    // Just below an integer two poles merge, and their terms would cancel.
    return Math.abs(beta - Math.rint(beta)) < 1e-8
        ? PartialFractions.ofInteger((int) Math.rint(beta))
        : ClenshawLord.of(beta, request.order().orElse(3))
            .partialFractions(request.spectrum().low());
  }

  @Override
  public boolean needsExactLowerBound() {
    return true;
  }
}
