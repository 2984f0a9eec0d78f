package org.whittle.io.internal.gis;

import java.io.Serializable;
import java.util.Arrays;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memory;
import org.whittle.core.Numbers;

/** Cells of one size, numbered row by row from the north-western corner. */
public record Grid(double west, double north, double width, double height, int columns, int rows)
    implements Serializable {
  /** A grid with a value for each cell, NaN where there is none. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Filled(Grid grid, double[] values) {
    /** A number that stands for a missing value, and that no value comes near. */
    double noData() {
      double least = Arrays.stream(values).filter(Double::isFinite).min().orElse(0);
      return least > -9000 ? -9999 : Math.min(-Float.MAX_VALUE, 2 * least);
    }
  }

  public Grid {
    Numbers.requirePositive("A raster's cell size", Math.min(width, height));
    Numbers.requireFinite("A raster's corner", west + north + width + height);
    Numbers.requireAtLeast("A raster's number of rows or columns", Math.min(columns, rows), 1);
    requireRoom(columns, rows);
  }

  public static void requireRoom(double columns, double rows) {
    String raster =
        "A raster of " + Numbers.format(columns) + " by " + Numbers.format(rows) + " cells";
    if (columns * rows > 1e8) {
      throw InvalidInputException.of(
          "%s is past the limit of 100 million. Use larger cells, in the coordinates' units.",
          raster);
    }
    Memory.require(40 * columns * rows, raster);
  }

  public int size() {
    return columns * rows;
  }

  public double south() {
    return north - rows * height;
  }

  public double[] centre(int cell) {
    int row = cell / columns;
    return new double[] {west + (cell % columns + 0.5) * width, north - (row + 0.5) * height};
  }

  /** The cell that holds a point, or -1. The grid's outer edges belong to it. */
  public int cellAt(double x, double y) {
    int column = index((x - west) / width, columns);
    int row = index((north - y) / height, rows);
    return column < 0 || row < 0 ? -1 : row * columns + column;
  }

  private static int index(double place, int count) {
    return place > -1e-6 && place < count + 1e-6 ? Math.min(count - 1, (int) place) : -1;
  }
}
