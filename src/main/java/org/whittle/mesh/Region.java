package org.whittle.mesh;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.element.CellType;

/** A choice of cells or facets that can be made on any mesh: all, by tag, or by position. */
public final class Region implements Serializable {
  private static final long serialVersionUID = 1;
  private static final Region ALL = new Region(null, null, null);

  private final @Nullable Integer number;
  private final @Nullable String name;
  private final @Nullable PointPredicate predicate;

  private final int @Nullable [] listed;

  /** The axes at whose ends the boundary is left out. */
  private List<Integer> joined = List.of();

  private Region(
      @Nullable Integer number, @Nullable String name, @Nullable PointPredicate predicate) {
    this(number, name, predicate, null);
  }

  private Region(
      @Nullable Integer number,
      @Nullable String name,
      @Nullable PointPredicate predicate,
      int @Nullable [] listed) {
    this.listed = listed;
    this.number = number;
    this.name = name;
    this.predicate = predicate;
  }

  /** All cells, or the whole boundary. */
  public static Region all() {
    return ALL;
  }

  public static Region tagged(int number) {
    return new Region(number, null, null);
  }

  /** The tag with this name or, if there is none, with the number that it spells. */
  public static Region tagged(String name) {
    return new Region(name.matches("-?\\d{1,9}") ? Integer.valueOf(name) : null, name, null);
  }

  /**
   * The cells whose midpoint passes the test, or the boundary facets whose vertices and midpoint
   * all do.
   */
  public static Region where(PointPredicate predicate) {
    return new Region(null, null, predicate);
  }

  /**
   * These ascending cells of one mesh. It takes over the array.
   *
   * @hidden
   */
  public static Region ofCells(int[] cells) {
    return new Region(null, null, null, cells);
  }

  /**
   * The boundary without the sides at the two ends of these axes, if any is left.
   *
   * @hidden
   */
  public static Optional<Region> boundaryExcept(Mesh mesh, List<Integer> axes) {
    Region rest = new Region(null, null, null);
    rest.joined = List.copyOf(axes);
    return rest.unjoined(mesh).count() == 0
        ? Optional.empty()
        : Optional.of(axes.isEmpty() ? ALL : rest);
  }

  private Facets unjoined(Mesh mesh) {
    Facets all = mesh.boundary();
    if (joined.isEmpty()) {
      return all;
    }
    double[] lower = mesh.lowerCorner();
    double[] upper = mesh.upperCorner();
    return all.filter(
        mesh,
        f ->
            joined.stream()
                .noneMatch(
                    axis ->
                        holds(
                            x ->
                                Math.min(x[axis] - lower[axis], upper[axis] - x[axis])
                                    < 1e-8 * (upper[axis] - lower[axis]),
                            mesh,
                            all.cell(f),
                            all.local(f))));
  }

  /** The ascending indices of the chosen cells. There is at least one. */
  public int[] cells(Mesh mesh) {
    if (listed != null) {
      return listed;
    }
    if (number != null || name != null) {
      return members(mesh, mesh.tdim()).stream().toArray();
    }
    PointPredicate test = predicate;
    if (test == null) {
      return IntStream.range(0, mesh.numCells()).toArray();
    }
    int[] cells =
        Nearness.select(mesh, mesh.numCells(), c -> c, c -> test.test(mesh.cellMidpoint(c)));
    if (cells.length == 0) {
      throw InvalidInputException.of(
          "The predicate selects no cell of %s: it must hold at a midpoint. %s",
          mesh, describeTags(mesh));
    }
    return cells;
  }

  /** The chosen facets, which under a tag may be interior. There is at least one. */
  public Facets facets(Mesh mesh) {
    if (number != null || name != null) {
      return mesh.memo().get(this, () -> Facets.of(mesh, members(mesh, mesh.tdim() - 1)));
    }
    Facets boundary = unjoined(mesh);
    if (boundary.count() == 0) {
      throw InvalidInputException.of(
          "No facet is selected: %s is closed and has no boundary. %s", mesh, describeTags(mesh));
    }
    PointPredicate test = predicate;
    if (test == null) {
      return boundary;
    }
    int[] passed =
        Nearness.select(
            mesh,
            boundary.count(),
            boundary::cell,
            f -> holds(test, mesh, boundary.cell(f), boundary.local(f)));
    Facets facets = boundary.filter(mesh, f -> Arrays.binarySearch(passed, f) >= 0);
    if (facets.count() == 0) {
      throw InvalidInputException.of(
          "The predicate selects no facet: it must hold at all vertices and the midpoint of a boundary facet. The mesh spans %s to %s. %s",
          mesh.lowerCorner(), mesh.upperCorner(), describeTags(mesh));
    }
    return facets;
  }

  /**
   * The chosen facets that lie on the boundary, with a notice if others are left out. The whole
   * boundary of a closed surface has none.
   */
  public Facets boundaryFacets(Mesh mesh) {
    if (equals(ALL)) {
      return mesh.boundary();
    }
    return predicate != null
        ? facets(mesh)
        : mesh.memo().get(List.of(this, Facets.class), () -> exteriorFacets(mesh));
  }

  /**
   * The chosen facets that lie between two cells, with a notice if a tag has others. Facet k is
   * listed at 2 k from its side '+', the cell with the lower index, and at 2 k + 1 from its side
   * '-'.
   */
  public Facets interiorFacets(Mesh mesh) {
    Facets all = mesh.memo().get(List.of(Facets.class, "interior"), () -> Facets.interiorOf(mesh));
    if (equals(ALL)) {
      return all;
    }
    PointPredicate test = predicate;
    BitSet tagged = test == null ? members(mesh, mesh.tdim() - 1) : new BitSet();
    Entities entities = mesh.entities(mesh.tdim() - 1);
    int[] passed =
        Nearness.select(
            mesh,
            all.count() / 2,
            k -> all.cell(2 * k),
            k ->
                test == null
                    ? tagged.get(entities.ofCell(all.cell(2 * k), all.local(2 * k)))
                    : holds(test, mesh, all.cell(2 * k), all.local(2 * k)));
    if (passed.length == 0) {
      throw InvalidInputException.of(
          "No interior facet is selected by %s, so dS has nothing to cover. For the boundary, use ds. %s",
          this, describeTags(mesh));
    }
    if (passed.length < tagged.cardinality()) {
      Notices.say(
          "Some facets with %s lie on the boundary. Integrals with dS leave those out; add one with ds for them.",
          this);
    }
    return all.filter(mesh, f -> Arrays.binarySearch(passed, f / 2) >= 0);
  }

  private Facets exteriorFacets(Mesh mesh) {
    Facets chosen = facets(mesh);
    Facets exterior =
        chosen.filter(mesh, f -> mesh.boundary().contains(chosen.cell(f), chosen.local(f)));
    if (exterior.count() == 0) {
      throw InvalidInputException.of(
          "All facets of %s are interior, but the boundary is needed. %s",
          this, describeTags(mesh));
    }
    if (exterior.count() < chosen.count()) {
      // A share, unlike a count, reads the same on every level of refinement, and so is said once.
      double share = 1 - (double) exterior.count() / members(mesh, mesh.tdim() - 1).cardinality();
      Notices.say(
          "Of the facets with %s, %s%% are interior. Integrals with ds and fluxes leave those out, and cover only the ones on the boundary. Give the interior facets a tag of their own.",
          this, Numbers.format(100 * share, 3));
    }
    return exterior;
  }

  static String describeTags(Mesh mesh) {
    if (mesh.tags().isEmpty()) {
      return "The mesh has no tags.";
    }
    return mesh.tags().stream()
        .map(tag -> tag + " (" + kind(mesh, tag.dim()) + "s)")
        .collect(Collectors.joining(", ", "The mesh's tags are: ", "."));
  }

  private static String kind(Mesh mesh, int dim) {
    return dim == mesh.tdim()
        ? "cell"
        : dim == mesh.tdim() - 1 ? "facet" : dim == 0 ? "point" : "edge";
  }

  private BitSet members(Mesh mesh, int dim) {
    List<Tag> candidates = mesh.tags().stream().filter(tag -> tag.dim() == dim).toList();
    List<Tag> chosen =
        candidates.stream()
            .filter(tag -> !tag.name().isEmpty() && tag.name().equals(name))
            .toList();
    if (chosen.isEmpty()) {
      chosen = candidates.stream().filter(tag -> number != null && tag.number() == number).toList();
    }
    if (chosen.isEmpty()) {
      throw new InvalidInputException(
          "No " + kind(mesh, dim) + " has " + this + ". " + describeTags(mesh));
    }
    BitSet members = new BitSet();
    chosen.forEach(tag -> Arrays.stream(tag.entities()).forEach(members::set));
    return members;
  }

  private static boolean holds(PointPredicate test, Mesh mesh, int cell, int local) {
    Entities facets = mesh.entities(mesh.tdim() - 1);
    int facet = facets.ofCell(cell, local);
    int corners = mesh.cellType().entityType(mesh.tdim() - 1).numVertices();
    double[] middle = new double[mesh.gdim()];
    double[] first = mesh.point(facets.vertex(facet, 0));
    for (int i = 0; i < corners; i++) {
      double[] x = mesh.point(facets.vertex(facet, i));
      // Summing differences keeps a coordinate exact where all vertices share it.
      Arrays.setAll(middle, axis -> middle[axis] + (x[axis] - first[axis]) / corners);
      if (!test.test(x)) {
        return false;
      }
    }
    Arrays.setAll(middle, axis -> first[axis] + middle[axis]);
    CellType type = mesh.cellType();
    return test.test(
        mesh.mapDegree() == 1
            ? middle
            : mesh.point(
                cell,
                type.fromEntity(
                    type.entities(mesh.tdim() - 1)[local],
                    type.entityType(mesh.tdim() - 1).centroid())));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Region r
        && Objects.equals(number, r.number)
        && Objects.equals(name, r.name)
        && Objects.equals(predicate, r.predicate)
        && Arrays.equals(listed, r.listed)
        && joined.equals(r.joined);
  }

  @Override
  public int hashCode() {
    return Objects.hash(number, name, predicate);
  }

  @Override
  public String toString() {
    if (name != null) {
      return "the tag \"" + name + "\"";
    }
    return number != null ? "the tag " + number : predicate != null ? "a predicate" : "the whole";
  }
}
