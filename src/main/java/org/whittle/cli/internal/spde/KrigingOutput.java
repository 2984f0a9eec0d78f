package org.whittle.cli.internal.spde;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.whittle.cli.Console;
import org.whittle.cli.internal.options.Targets;
import org.whittle.cli.internal.output.OutputFolder;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.field.ConditionedModel;
import org.whittle.field.Kriging;
import org.whittle.field.Matern;
import org.whittle.form.FeFunction;
import org.whittle.io.CsvFiles;
import org.whittle.io.FunctionFiles;
import org.whittle.report.KrigingReport;

/** Tells the console a kriging result, and writes its files. */
record KrigingOutput(Kriging kriging, Console console, OutputFolder folder) {
  static final String[] FILES = {
    "kriging.vtu",
    "mean.png",
    "sd.png",
    "sample.png",
    "report.html",
    "predictions.csv",
    "samples.csv"
  };

  private static final int PRINTED = 20;

  void describe() {
    ConditionedModel model = kriging.model();
    FieldOutput.describe(model.prior(), kriging, console);
    console.line("data", model.data() + ", noise " + Numbers.format(model.noise(), 6));
    console.line(
        "conditioning",
        (kriging.field().isExact() ? "exact" : "through a sparse precision matrix")
            + ", on "
            + kriging.field().space().dim()
            + " unknowns");
    console.line("log-likelihood", Numbers.format(kriging.logLikelihood(), 7));
    Matern prior = model.prior();
    Map<String, Object> parameters = new LinkedHashMap<>();
    parameters.put("nu", prior.nu());
    parameters.put("range", constant(prior::range));
    parameters.put("sigma", constant(prior::sigma));
    parameters.put("noise", model.noise());
    parameters.put("mean", constant(prior::mean));
    console.put("parameters", parameters);
    console.put("measurements", model.data().size());
    console.put("exactConditioning", kriging.field().isExact());
    console.put("logLikelihood", kriging.logLikelihood());
  }

  List<Kriging.Prediction> predict(Targets targets, int samples, long seed) {
    List<double[]> points = targets.points();
    List<Kriging.Prediction> predictions = kriging.predict(points);
    List<String> axes = Targets.AXES.subList(0, kriging.model().data().dim());
    List<String> header = Stream.concat(axes.stream(), Stream.of("mean", "sd")).toList();
    List<List<Double>> rows =
        IntStream.range(0, points.size())
            .mapToObj(i -> row(points.get(i), predictions.get(i).mean(), predictions.get(i).sd()))
            .toList();
    console.put("predictions", rows.stream().map(row -> labelled(header, row)).toList());
    console.put("samples", samples);
    console.put("seed", seed);
    if (points.isEmpty()) {
      return predictions;
    }
    folder.write(path -> CsvFiles.write(path.resolve("predictions.csv"), header, rows));
    for (int i = 0; i < rows.size() && rows.size() <= PRINTED; i++) {
      console.line(
          "at " + Numbers.format(points.get(i)),
          "mean "
              + Numbers.format(predictions.get(i).mean(), 5)
              + ", sd "
              + Numbers.format(predictions.get(i).sd(), 4));
    }
    console.line("predictions", folder.resolve("predictions.csv"));
    if (targets.measured() != null) {
      Kriging.Validation validation = kriging.validate(targets.measured());
      console.line(
          "prediction error",
          Numbers.format(validation.rootMeanSquareError(), 4)
              + " (root mean square at "
              + validation.count()
              + " points)");
      console.line(
          "coverage",
          Numbers.format(100 * validation.coverage(), 3)
              + "% of the values lie in their 95% intervals");
      console.put("validation", validation);
    }
    if (samples > 0) {
      List<double[]> values = kriging.samplesAt(points, seed, samples);
      folder.write(
          path ->
              CsvFiles.write(
                  path.resolve("samples.csv"),
                  Stream.concat(
                          axes.stream(), IntStream.range(0, samples).mapToObj(k -> "sample_" + k))
                      .toList(),
                  IntStream.range(0, points.size())
                      .mapToObj(
                          i ->
                              row(
                                  points.get(i),
                                  values.stream().mapToDouble(sample -> sample[i]).toArray()))
                      .toList()));
    }
    return predictions;
  }

  void map(
      String name,
      List<FeFunction> samples,
      Targets targets,
      List<Kriging.Prediction> predictions) {
    Map<String, FeFunction> functions = new LinkedHashMap<>();
    functions.put("mean", kriging.mean());
    functions.put("sd", kriging.standardDeviation());
    for (int i = 0; i < samples.size(); i++) {
      functions.put("sample_" + i, samples.get(i));
    }
    console.put("varianceError", kriging.nodalVariances().error());
    folder.write(
        path -> {
          FunctionFiles.write(path.resolve("kriging.vtu"), functions);
          if (folder.wantsPlots()) {
            KrigingReport.withPredictions(
                    KrigingReport.of(kriging, name, samples), targets.points(), predictions)
                .withCommand(console.command())
                .write(path);
          }
        });
  }

  private static List<Double> row(double[] point, double... values) {
    return DoubleStream.concat(Arrays.stream(point), Arrays.stream(values)).boxed().toList();
  }

  private static Map<String, Double> labelled(List<String> header, List<Double> row) {
    Map<String, Double> cells = new LinkedHashMap<>();
    IntStream.range(0, row.size()).forEach(k -> cells.put(header.get(k), row.get(k)));
    return cells;
  }

  /** A parameter, or NaN if it varies in space. */
  private static double constant(Supplier<Double> parameter) {
    try {
      return parameter.get();
    } catch (InvalidInputException varies) {
      return Double.NaN;
    }
  }
}
