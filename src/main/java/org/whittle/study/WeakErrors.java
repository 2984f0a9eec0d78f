package org.whittle.study;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.assembly.Assembly;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.core.Parallel;
import org.whittle.field.FieldModel;
import org.whittle.field.FractionalOperator;
import org.whittle.field.GaussianField;
import org.whittle.field.RandomField;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.space.FunctionSpace;
import org.whittle.study.internal.rates.Slope;
import org.whittle.study.internal.rates.WeakErrorJob;

/**
 * The errors E phi(T) - E phi(T_h) of a functional's expectation on a mesh and its refinements. One
 * noise drives all levels, so differences between them have far less variance than phi itself.
 *
 * @param levels from coarse to fine
 * @param rate the slope of ln |error| against ln h
 */
public record WeakErrors(List<Level> levels, Estimate rate) {
  /**
   * One mesh.
   *
   * @param h the largest cell's diameter
   * @param solves the sparse solves for each sample
   * @param value E phi(T_h)
   * @param error with its sign
   */
  public record Level(double h, int dofs, int solves, Estimate value, Estimate error) {}

  /** The unit vectors that the trace takes at once. */
  private static final int COLUMNS = 64;

  /**
   * Errors against the finest level, whose own is therefore zero. The rate is fitted to the
   * differences between successive levels, which fall as the true errors do, so the finest level's
   * true error does not bias it.
   *
   * @param levels how many meshes: that of the space, and its refinements
   */
  public static WeakErrors of(
      FieldModel model,
      FunctionSpace coarsest,
      int levels,
      Functional functional,
      Sampling sampling) {
    requireLevels(levels, 3);
    WeakErrorJob job = new WeakErrorJob(model, coarsest, levels, functional, sampling.seed());
    Tally tally = sampling.run("weak errors", job);
    List<Level> all = levels(job, l -> Estimate.of(tally, l), l -> Estimate.of(tally, levels + l));
    return fitted(
        all, levels - 1, l -> MathArrays.ebeSubtract(tally.values(l + 1), tally.values(l)));
  }

  /**
   * Errors of E |T_h|^2, in the L2 norm, against a known E |T|^2. On the coarsest mesh, and on any
   * other with up to 1500 degrees of freedom, the expectation is an exact trace, at the cost of two
   * samples for each of those. A finer level adds its sampled difference from the last such mesh.
   *
   * @param model a Gaussian field
   */
  public static WeakErrors ofSecondMoment(
      FieldModel model, FunctionSpace coarsest, int levels, double exact, Sampling sampling) {
    return ofSecondMoment("second moments", model, coarsest, levels, exact, sampling);
  }

  static WeakErrors ofSecondMoment(
      String task,
      FieldModel model,
      FunctionSpace coarsest,
      int levels,
      double exact,
      Sampling sampling) {
    requireLevels(levels, 2);
    Numbers.requirePositive("The exact second moment", exact);
    WeakErrorJob job =
        new WeakErrorJob(model, coarsest, levels, WeakErrors::squareNorm, sampling.seed());
    int anchor = job.anchor();
    double[] traces =
        job.sampler().fields.stream()
            .limit(anchor + 1L)
            .mapToDouble(WeakErrors::secondMoment)
            .toArray();
    Tally tally = sampling.run(task, job);
    IntToDoubleFunction value =
        l -> l <= anchor ? traces[l] : traces[anchor] + tally.mean(2 * levels + l);
    IntToDoubleFunction spread = l -> l <= anchor ? 0 : tally.standardError(2 * levels + l);
    List<Level> all =
        levels(
            job,
            l -> new Estimate(value.applyAsDouble(l), spread.applyAsDouble(l), tally.count()),
            l ->
                new Estimate(
                    exact - value.applyAsDouble(l), spread.applyAsDouble(l), tally.count()));
    return fitted(
        all,
        levels,
        l -> {
          int traced = Math.min(l, anchor);
          return Arrays.stream(MathArrays.ebeSubtract(tally.values(l), tally.values(traced)))
              .map(gain -> exact - traces[traced] - gain)
              .toArray();
        });
  }

  private static List<Level> levels(
      WeakErrorJob job, IntFunction<Estimate> value, IntFunction<Estimate> error) {
    List<Level> levels = new ArrayList<>();
    for (RandomField field : job.sampler().fields) {
      int l = levels.size();
      int solves = field.summary().map(FractionalOperator.Summary::solves).orElse(0);
      levels.add(
          new Level(
              field.space().mesh().hmax(),
              field.space().dim(),
              solves,
              value.apply(l),
              error.apply(l)));
    }
    return List.copyOf(levels);
  }

  /** Fits the first levels' sampled errors, each level counting as halving h. */
  private static WeakErrors fitted(List<Level> levels, int count, IntFunction<double[]> errors) {
    double[][] values = IntStream.range(0, count).mapToObj(errors).toArray(double[][]::new);
    if (Arrays.stream(values)
        .anyMatch(
            level ->
                Math.abs(StatUtils.mean(level))
                    < 3 * Math.sqrt(StatUtils.variance(level) / level.length))) {
      Notices.say(
          "A weak error is within three standard errors of zero, so the rate may be mostly noise. Take more samples, or fewer levels.");
    }
    return new WeakErrors(
        levels,
        Slope.fit(
            IntStream.range(0, count).mapToDouble(l -> Math.scalb(1.0, -l)).toArray(), values));
  }

  /** |mean|^2 + trace(C M), with C the covariance and M the mass matrix. */
  private static double secondMoment(RandomField field) {
    if (!(field instanceof GaussianField gaussian)) {
      throw new InvalidInputException(
          "An exact second moment needs a Gaussian field, whose covariance is known. For this one, give the squared norm as a functional.");
    }
    int size = field.space().dim();
    SparseMatrix mass = mass(field.space());
    List<Double> parts =
        Parallel.map(
            (size - 1) / COLUMNS + 1,
            part -> {
              Block units = new Block(size, Math.min(COLUMNS, size - part * COLUMNS));
              for (int j = 0; j < units.columns(); j++) {
                units.set(part * COLUMNS + j, j, 1);
              }
              return StatUtils.sum(units.dots(gaussian.covarianceTimes(mass.times(units))));
            });
    return squareNorm(gaussian.mean()) + parts.stream().mapToDouble(Double::doubleValue).sum();
  }

  private static double squareNorm(FeFunction field) {
    double[] values = field.values();
    return MathArrays.linearCombination(values, mass(field.space()).times(values));
  }

  private static SparseMatrix mass(FunctionSpace space) {
    return space.memo().get(WeakErrors.class, () -> Assembly.mass(space));
  }

  private static void requireLevels(int levels, int fewest) {
    if (levels < fewest) {
      throw new InvalidInputException(
          "levels = " + levels + ", but this rate needs at least " + fewest + ".");
    }
  }
}
