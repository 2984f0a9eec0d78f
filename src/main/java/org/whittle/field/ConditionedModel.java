package org.whittle.field;

import java.util.Arrays;
import org.whittle.core.Numbers;
import org.whittle.linalg.SparseMatrix;
import org.whittle.space.FunctionSpace;

/**
 * A Matern field given measurements y_i = T(x_i) + e_i, with independent Gaussian errors e_i. Its
 * samples are the prior's own, corrected by kriging, so they are coupled across levels as those
 * are.
 */
public final class ConditionedModel implements FieldModel {
  private static final long serialVersionUID = 1;

  private final Matern prior;
  private final Measurements data;
  private final double noise;

  private ConditionedModel(Matern prior, Measurements data, double noise) {
    this.prior = prior;
    this.data = data;
    this.noise = noise;
  }

  /** With the standard deviation of a measurement's error, which may be 0. */
  public static ConditionedModel of(Matern prior, Measurements data, double noiseSd) {
    Numbers.requireNonNegative("noise", noiseSd);
    return new ConditionedModel(prior, noiseSd == 0 ? data.exact() : data, noiseSd);
  }

  public Matern prior() {
    return prior;
  }

  public Measurements data() {
    return data;
  }

  /** The standard deviation of a measurement's error. */
  public double noise() {
    return noise;
  }

  @Override
  public ConditionedField on(FunctionSpace space) {
    SparseMatrix evaluation = data.evaluation(space);
    double[] variances = new double[data.size()];
    Arrays.fill(variances, noise * noise);
    return new ConditionedField(prior.on(space), data, evaluation, variances);
  }

  @Override
  public ConditionedModel atLeastAsAccurateAs(double tolerance) {
    return new ConditionedModel(prior.atLeastAsAccurateAs(tolerance), data, noise);
  }

  @Override
  public String toString() {
    return prior + ", given " + data + " with noise " + Numbers.format(noise);
  }
}
