package org.whittle.study.internal.run;

import org.whittle.core.InvalidInputException;
import org.whittle.form.FeFunction;
import org.whittle.study.Quantity;
import org.whittle.study.Response;

/** Users' functions that need a sample's index. */
public final class WithIndex {
  private WithIndex() {}

  public record OfResponse(Response.Indexed function) implements Response {
    @Override
    public FeFunction solveSample(FeFunction field, long index) {
      return function.solve(field, index);
    }

    @Override
    public FeFunction solve(FeFunction field) {
      throw new InvalidInputException(
          "This response needs a sample's index. Call solveSample(field, index), or run it in monteCarlo or multilevelMonteCarlo.");
    }
  }

  public record OfQuantity(Quantity.Indexed function) implements Quantity {
    @Override
    public double ofSample(FeFunction field, FeFunction solution, long index) {
      return function.of(field, solution, index);
    }

    @Override
    public double of(FeFunction field, FeFunction solution) {
      throw new InvalidInputException(
          "This quantity needs a sample's index. Call ofSample(field, solution, index).");
    }
  }
}
