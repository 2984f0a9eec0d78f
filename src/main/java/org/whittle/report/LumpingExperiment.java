package org.whittle.report;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.core.Parallel;
import org.whittle.core.Progress;
import org.whittle.field.Boundary;
import org.whittle.field.Markov;
import org.whittle.field.MarkovField;
import org.whittle.field.Matern;
import org.whittle.field.Noise;
import org.whittle.mesh.Grids;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Sampling;

/**
 * Romary and Desassis's open question: whether second-order lumped elements are worth their nodes.
 * It measures the covariance error of Markov fields against unknowns and against time.
 */
final class LumpingExperiment {
  /** An element, and the nodes that it has for each square or cube of a large grid. */
  private record Element(String name, String family, int degree, int nodesPerBox) {}

  /** One field. Its time is in units of the finest P1 field's. */
  record Run(
      int dim,
      int alpha,
      double range,
      String element,
      int cells,
      int unknowns,
      double varianceError,
      double covarianceError,
      double time) {}

  /**
   * How many times smaller than P1's an element's covariance error is, at the largest size or time
   * that both reach.
   */
  record Gain(
      int dim,
      int alpha,
      double range,
      String element,
      double p1Error,
      double gainAtEqualUnknowns,
      double gainAtEqualTime) {}

  private static final Element P1 = new Element("P1", "KMV", 1, 1);
  private static final List<Integer> ALPHAS = List.of(2, 4);

  private final boolean quick;
  private final Progress progress;

  private LumpingExperiment(boolean quick, Progress progress) {
    this.quick = quick;
    this.progress = progress;
  }

  static Findings run(boolean quick, Sampling sampling) {
    return new LumpingExperiment(quick, sampling.progress()).findings();
  }

  private Findings findings() {
    List<Run> runs = new ArrayList<>();
    List<Gain> gains = new ArrayList<>();
    Map<String, Figure> figures = new LinkedHashMap<>();
    for (int dim = 2; dim <= 3; dim++) {
      for (int alpha : ALPHAS) {
        List<Run> group = measure(dim, alpha);
        runs.addAll(group);
        for (double range : ranges(dim)) {
          List<Run> first = curve(group, P1, range);
          for (Element element : elements(dim).subList(1, dim)) {
            List<Run> second = curve(group, element, range);
            gains.add(
                new Gain(
                    dim,
                    alpha,
                    range,
                    element.name,
                    first.get(first.size() - 1).covarianceError,
                    gain(first, second, Run::unknowns),
                    gain(first, second, Run::time)));
          }
        }
        String name = dim + "d-alpha" + alpha;
        figures.put("unknowns-" + name, plot(group, "unknowns", Run::unknowns));
        figures.put("time-" + name, plot(group, "time, relative to the finest P1", Run::time));
      }
    }
    Findings findings =
        Findings.titled("Second-order lumped elements beside P1")
            .paragraph(
                "Matern fields with sigma 1 and a Neumann boundary on the unit square and cube. The error is the root mean square difference from the exact covariance, over random pairs of points up to a range apart. Time is one thread's processor time to number, assemble and factor, and to draw 32 samples. A gain above 1 favours second order.")
            .table("gains", gains)
            .data("runs", runs);
    for (Map.Entry<String, Figure> figure : figures.entrySet()) {
      findings = findings.figure(figure.getKey(), figure.getValue());
    }
    return findings;
  }

  private static List<Element> elements(int dim) {
    return dim == 2
        ? List.of(P1, new Element("7-node", "KMV", 2, 6))
        : List.of(P1, new Element("15-node", "KMV", 2, 26), new Element("23-node", "KMV23", 2, 50));
  }

  private List<Double> ranges(int dim) {
    List<Double> all = dim == 2 ? List.of(0.1, 0.2, 0.4) : List.of(0.2, 0.4, 0.8);
    return quick ? all.subList(0, 2) : all;
  }

  /** The numbers of unknowns to aim at. */
  private List<Integer> sizes(int dim) {
    if (quick) {
      return dim == 2 ? List.of(400, 1600) : List.of(700, 2000);
    }
    return dim == 2
        ? List.of(1000, 4000, 16_000, 64_000, 256_000)
        : List.of(2000, 7000, 20_000, 70_000);
  }

  private List<Run> measure(int dim, int alpha) {
    double nu = alpha - dim / 2.0;
    List<Double> ranges = ranges(dim);
    List<BoxCovariance> exact =
        ranges.stream().map(range -> new BoxCovariance(dim, nu, range)).toList();
    List<Run> runs = new ArrayList<>();
    double unit = 0;
    // The largest come first, so that the code is compiled before the short runs are timed.
    List<Integer> sizes = sizes(dim).stream().sorted(Comparator.reverseOrder()).toList();
    for (int size : sizes) {
      for (Element element : elements(dim)) {
        int n =
            (int)
                Math.max(
                    1,
                    Math.round(
                        Math.pow((double) size / element.nodesPerBox, 1.0 / dim)
                            - (element.degree == 1 ? 1 : 0.4)));
        List<BoxCovariance.Errors> errors = new ArrayList<>();
        int unknowns = 0;
        // The work does not depend on the range, so each range repeats the timing.
        double seconds = Double.POSITIVE_INFINITY;
        for (int r = 0; r < ranges.size(); r++) {
          Markov model = Markov.of(Matern.of(nu, ranges.get(r)).withBoundary(Boundary.NEUMANN));
          Mesh mesh =
              Grids.box(
                  new double[dim],
                  DoubleStream.generate(() -> 1).limit(dim).toArray(),
                  IntStream.generate(() -> n).limit(dim).toArray());
          long start = processorTime();
          MarkovField field =
              Parallel.withThreads(
                  1,
                  () ->
                      Notices.redirect(
                          coarseOnPurpose -> {},
                          () -> {
                            MarkovField built =
                                model.on(FunctionSpace.of(mesh, element.family, element.degree));
                            built.draw(new Noise(1, 0, Noise.BLOCK));
                            return built;
                          }));
          seconds = Math.min(seconds, 1e-9 * Math.max(1, processorTime() - start));
          errors.add(exact.get(r).errorsOf(field));
          unknowns = field.space().dim();
        }
        unit = unit == 0 ? seconds : unit;
        for (int r = 0; r < ranges.size(); r++) {
          runs.add(
              new Run(
                  dim,
                  alpha,
                  ranges.get(r),
                  element.name,
                  n,
                  unknowns,
                  errors.get(r).variance(),
                  errors.get(r).covariance(),
                  seconds / unit));
        }
        progress.update(
            dim + "D, alpha " + alpha, runs.size() / ranges.size(), (long) sizes.size() * dim);
      }
    }
    return runs;
  }

  private static long processorTime() {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    return threads.isCurrentThreadCpuTimeSupported()
        ? threads.getCurrentThreadCpuTime()
        : System.nanoTime();
  }

  private static List<Run> curve(List<Run> runs, Element element, double range) {
    return runs.stream()
        .filter(run -> run.element.equals(element.name) && run.range == range)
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
                any.dim
                    + "D, alpha "
                    + any.alpha
                    + ": range "
                    + Numbers.format(shortest)
                    + " (dashed) and "
                    + Numbers.format(longest),
                xLabel,
                "covariance error")
            .logX()
            .logY();
    for (Element element : elements(any.dim)) {
      for (double range : List.of(longest, shortest)) {
        List<Run> curve = curve(group, element, range);
        double[] x = curve.stream().mapToDouble(cost).toArray();
        double[] y = curve.stream().mapToDouble(Run::covarianceError).toArray();
        plot =
            range == shortest
                ? plot.dashed(element.name, x, y)
                : plot.linePoints(element.name, x, y);
      }
    }
    return plot;
  }
}
