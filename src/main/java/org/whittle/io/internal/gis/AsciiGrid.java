package org.whittle.io.internal.gis;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.StringTokenizer;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.io.internal.bytes.OutputFiles;

/** ESRI's ASCII grids: named numbers, and then the rows of values from north to south. */
public final class AsciiGrid {
  private static final Pattern NAME =
      Pattern.compile("(?i)ncols|nrows|[xy]ll(corner|center)|cellsize|d[xy]|nodata_value");
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d+[.,]?\\d*|[.,]\\d+)([eE][-+]?\\d+)?");

  private AsciiGrid() {}

  /** The format has no place for a coordinate system, which goes into a file beside it. */
  public static void write(Path path, Grid.Filled raster, CoordinateSystem system) {
    Grid grid = raster.grid();
    String noData = Numbers.format(raster.noData(), 17);
    String size =
        grid.width() == grid.height()
            ? "cellsize " + grid.width()
            : "dx " + grid.width() + "\ndy " + grid.height();
    OutputFiles.write(
        path,
        out -> {
          out.write(
              "ncols %s\nnrows %s\nxllcorner %s\nyllcorner %s\n%s\nNODATA_value %s\n"
                  .formatted(
                      grid.columns(),
                      grid.rows(),
                      Numbers.format(grid.west(), 15),
                      Numbers.format(grid.south(), 15),
                      size,
                      noData));
          for (int cell = 0; cell < grid.size(); cell++) {
            double value = raster.values()[cell];
            out.write(Double.isFinite(value) ? Double.toString(value) : noData);
            out.write((cell + 1) % grid.columns() == 0 ? '\n' : ' ');
          }
        });
    String name = String.valueOf(path.getFileName());
    if (!system.wkt().isEmpty()) {
      OutputFiles.write(
          path.resolveSibling(name.replaceFirst("(?i)\\.asc(\\.gz)?$", ".prj")),
          out -> out.write(system.wkt()));
    } else if (system.code() > 0) {
      Notices.say(
          "An .asc file cannot name its coordinate system by a code, as a .tif file does. For a .prj file beside it, give the system as one: gdalsrsinfo -o wkt_esri EPSG:%s",
          system.code());
    }
  }

  public static Grid.Filled read(Path path, String text) {
    StringTokenizer words = new StringTokenizer(text, " \t\r\n\u00a0\u001a");
    Map<String, Double> header = new HashMap<>();
    String word = next(words);
    for (; NAME.matcher(word).matches(); word = next(words)) {
      header.put(word.toLowerCase(Locale.ROOT), number(path, next(words), word));
    }
    Function<String, Double> entry =
        name -> {
          Double value = header.get(name);
          if (value == null) {
            throw InvalidInputException.of(
                "%s is no GeoTIFF, and as an ESRI ASCII grid its header lacks %s. Convert it: gdal_translate %s new.tif",
                path, name, path);
          }
          return value;
        };
    int columns = entry.apply("ncols").intValue();
    int rows = entry.apply("nrows").intValue();
    double width = entry.apply(header.containsKey("dx") ? "dx" : "cellsize");
    double height = header.getOrDefault("dy", width);
    double west =
        header.containsKey("xllcenter")
            ? entry.apply("xllcenter") - width / 2
            : entry.apply("xllcorner");
    double south =
        header.containsKey("yllcenter")
            ? entry.apply("yllcenter") - height / 2
            : entry.apply("yllcorner");
    Grid grid = new Grid(west, south + rows * height, width, height, columns, rows);
    int count = word.isEmpty() ? 0 : 1 + words.countTokens();
    if (count != grid.size()) {
      throw InvalidInputException.of(
          "%s holds %s values, but its header promises %s rows of %s. Copy or save it again.",
          path, count, rows, columns);
    }
    double noData = header.getOrDefault("nodata_value", -9999.0);
    double[] values = new double[count];
    for (int cell = 0; cell < count; cell++, word = next(words)) {
      double value = number(path, word, "row " + (cell / columns + 1) + " of the values");
      // Programs print single precision's extremes with other digits in the header.
      values[cell] =
          value == noData || (Math.abs(noData) > 1e38 && Math.abs(value / noData - 1) < 1e-5)
              ? Double.NaN
              : value;
    }
    return new Grid.Filled(grid, values);
  }

  private static String next(StringTokenizer words) {
    return words.hasMoreTokens() ? words.nextToken() : "";
  }

  private static double number(Path path, String word, String where) {
    if (NUMBER.matcher(word).matches()) {
      return Double.parseDouble(word.replace(',', '.'));
    } else if (word.matches("(?i)-?nan|na|null|\\*")) {
      return Double.NaN;
    }
    throw InvalidInputException.of(
        "%s, %s: %s is not a number. Correct it.", path, where, InputFiles.quote(word));
  }
}
