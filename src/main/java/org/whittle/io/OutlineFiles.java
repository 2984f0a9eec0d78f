package org.whittle.io;

import java.io.InputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.io.internal.gis.Polygons;
import org.whittle.mesh.Outline;

/**
 * Reads outlines. GeoJSON and well-known text, which may stand in a table's column, give the union
 * of their polygons. Any other file is a {@link Table} of corners, as {@link Outline#of} takes
 * them, whose column "side" may name the side that starts at each.
 */
public final class OutlineFiles {
  private OutlineFiles() {}

  /** A table's corners are in its columns x and y, or in the first two if it has no header. */
  public static Outline read(Path path) {
    return read(path, List.of("x", "y"), corner -> corner);
  }

  /**
   * With other names to try for a table's two columns.
   *
   * @param moved changes each corner first, as into other coordinates
   */
  public static Outline read(Path path, List<String> columns, UnaryOperator<double[]> moved) {
    byte[] bytes = InputFiles.read(path, InputStream::readAllBytes);
    String text = InputFiles.decode(bytes, bytes.length);
    if (InputFiles.extension(path.toString()).matches("\\.(shp|gpkg|km[lz]|gml|dxf|zip)")) {
      throw InvalidInputException.of(
          "%s is not GeoJSON, well-known text or a table. Convert it: ogr2ogr site.geojson %s",
          path, path);
    } else if (Polygons.areIn(text)) {
      List<double[]> corners = Polygons.corners(path, text, moved);
      return Outline.of(corners, i -> Numbers.format(corners.get(i)) + " in " + path);
    }
    Table table = new Table(path.toString(), bytes);
    if (table.rowCount() == 0) {
      throw new InvalidInputException(path + " has no rows. Give a corner in each.");
    }
    List<String> names = table.coordinateColumns(columns);
    double[] x = table.numbers(names.get(0));
    double[] y = table.numbers(names.get(1));
    List<String> sides =
        Stream.of("side", "tag", "boundary")
            .filter(table::hasColumn)
            .findFirst()
            .map(column -> table.texts(column).stream().map(String::strip).toList())
            .orElse(Collections.nCopies(x.length, ""));
    return Outline.of(
        IntStream.range(0, x.length).mapToObj(i -> moved.apply(new double[] {x[i], y[i]})).toList(),
        table::where,
        sides::get);
  }

  /**
   * Polylines, such as rivers: those in GeoJSON or well-known text, or the one through a table's
   * rows.
   */
  public static List<List<double[]>> readLines(Path path, List<String> columns) {
    byte[] bytes = InputFiles.read(path, InputStream::readAllBytes);
    String text = InputFiles.decode(bytes, bytes.length);
    if (Polygons.areIn(text)) {
      return Polygons.lines(path, text);
    }
    Table table = new Table(path.toString(), bytes);
    List<String> names = table.coordinateColumns(columns);
    double[] x = table.numbers(names.get(0));
    double[] y = table.numbers(names.get(1));
    for (int row = 0; row < x.length; row++) {
      if (Double.isNaN(x[row] + y[row])) {
        throw InvalidInputException.of(
            "%s: a coordinate is missing. Give it, or remove the row.", table.where(row));
      }
    }
    return List.of(IntStream.range(0, x.length).mapToObj(i -> new double[] {x[i], y[i]}).toList());
  }
}
