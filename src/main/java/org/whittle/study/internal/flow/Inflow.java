package org.whittle.study.internal.flow;

import org.whittle.form.FeFunction;

/** A flow into the domain, prepared for one space. */
@FunctionalInterface
public interface Inflow {
  /** What a steady flow stores. */
  static double[] nothing() {
    return new double[0];
  }

  /**
   * The flow for one sample.
   *
   * @param storing the integrals of S du/dt against the basis, or {@link #nothing}
   */
  double of(FeFunction field, FeFunction head, double[] storing);

  static Inflow constant(double rate) {
    return (field, head, storing) -> rate;
  }

  default Inflow plus(Inflow other) {
    return (field, head, storing) -> of(field, head, storing) + other.of(field, head, storing);
  }
}
