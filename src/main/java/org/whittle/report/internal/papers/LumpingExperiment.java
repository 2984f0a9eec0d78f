package org.whittle.report.internal.papers;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.whittle.core.Numbers;
import org.whittle.report.Figure;
import org.whittle.report.Findings;
import org.whittle.report.Plot;
import org.whittle.study.Sampling;

/**
 * Romary and Desassis's open question: whether second-order lumped elements are worth their nodes.
 * It measures the covariance error of Markov fields against unknowns and against time.
 */
public record LumpingExperiment(boolean quick, Sampling sampling) {
  private record Run(
      int dim,
      int alpha,
      double range,
      String element,
      int cells,
      int unknowns,
      double varianceError,
      double covarianceError,
      double seconds) {}

  /**
   * How many times smaller than P1's an element's covariance error is, at the largest size or time
   * that both reach.
   */
  private record Gain(
      int dim,
      int alpha,
      double range,
      String element,
      double p1Error,
      double gainAtEqualUnknowns,
      double gainAtEqualTime) {}

  private static final List<Integer> ALPHAS = List.of(2, 4);

  public static Findings run(boolean quick, Sampling sampling) {
    return new LumpingExperiment(quick, sampling).findings();
  }

  private Findings findings() {
    List<Run> runs = new ArrayList<>();
    List<Gain> gains = new ArrayList<>();
    Map<String, Figure> figures = new LinkedHashMap<>();
    for (int dim = 2; dim <= 3; dim++) {
      List<LumpedElement> elements = LumpedElement.all(dim);
      for (int alpha : ALPHAS) {
        List<Run> group = measure(dim, alpha);
        runs.addAll(group);
        for (double range : ranges(dim)) {
          List<Run> first = curve(group, elements.get(0), range);
          for (LumpedElement element : elements.subList(1, elements.size())) {
            List<Run> second = curve(group, element, range);
            gains.add(
                new Gain(
                    dim,
                    alpha,
                    range,
                    element.name(),
                    first.get(first.size() - 1).covarianceError,
                    gain(first, second, Run::unknowns),
                    gain(first, second, Run::seconds)));
          }
        }
        String name = dim + "d-alpha" + alpha;
        figures.put("unknowns-" + name, plot(group, "unknowns", Run::unknowns));
        figures.put("time-" + name, plot(group, "processor seconds", Run::seconds));
      }
    }
    return Findings.titled("Second-order lumped elements beside P1")
        .paragraph(
            "Matern fields with sigma 1 and a Neumann boundary on the unit square and cube. The error is the root mean square difference from the exact covariance, over random pairs of points up to a range, or 0.4, apart. Time is one thread's processor time to number, assemble and factor, and to draw "
                + sampling.samples()
                + " samples. A gain is P1's error divided by the element's, at the largest size or time that both reach: above 1 it favours second order.")
        .table("gains", gains)
        .data("runs", runs)
        .figures(figures);
  }

  private List<Double> ranges(int dim) {
    List<Double> all = dim == 2 ? List.of(0.1, 0.2, 0.4) : List.of(0.2, 0.4, 0.8);
    return quick ? all.subList(0, 2) : all;
  }

  /**
   * The numbers of unknowns to aim at. The largest come first, so that the code is compiled before
   * the short runs are timed.
   */
  private List<Integer> sizes(int dim) {
    if (quick) {
      return dim == 2 ? List.of(1600, 400) : List.of(2000, 700);
    }
    return dim == 2
        ? List.of(256_000, 64_000, 16_000, 4000, 1000)
        : List.of(70_000, 20_000, 7000, 2000);
  }

  private List<Run> measure(int dim, int alpha) {
    List<Double> ranges = ranges(dim);
    List<BoxCovariance> exact =
        ranges.stream().map(range -> new BoxCovariance(dim, alpha - dim / 2.0, range)).toList();
    List<Run> runs = new ArrayList<>();
    long total = (long) sizes(dim).size() * LumpedElement.all(dim).size() * ranges.size();
    for (int size : sizes(dim)) {
      for (LumpedElement element : LumpedElement.all(dim)) {
        List<LumpedElement.Trial> trials =
            exact.stream().map(field -> element.trial(field, size, sampling)).toList();
        // The work does not depend on the range, so the ranges repeat one timing.
        double seconds =
            trials.stream().mapToDouble(LumpedElement.Trial::seconds).min().orElseThrow();
        for (int r = 0; r < ranges.size(); r++) {
          LumpedElement.Trial trial = trials.get(r);
          runs.add(
              new Run(
                  dim,
                  alpha,
                  ranges.get(r),
                  element.name(),
                  trial.cells(),
                  trial.unknowns(),
                  trial.errors().variance(),
                  trial.errors().covariance(),
                  seconds));
        }
        sampling.progress().update(dim + "D, alpha " + alpha, runs.size(), total);
      }
    }
    return runs;
  }

  private static List<Run> curve(List<Run> runs, LumpedElement element, double range) {
    return runs.stream()
        .filter(run -> run.element.equals(element.name()) && run.range == range)
        .sorted(Comparator.comparingInt(Run::unknowns))
        .toList();
  }

  private static double gain(List<Run> first, List<Run> second, ToDoubleFunction<Run> cost) {
    double common =
        Math.min(
            cost.applyAsDouble(first.get(first.size() - 1)),
            cost.applyAsDouble(second.get(second.size() - 1)));
    return errorAt(first, cost, common) / errorAt(second, cost, common);
  }

  /** Interpolates on logarithmic axes; NaN where the curve does not reach. */
  private static double errorAt(List<Run> curve, ToDoubleFunction<Run> cost, double at) {
    for (int k = curve.size() - 1; k > 0; k--) {
      double low = cost.applyAsDouble(curve.get(k - 1));
      double high = cost.applyAsDouble(curve.get(k));
      if (low <= at && at <= high && low < high) {
        double share = Math.log(at / low) / Math.log(high / low);
        return Math.pow(curve.get(k - 1).covarianceError, 1 - share)
            * Math.pow(curve.get(k).covarianceError, share);
      }
    }
    return Double.NaN;
  }

  /** The shortest range is dashed, and the longest has points. */
  private Plot plot(List<Run> group, String xLabel, ToDoubleFunction<Run> cost) {
    Run any = group.get(0);
    List<Double> ranges = ranges(any.dim);
    double shortest = ranges.get(0);
    double longest = ranges.get(ranges.size() - 1);
    Plot plot =
        Plot.of(
                "%sD, alpha %s: range %s (dashed) and %s"
                    .formatted(
                        any.dim, any.alpha, Numbers.format(shortest), Numbers.format(longest)),
                xLabel,
                "covariance error")
            .logX()
            .logY();
    for (LumpedElement element : LumpedElement.all(any.dim)) {
      for (double range : List.of(longest, shortest)) {
        List<Run> curve = curve(group, element, range);
        double[] x = curve.stream().mapToDouble(cost).toArray();
        double[] y = curve.stream().mapToDouble(Run::covarianceError).toArray();
        plot =
            range == shortest
                ? plot.dashed(element.name(), x, y)
                : plot.linePoints(element.name(), x, y);
      }
    }
    return plot;
  }
}
