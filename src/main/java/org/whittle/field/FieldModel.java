package org.whittle.field;

import java.io.Serializable;
import java.util.Optional;
import java.util.OptionalDouble;
import org.whittle.core.InvalidInputException;
import org.whittle.field.internal.FixedField;
import org.whittle.form.Expr;
import org.whittle.space.FunctionSpace;

/** A random field's law, which can be discretised on any mesh and at any degree. */
@FunctionalInterface
public interface FieldModel extends Serializable {
  RandomField on(FunctionSpace space);

  /** The field that is always this function, as with sigma 0. Monte Carlo runs it once. */
  static FieldModel fixed(Expr value) {
    return new FixedField(value.requireKnown("A fixed field"));
  }

  /** Whether its samples differ. */
  default boolean isRandom() {
    return true;
  }

  /**
   * The same model with its rational approximation at least this accurate, where it is free to
   * choose.
   */
  default FieldModel atLeastAsAccurateAs(double tolerance) {
    return this;
  }

  /** The Matern field that this one is, or resembles away from the boundary, on such cells. */
  default Optional<Matern> matern(int dim) {
    return Optional.empty();
  }

  /** The covariance function that the discrete fields approximate, if it is known. */
  default Optional<CovarianceFunction> exactCovariance(int dim) {
    return matern(dim).filter(Matern::hasConstantCovariance).map(CovarianceFunction::of);
  }

  /** Twice the exponent of the field's SPDE on such cells, which sets its rates of convergence. */
  default OptionalDouble alpha(int dim) {
    return OptionalDouble.empty();
  }

  /** The field with a sparse precision. */
  default Markov markov() {
    throw InvalidInputException.of(
        "The field has no sparse precision: %s. Give a Matern field, an SPDE or a polynomial (--nu, --alpha or --polynomial).",
        this);
  }

  /** The same law on such cells, drawn by circulant embedding. */
  default Circulant circulant(int dim) {
    throw InvalidInputException.of(
        "Circulant embedding needs a stationary covariance function, and this field has none: %s. Give a Matern field (--nu and --range) or --covariance, or use the default method.",
        this);
  }

  /** The field given measurements whose errors have this standard deviation. */
  default FieldModel given(Measurements data, double noise) {
    throw InvalidInputException.of(
        "Only a Matern field can be conditioned on data, not %s. Give one with --nu and --range.",
        this);
  }
}
