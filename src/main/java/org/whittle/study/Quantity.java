package org.whittle.study;

import java.io.Serializable;
import org.whittle.form.FeFunction;
import org.whittle.space.FunctionSpace;
import org.whittle.study.internal.flow.Quantities;

/**
 * A number computed from a sample of a field and from its response. See also {@link
 * Diffusion#fluxThrough}.
 */
@FunctionalInterface
public interface Quantity extends Serializable {
  /** Threads call this at once. */
  double of(FeFunction field, FeFunction solution);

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
