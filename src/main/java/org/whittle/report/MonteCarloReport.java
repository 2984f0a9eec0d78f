package org.whittle.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.whittle.core.Numbers;
import org.whittle.form.FeFunction;
import org.whittle.report.internal.draw.Drawn;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Estimate;
import org.whittle.study.MultilevelMonteCarlo;
import org.whittle.study.MultilevelMonteCarlo.Level;
import org.whittle.study.Outcome;
import org.whittle.study.Probability;
import org.whittle.study.ResponseStatistics;

/**
 * Plain or multilevel Monte Carlo for people: short tables, and a folder of pictures and one page.
 */
public final class MonteCarloReport {
  private static final List<String> LEVEL_HEADER =
      List.of("level", "unknowns", "samples", "mean", "variance", "kurtosis", "cost");

  private MonteCarloReport() {}

  /** Each quantity's statistics, and a multilevel run's levels, with no final newline. */
  public static String text(ResponseStatistics result) {
    return text(result, List.of());
  }

  /** With the probability that each quantity exceeds each limit. */
  public static String text(ResponseStatistics result, List<Double> limits) {
    List<String> lines = new ArrayList<>();
    for (Outcome outcome : result.outcomes()) {
      lines.add(outcome.name());
      List<List<String>> rows = summary(outcome, limits);
      int width = Math.max(17, rows.stream().mapToInt(row -> row.get(0).length()).max().orElse(0));
      rows.forEach(
          row ->
              lines.add(
                  "  " + row.get(0) + " ".repeat(width + 1 - row.get(0).length()) + row.get(1)));
    }
    if (result instanceof MultilevelMonteCarlo run) {
      lines.add("");
      Stream.concat(Stream.of(LEVEL_HEADER), levelRows(run).stream())
          .forEach(
              row ->
                  lines.add(
                      String.format(
                          Locale.ROOT, "%5s %9s %10s %12s %11s %9s %10s", row.toArray())));
      lines.add("");
      convergence(run)
          .forEach(
              row -> lines.add(String.format(Locale.ROOT, "%-19s %s", row.get(0), row.get(1))));
      lines.add(run.verdict());
    }
    return String.join("\n", lines);
  }

  /**
   * Writes mean.png and sd.png of the solution, histogram.png (histogram-2.png and so on for
   * further quantities), levels.png for a multilevel run, and report.html, and returns their paths.
   * A picture that cannot be drawn is left out, with a notice.
   *
   * @param description what was run, such as the command, for the page to show
   */
  public static List<Path> write(Path folder, ResponseStatistics result, String description) {
    Map<String, Figure> maps = new LinkedHashMap<>();
    maps.put("mean", Picture.of("Mean of u", result.solutionMean()));
    if (result.estimate().samples() > 1) {
      maps.put(
          "sd", Picture.of("Standard deviation of u", lengths(result.solutionStandardDeviation())));
    }
    return write(folder, result, description, List.of(), maps);
  }

  /** With limits for the quantities, and other figures of the solution by their files' names. */
  static List<Path> write(
      Path folder,
      ResponseStatistics result,
      String description,
      List<Double> limits,
      Map<String, Figure> maps) {
    Map<String, Figure> all = new LinkedHashMap<>();
    Page page =
        Page.titled(
                result instanceof MultilevelMonteCarlo ? "Multilevel Monte Carlo" : "Monte Carlo")
            .code(description);
    if (result instanceof MultilevelMonteCarlo run) {
      page = page.paragraph(run.verdict());
    }
    if (!isCertain(result.outcomes().get(0))) {
      page =
          page.paragraph(
              "The confidence interval says how well a mean is known from these samples, and leaves out the mesh's error."
                  + " The standard deviation and the quantiles say how uncertain the quantity itself is.");
    }
    for (Outcome outcome : result.outcomes()) {
      String name = all.isEmpty() ? "histogram" : "histogram-" + (all.size() + 1);
      page = page.heading(outcome.name()).table(List.of(), summary(outcome, limits));
      if (outcome.terms().isEmpty() && !isCertain(outcome)) {
        page = page.figures(Drawn.addAll(Map.of(name, histogram(outcome, limits)), all));
      }
    }
    page = page.heading("The solution").figures(Drawn.addAll(maps, all));

    if (result instanceof MultilevelMonteCarlo run) {

      page =
          page.heading("Levels")
              .paragraph(
                  "The first row is the first quantity itself, and each further row its difference from the level before."
                      + " The cost is the modelled work of one sample.")
              .table(LEVEL_HEADER, levelRows(run))
              .table(List.of(), convergence(run))
              .figures(Drawn.addAll(Map.of("levels", decay(run)), all));
    }
    return Drawn.writeAll(folder, all, page);
  }

  /**
   * The components' standard deviations point nowhere, so a vector of them is shown without arrows.
   */
  private static FeFunction lengths(FeFunction deviation) {
    List<FunctionSpace> spaces = new ArrayList<>();
    DoubleStream.Builder values = DoubleStream.builder();
    for (FunctionSpace.Leaf leaf : deviation.space().leaves()) {
      spaces.add(leaf.space().scalar());
      for (int node = 0, n = leaf.space().components(); node < leaf.space().numNodes(); node++) {
        int first = leaf.firstDof() + node * n;
        values.add(
            IntStream.range(first, first + n).mapToDouble(deviation::value).reduce(0, Math::hypot));
      }
    }
    return FeFunction.of(
        spaces.size() == 1 ? spaces.get(0) : FunctionSpace.mixed(spaces), values.build().toArray());
  }

  /** Whether nothing was random. */
  static boolean isCertain(Outcome outcome) {
    return outcome.estimate().samples() == 1 && outcome.estimate().standardError() == 0;
  }

  private static List<List<String>> summary(Outcome outcome, List<Double> limits) {
    if (!outcome.terms().isEmpty()) {
      return budget(outcome);
    }
    boolean certain = isCertain(outcome);
    List<List<String>> rows =
        new ArrayList<>(
            certain
                ? List.of(List.of("value", Numbers.format(outcome.estimate().mean(), 8)))
                : distribution(outcome));
    Map<String, Probability> chances = new LinkedHashMap<>();
    limits.forEach(
        limit -> chances.put("exceeds " + Numbers.format(limit), outcome.exceedance(limit)));
    chances.putAll(outcome.events());
    chances.forEach(
        (event, p) ->
            rows.add(
                List.of(event, certain ? (p.estimate() > 0 ? "yes" : "no") : "probability " + p)));
    return rows;
  }

  private static List<List<String>> budget(Outcome sum) {
    List<List<String>> rows = new ArrayList<>();
    for (Outcome term : sum.terms()) {
      double mean = term.estimate().mean();
      rows.add(
          List.of(
              term.name(),
              (mean < 0 ? "" : "+")
                  + Numbers.format(mean, 6)
                  + (term.standardDeviation() > 1e-11 * Math.abs(mean)
                      ? " (mean; sd " + Numbers.format(term.standardDeviation(), 3) + ")"
                      : "")));
    }
    rows.add(
        List.of(
            "largest imbalance", Numbers.format(Math.max(-sum.quantile(0), sum.quantile(1)), 2)));
    return rows;
  }

  private static List<List<String>> distribution(Outcome outcome) {
    Estimate estimate = outcome.estimate();
    int digits = digits(estimate.mean(), outcome.standardDeviation());
    int meanDigits = Math.max(6, digits + 2);
    List<List<String>> rows =
        new ArrayList<>(
            List.of(
                List.of(
                    "mean",
                    "%s (standard error %s, %s%s"
                        .formatted(
                            Numbers.format(estimate.mean(), meanDigits),
                            Numbers.format(estimate.standardError(), 2),
                            estimate.samples(),
                            estimate.samples() == 1 ? " sample)" : " samples)")),
                List.of(
                    "95% confidence",
                    Numbers.format(estimate.low(), meanDigits)
                        + " to "
                        + Numbers.format(estimate.high(), meanDigits)),
                List.of("sd", Numbers.format(outcome.standardDeviation(), 3)),
                List.of(
                    "quantiles",
                    IntStream.of(5, 25, 50, 75, 95)
                        .mapToObj(
                            percent ->
                                percent
                                    + "%: "
                                    + Numbers.format(outcome.quantile(percent / 100.0), digits))
                        .collect(Collectors.joining(", ")))));
    if (estimate.scramblings() > 1) {
      rows.add(
          2,
          List.of(
              "quasi-Monte Carlo",
              "the error comes from " + estimate.scramblings() + " scramblings" + worth(outcome)));
    }
    return rows;
  }

  private static String worth(Outcome outcome) {
    double samples = Math.pow(outcome.standardDeviation() / outcome.estimate().standardError(), 2);
    return samples >= 1
            && samples < 1e15
            && outcome.standardDeviation() > 1e-11 * Math.abs(outcome.estimate().mean())
        ? ", and is that of about "
            + new BigDecimal(samples, new MathContext(2)).toPlainString()
            + " plain samples"
        : "";
  }

  /** Enough digits to show a spread about a value, such as centimetres on a head of 1000 m. */
  private static int digits(double value, double spread) {
    double ratio = Math.abs(value) / spread;
    return ratio > 1 && ratio < 1e9 ? 3 + (int) Math.ceil(Math.log10(ratio)) : 4;
  }

  private static List<List<String>> levelRows(MultilevelMonteCarlo run) {
    return run.levels().stream()
        .map(
            l ->
                List.of(
                    Integer.toString(l.level()),
                    Integer.toString(l.dofs()),
                    Long.toString(l.samples()),
                    Numbers.format(l.mean(), 5),
                    Numbers.format(l.variance(), 3),
                    Numbers.format(l.kurtosis(), 3),
                    Numbers.format(l.cost(), 3)))
        .toList();
  }

  private static List<List<String>> convergence(MultilevelMonteCarlo run) {
    MultilevelMonteCarlo.Rates rates = run.rates();
    List<List<String>> rows =
        new ArrayList<>(
            List.of(
                List.of(
                    "rates",
                    "mean %s, variance %s, cost %s"
                        .formatted(rate(rates.alpha()), rate(rates.beta()), rate(rates.gamma()))),
                List.of(
                    "bias",
                    Double.isFinite(run.bias()) ? Numbers.format(run.bias(), 2) : "unknown")));
    if (run.estimate().scramblings() > 0) {
      rows.add(
          List.of(
              "gains of QMC",
              run.gains().stream()
                  .map(gain -> Numbers.format(gain, 3))
                  .collect(Collectors.joining(", "))));
    }
    return rows;
  }

  private static String rate(double value) {
    return Double.isNaN(value) ? "unknown" : String.format(Locale.ROOT, "%.2f", value);
  }

  private static Plot histogram(Outcome outcome, List<Double> limits) {
    Outcome.Histogram bins = outcome.histogram();
    Plot plot =
        Plot.histogram(
                "Distribution",
                outcome.name(),
                "percent of the samples",
                bins.edges().stream().mapToDouble(edge -> edge).toArray(),
                bins.shares().stream().mapToDouble(share -> 100 * share).toArray())
            .verticalLine("mean", outcome.estimate().mean())
            .verticalLine("5%", outcome.quantile(0.05))
            .verticalLine("95%", outcome.quantile(0.95));
    for (double limit : limits) {
      if (limit >= outcome.quantile(0) && limit <= outcome.quantile(1)) {
        plot = plot.verticalLine("limit " + Numbers.format(limit), limit);
      }
    }
    return plot;
  }

  private static Plot decay(MultilevelMonteCarlo run) {
    Function<ToDoubleFunction<Level>, double[]> column =
        value -> run.levels().stream().skip(1).mapToDouble(value).toArray();
    double[] h = column.apply(Level::h);
    return Plot.of("Differences between levels", "cell size h", "difference")
        .logX()
        .logY()
        .linePoints("standard deviation", h, column.apply(level -> Math.sqrt(level.variance())))
        .linePoints("|mean|", h, column.apply(level -> Math.abs(level.mean())));
  }
}
