package org.whittle;

import java.nio.file.Path;
import java.util.List;
import org.whittle.assembly.DirichletBC;
import org.whittle.field.Boundary;
import org.whittle.field.Circulant;
import org.whittle.field.ConditionedModel;
import org.whittle.field.CovarianceFunction;
import org.whittle.field.FieldModel;
import org.whittle.field.FractionalOptions;
import org.whittle.field.FractionalSpde;
import org.whittle.field.KarhunenLoeve;
import org.whittle.field.Kriging;
import org.whittle.field.Markov;
import org.whittle.field.Matern;
import org.whittle.field.MaternEstimator;
import org.whittle.field.Measurements;
import org.whittle.field.PivotedCholesky;
import org.whittle.field.Spde;
import org.whittle.field.WhiteNoise;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.inverse.ForwardModel;
import org.whittle.inverse.Inversion;
import org.whittle.inverse.MarkovChains;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Outline;
import org.whittle.space.FunctionSpace;
import org.whittle.study.ConvergenceStudy;
import org.whittle.study.Diffusion;
import org.whittle.study.FieldStatistics;
import org.whittle.study.MonteCarlo;
import org.whittle.study.Multilevel;
import org.whittle.study.MultilevelMonteCarlo;
import org.whittle.study.Quantity;
import org.whittle.study.Response;
import org.whittle.study.Sampling;

/**
 * The words of {@link Whittle} for random fields and Monte Carlo.
 *
 * @hidden
 */
public abstract class FieldVocabulary extends FileVocabulary {
  FieldVocabulary() {}

  /** One realisation, for use in forms on this mesh and on those that it was refined from. */
  public static Expr whiteNoise(Mesh mesh, long seed, long index) {
    return Expr.of(new WhiteNoise(mesh, seed, index));
  }

  /** Factors L^beta once, where L is the operator of a symmetric positive definite form. */
  public static FractionalSpde fractionalSpde(Form form, double beta, DirichletBC... conditions) {
    return fractionalSpde(form, beta, fractionalOptions(), conditions);
  }

  public static FractionalSpde fractionalSpde(
      Form form, double beta, FractionalOptions options, DirichletBC... conditions) {
    return new FractionalSpde(form, beta, options, List.of(conditions));
  }

  /** The default options, to be changed with their {@code with} methods. */
  public static FractionalOptions fractionalOptions() {
    return FractionalOptions.DEFAULT;
  }

  /** The model (kappa^2 - Laplace)^beta (tau T) = white noise. */
  public static Spde spde(double beta) {
    return Spde.of(beta);
  }

  public static Matern matern(double nu, double range) {
    return Matern.of(nu, range);
  }

  public static Matern matern(double nu, Expr range) {
    return Matern.of(nu, range);
  }

  /** The Matern field as one with a sparse precision. nu + d/2 must be an integer. */
  public static Markov markov(Matern matern) {
    return Markov.of(matern);
  }

  /** The SPDE field as one with a sparse precision. 2 beta must be an integer. */
  public static Markov markov(Spde spde) {
    return Markov.of(spde);
  }

  /** The field P(-Laplace)^(1/2) T = white noise, with P's coefficients from the constant up. */
  public static Markov markov(Boundary boundary, double... coefficients) {
    return Markov.polynomial(boundary, coefficients);
  }

  /** The Matern field on a uniform grid, exact at the nodes, by fast Fourier transforms. */
  public static Circulant circulant(Matern matern) {
    return Circulant.of(matern);
  }

  /** The same for any stationary covariance. */
  public static Circulant circulant(CovarianceFunction covariance) {
    return Circulant.of(covariance);
  }

  /** exp(-r^2 / (2 length^2)). */
  public static CovarianceFunction gaussianCovariance(double length) {
    return CovarianceFunction.gaussian(length);
  }

  /** exp(-r / length). */
  public static CovarianceFunction exponentialCovariance(double length) {
    return CovarianceFunction.exponential(length);
  }

  public static CovarianceFunction maternCovariance(double nu, double range) {
    return CovarianceFunction.of(Matern.of(nu, range));
  }

  /** A low-rank factor of the covariance matrix of points, given as [point][axis]. */
  public static PivotedCholesky pivotedCholesky(
      CovarianceFunction covariance, double[][] points, double tolerance) {
    return PivotedCholesky.of(covariance, points, tolerance);
  }

  /** The Gaussian field with this covariance, as a low-rank expansion. */
  public static KarhunenLoeve karhunenLoeve(CovarianceFunction covariance) {
    return KarhunenLoeve.of(covariance);
  }

  /**
   * Reads a table's values at its points, as in {@code readMeasurements("wells.csv", "k", "x",
   * "y")}.
   */
  public static Measurements readMeasurements(
      String path, String valueColumn, String... coordinateColumns) {
    return Measurements.read(Path.of(path), List.of(coordinateColumns), valueColumn);
  }

  /** The field given measurements whose errors have this standard deviation. */
  public static ConditionedModel conditioned(Matern prior, Measurements data, double noise) {
    return ConditionedModel.of(prior, data, noise);
  }

  /** Maximum-likelihood estimates, which {@code fit()} computes. */
  public static MaternEstimator estimateMatern(Measurements data) {
    return MaternEstimator.of(data);
  }

  /** Kriging on a box around the measurements and the points where predictions will be asked. */
  public static Kriging krige(ConditionedModel model, double[]... targets) {
    return Kriging.around(model, List.of(targets));
  }

  public static Kriging krige(ConditionedModel model, Outline outline, double[]... targets) {
    return Kriging.inside(model, outline, List.of(targets));
  }

  public static Kriging krige(ConditionedModel model, FunctionSpace space) {
    return Kriging.on(model, space);
  }

  /**
   * The problem -div(exp(T) grad u) = 1, with u = 0 on the boundary, until heads or fluxes are
   * given.
   */
  public static Diffusion logNormalDiffusion() {
    return Diffusion.logNormal();
  }

  public static Sampling sampling(int samples) {
    return Sampling.of(samples);
  }

  public static FieldStatistics fieldStatistics(
      FieldModel model, FunctionSpace space, Sampling sampling) {
    return FieldStatistics.of(model, space, sampling);
  }

  /**
   * Solves for each sample of the field, on all cores, and tallies the quantity and the solution.
   */
  public static MonteCarlo monteCarlo(
      FieldModel model,
      FunctionSpace space,
      Response response,
      Quantity quantity,
      Sampling sampling) {
    return monteCarlo(model, space, response, List.of(quantity), sampling);
  }

  public static MonteCarlo monteCarlo(
      FieldModel model,
      FunctionSpace space,
      Response response,
      List<Quantity> quantities,
      Sampling sampling) {
    return MonteCarlo.run(model, space, response, quantities, sampling);
  }

  /** A root-mean-square error for multilevel Monte Carlo to reach. */
  public static Multilevel multilevel(double rmse) {
    return Multilevel.of(rmse);
  }

  /**
   * Refines the space's mesh and samples each level until the quantity's mean has the error asked
   * for.
   */
  public static MultilevelMonteCarlo multilevelMonteCarlo(
      FieldModel model,
      FunctionSpace space,
      Response response,
      Quantity quantity,
      Multilevel goal) {
    return multilevelMonteCarlo(model, space, response, List.of(quantity), goal);
  }

  /** The same for several quantities, of which the first is held to the error. */
  public static MultilevelMonteCarlo multilevelMonteCarlo(
      FieldModel model,
      FunctionSpace space,
      Response response,
      List<Quantity> quantities,
      Multilevel goal) {
    return MultilevelMonteCarlo.run(model, space, response, quantities, goal);
  }

  /** The root u of a weak form {@code (T, u) -> F}, by Newton's method from the start. */
  public static ForwardModel forwardModel(
      FeFunction start, ForwardModel.Residual residual, DirichletBC... conditions) {
    return ForwardModel.of(start, residual, List.of(conditions));
  }

  /**
   * A field given observations of a model's solution, whose errors have this standard deviation.
   */
  public static Inversion inversion(
      FieldModel prior, ForwardModel model, Measurements observations, double noise) {
    return Inversion.of(prior, model, observations, noise);
  }

  /** A field given observed heads of a steady flow. */
  public static Inversion inversion(
      FieldModel prior, Diffusion flow, Measurements heads, double noise) {
    return Inversion.of(prior, ForwardModel.of(flow), heads, noise);
  }

  /** Samples an inversion's true posterior, with a step for each of the samples. */
  public static MarkovChains markovChains(
      Inversion inversion,
      FunctionSpace space,
      Response response,
      List<Quantity> quantities,
      Sampling sampling) {
    return MarkovChains.run(inversion, space, response, quantities, sampling);
  }

  public static ConvergenceStudy convergenceStudy(Mesh mesh) {
    return ConvergenceStudy.on(mesh);
  }
}
