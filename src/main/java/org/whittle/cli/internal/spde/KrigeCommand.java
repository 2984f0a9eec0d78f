package org.whittle.cli.internal.spde;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.whittle.cli.Console;
import org.whittle.cli.Subcommand;
import org.whittle.cli.internal.options.DataOptions;
import org.whittle.cli.internal.options.MaternOptions;
import org.whittle.cli.internal.options.OutputOptions;
import org.whittle.cli.internal.options.SiteOptions;
import org.whittle.cli.internal.options.Targets;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memory;
import org.whittle.core.Numbers;
import org.whittle.field.ConditionedModel;
import org.whittle.field.Kriging;
import org.whittle.field.MaternEstimator;
import org.whittle.field.MaternEstimator.Parameter;
import org.whittle.field.MaternFit;
import org.whittle.field.Measurements;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Outline;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Sampling;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Conditions a Matern field on measurements, and maps its mean and standard deviation.",
      "Example: whittle krige --data wells.csv --value k --log --nu 1 --estimate --at sites.csv%n"
    })
public final class KrigeCommand extends Subcommand {
  @Mixin private final SiteOptions site = new SiteOptions();
  @Mixin private final MaternOptions field = new MaternOptions();
  @Mixin private final DataOptions data = new DataOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  @Option(
      names = "--estimate",
      order = 50,
      description =
          "Estimate range, sigma, noise and mean, and nu if it is not given, by maximum likelihood. Given values are starting values.")
  private boolean estimate;

  @Option(
      names = "--fix",
      order = 51,
      split = ",",
      paramLabel = "NAMES",
      hideParamSyntax = true,
      description =
          "With --estimate: those of range, sigma, noise and mean that keep their given values.")
  private List<Parameter> fix = new ArrayList<>();

  @Option(
      names = "--at",
      order = 52,
      paramLabel = "CSV",
      description =
          "A table of points to predict at. If it has the column of values too, the predictions are compared with them.")
  private @Nullable Path at;

  @Option(
      names = "--samples",
      order = 60,
      paramLabel = "N",
      description = "Conditional samples to draw at the --at points (default: 0).")
  private int samples;

  @Option(names = "--seed", order = 61, paramLabel = "N", description = "The seed (default: 1).")
  private long seed = Sampling.DEFAULT_SEED;

  @Option(
      names = "--keep",
      order = 62,
      paramLabel = "N",
      description =
          "How many conditional samples to write as maps (default: up to 3 of --samples).")
  private @Nullable Integer keep;

  @Override
  protected void run(Console console) {
    Numbers.requireAtLeast("--samples", samples, 0);
    int kept = Numbers.requireAtLeast("--keep", keep == null ? Math.min(3, samples) : keep, 0);
    if (!estimate && !fix.isEmpty()) {
      throw new InvalidInputException(
          "--fix holds parameters during --estimate. Add that, or leave --fix out.");
    }
    FunctionSpace space = site.space(field.method.lumped);
    int dim = space != null ? data.dim(space.mesh()) : data.dim();
    Measurements measurements = data.read(dim);
    Targets targets = Targets.read(at, data, dim);
    Outline outline = site.outline(data.coordinateColumns(dim));
    Mesh region =
        space != null
            ? space.mesh()
            : outline != null
                ? outline.mesh(Math.sqrt(outline.area()) / 60)
                : SiteOptions.box(measurements.points(), targets.points());
    Measurements.requireInside(region, measurements.points(), measurements::where);
    Measurements.requireInside(region, targets.points(), targets.where());
    double noise = data.noise == null ? 0 : Numbers.requireNonNegative("--noise", data.noise);
    output.write(
        console,
        folder -> {
          folder.reserve(KrigingOutput.FILES);
          ConditionedModel model =
              estimate
                  ? fit(
                      measurements,
                      space != null ? space : FunctionSpace.of(region, "P", 1),
                      console)
                  : ConditionedModel.of(field.model(region), measurements, noise);
          Kriging kriging =
              space != null
                  ? Kriging.on(model, space)
                  : outline != null
                      ? Kriging.inside(model, outline, targets.points())
                      : Kriging.around(model, targets.points());
          Memory.require(
              24.0 * kept * kriging.space().dim() + 40.0 * samples * targets.points().size(),
              "Keeping the samples");
          KrigingOutput result = new KrigingOutput(kriging, console, folder);
          result.describe();
          List<Kriging.Prediction> predictions = result.predict(targets, samples, seed);
          result.map(
              data.log ? "ln(" + data.valueColumn() + ")" : data.valueColumn(),
              kriging.samples(seed, kept),
              targets,
              predictions);
        });
  }

  private ConditionedModel fit(Measurements measurements, FunctionSpace space, Console console) {
    Map<Parameter, Double> given = field.given();
    if (data.noise != null) {
      given.put(Parameter.NOISE, data.noise);
    }
    for (Parameter parameter : fix) {
      if (!given.containsKey(parameter)) {
        throw new InvalidInputException(
            "--fix " + parameter + " needs a value to keep. Give it with --" + parameter + ".");
      }
    }
    MaternEstimator estimator =
        MaternEstimator.of(measurements).like(field.shape(space.mesh())).on(space);
    for (Map.Entry<Parameter, Double> entry : given.entrySet()) {
      Parameter parameter = entry.getKey();
      estimator =
          parameter == Parameter.NU || fix.contains(parameter)
              ? estimator.withFixed(parameter, entry.getValue())
              : estimator.withStart(parameter, entry.getValue());
    }
    MaternFit fit = estimator.fit();
    console.line(
        "estimation",
        "%s, at a log-likelihood of %s after %s evaluations"
            .formatted(fit.status(), Numbers.format(fit.logLikelihood(), 7), fit.evaluations()));
    console.put("status", fit.status().toString());
    console.put("maximumLogLikelihood", fit.logLikelihood());
    console.put("evaluations", fit.evaluations());
    return fit.model();
  }
}
