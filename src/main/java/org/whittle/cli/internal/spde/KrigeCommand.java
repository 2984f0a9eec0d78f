package org.whittle.cli.internal.spde;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.whittle.cli.Console;
import org.whittle.cli.Subcommand;
import org.whittle.cli.internal.options.DataOptions;
import org.whittle.cli.internal.options.EstimateOptions;
import org.whittle.cli.internal.options.MapOptions;
import org.whittle.cli.internal.options.MaternOptions;
import org.whittle.cli.internal.options.OutputOptions;
import org.whittle.cli.internal.options.SiteOptions;
import org.whittle.cli.internal.options.Targets;
import org.whittle.core.Memory;
import org.whittle.core.Numbers;
import org.whittle.field.ConditionedModel;
import org.whittle.field.Kriging;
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
  @Mixin private final EstimateOptions estimate = new EstimateOptions();
  @Mixin private final MapOptions maps = new MapOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  @Option(
      names = "--lonlat",
      order = 49,
      description =
          "x and y are longitude and latitude in degrees. Distances and ranges are on the sphere, in km.")
  private boolean lonLat;

  @Option(
      names = "--cross-validate",
      order = 54,
      description = "Predict each measurement from the others, and score the errors.")
  private boolean crossValidate;

  @Option(
      names = "--at",
      order = 55,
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
    estimate.check();
    FunctionSpace space = site.space(field.method.lumped);
    if (lonLat) {
      data.preferLonLat();
    }
    int dim = space != null ? data.dim(space.mesh()) : data.dim();
    Measurements measurements = data.read(dim, lonLat);
    Targets targets = Targets.read(at, data, dim);
    measurements.requireLike(targets.sites());
    List<double[]> points = targets.points();
    Outline outline = site.outline(data.coordinateColumns(dim), measurements::aligned);
    Mesh region =
        space != null
            ? space.mesh()
            : outline != null
                ? outline.mesh(Math.sqrt(outline.area()) / 60)
                : Kriging.box(measurements, points);
    if (space != null && !lonLat) {
      Measurements.requireInside(region, points, targets.sites()::where);
    } else if (outline == null) {
      measurements.requireCovariates(targets.sites());
    }
    maps.check(region, data.log, lonLat);
    Double noise = data.noise;
    Numbers.requireNonNegative("--noise", noise == null ? 0 : noise);
    output.write(
        console,
        folder -> {
          KrigingOutput.reserve(folder, maps, data.log);
          ConditionedModel model =
              estimate.model(
                  field,
                  measurements,
                  noise,
                  space != null ? space : FunctionSpace.of(region, "P", 1),
                  console);
          Kriging kriging =
              space != null
                  ? Kriging.on(model, space, points)
                  : outline != null
                      ? Kriging.inside(model, outline, points)
                      : Kriging.around(model, points);
          Memory.require(
              24.0 * kept * kriging.space().dim() + 40.0 * samples * points.size(),
              "Keeping the samples");
          KrigingOutput result = new KrigingOutput(kriging, targets, data, maps, console, folder);
          result.describe();
          result.predict(samples, seed);
          if (crossValidate) {
            result.crossValidate();
          }
          result.map(seed, kept);
        });
  }
}
