package org.whittle.report;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.whittle.core.Numbers;
import org.whittle.field.Kriging;
import org.whittle.field.Measurements;
import org.whittle.form.FeFunction;

/** The pictures of a kriging result. */
public final class KrigingReport {
  private static final int LISTED = 50;

  private KrigingReport() {}

  /** The model in words, the two maps, and the first of the conditional samples if there is one. */
  public static Findings of(Kriging kriging, String name, List<FeFunction> samples) {
    Findings findings =
        Findings.titled("Kriging of " + name)
            .paragraph(
                "%s. The log-likelihood is %s."
                    .formatted(kriging.model(), Numbers.format(kriging.logLikelihood(), 7)))
            .paragraph(
                "The maps lie on "
                    + kriging.space().mesh()
                    + ". The standard deviation is the field's, without the noise of a measurement.")
            .figure("mean", mean(kriging, name))
            .figure("sd", standardDeviation(kriging, name));
    return samples.isEmpty()
        ? findings
        : findings.figure("sample", Picture.of("A conditional sample of " + name, samples.get(0)));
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
    if (data.dim() > 1) {
      return Picture.of(title, kriging.mean()).withPoints(data.points(), data.values());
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
            data.points().stream().mapToDouble(point -> point[0]).toArray(),
            data.values());
  }

  /** The conditional standard deviation, with the measurements' places. */
  public static Figure standardDeviation(Kriging kriging, String name) {
    return Picture.of("Standard deviation of " + name, kriging.standardDeviation())
        .withPoints(kriging.model().data().points());
  }
}
