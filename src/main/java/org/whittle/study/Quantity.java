package org.whittle.study;

import java.io.Serializable;
import java.util.List;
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

  /**
   * Further numbers of each sample, which a run tallies with this one and gives in its {@link
   * Outcome}.
   */
  default List<Detail> details() {
    return List.of();
  }

  /**
   * A quantity that belongs to another one.
   *
   * @param time its place in a history, and otherwise 0
   */
  record Detail(Role role, double time, Quantity quantity) implements Serializable {
    public Detail(Role role, Quantity quantity) {
      this(role, 0, quantity);
    }
  }

  /** What a {@link Detail} is to its quantity. */
  enum Role {
    /** A term of the sum that the quantity is. */
    TERM,
    /** A point of a curve in time. */
    HISTORY,
    /** 1 if something happened, and otherwise 0. */
    EVENT,
    /** An event in which the quantity is infinite, and its value only a lower bound. */
    ENDLESS
  }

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
