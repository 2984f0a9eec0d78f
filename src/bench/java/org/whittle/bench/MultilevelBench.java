package org.whittle.bench;

import static org.whittle.Whittle.functionSpace;
import static org.whittle.Whittle.logNormalDiffusion;
import static org.whittle.Whittle.monteCarlo;
import static org.whittle.Whittle.multilevel;
import static org.whittle.Whittle.multilevelMonteCarlo;
import static org.whittle.Whittle.sampling;
import static org.whittle.Whittle.unitSquareMesh;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import org.whittle.field.Boundary;
import org.whittle.field.Matern;
import org.whittle.field.RandomField;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Estimate;
import org.whittle.study.MultilevelMonteCarlo;
import org.whittle.study.Quantity;

/**
 * Wall time against tolerance, for multilevel and for plain Monte Carlo, on the problem of the
 * reference table: the mean integral of u in the unit square, with a Matern field of nu 0.5 and
 * kappa 10. The argument is the seconds that plain Monte Carlo may take (default 300).
 *
 * <p>A survey, which is not timed, measures each mesh's bias. Plain Monte Carlo is then handed the
 * coarsest mesh and the fewest samples that reach a tolerance; multilevel Monte Carlo starts from 4
 * x 4 cells, and pays for finding its own. Both times include meshes and factorisations.
 */
public final class MultilevelBench {
  private static final Matern MODEL = Matern.ofKappa(0.5, 10).withBoundary(Boundary.NEUMANN);
  private static final int COARSEST = 4;

  /** Whether a run takes one more level depends on its seed, so its time is a mean over several. */
  private static final int SEEDS = 6;

  /** Plain Monte Carlo on cells x cells squares. */
  private record Plan(int cells, int samples, double bias, double seconds) {}

  private final Map<Integer, Double> secondsPerSample = new HashMap<>();
  private MultilevelMonteCarlo survey;

  private MultilevelBench(MultilevelMonteCarlo survey) {
    this.survey = survey;
  }

  public static void main(String[] args) {
    double limit = args.length > 0 ? Double.parseDouble(args[0]) : 300;
    double tightest = new MultilevelBench(runMultilevel(1e-3, 0)).compare(limit);
    System.out.printf(
        Locale.ROOT, "At the tightest tolerance, multilevel takes %.1f times less.%n", tightest);
  }

  private double compare(double limit) {
    double tightest = survey.tolerance();
    while (plan(0.97 * tightest).seconds() <= 0.95 * limit) {
      tightest *= 0.97;
      if (tightest < survey.tolerance()) {
        survey = runMultilevel(survey.tolerance() / 2, 0);
      }
    }
    System.out.println(
        "rmse      plain: mesh  samples  seconds  mean                   multilevel: finest  seconds  mean       ratio  gap/rmse");
    double ratio = 0;
    for (int doublings = 3; doublings >= 0; doublings--) {
      double rmse = tightest * (1 << doublings);
      Plan plan = plan(rmse);
      long start = System.nanoTime();
      Estimate plain =
          monteCarlo(
                  MODEL,
                  space(plan.cells()),
                  logNormalDiffusion(),
                  Quantity.integral(),
                  sampling(plan.samples()).withSeed(10 + doublings))
              .estimate();
      double plainSeconds = secondsSince(start);
      start = System.nanoTime();
      StringJoiner meshes = new StringJoiner("/");
      double mean = 0;
      for (int seed = 0; seed < SEEDS; seed++) {
        MultilevelMonteCarlo run = runMultilevel(rmse, 20 + SEEDS * doublings + seed);
        requireAgreement(plain, plan.bias(), run);
        meshes.add(Integer.toString(COARSEST << finest(run)));
        mean += run.estimate().mean() / SEEDS;
      }
      double seconds = secondsSince(start) / SEEDS;

      ratio = plainSeconds / seconds;
      System.out.printf(
          Locale.ROOT,
          "%.2e %12d %8d %8.1f  %.6f %32s %8.1f  %.6f %7.1f %9.2f%n",
          rmse,
          plan.cells(),
          plan.samples(),
          plainSeconds,
          plain.mean(),
          meshes,
          seconds,
          mean,
          ratio,
          (mean - plain.mean()) / rmse);
    }
    return ratio;
  }

  private static void requireAgreement(Estimate plain, double bias, MultilevelMonteCarlo run) {
    Estimate other = run.estimate();
    if (Math.abs(other.mean() - plain.mean())
        > bias + run.bias() + 4 * Math.hypot(plain.standardError(), other.standardError())) {
      throw new IllegalStateException("The answers disagree: " + plain + " against " + other);
    }
  }

  /**
   * The cheapest of the survey's meshes, with all the error that its bias leaves given to sampling.
   */
  private Plan plan(double rmse) {
    List<MultilevelMonteCarlo.Level> levels = survey.levels();
    // The problem's weak rate is 2 nu = 1, so the differences beyond a level add up to its own.
    double bias = Math.abs(levels.get(levels.size() - 1).mean());
    Map<Integer, Double> biases = new HashMap<>(Map.of(finest(survey) + 1, bias / 2));
    for (int k = levels.size() - 1; k >= 0; k--) {
      biases.put(levels.get(k).level(), Math.abs(bias));
      bias += levels.get(k).mean();
    }
    Plan best = new Plan(0, 0, 0, Double.POSITIVE_INFINITY);
    for (int level = levels.get(0).level(); level <= finest(survey) + 1; level++) {
      double left = rmse * rmse - Math.pow(biases.getOrDefault(level, rmse), 2);
      if (left > 0) {
        int cells = COARSEST << level;
        double samples = Math.ceil(Math.pow(survey.standardDeviation(), 2) / left);
        double seconds =
            samples * secondsPerSample.computeIfAbsent(cells, MultilevelBench::timeSample);
        if (seconds < best.seconds()) {
          best = new Plan(cells, (int) samples, biases.getOrDefault(level, rmse), seconds);
        }
        // A finer mesh costs four times as much, so it must save three quarters of the samples.
        if (left > rmse * rmse / 4) {
          break;
        }
      }
    }
    return best;
  }

  private static double timeSample(int cells) {
    FunctionSpace space = space(cells);
    RandomField field = MODEL.on(space);
    int samples = Math.max(128, 8_000_000 / space.dim() / 128 * 128);
    monteCarlo(
        same -> field, space, logNormalDiffusion(), Quantity.integral(), sampling(samples / 4));
    long start = System.nanoTime();
    monteCarlo(same -> field, space, logNormalDiffusion(), Quantity.integral(), sampling(samples));
    return secondsSince(start) / samples;
  }

  private static MultilevelMonteCarlo runMultilevel(double rmse, long seed) {
    MultilevelMonteCarlo run =
        multilevelMonteCarlo(
            MODEL,
            space(COARSEST),
            logNormalDiffusion(),
            Quantity.integral(),
            multilevel(rmse).withSeed(seed));
    if (!run.converged()) {
      throw new IllegalStateException(run.verdict());
    }
    return run;
  }

  private static int finest(MultilevelMonteCarlo run) {
    return run.levels().get(run.levels().size() - 1).level();
  }

  private static FunctionSpace space(int cells) {
    return functionSpace(unitSquareMesh(cells, cells), "P", 1);
  }

  private static double secondsSince(long start) {
    return (System.nanoTime() - start) / 1e9;
  }
}
