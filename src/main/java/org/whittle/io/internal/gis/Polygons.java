package org.whittle.io.internal.gis;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.CoordinateFilter;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryComponentFilter;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.GeometryFilter;
import org.locationtech.jts.geom.LineString;
import org.locationtech.jts.geom.Polygon;
import org.locationtech.jts.io.ParseException;
import org.locationtech.jts.io.WKTReader;
import org.locationtech.jts.io.geojson.GeoJsonReader;
import org.locationtech.jts.operation.overlayng.OverlayNGRobust;
import org.locationtech.jts.operation.valid.IsValidOp;
import org.locationtech.jts.operation.valid.TopologyValidationError;
import org.whittle.core.InvalidInputException;

/**
 * The union of the polygons in GeoJSON or in well-known text. A closed line counts as a polygon.
 */
public final class Polygons {
  private static final Pattern WKT =
      Pattern.compile(
          "(?i)\\b(MULTI)?(POLYGON|LINESTRING|CURVEPOLYGON|SURFACE)\\s*(ZM?|M)?\\s*\\(");

  private Polygons() {}

  public static boolean areIn(String text) {
    return isJson(text) || WKT.matcher(text).find();
  }

  /** Each ring's corners in turn, with the first repeated at its end. */
  public static List<double[]> corners(Path path, String text, UnaryOperator<double[]> moved) {
    List<Geometry> polygons = new ArrayList<>();
    GeometryFilter collect =
        part -> {
          if (part instanceof Polygon && !part.isEmpty()) {
            polygons.add(part);
          } else if (part instanceof LineString line
              && line.isClosed()
              && line.getNumPoints() > 3) {
            polygons.add(part.getFactory().createPolygon(line.getCoordinates()));
          }
        };
    parse(path, text).forEach(geometry -> geometry.apply(collect));
    if (polygons.isEmpty()) {
      throw InvalidInputException.of(
          "%s holds no polygon and no closed line. Save the site as a polygon.", path);
    }
    for (Geometry polygon : polygons) {
      polygon.apply(
          (CoordinateFilter)
              corner -> {
                double[] x = moved.apply(new double[] {corner.x, corner.y});
                corner.setCoordinate(new Coordinate(x[0], x[1]));
              });
      polygon.geometryChanged();
    }
    List<double[]> corners = new ArrayList<>();
    // A single polygon stays as it is, since an outline forgives doubled corners.
    Geometry whole = polygons.size() == 1 ? polygons.get(0) : union(path, polygons);
    for (Coordinate corner : whole.getCoordinates()) {
      corners.add(new double[] {corner.x, corner.y});
    }
    return corners;
  }

  /** The points of each line, and of each polygon's rings. */
  public static List<List<double[]>> lines(Path path, String text) {
    List<List<double[]>> lines = new ArrayList<>();
    GeometryComponentFilter collect =
        part -> {
          if (part instanceof LineString && !part.isEmpty()) {
            lines.add(
                Arrays.stream(part.getCoordinates()).map(c -> new double[] {c.x, c.y}).toList());
          }
        };
    parse(path, text).forEach(geometry -> geometry.apply(collect));
    if (lines.isEmpty()) {
      throw InvalidInputException.of("%s holds no line. Save it as a line string.", path);
    }
    return lines;
  }

  private static Geometry union(Path path, List<Geometry> polygons) {
    for (Geometry polygon : polygons) {
      TopologyValidationError fault = new IsValidOp(polygon).getValidationError();
      if (fault != null) {
        throw InvalidInputException.of(
            "%s: a polygon is not valid at %s: %s. Repair it, as with ogr2ogr -makevalid.",
            path,
            new double[] {fault.getCoordinate().x, fault.getCoordinate().y},
            fault.getMessage().toLowerCase(Locale.ROOT));
      }
    }
    return OverlayNGRobust.union(polygons);
  }

  private static boolean isJson(String text) {
    return text.stripLeading().startsWith("{")
        || (text.contains("{") && text.contains("\"coordinates\""));
  }

  private static List<Geometry> parse(Path path, String text) {
    try {
      if (isJson(text)) {
        // The reader takes no feature without a geometry, and no name of a system but EPSG's.
        return List.of(
            new GeoJsonReader(new GeometryFactory())
                .read(
                    text.substring(text.indexOf('{'))
                        .replaceFirst("```\\s*$", "")
                        .replaceAll(
                            "\"geometry\"\\s*:\\s*null",
                            "\"geometry\":{\"type\":\"GeometryCollection\",\"geometries\":[]}")));
      }
      WKTReader reader = new WKTReader();
      reader.setFixStructure(true);
      List<Geometry> found = new ArrayList<>();
      for (Matcher start = WKT.matcher(text); start.find(); ) {
        int end = start.end();
        for (int depth = 1; depth > 0 && end < text.length(); end++) {
          depth += text.charAt(end) == '(' ? 1 : text.charAt(end) == ')' ? -1 : 0;
        }
        found.add(reader.read(text.substring(start.start(), end)));
      }
      return found;
    } catch (ParseException | RuntimeException e) {
      Throwable cause = e.getCause() == null ? e : e.getCause();
      throw new InvalidInputException(
          "%s is not sound %s: %s. Correct it, or export it again."
              .formatted(
                  path,
                  isJson(text) ? "GeoJSON" : "well-known text",
                  cause instanceof ClassCastException || cause instanceof NullPointerException
                      ? "a coordinate is not a number, or a part is missing"
                      : Objects.requireNonNullElse(cause.getMessage(), cause.toString())
                          .replaceFirst("\\.$", "")),
          e);
    }
  }
}
