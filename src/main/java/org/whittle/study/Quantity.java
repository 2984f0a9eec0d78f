package org.whittle.study;

import java.io.Serializable;
import org.whittle.form.FeFunction;
import org.whittle.space.FunctionSpace;
import org.whittle.study.internal.flow.Quantities;
import org.whittle.study.internal.run.WithIndex;

/**
 * A number computed from a sample of a field and from its response. See also {@link
 * Diffusion#fluxThrough}.
 */
@FunctionalInterface
public interface Quantity extends Serializable {
  /** Threads call this at once. */
  double of(FeFunction field, FeFunction solution);

  /** What Monte Carlo calls, with the index that {@link Response#solveSample} gets. */
  default double ofSample(FeFunction field, FeFunction solution, long index) {
    return of(field, solution);
  }

  /** A quantity that sees the sample's index, as {@code (T, u, index) -> ...}. */
  static Quantity indexed(Indexed quantity) {
    return new WithIndex.OfQuantity(quantity);
  }

  /** A quantity of a sample, its response and its index. */
  @FunctionalInterface
  interface Indexed extends Serializable {
    double of(FeFunction field, FeFunction solution, long index);
  }

  /** What reports call it. */
  default String name() {
    return "quantity";
  }

  /** Refuses, before any sampling, a space of solutions in which this has no meaning. */
  default void check(FunctionSpace solutionSpace) {}

  /** The quantity under another name. */
  static Quantity named(String name, Quantity quantity) {
    return new Quantities.Named(name, quantity);
  }

  /** The integral of the solution over the mesh. */
  static Quantity integral() {
    return new Quantities.Integral();
  }

  /** The solution's value at a point. */
  static Quantity valueAt(double... point) {
    return new Quantities.PointValue(point.clone());
  }
}
