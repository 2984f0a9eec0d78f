package org.whittle.mesh;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memo;
import org.whittle.core.Memory;

/**
 * An immutable mesh of simplices of dimension tdim, whose vertices have gdim coordinates.
 *
 * <p>Each cell lists its vertices in ascending order, so neighbours agree on the direction of every
 * edge and face. A cell's facet i lies opposite its vertex i. Two meshes are the same only if they
 * are the same object.
 */
public final class Mesh implements Serializable {
  private static final long serialVersionUID = 1;

  /** The most cells that a mesh may have. */
  public static final int MAX_CELLS = 200_000_000;

  private final int tdim;
  private final int gdim;
  private final double[] coordinates;
  private final int[] cells;
  private final BitSet reversed;
  private final TagSource tagSource;
  private final @Nullable Mesh parent;
  private transient Memo memo = new Memo();

  /**
   * Finds a mesh's tags. That needs its facets, which many jobs never do, so it waits for first
   * use.
   */
  interface TagSource extends Serializable {
    List<Tag> tagsOf(Mesh mesh);
  }

  /** Takes over the arrays, and sorts each cell. */
  Mesh(
      int gdim,
      double[] coordinates,
      int tdim,
      int[] cells,
      TagSource tagSource,
      @Nullable Mesh parent) {
    this.gdim = gdim;
    this.coordinates = coordinates;
    this.tdim = tdim;
    this.cells = cells;
    this.reversed = sortRows(cells, tdim + 1);
    this.tagSource = tagSource;
    this.parent = parent;
  }

  /**
   * Starts a mesh from {@code gdim} coordinates for each vertex and {@code tdim + 1} vertices for
   * each cell.
   */
  public static MeshBuilder builder(int gdim, double[] coordinates, int tdim, int[] cells) {
    return new MeshBuilder(gdim, coordinates, tdim, cells);
  }

  /** The cells' dimension. */
  public int tdim() {
    return tdim;
  }

  /** The number of coordinates of a point. */
  public int gdim() {
    return gdim;
  }

  public int numVertices() {
    return coordinates.length / gdim;
  }

  public int numCells() {
    return cells.length / (tdim + 1);
  }

  public double coordinate(int vertex, int axis) {
    return coordinates[vertex * gdim + axis];
  }

  public double[] point(int vertex) {
    return Arrays.copyOfRange(coordinates, vertex * gdim, (vertex + 1) * gdim);
  }

  /** The index of a cell's vertex, for {@code local} from 0 to tdim. */
  public int vertex(int cell, int local) {
    return cells[cell * (tdim + 1) + local];
  }

  /** Each cell's vertices, one cell after another. Not a copy. */
  int[] cellVertices() {
    return cells;
  }

  /**
   * Whether sorting the cell's vertices reversed the orientation that it was given with.
   *
   * @hidden
   */
  public boolean isReversed(int cell) {
    return reversed.get(cell);
  }

  /** The point of a cell that has these barycentric coordinates. */
  public double[] point(int cell, double[] barycentric) {
    double[] x = new double[gdim];
    for (int i = 0; i <= tdim; i++) {
      for (int axis = 0; axis < gdim; axis++) {
        x[axis] += barycentric[i] * coordinate(vertex(cell, i), axis);
      }
    }
    return x;
  }

  /**
   * The barycentric coordinates of x in a cell; on a surface, those of its foot in the cell's
   * plane.
   */
  public double[] barycentric(int cell, double[] x) {
    return CellGeometry.barycentric(this, cell, x);
  }

  /** The gradient of each barycentric coordinate of a cell, as [vertex][axis]. */
  public double[][] barycentricGradients(int cell) {
    return CellGeometry.gradients(this, cell);
  }

  /** The mean of a cell's vertices. */
  public double[] cellMidpoint(int cell) {
    double[] middle = new double[tdim + 1];
    Arrays.fill(middle, 1.0 / middle.length);
    return point(cell, middle);
  }

  /** A cell's length, area or volume. */
  public double cellMeasure(int cell) {
    return CellGeometry.measure(this, cell);
  }

  /** A cell's longest edge. */
  public double cellDiameter(int cell) {
    return CellGeometry.diameter(this, cell);
  }

  /** A cell's smallest height over its diameter, scaled so that a regular simplex has 1. */
  public double cellQuality(int cell) {
    double steepest =
        Arrays.stream(barycentricGradients(cell))
            .mapToDouble(g -> Arrays.stream(g).map(x -> x * x).sum())
            .max()
            .orElseThrow();
    return Math.sqrt(2.0 * tdim / (tdim + 1) / steepest) / cellDiameter(cell);
  }

  public double measure() {
    return memo.get(
        "measure", () -> IntStream.range(0, numCells()).mapToDouble(this::cellMeasure).sum());
  }

  /** The largest cell diameter. */
  public double hmax() {
    return memo.get(
        "hmax",
        () -> IntStream.range(0, numCells()).mapToDouble(this::cellDiameter).max().orElseThrow());
  }

  /** The smallest cell diameter. */
  public double hmin() {
    return memo.get(
        "hmin",
        () -> IntStream.range(0, numCells()).mapToDouble(this::cellDiameter).min().orElseThrow());
  }

  /** The lowest corner of the bounding box. */
  public double[] lowerCorner() {
    return corner(Math::min);
  }

  /** The highest corner of the bounding box. */
  public double[] upperCorner() {
    return corner(Math::max);
  }

  /** The vertices, edges, faces or cells, for dim from 0 to tdim. */
  public Entities entities(int dim) {
    if (dim < 0 || dim > tdim) {
      throw new InvalidInputException(
          "Entities of dimension " + dim + " do not exist in " + this + ".");
    }
    return memo.get(List.of(Entities.class, dim), () -> new Entities(this, dim));
  }

  /** The facets that belong to one cell only. */
  public Facets boundary() {
    return memo.get(Facets.class, () -> Facets.boundaryOf(this));
  }

  /** The tags, by dimension and then by number. */
  public List<Tag> tags() {
    return memo.get(Tag.class, () -> tagSource.tagsOf(this));
  }

  /** A new mesh with one more tag, on the cells whose midpoints pass the test. */
  public Mesh withCellTag(int number, String name, PointPredicate where) {
    return with(new Tag(tdim, number, name, Region.where(where).cells(this)));
  }

  /** A new mesh with one more tag, on the facets of the region. */
  public Mesh withFacetTag(int number, String name, Region region) {
    Facets facets = region.facets(this);
    Entities all = entities(tdim - 1);
    int[] members =
        IntStream.range(0, facets.count())
            .map(f -> all.ofCell(facets.cell(f), facets.local(f)))
            .toArray();
    return with(new Tag(tdim - 1, number, name, members));
  }

  /** A new mesh of the cells whose indices pass the test, in their order, with no tags. */
  public Mesh submesh(IntPredicate keep) {
    int[] kept =
        IntStream.range(0, numCells())
            .filter(keep)
            .flatMap(cell -> Arrays.stream(cells, cell * (tdim + 1), (cell + 1) * (tdim + 1)))
            .toArray();
    if (kept.length == 0) {
      throw new InvalidInputException("The test keeps no cell of " + this + ". Keep at least one.");
    }
    return builder(gdim, coordinates, tdim, kept).build();
  }

  /** Cuts each cell c into the cells {@code c * 2^tdim} and following. Tags carry over. */
  public Mesh refine() {
    return Refinement.refine(this);
  }

  /** The mesh that this one is the refinement of. */
  public Optional<Mesh> parent() {
    return Optional.ofNullable(parent);
  }

  /** How many refinements lead from the other mesh to this one: 0 for itself, -1 if none do. */
  public int levelsBelow(Mesh ancestor) {
    int levels = 0;
    for (Mesh mesh = this; mesh != null; mesh = mesh.parent, levels++) {
      if (mesh == ancestor) {
        return levels;
      }
    }
    return -1;
  }

  /** Finds the cells that hold points. */
  public PointLocator locator() {
    return memo.get(PointLocator.class, () -> new PointLocator(this));
  }

  /** Where higher layers keep what they derive from this mesh. */
  public Memo memo() {
    return memo;
  }

  @Override
  public String toString() {
    String cell = List.of("interval", "triangle", "tetrahedron").get(tdim - 1);
    String plural = tdim == 3 ? "tetrahedra" : cell + "s";
    return "a mesh of "
        + numCells()
        + " "
        + (numCells() == 1 ? cell : plural)
        + (gdim > tdim ? " in " + gdim + "D" : "");
  }

  /** The same cells with these tags. */
  Mesh withTags(List<Tag> newTags) {
    List<Tag> sorted = new ArrayList<>(newTags);
    sorted.sort(Comparator.comparingInt(Tag::dim).thenComparingInt(Tag::number));
    List<Tag> fixed = List.copyOf(sorted);
    Mesh mesh = new Mesh(gdim, coordinates, tdim, cells, unused -> fixed, parent);
    mesh.reversed.or(reversed);
    return mesh;
  }

  private Mesh with(Tag tag) {
    if (tags().stream()
        .anyMatch(
            t ->
                t.dim() == tag.dim()
                    && (t.number() == tag.number()
                        || (!t.name().isEmpty() && t.name().equals(tag.name()))))) {
      throw new InvalidInputException(
          "The number or name of tag " + tag + " is taken. " + Region.describeTags(this));
    }
    return withTags(Stream.concat(tags().stream(), Stream.of(tag)).toList());
  }

  private double[] corner(DoubleBinaryOperator pick) {
    double[] corner = point(0);
    for (int k = 0; k < coordinates.length; k += gdim) {
      for (int axis = 0; axis < gdim; axis++) {
        corner[axis] = pick.applyAsDouble(corner[axis], coordinates[k + axis]);
      }
    }
    return corner;
  }

  /** Sorts each row, and returns the rows whose permutation was odd. */
  private static BitSet sortRows(int[] rows, int width) {
    BitSet odd = new BitSet();
    for (int first = 0; first < rows.length; first += width) {
      for (int i = first + 1; i < first + width; i++) {
        for (int j = i; j > first && rows[j - 1] > rows[j]; j--) {
          int larger = rows[j - 1];
          rows[j - 1] = rows[j];
          rows[j] = larger;
          odd.flip(first / width);
        }
      }
    }
    return odd;
  }

  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    in.defaultReadObject();
    memo = new Memo();
  }

  /** Refuses a mesh that is past the limits, before any of it is made. */
  static void requireRoom(double cellCount, int tdim) {
    String mesh = String.format(Locale.ROOT, "A mesh of %,.0f cells", cellCount);
    if (cellCount > MAX_CELLS) {
      throw new InvalidInputException(
          mesh
              + String.format(
                  Locale.ROOT, " is past the limit of %,d. Use fewer cells.", MAX_CELLS));
    }
    Memory.require(cellCount * (4 * (tdim + 1) + 8), mesh);
  }
}
