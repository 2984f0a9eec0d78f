package org.whittle.mesh;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memo;
import org.whittle.element.CellType;

/**
 * An immutable mesh of cells of one {@link CellType} and dimension tdim, whose vertices have gdim
 * coordinates. Each cell is the image of the reference cell under a map of degree {@link
 * #mapDegree}, which is 1 unless it is curved.
 *
 * <p>A simplex lists its vertices in ascending order, so neighbours agree on the direction of every
 * edge and face. Two meshes are the same only if they are the same object.
 */
public final class Mesh implements Serializable {
  private static final long serialVersionUID = 1;

  /** The most cells that a mesh may have. */
  public static final int MAX_CELLS = 200_000_000;

  private final CellType type;
  private final int tdim;
  private final int gdim;
  private final double[] coordinates;
  private final int[] cells;
  private final BitSet reversed;
  private final boolean affine;
  private final CellGeometry.@Nullable Curved curved;
  private final TagSource tagSource;
  private final Subdivision.@Nullable Lineage lineage;
  private transient Memo memo = new Memo();

  /**
   * Finds a mesh's tags. That needs its facets, which many jobs never do, so it waits for first
   * use.
   */
  interface TagSource extends Serializable {
    List<Tag> tagsOf(Mesh mesh);
  }

  /** Takes over the arrays, and sorts each simplex. */
  Mesh(
      int gdim,
      double[] coordinates,
      CellType type,
      int[] cells,
      CellGeometry.@Nullable Curved curved,
      TagSource tagSource,
      Subdivision.@Nullable Lineage lineage) {
    this.gdim = gdim;
    this.coordinates = coordinates;
    this.type = type;
    this.tdim = type.dim();
    this.cells = cells;
    this.curved = curved;
    this.reversed = type.isSimplex() ? CellOrder.sortRows(cells, tdim + 1) : new BitSet();
    this.tagSource = tagSource;
    this.lineage = lineage;
    this.affine = curved == null && (type.isSimplex() || CellGeometry.areParallelepipeds(this));
  }

  /**
   * Starts a mesh from {@code gdim} coordinates for each vertex and {@code tdim + 1} vertices for
   * each cell.
   */
  public static MeshBuilder builder(int gdim, double[] coordinates, int tdim, int[] cells) {
    if (tdim < 1 || tdim > 3) {
      throw InvalidInputException.of(
          "A mesh needs 1 <= tdim <= gdim <= 3, but has tdim %s and gdim %s.", tdim, gdim);
    }
    return builder(gdim, coordinates, CellType.simplex(tdim), cells);
  }

  /** The same for cells of any shape, with their vertices in the order of {@link CellType}. */
  public static MeshBuilder builder(int gdim, double[] coordinates, CellType type, int[] cells) {
    return new MeshBuilder(gdim, coordinates, type, cells);
  }

  public CellType cellType() {
    return type;
  }

  /** The degree of the cells' maps. */
  public int mapDegree() {
    return curved == null ? 1 : curved.degree();
  }

  /** A coordinate of the image of a node of {@code cellType().lagrange(mapDegree())}. */
  public double mapCoordinate(int cell, int node, int axis) {
    return curved == null
        ? coordinate(vertex(cell, node), axis)
        : curved.nodes()[(cell * curved.perCell() + node) * gdim + axis];
  }

  /** Whether every cell's map has a constant Jacobian: a straight simplex or a parallelepiped. */
  public boolean isAffine() {
    return affine;
  }

  /** Whether the cells are straight intervals, triangles or tetrahedra. */
  public boolean hasStraightSimplices() {
    return curved == null && type.isSimplex();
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
    return cells.length / type.numVertices();
  }

  public double coordinate(int vertex, int axis) {
    return coordinates[vertex * gdim + axis];
  }

  public double[] point(int vertex) {
    return Arrays.copyOfRange(coordinates, vertex * gdim, (vertex + 1) * gdim);
  }

  /** The index of one of a cell's vertices. */
  public int vertex(int cell, int local) {
    return cells[cell * type.numVertices() + local];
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

  /** A cell's point with these barycentric coordinates or, in general, {@link CellType}'s. */
  public double[] point(int cell, double[] barycentric) {
    if (!hasStraightSimplices()) {
      return CellGeometry.mapped(this, cell, List.of(), barycentric);
    }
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

  /** The gradient of each barycentric coordinate at a cell's centroid, as [coordinate][axis]. */
  public double[][] barycentricGradients(int cell) {
    return barycentricGradients(cell, type.centroid());
  }

  /** The same at any point of the cell. */
  public double[][] barycentricGradients(int cell, double[] barycentric) {
    return CellGeometry.gradients(CellGeometry.tangents(this, cell, barycentric), gdim);
  }

  /** The derivative of a cell's map at a point, as [reference axis][axis]. */
  public double[][] tangents(int cell, double[] barycentric) {
    return Arrays.stream(CellGeometry.tangents(this, cell, barycentric))
        .map(t -> Arrays.copyOf(t, gdim))
        .toArray(double[][]::new);
  }

  /** The Jacobian's determinant at a point of a cell. On a curve or surface it is positive. */
  public double determinant(int cell, double[] barycentric) {
    return CellGeometry.determinant(CellGeometry.tangents(this, cell, barycentric), gdim);
  }

  /** The image of the reference cell's centroid: for a straight cell, the mean of its vertices. */
  public double[] cellMidpoint(int cell) {
    return point(cell, type.centroid());
  }

  /** A cell's length, area or volume. */
  public double cellMeasure(int cell) {
    return CellGeometry.measure(this, cell);
  }

  /** The largest distance between a cell's vertices. */
  public double cellDiameter(int cell) {
    return CellGeometry.diameter(this, cell);
  }

  /** A cell's smallest height over its diameter, scaled so that a regular one has 1. */
  public double cellQuality(int cell) {
    return CellGeometry.quality(this, cell);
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
    int[] kept = IntStream.range(0, numCells()).filter(keep).toArray();
    if (kept.length == 0) {
      throw new InvalidInputException("The test keeps no cell of " + this + ". Keep at least one.");
    }
    return MeshBuilder.part(this, coordinates, kept);
  }

  /** Cuts each cell c into the cells {@code c * 2^tdim} and following. Tags carry over. */
  public Mesh refine() {
    return Refinement.refine(this);
  }

  /**
   * Halves the marked simplices through their longest edges, and as many others as keep the mesh
   * conforming. Tags carry over.
   */
  public Mesh refine(IntPredicate marked) {
    return EdgeBisection.refine(this, marked);
  }

  /** The mesh that this one is the refinement of. */
  public Optional<Mesh> parent() {
    return Optional.ofNullable(lineage).map(Subdivision.Lineage::parent);
  }

  /** The cell that holds one of this mesh's, in this mesh or one that it was refined from. */
  public int ancestor(int cell, Mesh coarser) {
    if (coarser == this) {
      return cell;
    }
    if (lineage == null) {
      throw InvalidInputException.of("The mesh was not refined from %s.", coarser);
    }
    return lineage.parent().ancestor(lineage.parentOf(cell), coarser);
  }

  /** Cell c of the parent was cut into the cells from firstChild(c) to before firstChild(c + 1). */
  public int firstChild(int parentCell) {
    if (lineage == null) {
      throw InvalidInputException.of("No mesh was refined to give %s.", this);
    }
    return lineage.firstChild(parentCell);
  }

  /** Whether this mesh comes from refining the marked cells of its parent. */
  public boolean isLocalRefinement() {
    return lineage != null && lineage.starts() != null;
  }

  /** How many refinements lead from the other mesh to this one: 0 for itself, -1 if none do. */
  public int levelsBelow(Mesh ancestor) {
    int levels = 0;
    for (Mesh mesh = this; mesh != null; mesh = mesh.parent().orElse(null), levels++) {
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
    return "a mesh of "
        + numCells()
        + (curved == null ? " " : " curved ")
        + (numCells() == 1 ? type : type.plural())
        + (gdim > tdim ? " in " + gdim + "D" : "");
  }

  /** The same cells with these tags. */
  Mesh withTags(List<Tag> newTags) {
    List<Tag> sorted = new ArrayList<>(newTags);
    sorted.sort(Comparator.comparingInt(Tag::dim).thenComparingInt(Tag::number));
    List<Tag> fixed = List.copyOf(sorted);
    Mesh mesh = new Mesh(gdim, coordinates, type, cells, curved, unused -> fixed, lineage);
    mesh.reversed.or(reversed);
    return mesh;
  }

  private Mesh with(Tag tag) {
    if (tags().stream().anyMatch(tag::clashesWith)) {
      throw new InvalidInputException(
          "The number or name of tag " + tag + " is taken. " + Region.describeTags(this));
    }
    return withTags(Stream.concat(tags().stream(), Stream.of(tag)).toList());
  }

  private double[] corner(DoubleBinaryOperator pick) {
    return CellGeometry.corner(curved == null ? coordinates : curved.nodes(), gdim, pick);
  }

  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    in.defaultReadObject();
    memo = new Memo();
  }
}
