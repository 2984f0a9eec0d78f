package org.whittle.inverse;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memo;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.field.FractionalOperator;
import org.whittle.field.GaussianField;
import org.whittle.field.KarhunenLoeveField;
import org.whittle.field.Kriging;
import org.whittle.field.Noise;
import org.whittle.field.Variances;
import org.whittle.form.FeFunction;
import org.whittle.inverse.internal.mode.Curvature;
import org.whittle.inverse.internal.mode.GaussNewton;
import org.whittle.inverse.internal.mode.Observations;
import org.whittle.inverse.internal.mode.Vectors;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.space.FunctionSpace;

/**
 * The Laplace approximation of an {@link Inversion} on one space: the Gaussian field whose mean is
 * the most probable field, and whose covariance is C - C J^T (J C J^T + s^2 I)^-1 J C. C is the
 * prior's covariance, and J the Jacobian of the observed values at the mean.
 */
public final class Posterior implements GaussianField {
  /** The chance that observations which the model explains are said not to fit. */
  private static final double FALSE_ALARM = 1e-4;

  private static final int VARIANCE_SAMPLES = 1024;

  final Observations observations;
  final GaussNewton.Mode mode;
  private final Inversion inversion;
  private final GaussianField prior;
  private final Memo memo = new Memo();

  Posterior(Inversion inversion, FunctionSpace space) {
    this.inversion = inversion;
    observations = inversion.observed(space);
    if (!(inversion.prior().on(space) instanceof GaussianField field)) {
      throw InvalidInputException.of(
          "An inversion needs a prior whose mean and covariance are known, a GaussianField, but %s gives only samples.",
          inversion.prior());
    }
    if (field.space() != space) {
      throw InvalidInputException.of(
          "The prior is a field of %s, but the posterior is asked for on another space, %s.",
          field.space(), space);
    }
    prior = field;
    mode = new GaussNewton(prior, observations).run();
    if (!fits() || !converged()) {
      Notices.say(verdict());
    }
  }

  public Inversion inversion() {
    return inversion;
  }

  public GaussianField prior() {
    return prior;
  }

  /** The most probable field. */
  @Override
  public FeFunction mean() {
    return mode.fit().field();
  }

  /** The forward model's solution for the most probable field. */
  public FeFunction solution() {
    return mode.fit().solution();
  }

  /** That solution at the observations. */
  public double[] fitted() {
    return values(mode.fit());
  }

  /** The solution for any field at the observations. */
  public double[] fitted(FeFunction field) {
    return values(observations.fit(field));
  }

  /** The field's mean and standard deviation at each point. */
  public List<Kriging.Prediction> predict(List<double[]> points) {
    if (points.isEmpty()) {
      return List.of();
    }
    SparseMatrix evaluation = space().evaluationAt(points);
    double[] means = evaluation.times(mean().values());
    double[] variances = variancesOf(evaluation).values();
    return IntStream.range(0, means.length)
        .mapToObj(i -> new Kriging.Prediction(means[i], Math.sqrt(variances[i])))
        .toList();
  }

  /** The root mean square of fitted less observed values, in their own unit. */
  public double misfit() {
    return inversion.noise() * Math.sqrt(2 * mode.fit().cost() / observations.size());
  }

  /**
   * The squared residuals in units of the noise, plus the squared distance from the prior's mean in
   * its own norm. If the model is right, it is about the number of observations.
   */
  public double chiSquare() {
    return 2 * mode.objective();
  }

  /** Whether {@link #chiSquare} is no larger than chance explains, at the level 0.0001. */
  public boolean fits() {
    return Gamma.regularizedGammaQ(observations.size() / 2.0, Math.max(0, mode.objective()))
        > FALSE_ALARM;
  }

  /** The Gauss-Newton steps that were taken. */
  public int iterations() {
    return mode.steps();
  }

  public boolean converged() {
    return mode.converged();
  }

  /** The directions in which the covariance is updated: fewer than the observations, of many. */
  public int rank() {
    return mode.curvature().rank();
  }

  /** Whether the search converged and the observations fit, and if not, what to do. */
  public String verdict() {
    String state =
        "the misfit is %s for a noise of %s, and chi-square is %s where about %s is expected."
            .formatted(
                Numbers.format(misfit(), 3),
                Numbers.format(inversion.noise()),
                Numbers.format(chiSquare(), 3),
                observations.size());
    String search =
        converged()
            ? ""
            : " The search for the most probable field has NOT converged after %s steps."
                .formatted(iterations());
    if (fits()) {
      return "The observations fit: " + state + search;
    }
    double[] r = mode.fit().residuals();
    int worst =
        IntStream.range(0, r.length)
            .boxed()
            .max(Comparator.comparingDouble(i -> Math.abs(r[i])))
            .orElseThrow();
    return "No field that the prior allows fits the observations: %s%s The worst is %s, observed as %s and fitted as %s. Check it, the units, the sources and the boundary conditions; or allow more noise, or a wider prior."
        .formatted(
            state,
            search,
            inversion.observations().where(worst),
            Numbers.format(inversion.observations().values()[worst], 6),
            Numbers.format(fitted()[worst], 6));
  }

  @Override
  public FunctionSpace space() {
    return prior.space();
  }

  /** The first call gives a notice if the model is too far from linear for such samples. */
  @Override
  public List<Block> draw(Noise noise) {
    memo.get("checked", this::checkSamples);
    return samples(noise);
  }

  @Override
  public Block covarianceTimes(Block columns) {
    return mode.curvature().covarianceTimes(columns);
  }

  /** The prior's {@link #nodalVariances}, which are computed once for both. */
  public Variances priorVariances() {
    return memo.get("prior", prior::nodalVariances);
  }

  @Override
  public Variances nodalVariances() {
    double[] ones = new double[space().dim()];
    Arrays.fill(ones, 1);
    return updated(priorVariances(), SparseMatrix.diagonal(ones));
  }

  @Override
  public Variances variancesOf(SparseMatrix weights) {
    return updated(prior.variancesOf(weights), weights);
  }

  @Override
  public boolean isExact() {
    return prior.isExact();
  }

  @Override
  public int batchSize() {
    return prior.batchSize();
  }

  @Override
  public Optional<FractionalOperator.Summary> summary() {
    return prior.summary();
  }

  @Override
  public Optional<KarhunenLoeveField.Truncation> lowRank() {
    return prior.lowRank();
  }

  @Override
  public String toString() {
    return "The most probable field, after %s steps. %s".formatted(iterations(), verdict());
  }

  private double[] values(Observations.Fit fit) {
    return Vectors.sum(1, inversion.observations().values(), inversion.noise(), fit.residuals());
  }

  private List<Block> samples(Noise noise) {
    double[] mean = mean().values();
    return mode.curvature().draw(noise).stream()
        .map(draws -> Vectors.shift(draws.shifts(), 1, mean))
        .toList();
  }

  /** A sampled prior variance, less an exact reduction, could be all error: so sample this one. */
  private Variances updated(Variances before, SparseMatrix weights) {
    if (before.method() != Variances.Method.MONTE_CARLO) {
      double[] left = Vectors.sum(1, before.values(), -1, mode.curvature().explained(weights));
      Arrays.setAll(left, i -> Math.max(0, left[i]));
      return new Variances(left, before.error(), before.method());
    }
    double[] sums = new double[weights.rows()];
    int batch = Math.max(batchSize(), 2 * Noise.BLOCK);
    for (int first = 0; first < VARIANCE_SAMPLES; first += batch) {
      mode.curvature()
          .draw(new Noise(Long.MIN_VALUE, first, Math.min(batch, VARIANCE_SAMPLES - first)))
          .forEach(draws -> Curvature.addSquares(weights.times(draws.shifts()), sums));
    }
    double[] values = MathArrays.scale(1.0 / VARIANCE_SAMPLES, sums);
    return new Variances(
        values, StatUtils.max(values) * Math.sqrt(2.0 / VARIANCE_SAMPLES), before.method());
  }

  /** The true posterior's samples miss the observations by about the noise. */
  private double checkSamples() {
    List<FeFunction> fields =
        FeFunction.ofColumns(space(), samples(new Noise(Long.MIN_VALUE, 0, 16)).get(0));
    double cost =
        observations.fitEach(fields).stream()
            .mapToDouble(fit -> fit == null ? Double.POSITIVE_INFINITY : fit.cost())
            .sorted()
            .toArray()[fields.size() / 2];
    double ratio = Math.sqrt(2 * cost / observations.size());
    if (ratio > 1.5 * Math.max(1, misfit() / inversion.noise())) {
      Notices.say(
          "Samples of the Laplace approximation miss the observations by %s times the noise, so what is computed from them is only roughly calibrated. Markov chains (--mcmc) sample the true posterior.",
          Numbers.format(ratio, 2));
    }
    return ratio;
  }
}
