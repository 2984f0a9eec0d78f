package org.whittle.mesh;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;

/**
 * A list of facets, each given as a cell and a local index, which on a simplex is that of the
 * vertex opposite.
 */
public final class Facets {
  private final int perCell;
  private final int[] sides;

  private Facets(Mesh mesh, int[] sides) {
    this.perCell = mesh.cellType().numFacets();
    this.sides = sides;
  }

  static Facets boundaryOf(Mesh mesh) {
    Entities facets = mesh.entities(mesh.tdim() - 1);
    BitSet seen = new BitSet();
    BitSet shared = new BitSet();
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      for (int i = 0; i < mesh.cellType().numFacets(); i++) {
        int facet = facets.ofCell(cell, i);
        (seen.get(facet) ? shared : seen).set(facet);
      }
    }
    seen.andNot(shared);
    return of(mesh, seen);
  }

  /** The facets with these entity indices. An interior one is listed from each of its cells. */
  static Facets of(Mesh mesh, BitSet chosen) {
    Entities facets = mesh.entities(mesh.tdim() - 1);
    IntStream.Builder sides = IntStream.builder();
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      for (int i = 0; i < mesh.cellType().numFacets(); i++) {
        if (chosen.get(facets.ofCell(cell, i))) {
          sides.add(cell * mesh.cellType().numFacets() + i);
        }
      }
    }
    return new Facets(mesh, sides.build().toArray());
  }

  /**
   * The facets between two cells. Facet k is listed at 2 k from the cell with the lower index, and
   * at 2 k + 1 from the other.
   */
  static Facets interiorOf(Mesh mesh) {
    Entities facets = mesh.entities(mesh.tdim() - 1);
    int perCell = mesh.cellType().numFacets();
    int[] first = new int[facets.count()];
    Arrays.fill(first, -1);
    IntStream.Builder sides = IntStream.builder();
    for (int side = 0; side < mesh.numCells() * perCell; side++) {
      int facet = facets.ofCell(side / perCell, side % perCell);
      if (first[facet] == -2) {
        throw InvalidInputException.of(
            "Three cells meet at the facet near %s, so it has no two sides, which dS needs.",
            mesh.point(facets.vertex(facet, 0)));
      }
      if (first[facet] >= 0) {
        sides.add(first[facet]).add(side);
      }
      first[facet] = first[facet] < 0 ? side : -2;
    }
    return new Facets(mesh, sides.build().toArray());
  }

  public int count() {
    return sides.length;
  }

  public int cell(int index) {
    return sides[index] / perCell;
  }

  public int local(int index) {
    return sides[index] % perCell;
  }

  Facets filter(Mesh mesh, IntPredicate keep) {
    return new Facets(mesh, IntStream.range(0, count()).filter(keep).map(f -> sides[f]).toArray());
  }

  boolean contains(int cell, int local) {
    return Arrays.binarySearch(sides, cell * perCell + local) >= 0;
  }
}
