package org.whittle.cli.internal.options;

import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.form.FeFunction;
import org.whittle.io.Raster;
import org.whittle.mesh.Mesh;
import picocli.CommandLine.Option;

/** The options that write maps as rasters too. */
public final class RasterOptions {
  @Option(
      names = "--raster",
      order = 57,
      paramLabel = "CELL",
      description =
          "Write each map as a GeoTIFF and an ESRI ASCII raster, with square cells of this side.")
  public @Nullable Double cell;

  @Option(
      names = "--crs",
      order = 58,
      paramLabel = "SYSTEM",
      description =
          "The rasters' coordinate system: a code such as EPSG:28992, or a .prj file (default: none, or for krige --lonlat WGS 84).")
  private @Nullable String system;

  /**
   * Refuses what would fail after the computation, on this region and in this system unless --crs
   * names one.
   */
  public void check(Mesh region, @Nullable String usual) {
    if (cell != null) {
      system = system == null ? usual : system;
      var unused = named(Raster.covering(region, Numbers.requirePositive("--raster", cell)));
    } else if (system != null) {
      throw new InvalidInputException(
          "--crs names the coordinate system of rasters. Add --raster CELL, or leave it out.");
    }
  }

  /** Writes NAME.tif and NAME.asc for each map, if rasters are asked for. */
  public void write(Path folder, Map<String, FeFunction> maps) {
    Double side = cell;
    if (side != null) {
      maps.forEach(
          (name, map) -> {
            Raster raster = named(Raster.of(map, side));
            raster.write(folder.resolve(name + ".tif"));
            raster.write(folder.resolve(name + ".asc"));
          });
    }
  }

  public Raster named(Raster raster) {
    return system == null ? raster : raster.withCoordinateSystem(system);
  }
}
