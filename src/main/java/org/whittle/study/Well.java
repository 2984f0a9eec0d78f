package org.whittle.study;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.io.Table;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.PointLocator;

/** A point at which water enters the domain. Pumping has a negative rate. Immutable. */
public final class Well implements Serializable {
  private static final long serialVersionUID = 1;

  /** Near a well, the most that a cell may measure of its distance from it. */
  private static final double GRADING = 0.3;

  private final String name;
  private final String origin;
  private final double rate;
  private final double[] point;

  private Well(String name, String origin, double rate, double[] point) {
    this.name = name.isEmpty() ? "well at " + Numbers.format(point) : "well " + name;
    this.origin = origin.isEmpty() ? "The " + this.name : origin;
    this.rate = Numbers.requireFinite("A well's rate", rate);
    this.point = point;
  }

  public static Well of(double rate, double... point) {
    return new Well("", "", rate, point.clone());
  }

  /** A well for each row of a table with these coordinates , a column rate, and perhaps a name. */
  public static List<Well> read(Path path, List<String> coordinateColumns) {
    Table table = Table.read(path);
    if (table.rowCount() == 0) {
      throw InvalidInputException.of("%s has no rows. Give a well in each.", path);
    }
    int dim = coordinateColumns.size();
    List<String> columns = new ArrayList<>(table.coordinateColumns(coordinateColumns));
    columns.add(table.hasHeader() ? "rate" : Integer.toString(dim + 1));
    List<double[]> numbers = columns.stream().map(table::numbers).toList();
    List<String> names =
        Stream.of("name", "well", "id")
            .filter(table::hasColumn)
            .findFirst()
            .map(table::texts)
            .orElse(Collections.nCopies(table.rowCount(), ""));
    List<Well> wells = new ArrayList<>();
    for (int row = 0; row < table.rowCount(); row++) {
      double[] values = new double[dim + 1];
      for (int k = 0; k <= dim; k++) {
        values[k] = numbers.get(k)[row];
        if (Double.isNaN(values[k])) {
          throw InvalidInputException.of(
              "%s: the well has no value in the column %s. Give one, or remove the row.",
              table.where(row), columns.get(k));
        }
      }
      wells.add(
          new Well(
              names.get(row).strip(), table.where(row), values[dim], Arrays.copyOf(values, dim)));
    }
    return wells;
  }

  /** The flow into the domain. */
  public double rate() {
    return rate;
  }

  public double[] point() {
    return point.clone();
  }

  /** The places of wells, which must all lie in the mesh. */
  public static List<PointLocator.Location> locate(List<Well> wells, Mesh mesh) {
    for (Well well : wells) {
      if (well.point.length != mesh.gdim()) {
        throw InvalidInputException.of(
            "%s needs %s coordinates to lie in %s, but has %s.",
            well.origin, mesh.gdim(), mesh, well.point.length);
      }
    }
    return mesh.locator()
        .locateAll(wells.stream().map(Well::point).toList(), i -> wells.get(i).origin);
  }

  /** The mesh, graded towards the wells until the cells there are this small. */
  public static Mesh refineAround(List<Well> wells, Mesh mesh, double cell) {
    locate(wells, mesh);
    if (Numbers.requirePositive("The size of a well's cell", cell) < 1e-6 * mesh.hmax()) {
      throw InvalidInputException.of(
          "Cells of %s at the wells are over a million times smaller than the mesh's largest, %s. Ask for larger ones.",
          cell, Numbers.format(mesh.hmax(), 3));
    }
    Mesh finer = mesh;
    while (true) {
      Mesh now = finer;
      IntPredicate large =
          c -> {
            double size = now.cellDiameter(c);
            double[] x = now.cellMidpoint(c);
            return size > cell
                && wells.stream()
                    .anyMatch(well -> GRADING * MathArrays.distance(well.point, x) < size);
          };
      if (IntStream.range(0, now.numCells()).noneMatch(large)) {
        return now;
      }
      finer = now.refine(large);
    }
  }

  /** As in "well P3", or "well at (2, 5)". */
  @Override
  public String toString() {
    return name;
  }
}
