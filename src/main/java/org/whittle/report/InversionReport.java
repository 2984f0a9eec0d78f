package org.whittle.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.core.Numbers;
import org.whittle.field.Measurements;
import org.whittle.form.FeFunction;
import org.whittle.inverse.MarkovChains;
import org.whittle.inverse.Posterior;
import org.whittle.study.Outcome;

/** An inversion for people: the prior beside the posterior, and observed against fitted values. */
public final class InversionReport {
  private static final int MOST_POINTS = 400;

  /**
   * One observation.
   *
   * @param before its value for the prior's mean
   * @param fitted its value for the most probable field
   */
  private record Observation(
      String where,
      double x,
      double y,
      double z,
      double observed,
      double before,
      double fitted,
      double residual) {}

  private InversionReport() {}

  /** The Laplace approximation: posterior.vtu, observations.csv, and the figures. */
  public static Findings of(Posterior posterior) {
    return of(
        posterior,
        "Most probable T",
        posterior.mean(),
        posterior.variance().map(Math::sqrt),
        "The posterior is the Laplace approximation: the Gaussian field about the most probable one.");
  }

  /** The same for the true posterior, with the chains' diagnoses and traces. */
  public static Findings of(MarkovChains chains) {
    Findings findings =
        of(
                chains.laplace(),
                "Posterior mean of T",
                chains.fieldMean(),
                chains.fieldStandardDeviation(),
                "The posterior comes from Markov chains. The fitted values are the most probable field's.")
            .paragraph(
                "%s They took %s steps after a warm-up of %s, and accepted %s%%."
                    .formatted(
                        chains.verdict(),
                        chains.steps(),
                        chains.warmUp(),
                        Math.round(100 * chains.acceptance())))
            .table("chains", chains.diagnoses());
    return findings
        .figure("trace", trace(chains, 0))
        .figure("trace-misfit", trace(chains, chains.outcomes().size()));
  }

  /**
   * A report followed by each quantity's distribution under the prior and under the posterior.
   *
   * @param limits values whose probability of being exceeded is wanted
   */
  public static Findings withQuantities(
      Findings report, List<Outcome> before, List<Outcome> after, List<Double> limits) {
    List<String> header =
        new ArrayList<>(List.of("quantity", "under the", "mean", "sd", "5%", "50%", "95%"));
    limits.forEach(limit -> header.add("chance above " + Numbers.format(limit)));
    List<List<String>> rows = new ArrayList<>();
    Map<String, Figure> figures = new LinkedHashMap<>();
    for (int q = 0; q < after.size(); q++) {
      if (!after.get(q).terms().isEmpty()) {
        continue;
      }
      Plot plot =
          Plot.of(
              "Before and after the observations",
              after.get(q).name(),
              "probability of a greater value");
      if (q < before.size()) {
        rows.add(row(before.get(q), "prior", limits));
        plot = survival(plot, "prior", before.get(q));
      }
      rows.add(row(after.get(q), "posterior", limits));
      figures.put(
          q == 0 ? "calibrated" : "calibrated-" + (q + 1),
          survival(plot, "posterior", after.get(q)));
    }
    return report
        .paragraph("The quantities, before and after the observations:")
        .cells(new TextTable(header, rows))
        .figures(figures);
  }

  private static Findings of(
      Posterior posterior, String title, FeFunction mean, FeFunction sd, String method) {
    Measurements data = posterior.inversion().observations();
    FeFunction priorMean = posterior.prior().mean();
    FeFunction priorSd =
        FeFunction.of(posterior.space(), posterior.priorVariances().values()).map(Math::sqrt);
    double[] observed = data.values();
    double[] before = posterior.fitted(priorMean);
    double[] fitted = posterior.fitted();
    double[] residuals = MathArrays.ebeSubtract(fitted, observed);
    List<double[]> points = data.points();
    Map<String, FeFunction> functions = new LinkedHashMap<>();
    functions.put("mean", mean);
    functions.put("sd", sd);
    functions.put("mostProbable", posterior.mean());
    functions.put("priorMean", priorMean);
    functions.put("priorSd", priorSd);
    FeFunction u = posterior.solution();
    double[] ends = {StatUtils.min(observed), StatUtils.max(observed)};
    double band = 2 * posterior.inversion().noise();
    Findings findings =
        Findings.titled("Inversion")
            .paragraph("T: " + posterior.inversion() + ".")
            .paragraph(posterior + " " + method)
            .figures(pair("mean", "Prior mean of T", priorMean, title, mean, points))
            .figures(
                pair(
                    "sd",
                    "Prior standard deviation of T",
                    priorSd,
                    "Posterior standard deviation of T",
                    sd,
                    points))
            .figure(
                "fit",
                Plot.of("Observed against fitted", "observed", "computed")
                    .points("prior mean", observed, before)
                    .points("most probable field", observed, fitted)
                    .dashed("equal", ends, ends))
            .figure(
                "residuals",
                Plot.of("Residuals", "observed", "fitted less observed")
                    .band(
                        "twice the noise",
                        ends,
                        new double[] {-band, -band},
                        new double[] {band, band})
                    .points("most probable field", observed, residuals))
            .data(
                "observations",
                IntStream.range(0, observed.length)
                    .mapToObj(
                        i ->
                            new Observation(
                                data.where(i),
                                coordinate(points.get(i), 0),
                                coordinate(points.get(i), 1),
                                coordinate(points.get(i), 2),
                                observed[i],
                                before[i],
                                fitted[i],
                                residuals[i]))
                    .toList())
            .functions("posterior", functions);
    return u.shape().isEmpty()
        ? findings
            .figure(
                "fitted",
                Picture.of("Fitted u, and the observations", u).withPoints(points, observed))
            .functions("fitted", Map.of("u", u))
        : findings;
  }

  private static double coordinate(double[] point, int axis) {
    return axis < point.length ? point[axis] : Double.NaN;
  }

  /** Two maps with one colour bar. */
  private static Map<String, Figure> pair(
      String name,
      String priorTitle,
      FeFunction prior,
      String title,
      FeFunction posterior,
      List<double[]> points) {
    var range =
        DoubleStream.concat(Arrays.stream(prior.values()), Arrays.stream(posterior.values()))
            .summaryStatistics();
    // A curve must not run along the frame.
    double margin = prior.space().mesh().gdim() == 1 ? (range.getMax() - range.getMin()) / 20 : 0;
    Map<String, Figure> both = new LinkedHashMap<>();
    both.put(
        "prior-" + name,
        Picture.of(priorTitle, prior)
            .withPoints(points)
            .withRange(range.getMin() - margin, range.getMax() + margin));
    both.put(
        "posterior-" + name,
        Picture.of(title, posterior)
            .withPoints(points)
            .withRange(range.getMin() - margin, range.getMax() + margin));
    return both;
  }

  private static Plot trace(MarkovChains chains, int index) {
    Plot plot = Plot.of("The chains", "step of each chain", chains.diagnoses().get(index).name());
    double[][] traces = chains.traces(index);
    int kept = traces[0].length;
    int[] shown =
        IntStream.iterate(0, k -> k < kept, k -> k + (kept - 1) / MOST_POINTS + 1).toArray();
    double[] steps =
        Arrays.stream(shown)
            .mapToDouble(k -> (double) chains.steps() / traces.length * k / kept)
            .toArray();
    for (double[] trace : traces) {
      plot = plot.line("", steps, Arrays.stream(shown).mapToDouble(k -> trace[k]).toArray());
    }
    return plot;
  }

  private static Plot survival(Plot plot, String label, Outcome outcome) {
    double[] p = IntStream.range(1, 100).mapToDouble(k -> k / 100.0).toArray();
    return plot.line(
        label, Arrays.stream(p).map(share -> outcome.quantile(1 - share)).toArray(), p);
  }

  private static List<String> row(Outcome outcome, String law, List<Double> limits) {
    return Stream.of(
            Stream.of(outcome.name(), law),
            DoubleStream.of(
                    outcome.estimate().mean(),
                    outcome.standardDeviation(),
                    outcome.quantile(0.05),
                    outcome.quantile(0.5),
                    outcome.quantile(0.95))
                .mapToObj(value -> Numbers.format(value, 5)),
            limits.stream().map(limit -> outcome.exceedance(limit).toString()))
        .flatMap(cells -> cells)
        .toList();
  }
}
