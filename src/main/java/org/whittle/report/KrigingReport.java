package org.whittle.report;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.whittle.core.Numbers;
import org.whittle.field.Kriging;
import org.whittle.field.Measurements;
import org.whittle.field.Variogram;
import org.whittle.form.FeFunction;

/** The pictures of a kriging result. */
public final class KrigingReport {
  private static final int LISTED = 50;

  /** More markers than this would hide a map. */
  private static final int MARKED = 1000;

  private KrigingReport() {}

  /**
   * The model in words, its trend, the two maps, and the first of the conditional samples if there
   * is one. Where the trend has no map, the residual from it is shown.
   */
  public static Findings of(Kriging kriging, String name, List<FeFunction> samples) {
    Findings findings =
        Findings.titled("Kriging of " + name)
            .paragraph(
                "%s. The log-likelihood is %s. Conditioning: %s."
                    .formatted(
                        kriging.model(),
                        Numbers.format(kriging.logLikelihood(), 7),
                        method(kriging)));
    if (!kriging.trend().isEmpty()) {
      findings =
          findings.cells(
              new TextTable(
                  List.of("term", "coefficient", "standard error"),
                  kriging.trend().stream()
                      .map(
                          c ->
                              List.of(
                                  c.term(),
                                  Numbers.format(c.coefficient(), 6),
                                  Numbers.format(c.standardError(), 3)))
                      .toList()));
    }
    findings =
        findings.paragraph(
            "The maps lie on %s. A standard deviation is the field's, without the noise of a measurement.%s"
                .formatted(
                    kriging.space().mesh(),
                    kriging.model().data().size() > MARKED
                        ? " The measurements are too many to mark."
                        : ""));
    if (!kriging.unmappedCovariates().isEmpty()) {
      return findings.figure(
          "residual", map(kriging, "Residual of " + name + " from its trend", kriging.residual()));
    }
    findings =
        findings.figure("mean", mean(kriging, name)).figure("sd", standardDeviation(kriging, name));
    return samples.isEmpty()
        ? findings
        : findings.figure("sample", Picture.of("A conditional sample of " + name, samples.get(0)));
  }

  /** How the field was conditioned, and with what error. */
  public static String method(Kriging kriging) {
    Kriging.Approximation error = kriging.approximation();
    String sd = Numbers.format(100 * error.sd(), 2);
    return switch (kriging.method()) {
      case "dense" -> "exact, from the covariance";
      case "neighbours" ->
          "from near neighbours; more would move a mean by %s sd and an sd by %s%%"
              .formatted(Numbers.format(error.mean(), 2), sd);
      default ->
          "on the mesh%s; %s%% of an sd lies below its scale"
              .formatted(kriging.isExact() ? "" : ", through a sparse precision", sd);
    };
  }

  /** A report followed by the variogram, and if asked by the leave-one-out predictions. */
  public static Findings withChecks(
      Findings report, Kriging kriging, String name, boolean crossValidated) {
    Findings checked =
        kriging.variogram().lags().isEmpty()
            ? report
            : report
                .paragraph(
                    "The model's variogram should follow that of the measurements less their trend, above all at short distances.")
                .data("variogram", kriging.variogram().lags())
                .figure("variogram", variogram(kriging, name));
    return !crossValidated
        ? checked
        : scored(
            checked,
            "cross-validation",
            "Leave-one-out",
            kriging,
            name,
            kriging.model().data().values(),
            kriging.leaveOneOut());
  }

  /** A report followed by the comparison of some predictions with values that they did not use. */
  public static Findings withValidation(
      Findings report,
      Kriging kriging,
      String name,
      double[] observed,
      List<Kriging.Prediction> predictions) {
    return scored(report, "validation", "Validation", kriging, name, observed, predictions);
  }

  /** The empirical variogram beside the fitted one. */
  public static Figure variogram(Kriging kriging, String name) {
    Variogram variogram = kriging.variogram();
    double[] distances = variogram.lags().stream().mapToDouble(Variogram.Lag::distance).toArray();
    double last = distances.length > 0 ? distances[distances.length - 1] : 1;
    double[] curve =
        IntStream.rangeClosed(0, 200).mapToDouble(k -> last * k * k / 40_000).toArray();
    double top =
        variogram.lags().stream()
            .flatMapToDouble(lag -> DoubleStream.of(lag.empirical(), lag.fitted()))
            .filter(Double::isFinite)
            .max()
            .orElse(1);
    String axis =
        "distance"
            + (kriging.model().prior().anisotropyRatio() > 1
                ? ", as along the anisotropy's angle"
                : "")
            + (kriging.model().data().isLonLat() ? ", km" : "");
    return Plot.of(
            "Variogram of " + name + (kriging.trend().size() > 1 ? " less its trend" : ""),
            axis,
            "semivariance")
        .points(
            "empirical",
            distances,
            variogram.lags().stream().mapToDouble(Variogram.Lag::empirical).toArray())
        .line("fitted", curve, Arrays.stream(curve).map(variogram::fitted).toArray())
        .yRange(0, top > 0 ? 1.08 * top : 1);
  }

  /** A map with the measurements' places, unless they would hide it. */
  public static Picture map(Kriging kriging, String title, FeFunction function) {
    List<double[]> points = kriging.model().data().points();
    return Picture.of(title, function)
        .withPoints(Arrays.stream(marked(kriging)).mapToObj(points::get).toList());
  }

  private static int[] marked(Kriging kriging) {
    List<double[]> points = kriging.model().data().points();
    return IntStream.range(0, points.size() > MARKED ? 0 : points.size())
        .filter(i -> kriging.space().mesh().locator().find(points.get(i)).isPresent())
        .toArray();
  }

  /** Up to {@link #MARKED} indices, evenly spread. */
  private static int[] thinned(int size) {
    return IntStream.range(0, Math.min(size, MARKED))
        .map(k -> (int) ((long) k * size / Math.min(size, MARKED)))
        .toArray();
  }

  private static Findings scored(
      Findings report,
      String file,
      String kind,
      Kriging kriging,
      String name,
      double[] observed,
      List<Kriging.Prediction> predictions) {
    Kriging.Validation scores =
        Kriging.Validation.of(observed, predictions, kriging.model().noise());
    int[] shown = thinned(observed.length);
    double[] x = Arrays.stream(shown).mapToDouble(i -> observed[i]).toArray();
    var span = Arrays.stream(x).filter(Double::isFinite).summaryStatistics();
    double[] ends =
        span.getCount() > 0 ? new double[] {span.getMin(), span.getMax()} : new double[0];
    return report
        .paragraph(
            "%s at %s points: the root-mean-square error is %s, the mean absolute error %s and the CRPS %s, and %s%% of the values lie in their 95%% intervals.%s"
                .formatted(
                    kind,
                    scores.count(),
                    Numbers.format(scores.rootMeanSquareError(), 4),
                    Numbers.format(scores.meanAbsoluteError(), 4),
                    Numbers.format(scores.crps(), 4),
                    Numbers.format(100 * scores.coverage(), 3),
                    shown.length < observed.length
                        ? " The plot shows " + MARKED + " of them."
                        : ""))
        .figure(
            file,
            Plot.of(kind + ": predicted against observed", "observed " + name, "predicted " + name)
                .points(
                    "predictions",
                    x,
                    Arrays.stream(shown).mapToDouble(i -> predictions.get(i).mean()).toArray())
                .dashed("equal", ends, ends));
  }

  /** A report followed by the predictions at some points, of which it lists up to 50. */
  public static Findings withPredictions(
      Findings report, List<double[]> points, List<Kriging.Prediction> predictions) {
    if (points.isEmpty()) {
      return report;
    }
    List<List<String>> rows =
        IntStream.range(0, Math.min(LISTED, points.size()))
            .mapToObj(
                i ->
                    List.of(
                        Numbers.format(points.get(i)),
                        Numbers.format(predictions.get(i).mean(), 5),
                        Numbers.format(predictions.get(i).sd(), 4)))
            .toList();
    return report
        .paragraph(
            rows.size() < points.size()
                ? "The first " + LISTED + " of " + points.size() + " predictions:"
                : "The predictions:")
        .cells(new TextTable(List.of("point", "mean", "sd"), rows));
  }

  /** The conditional mean, with the measurements in its colours. In 1D it has a 95% band. */
  public static Figure mean(Kriging kriging, String name) {
    Measurements data = kriging.model().data();
    String title = "Conditional mean of " + name;
    List<double[]> points = data.points();
    double[] values = data.values();
    if (data.dim() > 1) {
      int[] marked = marked(kriging);
      return Picture.of(title, kriging.mean())
          .withPoints(
              Arrays.stream(marked).mapToObj(points::get).toList(),
              Arrays.stream(marked).mapToDouble(i -> values[i]).toArray());
    }
    double[][] nodes = kriging.space().dofCoordinates();
    int[] order =
        IntStream.range(0, nodes.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> nodes[i][0]))
            .mapToInt(i -> i)
            .toArray();
    FeFunction mean = kriging.mean();
    FeFunction sd = kriging.standardDeviation();
    DoubleFunction<double[]> curve =
        z -> Arrays.stream(order).mapToDouble(i -> mean.value(i) + z * sd.value(i)).toArray();
    double[] x = Arrays.stream(order).mapToDouble(i -> nodes[i][0]).toArray();
    return Plot.of(title, "x", name)
        .band("95% interval", x, curve.apply(-1.96), curve.apply(1.96))
        .line("mean", x, curve.apply(0))
        .points(
            "measurements",
            Arrays.stream(thinned(values.length)).mapToDouble(i -> points.get(i)[0]).toArray(),
            Arrays.stream(thinned(values.length)).mapToDouble(i -> values[i]).toArray());
  }

  /** The conditional standard deviation, with the measurements' places. */
  public static Figure standardDeviation(Kriging kriging, String name) {
    return map(kriging, "Standard deviation of " + name, kriging.standardDeviation());
  }
}
