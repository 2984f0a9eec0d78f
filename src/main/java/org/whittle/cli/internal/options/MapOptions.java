package org.whittle.cli.internal.options;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.field.Kriging;
import org.whittle.mesh.Mesh;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that ask for further results of kriging: probabilities, and rasters. */
public final class MapOptions {
  private static final String WGS_84 =
      """
      GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],
      UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]""";

  @Option(
      names = "--exceed",
      order = 56,
      paramLabel = "VALUE",
      description =
          "Give the probability that the field exceeds this value, in the table's units even with --log.")
  private @Nullable Double exceed;

  @Mixin public final RasterOptions rasters = new RasterOptions();

  /** Refuses what would fail after the computation, on this region. */
  public void check(Mesh region, boolean log, boolean lonLat) {
    if (exceed != null && !(Double.isFinite(exceed) && (!log || exceed > 0))) {
      throw InvalidInputException.of(
          "--exceed is %s, but it must be finite, and positive with --log: give it in the table's units.",
          exceed);
    }
    rasters.check(region, lonLat ? WGS_84 : null);
  }

  /** What is reported of each prediction, by name. */
  public Map<String, ToDoubleFunction<Kriging.Prediction>> layers(boolean log) {
    Map<String, ToDoubleFunction<Kriging.Prediction>> layers = new LinkedHashMap<>();
    layers.put("mean", Kriging.Prediction::mean);
    layers.put("sd", Kriging.Prediction::sd);
    if (log) {
      layers.put("median", p -> Math.exp(p.mean()));
      layers.put("expected", Kriging.Prediction::lognormalMean);
      layers.put("low", p -> Math.exp(p.quantile(0.025)));
      layers.put("high", p -> Math.exp(p.quantile(0.975)));
    }
    if (exceed != null) {
      double level = log ? Math.log(exceed) : exceed;
      layers.put("exceedance", p -> p.exceedance(level));
    }
    return layers;
  }

  public String exceeded() {
    return exceed == null ? "" : Numbers.format(exceed);
  }
}
