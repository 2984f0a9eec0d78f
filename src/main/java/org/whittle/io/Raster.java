package org.whittle.io;

import java.io.InputStream;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.core.Parallel;
import org.whittle.form.FeFunction;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.io.internal.gis.AsciiGrid;
import org.whittle.io.internal.gis.CoordinateSystem;
import org.whittle.io.internal.gis.GeoTiff;
import org.whittle.io.internal.gis.Grid;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.PointLocator;

/**
 * Values on a grid of the plane, as a GIS holds them: in GeoTIFF or ESRI ASCII files. A cell
 * without a value is NaN. Immutable.
 *
 * <pre>{@code
 * Raster.of(head, 25).withCoordinateSystem("EPSG:28992").write(Path.of("head.tif"));
 * }</pre>
 */
public final class Raster implements Serializable {
  private static final long serialVersionUID = 1;

  private final Grid grid;
  private final double[] values;
  private final CoordinateSystem system;

  private Raster(Grid grid, double[] values, CoordinateSystem system) {
    this.grid = grid;
    this.values = values;
    this.system = system;
  }

  /** A scalar function at the centres of the cells {@link #covering} its mesh. */
  public static Raster of(FeFunction function, double cell) {
    if (!function.shape().isEmpty()) {
      throw InvalidInputException.of(
          "A raster holds one number in a cell, but the function is %s. Interpolate each component first.",
          function.describeShape());
    }
    return on(function.space().mesh(), cell, at -> function.inCell(at.cell(), at.barycentric())[0]);
  }

  /**
   * Square cells of this side, whose edges lie at its multiples. Those whose centres lie in the
   * mesh hold 0, and the others no value.
   */
  public static Raster covering(Mesh mesh, double cell) {
    return on(mesh, cell, at -> 0);
  }

  /** The square cells of this side that have these centres, if the points lie so. They hold 0. */
  public static Optional<Raster> centredOn(List<double[]> points, double cell) {
    var x = points.stream().mapToDouble(point -> point[0]).summaryStatistics();
    var y = points.stream().mapToDouble(point -> point[1]).summaryStatistics();
    Grid grid =
        squares(
            x.getMin() - cell / 2,
            y.getMax() + cell / 2,
            cell,
            Math.rint((x.getMax() - x.getMin()) / cell) + 1,
            Math.rint((y.getMax() - y.getMin()) / cell) + 1);
    double[] values = new double[grid.size()];
    Arrays.fill(values, Double.NaN);
    for (double[] point : points) {
      int index = grid.cellAt(point[0], point[1]);
      if (index < 0 || MathArrays.distance(point, grid.centre(index)) > cell / 20) {
        return Optional.empty();
      }
      values[index] = 0;
    }
    return Optional.of(new Raster(grid, values, CoordinateSystem.NONE));
  }

  /** The first band of a GeoTIFF, or an ESRI ASCII grid. Its coordinates are taken as they are. */
  public static Raster read(Path path) {
    byte[] bytes = InputFiles.read(path, InputStream::readAllBytes);
    Grid.Filled found =
        GeoTiff.begins(bytes)
            ? GeoTiff.read(path, bytes)
            : AsciiGrid.read(path, InputFiles.decode(bytes, bytes.length));
    return new Raster(found.grid(), found.values(), CoordinateSystem.NONE);
  }

  /**
   * Names the coordinates' system in the files; no coordinate changes.
   *
   * @param description a code such as "EPSG:28992", well-known text, or the path of a .prj file
   */
  public Raster withCoordinateSystem(String description) {
    return new Raster(grid, values, CoordinateSystem.of(description));
  }

  /** The centres of the cells that hold a value, row by row from the north-west. */
  public List<double[]> centres() {
    return filled().mapToObj(grid::centre).toList();
  }

  /** The same cells with a value at each of these points, and with none elsewhere. */
  public Raster withValues(List<double[]> points, double[] atPoints) {
    if (points.size() != atPoints.length) {
      throw InvalidInputException.of(
          "There are %s points but %s values. Give one for each.", points.size(), atPoints.length);
    }
    double[] all = new double[values.length];
    Arrays.fill(all, Double.NaN);
    for (int i = 0; i < atPoints.length; i++) {
      int cell = grid.cellAt(points.get(i)[0], points.get(i)[1]);
      if (cell < 0) {
        throw InvalidInputException.of("The point %s lies outside %s.", points.get(i), this);
      }
      all[cell] = atPoints[i];
    }
    return new Raster(grid, all, system);
  }

  /** The value of the cell that holds a point; NaN if it has none, or outside the grid. */
  public double at(double x, double y) {
    int cell = grid.cellAt(x, y);
    return cell < 0 ? Double.NaN : values[cell];
  }

  /**
   * Writes a .tif or .asc file, atomically. Beside a .asc file, a coordinate system goes into a
   * .prj file, which takes its text and not only its code.
   */
  public void write(Path path) {
    Grid.Filled filled = new Grid.Filled(grid, values);
    String name = path.toString().toLowerCase(Locale.ROOT);
    if (name.endsWith(".tif") || name.endsWith(".tiff")) {
      GeoTiff.write(path, filled, system);
    } else if (InputFiles.extension(name).equals(".asc")) {
      AsciiGrid.write(path, filled, system);
    } else {
      throw InvalidInputException.of(
          "Cannot write a raster to %s: the name must end in .tif or .asc.", path);
    }
  }

  @Override
  public String toString() {
    return "a raster of %s by %s cells from %s to %s"
        .formatted(
            grid.columns(),
            grid.rows(),
            Numbers.format(new double[] {grid.west(), grid.south()}),
            Numbers.format(
                new double[] {grid.west() + grid.columns() * grid.width(), grid.north()}));
  }

  private IntStream filled() {
    return IntStream.range(0, values.length).filter(cell -> !Double.isNaN(values[cell]));
  }

  private static Raster on(Mesh mesh, double cell, ToDoubleFunction<PointLocator.Location> value) {
    if (mesh.gdim() != 2 || mesh.tdim() != 2) {
      throw InvalidInputException.of("A raster needs a region of the plane, not %s.", mesh);
    }
    double[] lower =
        Arrays.stream(mesh.lowerCorner()).map(x -> Math.floor(x / cell + 1e-6)).toArray();
    double[] upper =
        Arrays.stream(mesh.upperCorner()).map(x -> Math.ceil(x / cell - 1e-6)).toArray();
    Grid grid =
        squares(lower[0] * cell, upper[1] * cell, cell, upper[0] - lower[0], upper[1] - lower[1]);
    double[] values = new double[grid.size()];
    PointLocator locator = mesh.locator();
    Parallel.forEach(
        grid.rows(),
        row -> {
          for (int k = row * grid.columns(); k < (row + 1) * grid.columns(); k++) {
            values[k] = locator.find(grid.centre(k)).map(value::applyAsDouble).orElse(Double.NaN);
          }
        });
    Raster raster = new Raster(grid, values, CoordinateSystem.NONE);
    if (raster.filled().findAny().isEmpty()) {
      throw InvalidInputException.of(
          "No cell of the side %s has its centre in the region, which spans %s to %s. Use smaller cells, in the coordinates' units.",
          cell, mesh.lowerCorner(), mesh.upperCorner());
    }
    return raster;
  }

  private static Grid squares(double west, double north, double cell, double columns, double rows) {
    Numbers.requirePositive("A raster's cell size", cell);
    Grid.requireRoom(columns, rows);
    return new Grid(west, north, cell, cell, (int) Math.max(1, columns), (int) Math.max(1, rows));
  }
}
