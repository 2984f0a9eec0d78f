package org.whittle.study;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.io.Table;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.PointLocator;

/** A point at which water enters the domain. Pumping has a negative rate. Immutable. */
public final class Well implements Serializable {
  private static final long serialVersionUID = 1;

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

  /** A well for each row of a table with these coordinates and a column rate. */
  public static List<Well> read(Path path, List<String> coordinateColumns) {
    Table table = Table.read(path);
    if (table.rowCount() == 0) {
      throw InvalidInputException.of("%s has no rows. Give a well in each.", path);
    }
    int dim = coordinateColumns.size();
    List<String> columns = new ArrayList<>(coordinateColumns);
    columns.add(table.hasHeader() ? "rate" : Integer.toString(dim + 1));
    List<double[]> numbers = columns.stream().map(table::numbers).toList();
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
      wells.add(new Well("", table.where(row), values[dim], Arrays.copyOf(values, dim)));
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

  /** As in "well P3", or "well at (2, 5)". */
  @Override
  public String toString() {
    return name;
  }
}
