package org.whittle.cli.internal.spde;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.cli.Console;
import org.whittle.cli.internal.options.DataOptions;
import org.whittle.cli.internal.options.MapOptions;
import org.whittle.cli.internal.options.Targets;
import org.whittle.cli.internal.output.OutputFolder;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.core.Parallel;
import org.whittle.field.ConditionedModel;
import org.whittle.field.Kriging;
import org.whittle.field.Matern;
import org.whittle.field.Trend;
import org.whittle.form.FeFunction;
import org.whittle.io.FunctionFiles;
import org.whittle.io.Raster;
import org.whittle.io.Table;
import org.whittle.report.Findings;
import org.whittle.report.KrigingReport;

/** Tells the console a kriging result, and writes its files. */
final class KrigingOutput {
  private static final int PRINTED = 20;

  private final Kriging kriging;
  private final Targets targets;
  private final DataOptions data;
  private final MapOptions maps;
  private final Console console;
  private final OutputFolder folder;
  private final Map<String, ToDoubleFunction<Kriging.Prediction>> layers;
  private final List<Kriging.Prediction> predictions;

  /** The cells of the targets, where only they have the covariates that a raster needs. */
  private final @Nullable Raster grid;

  private boolean crossValidated;

  KrigingOutput(
      Kriging kriging,
      Targets targets,
      DataOptions data,
      MapOptions maps,
      Console console,
      OutputFolder folder) {
    this.kriging = kriging;
    this.targets = targets;
    this.data = data;
    this.maps = maps;
    this.console = console;
    this.folder = folder;
    layers = maps.layers(data.log);
    grid =
        maps.rasters.cell == null || kriging.unmappedCovariates().isEmpty()
            ? null
            : targetsAsCells(maps.rasters.cell);
    predictions = kriging.predict(targets.sites());
  }

  static void reserve(OutputFolder folder, MapOptions maps, boolean log) {
    folder.reserve(
        "kriging.vtu",
        "{mean,sd,sample,variogram}.png",
        "report.html",
        "{predictions,samples,variogram}.csv");
    if (maps.rasters.cell != null) {
      folder.reserve("{" + String.join(",", maps.layers(log).keySet()) + "}.{tif,asc,prj}");
    }
  }

  void describe() {
    ConditionedModel model = kriging.model();
    Matern prior = model.prior();
    console.put("solves", 0);
    console.put("rationalError", 0.0);
    console.put("solver", kriging.method());
    console.put("iteratedSolves", 0);
    FieldOutput.describe(prior, kriging, console);
    model.scales().stream().skip(1).forEach(scale -> console.line("plus", scale));
    console.line("data", model.data() + ", noise " + Numbers.format(model.noise(), 6));
    console.line("conditioning", KrigingReport.method(kriging));
    console.line("log-likelihood", Numbers.format(kriging.logLikelihood(), 7));
    List<Trend.Coefficient> trend = kriging.trend();
    for (Trend.Coefficient term : trend) {
      console.line(
          "trend " + term.term(),
          Numbers.format(term.coefficient(), 6)
              + ", standard error "
              + Numbers.format(term.standardError(), 3));
    }
    Map<String, Object> parameters = parameters(prior);
    parameters.put("noise", model.noise());
    parameters.put(
        "mean", constant(prior::mean) + (trend.isEmpty() ? 0 : trend.get(0).coefficient()));
    if (prior.anisotropyRatio() > 1) {
      parameters.put("anisotropy", new Direction(prior.anisotropyRatio(), prior.anisotropyAngle()));
    }
    console.put("parameters", parameters);
    if (model.scales().size() > 1) {
      console.put("scales", model.scales().stream().map(KrigingOutput::parameters).toList());
    }
    if (!trend.isEmpty()) {
      console.put("trend", trend);
    }
    console.put("measurements", model.data().size());
    console.put("conditioning", kriging.method());
    console.put("exactConditioning", kriging.isExact());
    console.put("approximationError", kriging.approximation());
    console.put("logLikelihood", kriging.logLikelihood());
  }

  void predict(int samples, long seed) {
    List<double[]> points = targets.points();
    PredictionTable table = new PredictionTable(points);
    layers.forEach((name, layer) -> table.add(name, i -> layer.applyAsDouble(predictions.get(i))));
    console.put("predictions", table.rows());
    console.put("samples", samples);
    console.put("seed", seed);
    Table input = targets.table();
    if (input == null) {
      return;
    }
    for (int i = 0; i < points.size() && points.size() <= PRINTED; i++) {
      console.line("at " + Numbers.format(points.get(i)), describe(predictions.get(i)));
    }
    console.line("predictions", folder.resolve("predictions.csv"));
    if (targets.isMeasured()) {
      table.addResiduals(targets.measured(), predictions, kriging.model().noise());
      score(
          "validation",
          "prediction error",
          Kriging.Validation.of(targets.measured(), predictions, kriging.model().noise()));
    }
    table.addInput(input, targets.sites().axes());
    table.write(folder, "predictions.csv");
    if (samples > 0) {
      PredictionTable drawn = new PredictionTable(points);
      List<double[]> values = kriging.samplesAt(targets.sites(), seed, samples);
      IntStream.range(0, samples).forEach(k -> drawn.add("sample_" + k, i -> values.get(k)[i]));
      drawn.write(folder, "samples.csv");
    }
  }

  void crossValidate() {
    crossValidated = true;
    score("crossValidation", "cross-validation", kriging.crossValidate());
    List<Kriging.Prediction> left = kriging.leaveOneOut();
    double[] values = kriging.model().data().values();
    new PredictionTable(kriging.model().data().points())
        .add("mean", i -> left.get(i).mean())
        .add("sd", i -> left.get(i).sd())
        .add("observed", i -> values[i])
        .addResiduals(values, left, kriging.model().noise())
        .write(folder, "cross-validation.csv");
  }

  void map(long seed, int kept) {
    Map<String, FeFunction> functions = new LinkedHashMap<>();
    List<String> unmapped = kriging.unmappedCovariates();
    List<FeFunction> samples = unmapped.isEmpty() ? kriging.samples(seed, kept) : List.of();
    if (unmapped.isEmpty()) {
      layers.forEach((name, layer) -> functions.put(name, kriging.map(layer)));
      IntStream.range(0, kept).forEach(k -> functions.put("sample_" + k, samples.get(k)));
    } else {
      Notices.say(
          "Only the tables' points have the trend's %s, so kriging.vtu and the report map the residual from the trend. For maps of the field, give a raster: --covariate %s=FILE.",
          String.join(", ", unmapped), unmapped.get(0));
      functions.put("residual", kriging.residual());
    }
    console.put("varianceError", unmapped.isEmpty() ? kriging.nodalVariances().error() : 0);
    folder.write(
        path -> {
          FunctionFiles.write(path.resolve("kriging.vtu"), functions);
          writeRasters(path);
          if (folder.wantsPlots()) {
            report(functions, samples).write(path);
          }
        });
  }

  private void writeRasters(Path path) {
    Double cell = maps.rasters.cell;
    if (cell == null) {
      return;
    }
    layers.forEach(
        (name, layer) -> {
          Raster raster =
              maps.rasters.named(
                  grid == null
                      ? kriging.raster(cell, layer)
                      : grid.withValues(
                          targets.points(), predictions.stream().mapToDouble(layer).toArray()));
          Parallel.together(
              () -> raster.write(path.resolve(name + ".tif")),
              () -> raster.write(path.resolve(name + ".asc")));
        });
    console.line("rasters", String.join(", ", layers.keySet()) + ", as .tif and .asc");
  }

  private Findings report(Map<String, FeFunction> functions, List<FeFunction> samples) {
    String column = data.valueColumn();
    String name = data.log ? "ln(" + column + ")" : column;
    Findings report = KrigingReport.of(kriging, name, samples);
    FeFunction median = functions.get("median");
    if (median != null) {
      report =
          report.figure(
              "median", KrigingReport.map(kriging, "Conditional median of " + column, median));
    }
    FeFunction exceedance = functions.get("exceedance");
    if (exceedance != null) {
      report =
          report.figure(
              "exceedance",
              KrigingReport.map(
                      kriging,
                      "Probability that " + column + " exceeds " + maps.exceeded(),
                      exceedance)
                  .withRange(0, 1));
    }
    report = KrigingReport.withChecks(report, kriging, name, crossValidated);
    if (targets.isMeasured()) {
      report = KrigingReport.withValidation(report, kriging, name, targets.measured(), predictions);
    }
    return KrigingReport.withPredictions(report, targets.points(), predictions)
        .withCommand(console.command());
  }

  private Raster targetsAsCells(double cell) {
    String covariate = kriging.unmappedCovariates().get(0);
    return (targets.table() == null
            ? Optional.<Raster>empty()
            : Raster.centredOn(targets.points(), cell))
        .orElseThrow(
            () ->
                InvalidInputException.of(
                    "--raster needs the trend's covariate %s in every cell. Give a raster with --covariate %s=FILE, or give --at a table of the centres of cells of the side %s.",
                    covariate, covariate, cell));
  }

  private String describe(Kriging.Prediction prediction) {
    return Double.isNaN(prediction.mean())
        ? "missing"
        : layers.entrySet().stream()
            .map(
                layer ->
                    layer.getKey()
                        + " "
                        + Numbers.format(
                            layer.getValue().applyAsDouble(prediction),
                            layer.getKey().equals("mean") ? 5 : 4))
            .collect(Collectors.joining(", "));
  }

  private void score(String key, String label, Kriging.Validation scores) {
    console.put(key, scores);
    console.line(
        label,
        "%s (root mean square at %s points); mean absolute %s, CRPS %s"
            .formatted(
                Numbers.format(scores.rootMeanSquareError(), 4),
                scores.count(),
                Numbers.format(scores.meanAbsoluteError(), 4),
                Numbers.format(scores.crps(), 4)));
    console.line(
        "coverage",
        Numbers.format(100 * scores.coverage(), 3) + "% of the values lie in their 95% intervals");
  }

  private record Direction(double ratio, double angle) {}

  private static Map<String, Object> parameters(Matern scale) {
    Map<String, Object> parameters = new LinkedHashMap<>();
    parameters.put("nu", scale.nu());
    parameters.put("range", constant(scale::range));
    parameters.put("sigma", constant(scale::sigma));
    return parameters;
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
