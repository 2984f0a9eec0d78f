package org.whittle.mesh.internal;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;
import org.whittle.element.CellType;
import org.whittle.mesh.Grids;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshSource;

/** Serves {@code name:N}, or one count for each axis as in {@code square:8x4}. */
public abstract class UnitGridSource implements MeshSource {
  private final String prefix;
  private final CellType type;
  private final int dim;

  UnitGridSource(String name, CellType type) {
    this.prefix = name + ":";
    this.type = type;
    this.dim = type.dim();
  }

  @Override
  public boolean accepts(String description) {
    // "square:2.xdmf" is a file.
    return description.startsWith(prefix) && !description.matches(".*\\.\\p{Alpha}\\w*");
  }

  @Override
  public Mesh load(String description) {
    String[] counts = description.substring(prefix.length()).split("x", -1);
    if ((counts.length != 1 && counts.length != dim)
        || !Arrays.stream(counts).allMatch(n -> n.matches("0*[1-9]\\d{0,8}"))) {
      throw InvalidInputException.of(
          "%s needs a whole number of cells from 1 to 999999999 after the colon, as in %s16.",
          description, prefix);
    }
    double[] upper = new double[dim];
    Arrays.fill(upper, 1);
    int[] cells =
        IntStream.range(0, dim)
            .map(axis -> Integer.parseInt(counts[axis % counts.length]))
            .toArray();
    return type.isSimplex()
        ? Grids.box(new double[dim], upper, cells)
        : Grids.uncutBox(new double[dim], upper, cells);
  }

  /** The unit interval. */
  public static final class Interval extends UnitGridSource {
    public Interval() {
      super("interval", CellType.INTERVAL);
    }
  }

  /** The unit square. */
  public static final class Square extends UnitGridSource {
    public Square() {
      super("square", CellType.TRIANGLE);
    }
  }

  /** The unit cube. */
  public static final class Cube extends UnitGridSource {
    public Cube() {
      super("cube", CellType.TETRAHEDRON);
    }
  }

  /** The unit square, of quadrilaterals. */
  public static final class Quads extends UnitGridSource {
    public Quads() {
      super("quads", CellType.QUADRILATERAL);
    }
  }

  /** The unit cube, of hexahedra. */
  public static final class Hexes extends UnitGridSource {
    public Hexes() {
      super("hexes", CellType.HEXAHEDRON);
    }
  }
}
