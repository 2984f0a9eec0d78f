package org.whittle.io.internal.gis;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.whittle.core.InvalidInputException;
import org.whittle.io.internal.bytes.InputFiles;

/**
 * A coordinate system, as far as a file must name it.
 *
 * @param code EPSG's, or 0
 * @param wkt its well-known text, or nothing
 */
public record CoordinateSystem(int code, String wkt) implements Serializable {
  public static final CoordinateSystem NONE = new CoordinateSystem(0, "");

  private static final Pattern CODE = Pattern.compile("(?i)(?:EPSG:+ ?)?([1-9]\\d{3,4})");
  private static final Pattern TEXT =
      Pattern.compile("(?s)(PROJ|GEOG|GEOD|COMPD_|COMPOUND)CR?S\\s*\\[.*]");
  private static final Pattern LAST_CODE =
      Pattern.compile("(?:AUTHORITY|ID)\\[\"EPSG\", ?\"?(\\d{4,5})\"?]\\s*]$");

  /** GeoTIFF's code for a system that has none. */
  static final int USER_DEFINED = 32767;

  /** From an EPSG code, well-known text, or the name of a .prj file. */
  public static CoordinateSystem of(String description) {
    String text =
        description.matches("(?i).*\\.(prj|wkt)")
            ? InputFiles.text(Path.of(description)).strip()
            : description.strip();
    Matcher code = CODE.matcher(text);
    if (code.matches() && Integer.parseInt(code.group(1)) < USER_DEFINED) {
      return new CoordinateSystem(Integer.parseInt(code.group(1)), "");
    }
    if (!TEXT.matcher(text).matches()) {
      throw InvalidInputException.of(
          "%s is no coordinate system. Give a code below 32767, as in EPSG:28992, or a .prj file.",
          InputFiles.quote(description));
    }
    Matcher last = LAST_CODE.matcher(text);
    int named = last.find() ? Integer.parseInt(last.group(1)) : 0;
    return new CoordinateSystem(
        named < USER_DEFINED ? named : 0, text.replaceAll("\\s*\\R\\s*", ""));
  }

  /**
   * The codes from 4000 to 4999 are mostly geographic. GDAL reads any other rightly as projected.
   */
  boolean isGeographic(Grid grid) {
    return wkt.isEmpty()
        ? code / 1000 == 4 && Math.abs(grid.west()) <= 360 && Math.abs(grid.north()) <= 180
        : wkt.startsWith("GEO");
  }
}
