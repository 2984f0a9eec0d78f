package org.whittle.element;

import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.core.Notices;

/**
 * Tries ever finer rules on some integrals, until one agrees with the next. The degree rises first;
 * then the cell is divided, which serves jumps and singularities better.
 *
 * <p>How closely two rules must agree follows from the elements. The lowest rule that keeps their
 * order errs by about as much as they do, so a rule is good once it errs by a small share of that.
 *
 * @param cell the shape to integrate over
 * @param first the degree of the first rule
 * @param least the lowest degree that keeps the elements' order, or -1 if there are no elements
 * @param share the share of that rule's error, or else of the integrals, that a good rule may have
 * @param mostPoints the points that a rule may have, beyond the first three rules
 * @param wary whether the integrand may jump. Two coarse rules can then agree by chance, as when
 *     both miss a sliver, so a far finer one must agree too.
 * @hidden
 */
public record RuleSearch(
    CellType cell, int first, int least, double share, double mostPoints, boolean wary) {
  /** The share for a load. */
  public static final double LOAD = 3e-3;

  /** By dimension, the degree above which dividing the cell is the better step. */
  private static final int[] HIGHEST = {0, 40, 30, 22};

  /** The most that a smooth integrand may err by, however coarse the elements are. */
  private static final double SMOOTH = 1e-4;

  private static final double ROUNDING = 1e-14;

  /**
   * A rule and what is known of it. The sums are over the integrals' absolute values.
   *
   * @param step how many finer it is than the first
   * @param doubt how far it is from the rule before, if no rule was good, and otherwise 0
   * @param size the sum of the integrals
   * @param tolerance the error that their own size allows
   */
  public record Choice(
      QuadratureRule rule, int step, double doubt, double size, double tolerance) {}

  /**
   * The first good rule, or else the finest.
   *
   * @param slack a further error to allow, given the sum of the integrals
   */
  public Choice choose(Function<QuadratureRule, double[]> integrals, DoubleUnaryOperator slack) {
    int dim = cell.dim();
    QuadratureRule rule = QuadratureRule.of(cell, first);
    double[] values = integrals.apply(rule);
    double size = sum(values);
    Choice choice = new Choice(rule, 0, 0, size, 0);
    if (dim == 0 || !Double.isFinite(size)) {
      return choice;
    }
    double[] lowest =
        least < 0 ? new double[values.length] : integrals.apply(QuadratureRule.of(cell, least));
    double[] witness = wary ? integrals.apply(witness()) : values;
    int degree = first;
    int halvings = 0;
    for (int step = 1; ; step++) {
      if (step <= 2 || degree < HIGHEST[dim]) {
        degree = Math.min(QuadratureRule.MAX_DEGREE, degree + Math.max(4, degree / (2 * dim)));
      } else {
        halvings += Math.max(2, dim);
      }
      rule = QuadratureRule.of(cell, degree);
      if (step > 2 && Math.scalb((double) rule.size(), halvings) > mostPoints) {
        return choice;
      }
      rule = halvings == 0 ? rule : rule.composite(halvings);
      double[] finer = integrals.apply(rule);
      size = sum(finer);
      // A point may hit a singularity that has an integral.
      if (Double.isFinite(size)) {
        double gap = MathArrays.distance1(values, finer);
        if (wary && halvings == 0 && Double.isFinite(sum(witness))) {
          gap = Math.max(gap, MathArrays.distance1(values, witness));
        }
        double scale = MathArrays.distance1(lowest, finer);
        double allowed = Double.isFinite(scale) ? share * scale : 0;
        double tolerance = (wary ? allowed : Math.min(allowed, SMOOTH * size)) + ROUNDING * size;
        if (gap <= tolerance + slack.applyAsDouble(size)) {
          return new Choice(choice.rule(), choice.step(), 0, size, tolerance);
        }
        choice = new Choice(rule, step, gap, size, tolerance);
        values = finer;
      }
    }
  }

  /** The finest undivided rule that can be afforded. In 1D it has a point in the middle. */
  private QuadratureRule witness() {
    int dim = cell.dim();
    int across = (int) Math.pow(mostPoints, 1.0 / dim);
    int degree = Math.max(first + 8, Math.min(HIGHEST[dim], 2 * across - 1));
    return QuadratureRule.of(
        cell, Math.min(QuadratureRule.MAX_DEGREE, dim == 1 ? (degree + 3) & -4 : degree));
  }

  /** Says so if the doubt about some integrals is not small beside their sum. */
  public static void warn(double doubt, double size) {
    if (doubt > 2e-3 * size) {
      Notices.say(
          "An integral is uncertain: the two finest quadrature rules that were tried differ by over %s%%. Its integrand jumps, is singular or varies fast inside cells. Fit the mesh to it, refine the mesh, or choose a rule with dx.withDegree(q).",
          doubt > 0.1 * size ? "10" : doubt > 0.01 * size ? "1" : "0.2");
    }
  }

  private static double sum(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += Math.abs(value);
    }
    return sum;
  }
}
