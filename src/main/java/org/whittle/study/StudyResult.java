package org.whittle.study;

import java.util.List;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.solve.Norm;

/**
 * What a {@link ConvergenceStudy} measured. A quantity is {@code "field"} or {@code "solution"}.
 *
 * @param mesh level 0
 * @param cases one for each alpha and degree
 */
public record StudyResult(
    Mesh mesh,
    String family,
    StudyPlan plan,
    int samples,
    long seed,
    List<Case> cases,
    List<StrongError> errors,
    List<Rate> rates,
    Norm norm) {

  /** A result in L2. */
  public StudyResult(
      Mesh mesh,
      String family,
      StudyPlan plan,
      int samples,
      long seed,
      List<Case> cases,
      List<StrongError> errors,
      List<Rate> rates) {
    this(mesh, family, plan, samples, seed, cases, errors, rates, Norm.L2);
  }

  /**
   * One field model at one degree.
   *
   * @param model the model in words
   * @param rationalError the reference's relative error in lambda^-beta, or 0
   * @param fields the first samples on the reference level
   * @param solutions their solutions, if the study has any
   */
  public record Case(
      double alpha,
      int degree,
      String model,
      int referenceDofs,
      double rationalError,
      List<FeFunction> fields,
      List<FeFunction> solutions) {}

  /** The root of the mean squared error on one level, whose largest cell has the diameter h. */
  public record StrongError(
      double alpha,
      int degree,
      String quantity,
      Comparison comparison,
      int level,
      double h,
      double error,
      double standardError) {}

  /**
   * The slope of log error against log h, or NaN where a fitted error is zero. Low and high bound
   * its 95% confidence interval, which covers the Monte Carlo error only.
   *
   * @param theory for the field, min(alpha - d/2, degree + 1); for the solution, the rate of best
   *     approximation, min(alpha - d/2 + 1, degree + 1); in H1 and H10 one less, but at least 0
   */
  public record Rate(
      double alpha,
      int degree,
      String quantity,
      Comparison comparison,
      double rate,
      double low,
      double high,
      double theory) {}
}
