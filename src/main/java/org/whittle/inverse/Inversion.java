package org.whittle.inverse;

import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.field.FieldModel;
import org.whittle.field.Measurements;
import org.whittle.form.FeFunction;
import org.whittle.inverse.internal.mode.Observations;
import org.whittle.inverse.internal.mode.Sensitivity;
import org.whittle.inverse.internal.mode.Vectors;
import org.whittle.space.FunctionSpace;

/**
 * A Gaussian field T given observations y_i = u(x_i) + e_i of a forward model's solution u(T), with
 * independent Gaussian errors e_i. As a model it stands for its Laplace approximation, the {@link
 * Posterior}, so Monte Carlo of every kind can sample it. {@link MarkovChains} sample the true
 * posterior. Immutable.
 */
public final class Inversion implements FieldModel {
  private static final long serialVersionUID = 1;

  private final FieldModel prior;
  private final ForwardModel forward;
  private final Measurements data;
  private final double noise;
  private final int component;

  private Inversion(
      FieldModel prior, ForwardModel forward, Measurements data, double noise, int component) {
    this.prior = prior;
    this.forward = forward;
    this.data = data;
    this.noise = noise;
    this.component = component;
  }

  /**
   * For a prior that gives a {@link org.whittle.field.GaussianField}, which may be conditioned on
   * measurements of T, and the standard deviation of an observation's error.
   */
  public static Inversion of(
      FieldModel prior, ForwardModel forward, Measurements observations, double noise) {
    Numbers.requirePositive("The observations' noise", noise);
    if (!prior.isRandom()) {
      throw new InvalidInputException(
          "A prior with sigma 0 is its mean, which no observation can change. Give a sigma above 0.");
    }
    return new Inversion(prior, forward, observations, noise, -1);
  }

  /** Says which component of a vector or mixed solution was observed, counting from 0. */
  public Inversion observing(int index) {
    return new Inversion(
        prior, forward, data, noise, Numbers.requireAtLeast("component", index, 0));
  }

  public FieldModel prior() {
    return prior;
  }

  public ForwardModel forward() {
    return forward;
  }

  public Measurements observations() {
    return data;
  }

  /** The standard deviation s of an observation's error. */
  public double noise() {
    return noise;
  }

  /** Finds the most probable field. The space keeps the result, so asking again costs nothing. */
  @Override
  public Posterior on(FunctionSpace space) {
    return space.memo().recent(this, () -> new Posterior(this, space));
  }

  /** The sum of (u(x_i) - y_i)^2 / (2 s^2) for a field. */
  public double cost(FeFunction field) {
    return observed(field.space()).fit(field).cost();
  }

  /** The derivative of the {@link #cost} by each of the field's values, from one adjoint solve. */
  public double[] gradient(FeFunction field) {
    Observations observations = observed(field.space());
    Observations.Fit fit = observations.fit(field);
    try (Sensitivity jacobian = new Sensitivity(observations, fit)) {
      return Vectors.apply(jacobian::transposeTimes, fit.residuals());
    }
  }

  @Override
  public Inversion atLeastAsAccurateAs(double tolerance) {
    return new Inversion(prior.atLeastAsAccurateAs(tolerance), forward, data, noise, component);
  }

  @Override
  public String toString() {
    return "%s, given %s of the solution with noise %s"
        .formatted(
            prior, data.toString().replace("measurement", "observation"), Numbers.format(noise));
  }

  Observations observed(FunctionSpace space) {
    FunctionSpace solutions =
        forward
            .solutionSpace(space)
            .orElseGet(() -> forward.solve(prior.on(space).sample(0, 0)).space());
    return new Observations(forward, solutions, data, noise, component);
  }
}
